//! What a picture is of, and the whole picture: the map, the solid, or both.

use std::sync::Arc;

use glam::DVec2;
use resvg::tiny_skia::Pixmap;

use super::{
    Colour, Drawing, Layer, Lens, Look, Mark, Palette, Pane, Panes, RegionPainter, Target, Theme, highlights,
    legend::Key, map::draw_map, marks::walker, solid::draw_solid,
};
use crate::{
    Parking, Region,
    progress::Progress,
    regions::{Circuit, Survey},
    solid::Paper,
};

/// A picture with this shorter side, in pixels, has lines as wide as the window's.
const USUAL_SIDE: f64 = 700.0;
/// However small a picture is, its pen is this many pixels wide.
const LEAST_PEN: f64 = 0.6;

/// The first `shown` discs of a parking, and how they are looked at.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub parking: &'a Parking,
    pub shown: usize,
    /// The regions of those discs, if they are known and needed.
    pub survey: Option<&'a Survey>,
    pub look: &'a Look,
    pub palette: &'a Palette,
    /// The width of an ordinary line, in pixels. Other sizes are given as multiples of it, in *pens*.
    pub pen: f64,
}

impl<'a> Subject<'a> {
    /// Whether it is known that no free space is left to show.
    pub fn is_full(&self) -> bool {
        self.parking.is_known_full(self.shown, self.look.probe_for(self.parking))
    }

    /// The probe's radius, in the tile's units.
    pub fn probe(&self) -> f64 {
        self.parking.space().tile_length(self.look.probe_for(self.parking))
    }

    /// Returns how near to a wall free space comes.
    pub fn margin(&self) -> f64 {
        self.parking.tile().margin(self.probe())
    }

    /// How near to a disc the probe's centre can come.
    pub fn exclusion_radius(&self, disc: usize) -> f64 {
        self.parking.tile_radius_of(disc) + self.probe()
    }

    pub fn region(&self, target: Option<Target>) -> Option<&'a Region> {
        let survey = self.survey?;
        survey.regions.get(target?.region(survey)?)
    }

    /// Returns the selected region if it stands alone, among faded surroundings or on its paper shape.
    pub fn lifted(&self) -> Option<&'a Region> {
        self.band().or_else(|| self.region(self.look.selected.filter(|_| self.look.lifted)))
    }

    /// Says whether all but the selected region is faded.
    pub fn is_faded(&self) -> bool {
        self.lifted().is_some() && self.band_on_paper().is_none()
    }

    /// Returns the band that the region view is of. Without one, that view shows the glued surface.
    pub fn band(&self) -> Option<&'a Region> {
        self.region(self.look.selected.filter(|_| self.look.panes == Panes::Region)).filter(|band| Paper::suits(band))
    }

    /// Returns that band once it has left its surface.
    pub fn band_on_paper(&self) -> Option<&'a Region> {
        self.band().filter(|_| self.look.solid.flown().is_some())
    }

    /// Returns the colour of the free space that shows where discs are smaller than a pixel. That is the `ground`, except
    /// on a band's paper shape, where the ground is bare.
    pub fn hazy_ground(&self, ground: Colour) -> Colour {
        let band = self.band_on_paper().zip(self.survey);
        band.map_or(ground, |(band, survey)| RegionPainter::colour(self.look, self.palette, survey, band))
    }

    /// The path that is being walked.
    pub fn circuit(&self) -> Option<&'a Circuit> {
        let walk = self.look.walk?;
        self.region(self.look.selected)?.circuits(&self.survey?.free).get(walk.path)
    }

    /// Makes a painter for about `tiles` copies of the tile, if the regions are known.
    pub fn region_painter(&self, lens: &'a dyn Lens, tiles: f64) -> Option<RegionPainter<'a>> {
        Some(RegionPainter::new(lens, self.survey?, self.look, self.palette, self.pen, tiles))
    }

    /// The marks for what is selected.
    pub fn selection_marks(&self, lens: &'a dyn Lens) -> Vec<Mark> {
        match (self.lifted(), self.look.selected) {
            (Some(region), _) => highlights::lift_out(self, lens, region),
            (None, Some(target)) => highlights::light(self, lens, target),
            (None, None) => Vec::new(),
        }
    }

    pub fn walker_marks(&self, lens: &dyn Lens) -> Vec<Mark> {
        // A band's paper shape has a walker of its own.
        let walk = self.circuit().zip(self.look.walk).filter(|_| self.band().is_none());
        walk.map_or_else(Vec::new, |(circuit, walk)| walker::marks(lens, circuit, walk.share, self.palette, self.pen))
    }

    /// Whether a layer is to be marked on top of the surface, which it is not while a region stands alone.
    pub fn marks_layer(&self, layer: Layer) -> bool {
        self.look.shows(layer) && self.lifted().is_none()
    }
}

