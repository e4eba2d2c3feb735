//! What the text of a scene claims, in a form that can be checked.

use serde::Deserialize;

use crate::{
    Parking, RegionKind, Space,
    error::{Result, bad_input},
    parking::{Stage, Switch},
    regions::Homecoming,
};

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Claims {
    discs: Option<usize>,
    complete: Option<bool>,
    stage: Option<Stage>,
    /// Every disc came from this stage.
    all_from: Option<Stage>,
    /// These are the kinds of all the regions, largest first.
    regions: Option<Vec<RegionKind>>,
    /// Some region has this kind, and the largest region has the Euler characteristic `euler`.
    kind: Option<RegionKind>,
    euler: Option<i64>,
    /// Once the scene is played to its end, the number of discs is within these bounds.
    ends_with: Option<(usize, usize)>,
    /// The share that the discs then cover is within these bounds.
    ends_covering: Option<(f64, f64)>,
    /// Holes are still open after this many more attempts.
    open_after: Option<u32>,
    /// The selected region has this kind. The next three claims are about the view too: how the walker ends, how far
    /// the solid is glued up, and whether anything has changed.
    selected: Option<RegionKind>,
    walker: Option<Homecoming>,
    glued: Option<f64>,
    changed: Option<bool>,
    /// A disc fits, or does not, at the place that is pointed at.
    fits: Option<bool>,
    /// Every sample of the scene's statistics has this count.
    always: Option<usize>,
    /// The samples with this count make up a share within these bounds.
    share: Option<(usize, f64, f64)>,
    /// The mean is lower somewhere in the middle than at both ends.
    dip: bool,
    /// At the first ratio, the density falls from each space to the next, leaving out the second of each `alike` pair.
    densest_first: bool,
    /// At every ratio, the two spaces of each pair have the same density, within their errors.
    alike: Vec<[Space; 2]>,
}

fn agree<T: PartialEq + std::fmt::Debug>(what: &str, claimed: Option<T>, found: T) -> Result<()> {
    match claimed {
        Some(claimed) if claimed != found => {
            Err(bad_input!("the scene expects {what} = {claimed:?}, but has {found:?}"))
        }
        _ => Ok(()),
    }
}

impl Claims {
    /// Checks the claims about the discs. Those about regions are for a disc of radius `probe`.
    pub fn check(&self, parking: &Parking, probe: f64) -> Result<()> {
        let regions = parking.survey_for(parking.len(), probe).into_regions();
        let kinds: Vec<_> = regions.iter().map(crate::Region::kind).collect();
        agree("discs", self.discs, parking.len())?;
        // Beside a probe, lessons of version 2 said `complete` to claim that the probe has no room, so that reading passes too.
        let is_about_probe = probe != parking.recipe().smallest() && self.complete == Some(regions.is_empty());
        if self.complete.is_some() && !is_about_probe {
            agree("complete", self.complete, parking.is_complete())?;
        }
        agree("stage", self.stage, parking.now().stage())?;
        parking.arrivals().iter().try_for_each(|arrival| agree("all_from", self.all_from, arrival.stage()))?;
        agree("euler", self.euler.map(Some), regions.first().map(crate::Region::euler))?;
        agree("a region of its kind", self.kind.map(|_| true), self.kind.is_some_and(|kind| kinds.contains(&kind)))?;
        agree("regions", self.regions.clone(), kinds)?;
        if let Some(attempts) = self.open_after {
            let mut later = parking.clone();
            while later.now().attempts() < parking.now().attempts() + u64::from(attempts).min(Switch::MAX)
                && !later.has_ended()
            {
                later.step();
            }
            agree("open holes", Some(true), !later.is_complete())?;
        }
        if self.ends_with.is_some() || self.ends_covering.is_some() {
            let mut end = parking.clone();
            end.run_until(usize::MAX, false)?;
            let (discs, density) = (end.len(), end.density());
            agree("discs at the end", self.ends_with.map(|(least, most)| discs.min(most).max(least)), discs)?;
            agree(
                "coverage at the end",
                self.ends_covering.map(|(least, most)| density.min(most).max(least)),
                density,
            )?;
        }
        Ok(())
    }
}

