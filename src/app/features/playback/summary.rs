//! What the panels say of all the regions together. It is worked out with the survey, so no frame walks through them.

use crate::{Region, regions::Survey};

pub(crate) struct Summary {
    pub arcs: usize,
    /// This many regions have a round target.
    pub round_targets: usize,
    /// The numbers of the regions, by rising kind and by rising number of arcs. Those that tie are by rising area.
    pub by_kind: Vec<u32>,
    pub by_arcs: Vec<u32>,
}

impl Summary {
    pub(super) fn of(survey: &Survey) -> Self {
        let sorted_by = |key: fn(&Region) -> usize| {
            // The survey lists the largest region first.
            let mut keyed: Vec<_> = survey.regions.iter().map(key).zip(0..).collect();
            keyed.sort_unstable_by_key(|&(key, number)| (key, u32::MAX - number));
            keyed.into_iter().map(|(_, number)| number).collect()
        };
        Self {
            arcs: survey.regions.iter().map(Region::arcs).sum(),
            round_targets: survey.regions.iter().filter(|region| region.fine_disc.used().is_some()).count(),
            by_kind: sorted_by(|region| region.kind() as usize),
            by_arcs: sorted_by(Region::arcs),
        }
    }
}
