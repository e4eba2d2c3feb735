//! The flags that set the view, for the window and for pictures alike.

use clap::Args;

use crate::{
    RegionKind, Space,
    error::{Result, bad_input},
    figure::{Look, Panes, solid::SolidLook},
    geometry::Projection,
    text::parse_number,
};

#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(about = None, long_about = None)]
pub(super) struct ViewArgs {
    /// stereographic (poincare), orthogonal, gnomonic (klein) or equal-area
    #[arg(long, value_name = "NAME")]
    pub projection: Option<Projection>,
    /// How the surface is shown [default: the file's own view, or else map]
    #[arg(long, value_name = "VIEW", ignore_case = true)]
    pub view: Option<Panes>,
    /// Show the free space for a disc of this radius [default: the smallest size]
    #[arg(long, value_name = "R", value_parser = parse_probe, allow_negative_numbers = true)]
    pub probe: Option<f64>,
    /// Select the largest region of this kind: polygon, annulus, strip, moebius or other
    #[arg(long, value_name = "KIND")]
    pub select: Option<RegionKind>,
    /// Fade all but the selected region
    #[arg(long)]
    pub lift_out: bool,
    /// Make the solid see-through
    #[arg(long)]
    pub see_through: bool,
    /// How far the solid is glued up, from 0, the flat tile, to 1
    #[arg(long, value_name = "SHARE", value_parser = parse_share, allow_negative_numbers = true)]
    pub glued: Option<f64>,
    /// Turn the solid to the right and then down, in degrees
    #[arg(long, value_names = ["RIGHT", "DOWN"], num_args = 2, value_parser = parse_number, allow_negative_numbers = true)]
    pub turn: Option<Vec<f64>>,
}

impl ViewArgs {
    /// `look` is that of the file, if it has one.
    pub fn check(&self, look: Option<&Look>, space: Space) -> Result<()> {
        if self.probe.is_some_and(|probe| probe > space.inradius() * (1.0 + 1e-12)) {
            return Err(bad_input!("a picture of {space} takes a probe of radius {} at most", space.inradius()));
        }
        if self.lift_out && self.select.is_none() && look.is_none_or(|look| look.selected.is_none()) {
            return Err(bad_input!("--lift-out needs a region: give --select KIND"));
        }
        Ok(())
    }

    /// Sets all but the selection, which needs the discs. `radius` is that of the parking.
    pub fn apply(&self, look: &mut Look, radius: f64) {
        look.probe = self.probe.map(|probe| probe / radius).or(look.probe);
        look.projection = self.projection.unwrap_or(look.projection);
        look.panes = self.view.unwrap_or(look.panes);
        look.lifted |= self.lift_out;
        look.solid.see_through |= self.see_through;
        look.solid.glued = self.glued.unwrap_or(look.solid.glued);
        if let Some(&[right, down]) = self.turn.as_deref() {
            look.solid.turn = SolidLook::turn_by(right, down);
        }
    }
}

fn parse_share(text: &str) -> Result<f64> {
    let share = parse_number(text)?;
    if (0.0..=1.0).contains(&share) { Ok(share) } else { Err(bad_input!("a share is from 0 to 1, not {share}")) }
}

pub(super) fn parse_probe(text: &str) -> Result<f64> {
    let radius = parse_number(text)?;
    if radius >= 0.0 { Ok(radius) } else { Err(bad_input!("a probe's radius cannot be negative")) }
}