#[cfg(all(test, feature = "gui"))]
impl Claims {
    /// Checks the claims about the view. `before` is the look that the scene started with.
    pub fn check_view(
        &self,
        parking: &Parking,
        [before, look]: [&crate::figure::Look; 2],
        pointer: Option<crate::geometry::Point>,
    ) -> Result<()> {
        let survey = parking.survey_for(parking.len(), look.probe_for(parking));
        let region = look.selected.and_then(|target| survey.regions.get(target.region(&survey)?));
        let walked = look.walk.filter(|walk| walk.share == 1.0).zip(region);
        let circuit = walked.and_then(|(walk, region)| region.circuits(&survey.free).get(walk.path));
        agree("selected", self.selected.map(Some), region.map(crate::Region::kind))?;
        agree("walker", self.walker.map(Some), circuit.map(|circuit| circuit.homecoming()))?;
        agree("glued", self.glued, look.solid.glued)?;
        agree("changed", self.changed, look != before)?;
        agree("fits", self.fits.map(Some), pointer.map(|point| survey.region_at(point).is_some()))
    }
}

#[cfg(test)]
impl super::Scene {
    /// Runs the scene's experiment and checks the claims about it. That takes seconds, so only tests do it.
    pub(super) fn check_statistics(&self) -> Result<()> {
        use crate::experiment::{Sweep, hypersphere};
        let (Some(statistics), claims) = (&self.statistics, &self.expect) else { return Ok(()) };
        let mut sweep = Sweep::new(self.plan(statistics)?, Vec::new());
        if statistics.hypersphere {
            let counts = |dimension| {
                hypersphere::counts(dimension, sweep.plan.samples, 1).map(|seen| seen.into_keys().collect())
            };
            return hypersphere::DIMENSIONS
                .into_iter()
                .try_for_each(|dimension| agree("counts", Some(vec![dimension + 1]), counts(dimension)?));
        }
        sweep.run(0, |_| std::ops::ControlFlow::Continue(()))?;
        let tallies = &sweep.finished;
        tallies.iter().try_for_each(|tally| {
            agree("counts", claims.always.map(|count| (count, count)), (tally.least(), tally.most()))
        })?;
        if let Some((discs, least, most)) = claims.share {
            let share = tallies[0].shares().find(|share| share.0 == discs).map_or(0.0, |share| share.1);
            agree("share", Some(share.clamp(least, most)), share)?;
        }
        let means: Vec<_> = tallies.iter().map(|tally| tally.mean()).collect();
        let dips = means.iter().any(|(mean, error)| mean + 2.0 * error < means[0].0.min(means[means.len() - 1].0));
        agree("dip", claims.dip.then_some(true), dips)?;
        for pair in &claims.alike {
            let [first, second] = pair.map(|space| {
                tallies.iter().filter(|tally| tally.space == space).map(|tally| tally.density()).collect::<Vec<_>>()
            });
            // Twice the 95% interval of a difference is four standard errors, which chance seldom gives at any ratio.
            let are_near = first.iter().zip(&second).all(|(a, b)| (a.0 - b.0).abs() <= 2.0 * a.1.hypot(b.1));
            agree("alike", Some(true), are_near && !first.is_empty() && !second.is_empty())?;
        }
        let spaces = tallies.chunk_by(|a, b| a.space == b.space);
        let ranked = spaces.filter(|all| claims.alike.iter().all(|pair| pair[1] != all[0].space));
        let firsts = ranked.map(|all| -all[0].density().0);
        agree("densest_first", claims.densest_first.then_some(true), firsts.is_sorted())
    }
}