/// Further marks, such as those of the step that the window is showing.
pub(crate) type ExtraMarks = Arc<dyn Fn(&Subject, &dyn Lens) -> Vec<Mark> + Send + Sync>;

/// What a figure may have beside its subject.
#[derive(Clone, Default)]
pub(crate) struct Extras {
    pub overlay: Option<ExtraMarks>,
    /// A legend has these keys for the overlay, after the subject's own.
    pub keys: Vec<Key>,
    /// The regions and the solid's surface, if they have been worked out already.
    pub survey: Option<Arc<Survey>>,
    pub painted_surface: Option<Pixmap>,
}

impl Extras {
    /// Returns these extras with a survey of the first `shown` discs, if the picture needs one and they have none.
    pub fn surveyed(&self, parking: &Parking, shown: usize, look: &Look, progress: &Progress) -> Self {
        let probe = look.probe_for(parking);
        let is_needed = !parking.is_known_full(shown, probe) || look.selected.is_some() || self.overlay.is_some();
        let survey =
            || is_needed.then(|| Arc::new(Survey::of(parking.space(), parking.neighbours(shown), probe, progress)));
        Self { survey: self.survey.clone().or_else(survey), ..self.clone() }
    }
}

/// Returns the width of an ordinary line in a picture of this size, unless that is for print.
pub(super) fn usual_pen(size: DVec2) -> f64 {
    (size.min_element() / USUAL_SIDE).max(LEAST_PEN)
}

/// Draws the first `shown` discs of a parking, with the panes that `look` asks for and nothing round them.
pub(crate) fn draw_parking(
    parking: &Parking,
    shown: usize,
    look: &Look,
    theme: Theme,
    size: [u32; 2],
    extras: &Extras,
) -> Drawing {
    let palette = theme.palette();
    let mut drawing = Drawing::new(size, palette.background);
    let (pen, extras) = (usual_pen(drawing.extent()), &extras.surveyed(parking, shown, look, &Progress::default()));
    let subject = Subject { parking, shown, survey: extras.survey.as_deref(), look, palette, pen };
    draw_panes(&subject, extras, look.panes.split(DVec2::ZERO, drawing.extent()), &mut drawing);
    drawing
}

/// Draws the map and the solid, each in its pane if it has one.
pub(super) fn draw_panes(subject: &Subject, extras: &Extras, panes: [Option<Pane>; 2], drawing: &mut Drawing) {
    let is_both = subject.look.panes == Panes::Both;
    for ((pane, prefix), draw) in panes.into_iter().zip(["map-", "solid-"]).zip([draw_map, draw_solid]) {
        let Some(pane) = pane else { continue };
        let mut panel = Drawing::bare(pane.size.as_uvec2().into());
        draw(subject, extras, &mut panel);
        drawing.inset(if is_both { prefix } else { "" }, pane.corner.as_uvec2().into(), panel);
    }
}

#[cfg(test)]
impl<'a> Subject<'a> {
    /// Makes a subject of all the discs of a parking, in the dark theme.
    pub fn whole(parking: &'a Parking, survey: &'a Survey, look: &'a Look) -> Self {
        Self { parking, shown: parking.len(), survey: Some(survey), look, palette: Theme::Dark.palette(), pen: 1.0 }
    }
}
