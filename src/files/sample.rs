//! The discs of any file, checked. They need not be small enough in number to go on parking, or large enough in size.

use std::path::Path;

use glam::DVec3;

use super::{
    Content, Hints,
    admit::Applicants,
    parking::{self, Run},
    placement::Placement,
    reading::Reading,
};
use crate::{
    Parking, Space,
    error::{Result, bad_input},
    figure::Look,
    progress::Progress,
    regions::{Neighbours, Pair},
    text::significant,
};

/// Two radii that differ by less than this share are the same, typed with fewer digits.
const SAME_RADIUS: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub placement: Placement,
    pub radius: f64,
    pub neighbours: Neighbours,
    pub closest: Option<Pair>,
    /// How the file was read, and what was changed on the way in.
    pub notes: Vec<String>,
    /// The centres in the space's units, before they were folded.
    given: Vec<DVec3>,
    pub(super) lines: Vec<usize>,
    slack: f64,
    pub(super) run: Run,
}

#[derive(Clone, Debug)]
pub(crate) struct Opened {
    pub parking: Parking,
    pub look: Option<Look>,
    /// How far along the timeline it was saved.
    pub shown: usize,
    pub notes: Vec<String>,
}

/// Opens a parking file or a table of centres.
pub(crate) fn open(path: &Path, hints: &Hints) -> Result<Opened> {
    Sample::read(path, hints, &Progress::default())?.into_opened().map_err(|error| error.in_file(path))
}

impl Sample {
    pub fn read(path: &Path, hints: &Hints, progress: &Progress) -> Result<Self> {
        progress.begin("reading");
        Self::parse(Content::read(path)?, hints, progress).map_err(|error| error.in_file(path))
    }

    pub fn parse(content: Content, hints: &Hints, progress: &Progress) -> Result<Self> {
        match content {
            Content::Text(text) if parking::resembles(&text) => parking::read(text, hints, progress),
            _ => Reading::of(&content, hints, progress).into_sample(),
        }
    }

    /// Without a radius it takes the largest that fits.
    pub(super) fn admit(
        applicants: &Applicants,
        placement: Placement,
        radius: Option<f64>,
        progress: &Progress,
    ) -> Result<Self> {
        radius.map(|radius| applicants.space.check_fit(radius, placement.scale)).transpose()?;
        let settled = applicants.settle(progress)?;
        let radius = radius.map_or_else(|| applicants.largest_radius(&settled), Ok)?;
        let slack = applicants.check_apart(&settled, radius)?;
        Ok(Self {
            placement,
            radius,
            notes: applicants.notes(&settled, slack),
            neighbours: settled.neighbours,
            closest: settled.closest,
            given: applicants.points.to_vec(),
            lines: applicants.lines.to_vec(),
            slack,
            run: Run::default(),
        })
    }

    pub fn space(&self) -> Space {
        self.placement.space
    }

    pub fn len(&self) -> usize {
        self.given.len()
    }

    /// What a message calls a disc: its row, or else its place in the list.
    pub fn name_of(&self, disc: usize) -> String {
        super::table::row_name(&self.lines, disc)
    }

    pub fn into_opened(self) -> Result<Opened> {
        let Self { placement, radius, neighbours, notes, given, slack, run, .. } = self;
        let mut parking = Parking::with_switch(placement.space, radius, run.seed, run.switch)?;
        let arrivals = run.arrivals.into_iter().chain(std::iter::repeat(Default::default()));
        parking.give(neighbours.centres().iter().copied().zip(arrivals));
        parking.keep_as_given(&given);
        parking.set_slack(slack);
        Ok(Opened { shown: run.shown.unwrap_or(given.len()).min(given.len()), parking, look: run.look, notes })
    }
}

/// The radius in the space's units, from the file or else from the hints. A hint that contradicts the file is an error.
pub(super) fn stated_radius(own: Option<f64>, placement: &Placement, hints: &Hints) -> Result<Option<f64>> {
    let by_ratio = hints.ratio.map(|ratio| placement.space.radius_at(ratio)).transpose()?;
    match (own.map(|own| own / placement.scale), by_ratio.or(hints.radius.map(|radius| radius / placement.scale))) {
        (Some(own), Some(other)) if (own - other).abs() > SAME_RADIUS * own.abs() => {
            let [own, other] = [own, other].map(|radius| significant(radius * placement.scale, 12));
            Err(bad_input!("the file has radius {own}, but {other} was given"))
        }
        (own, other) => Ok(own.or(other)),
    }
}
