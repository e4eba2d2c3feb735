//! The numbers that decide how the surface looks, for both of its painters.
//!
//! The window's shaders paint it on the GPU, and figures are painted on the CPU. Each constant here is also a WGSL
//! `const` of the same name in the shaders. Widths are in *pens*: a pen is the width of an ordinary line.

use std::f64::consts::PI;

use glam::{DVec3, DVec4};

/// Declares constants, and lists their names and values in a `TABLE`, from which the window writes them for its
/// shaders.
macro_rules! table {
    ($($(#[$doc:meta])* const $name:ident: $type:ty = $value:expr;)*) => {
        $($(#[$doc])* pub(crate) const $name: $type = $value;)*

        #[cfg(feature = "gui")]
        pub(crate) const TABLE: &[(&str, &dyn std::fmt::Debug)] = &[$((stringify!($name), &$name)),*];
    };
}
#[cfg(feature = "gui")]
pub(crate) use table;

table! {
    /// The pen is at most this share of the largest discs' radius, so that lines thin out where the discs are small.
    const PEN_PER_RADIUS: f64 = 0.25;
    /// The edges of the tile's copies are at most this wide on the surface, so that they thin out in the distance.
    const WIDEST_COPY_EDGE: f64 = 0.05;
    /// A boundary arc is this many pens wide.
    const ARC_WIDTH: f64 = 1.5;
    /// Exclusion circles nearer each other than the first number of pixels are taken to touch, since rounding cannot
    /// tell, and have no arc between them. The arc has its full strength once they are the second number apart.
    const TOUCHING_GAP: f64 = 0.03;
    const OPEN_GAP: f64 = 0.12;
    /// The surface's mean colour hides discs whose radius is below the first number of pixels, and has cleared by the
    /// second.
    const HAZY_RADIUS: f64 = 0.15;
    const CLEAR_RADIUS: f64 = 0.6;

    /// On the solid, a region that is lifted out has an edge this many pens wide.
    const BOLD_WIDTH: f64 = 4.0;
    /// That edge is moved this far into the exclusion discs, so that it hides almost nothing of a thin region.
    const BOLD_INSET: f64 = 0.4 * BOLD_WIDTH;
    /// No region's paint reaches further into the exclusion discs than this, so no region is looked up there.
    const REGION_REACH: f64 = 2.0 * BOLD_WIDTH;
    /// A see-through disc is opaque along a line of this width round its rim, of which the inner half shows.
    const RIM_WIDTH: f64 = 2.0 * ARC_WIDTH;
    /// The globe's meridians and parallels are this angle apart.
    const GRATICULE_STEP: f64 = PI / 6.0;
    /// Above this height on the globe, the last parallel counts as the nearest, so that the poles get no dot.
    const POLAR_HEIGHT: f64 = 0.9;

    /// Each pixel of the solid is sampled at these four offsets from its middle, which smooths the outline.
    const SAMPLES_X: DVec4 = DVec4::new(-0.125, 0.375, 0.125, -0.375);
    const SAMPLES_Y: DVec4 = DVec4::new(-0.375, -0.125, 0.375, 0.125);
    /// A triangle is painted as it is at the middle of the pixel. Near the outline, the middle may be far outside a
    /// thin triangle, so if any corner's weight there is below this, the sample's own place is used.
    const LEAST_WEIGHT: f64 = -0.5;
    /// At most this many sheets of a see-through solid are painted. Boy's surface has six behind each other.
    const MAX_SHEETS: u32 = 8;

    /// The light comes from this direction, above the viewer's left shoulder.
    const LIGHT: DVec3 = DVec3::new(-0.36, 0.48, 0.8);
    /// These are the strengths of the three terms of Blinn–Phong lighting, and the exponent of the last.
    const AMBIENT: f64 = 0.62;
    const DIFFUSE: f64 = 0.44;
    const GLOSS: f64 = 0.16;
    const SHININESS: f64 = 48.0;
    /// The surface takes on this colour and opacity where it turns away, which sets it off from the background.
    const SHEEN: DVec4 = DVec4::new(0.55, 0.64, 0.82, 0.5);
    /// The sheen grows as this power of how far the surface has turned.
    const SHEEN_POWER: f64 = 3.0;

    /// A see-through solid has the first opacity where it is only excluded, and the second on discs and free space.
    const CLEAR_SURFACE: f64 = 0.2;
    const CLEAR_DISCS: f64 = 0.62;
    /// While a region is lifted out, all the rest has this opacity.
    const FADED: f64 = 0.09;
    /// Each sheet of a see-through solid gets this share of the light of the one in front of it.
    const SHADOW: f64 = 0.85;

    /// A ball of a cluster has these strengths of ambient light, and of diffuse light that wraps right round it.
    const BALL_AMBIENT: f64 = 0.42;
    const BALL_DIFFUSE: f64 = 0.66;
    /// Its highlight is a sharp glint in a wide glow, with these strengths and exponents. Its rim has this much sheen.
    const GLINT: f64 = 0.65;
    const GLINT_POWER: f64 = 160.0;
    const GLOW: f64 = 0.18;
    const GLOW_POWER: f64 = 14.0;
    const BALL_SHEEN: f64 = 0.35;
    /// A ball loses the first share of its light where it faces the core, and the second on the cluster's unlit side.
    const CREVICE_SHADE: f64 = 0.5;
    const NIGHT_SHADE: f64 = 0.28;
    /// A see-through ball has the first opacity in its middle, and gains the second towards its rim.
    const CLEAR_BALL: f64 = 0.25;
    const CLEAR_BALL_RIM: f64 = 0.7;
    /// The discs on a core have this opacity, so that they are not taken for balls.
    const DISCS_ON_CORE: f64 = 0.35;

    /// This many pixels stands for a distance to something that is not there.
    const FAR: f64 = 1e9;
    /// Divisors are kept at least this large. It is well within the range of f32.
    const TINY: f64 = 1e-30;
}
