//! How a parking is to be drawn, and what a format makes of that.

use super::Format;
use crate::{
    Parking,
    error::{Result, bad_input},
    figure::{
        Extras, Figure, Look, Motion, Panes, Sheet, Subject,
        legend::{self, Key},
        solid::Cluster,
    },
    progress::Progress,
    regions::Homecoming,
    solid::Paper,
};

/// The legend of an animated run has the keys of this many moments of it, so that it stands still.
const MOMENTS: usize = 8;

#[derive(Clone)]
pub(crate) struct Picture {
    pub look: Look,
    pub sheet: Sheet,
    /// The picture shows this many of the parking's first discs.
    pub shown: usize,
    pub extras: Extras,
    /// An animation shows this motion, in at most `frames` frames.
    pub motion: Motion,
    pub frames: usize,
}

impl Picture {
    /// Lays the picture out for one of [`Format::PICTURES`], smaller by the factor `reduction`, and works out the
    /// extras to draw it with. It refuses a picture that the format cannot hold, before anything is drawn.
    pub fn lay_out(
        &self,
        format: Format,
        parking: &Parking,
        reduction: f64,
        progress: &Progress,
    ) -> Result<(Figure, Extras)> {
        let Self { ref sheet, shown, .. } = *self;
        format.check_sheet(sheet)?;
        Cluster::check(&self.look, parking)?;
        let is_animation = format == Format::Gif;
        let look = &sheet.marked(&if is_animation { self.look_for_motion(parking)? } else { self.look.clone() });
        let subject = Subject { parking, shown, survey: None, look, palette: sheet.theme.palette(), pen: 1.0 };
        let keys_at = |shown, extras: &Extras| {
            let extras = extras.surveyed(parking, shown, look, progress);
            [legend::keys(&Subject { shown, survey: extras.survey.as_deref(), ..subject }), extras.keys].concat()
        };
        // An overlay and a survey are of one moment of the run.
        let is_run = is_animation && self.motion == Motion::Run;
        let extras = if is_run { Extras::default() } else { self.extras.surveyed(parking, shown, look, progress) };
        let keys = match (sheet.legend, is_run) {
            (false, _) => Vec::new(),
            (true, false) => keys_at(shown, &extras),
            (true, true) => distinct((0..=MOMENTS).rev().flat_map(|part| keys_at(shown * part / MOMENTS, &extras))),
        };
        let figure = Figure::new(&Subject { survey: extras.survey.as_deref(), ..subject }, sheet, &keys, reduction)?;
        if reduction == 1.0 {
            format.check_size(figure.size())?;
            if format == Format::Svg && look.panes != Panes::Map {
                // The solid goes into it as pixels.
                Format::Png.check_size(figure.size())?;
            }
        }
        Ok((figure, extras))
    }

    /// Chooses the look that an animation starts from, and refuses an animation in which nothing would move.
    fn look_for_motion(&self, parking: &Parking) -> Result<Look> {
        let (space, mut look) = (parking.space(), self.look.clone());
        match self.motion {
            Motion::Glue if !parking.tile().has_seams() => {
                return Err(bad_input!("the {} has no edges to glue", space.in_words()));
            }
            Motion::Glue | Motion::Turn | Motion::Relax if self.sheet.crop => {
                return Err(bad_input!("a solid that turns or changes its shape has no one outline to crop to"));
            }
            Motion::Glue if look.panes != Panes::Both => look.panes = Panes::Solid,
            Motion::Turn if look.panes == Panes::Map => look.panes = Panes::Solid,
            Motion::Relax => {
                let survey = parking.survey_for(self.shown, look.probe_for(parking));
                let region = look.selected.and_then(|target| target.region(&survey));
                if !region.is_some_and(|region| Paper::suits(&survey.regions[region])) {
                    return Err(bad_input!("to relax a region, select a strip, an annulus or a Möbius band"));
                }
                look.panes = Panes::Region;
                // The legend stands still, so it must not count the edges before the pen has.
                look.traced = 0.0;
            }
            Motion::Walk if look.walk.is_none() => {
                let survey = parking.survey_for(self.shown, look.probe_for(parking));
                let region = look.selected.and_then(|target| target.region(&survey));
                let circuit = region.and_then(|region| survey.regions[region].circuits(&survey.free).first());
                let none = || bad_input!("to walk round a region, select one that is not a polygon");
                let circuit = circuit.ok_or_else(none)?;
                if self.sheet.crop && Sheet::has_scale(&look) && !matches!(circuit.homecoming(), Homecoming::Home) {
                    return Err(bad_input!("this walk leaves the tile, so its map cannot be cropped to that"));
                }
                look.frame_circuit(space, circuit);
                look.walk = Some(Default::default());
            }
            _ => {}
        }
        Ok(look)
    }
}

/// Keeps the first key of each colour.
fn distinct(keys: impl Iterator<Item = Key>) -> Vec<Key> {
    let mut kept: Vec<Key> = Vec::new();
    for key in keys {
        if !kept.iter().any(|other| (other.colour, other.hollow) == (key.colour, key.hollow)) {
            kept.push(key);
        }
    }
    kept
}
