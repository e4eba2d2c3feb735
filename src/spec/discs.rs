//! The description of the very discs of a parking, for a link or for a worker.
//!
//! A run that its seed gives is described by its flags, which are short and bring back its attempts too. Any other
//! discs are described by the text of their parking file.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{RunSpec, from_flags, to_flags};
use crate::{
    Parking,
    error::{Result, bad_input},
    files::{FileContent, Hints, Opened, Sample, write_json, write_text},
    parking::{Stage, Switch, mix},
    progress::Progress,
};

/// A run of at most this many discs is described in both ways, since a later version may get other discs from its
/// seed. In so small a parking the arrangement itself is likely to be the point.
const FEW_DISCS: usize = 16;

/// A run is quick to make again if it has at most this many discs and this `n_coarse`. Any other would stall a page.
const QUICK_DISCS: f64 = 2000.0;
const QUICK_N_COARSE: u64 = 100_000;

const OTHER_DISCS: &str = "This run was made by another version of discpark. Its number gives other discs here.";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct DiscsSpec {
    /// These flags give the discs, and their centres have this [`digest`].
    run: Option<String>,
    digest: Option<u32>,
    reached: Option<Reached>,
    file: Option<String>,
}

/// A run may have gone on this far after its last disc.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Reached {
    Fine,
    End,
}

impl Reached {
    fn by(parking: &Parking) -> Option<Self> {
        if parking.has_ended() { Some(Self::End) } else { (parking.now().stage() == Stage::Fine).then_some(Self::Fine) }
    }
}

/// A run that has no discs yet, and is to be made again up to this many or to its end.
pub(crate) struct Rerun {
    pub parking: Parking,
    pub discs: usize,
}

impl Rerun {
    pub fn is_slow(&self) -> bool {
        is_slow(&self.parking, self.discs)
    }
}

/// Says whether making so many discs of a run again would take longer than a page can wait.
fn is_slow(run: &Parking, discs: usize) -> bool {
    let is_large = run.recipe().expected_discs().min(discs as f64) > QUICK_DISCS;
    is_large || (discs > 0 && matches!(run.switch(), Switch::After(misses) if misses > QUICK_N_COARSE))
}

impl DiscsSpec {
    pub fn describe(parking: &Parking) -> Self {
        // A run that never aims could not be stopped if its seed gave fewer discs.
        let is_seeded = parking.is_plain_run() && (parking.switch().must_end().is_ok() || parking.len() == 0);
        let run = RunSpec { stop_after: Some(parking.len()), ..RunSpec::describe(parking.recipe()) };
        let needs_file = !is_seeded || (1..=FEW_DISCS).contains(&parking.len());
        Self {
            run: is_seeded.then(|| to_flags(&run).join(" ")),
            digest: is_seeded.then(|| digest(parking)),
            reached: Reached::by(parking).filter(|_| is_seeded),
            file: needs_file.then(|| file_of(parking)),
        }
    }

    /// Makes the parking again, if it is for at most about `limit` discs.
    pub fn apply(&self, limit: usize) -> Result<Opened> {
        self.finish(self.rerun(limit)?, limit)
    }

    /// Makes the rest of the run that [`Self::rerun`] has started, all at once.
    pub fn finish(&self, mut rerun: Option<Rerun>, limit: usize) -> Result<Opened> {
        if let Some(Rerun { parking, discs: discs @ 1.. }) = &mut rerun {
            parking.run_until(*discs, false)?;
        }
        self.settle(rerun.map(|rerun| rerun.parking), limit)
    }

    /// Starts the run that gives the discs, if there is one. A caller that makes it bit by bit ends with
    /// [`Self::settle`].
    pub fn rerun(&self, limit: usize) -> Result<Option<Rerun>> {
        let Some(flags) = &self.run else { return Ok(None) };
        let run: RunSpec = from_flags(&Vec::from_iter(flags.split_whitespace()))?;
        let parking = run.set_up(None, limit)?.parking;
        let discs = if self.reached == Some(Reached::End) { usize::MAX } else { run.stop_after.unwrap_or(0) };
        if discs > 0 {
            parking.switch().must_end()?;
        }
        Ok(Some(Rerun { parking, discs }))
    }

    /// Takes the run that was made again if it has the right discs, and otherwise the file.
    pub fn settle(&self, rerun: Option<Parking>, limit: usize) -> Result<Opened> {
        let opened = |parking: Parking, notes| Opened { shown: parking.len(), parking, look: None, notes };
        match (rerun, &self.file) {
            (Some(mut parking), _) if self.digest.is_none_or(|wanted| wanted == digest(&parking)) => {
                if self.reached == Some(Reached::Fine) {
                    parking.run_until(parking.len() + 1, true)?;
                }
                Ok(opened(parking, Vec::new()))
            }
            (_, Some(text)) => {
                let sample = Sample::parse(FileContent::Text(text.clone()), &Hints::default(), &Progress::default())?;
                sample.recipe().within(limit)?;
                sample.into_opened()
            }
            (Some(parking), None) => Ok(opened(parking, vec![OTHER_DISCS.into()])),
            (None, None) => Err(bad_input!("it describes no discs")),
        }
    }
}

fn file_of(parking: &Parking) -> String {
    write_text(|out| write_json(parking, None, &Progress::default(), out))
}

fn digest(parking: &Parking) -> u32 {
    parking.centres().flatten().map(f64::to_bits).fold(0, mix) as u32
}

/// A field of an errand holds a parking by naming this module in `#[serde(with)]`. A slow run goes as its
/// file, so that the side that receives it need not make it again.
pub(crate) mod carried {
    use std::sync::Arc;

    use serde::de::Error;

    use super::{Deserialize, Deserializer, DiscsSpec, Parking, Serialize, Serializer, file_of, is_slow};

    pub fn serialize<S: Serializer>(parking: &Arc<Parking>, to: S) -> Result<S::Ok, S::Error> {
        if is_slow(parking, parking.len()) {
            return DiscsSpec { file: Some(file_of(parking)), ..DiscsSpec::default() }.serialize(to);
        }
        DiscsSpec::describe(parking).serialize(to)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Arc<Parking>, D::Error> {
        let opened = DiscsSpec::deserialize(from)?.apply(crate::space::MAX_DISCS);
        opened.map(|opened| Arc::new(opened.parking)).map_err(D::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Space;

    #[test]
    fn a_run_comes_back_at_the_start_of_the_fine_stage_or_at_its_end() {
        for (discs, stop_at_fine) in [(5, false), (usize::MAX, true), (usize::MAX, false)] {
            let mut parking = Parking::new(Space::OCTAGON, 0.2, 5).unwrap();
            parking.run_until(discs, stop_at_fine).unwrap();
            let state = |parking: &Parking| {
                (parking.len(), parking.now().stage(), parking.now().attempts(), parking.has_ended())
            };
            assert_eq!(state(&DiscsSpec::describe(&parking).apply(1000).unwrap().parking), state(&parking));
        }
    }

    #[test]
    fn a_slow_run_is_carried_as_its_discs_and_a_quick_one_as_its_seed() {
        #[derive(Serialize, Deserialize)]
        struct Errand(#[serde(with = "carried")] std::sync::Arc<Parking>);

        for (discs, is_quick) in [(2000, true), (2001, false)] {
            let mut parking = Parking::new(Space::SQUARE, 0.005, 5).unwrap();
            parking.run_until(discs, false).unwrap();
            let sent = serde_json::to_string(&Errand(parking.clone().into())).unwrap();
            let Errand(again) = serde_json::from_str(&sent).unwrap();
            assert!(again.centres().eq(parking.centres()));
            assert_eq!(sent.contains("--seed"), is_quick);
        }
    }

    #[test]
    fn when_a_seed_gives_other_discs_a_few_come_back_as_they_were_and_many_with_a_note() {
        for count in [FEW_DISCS, FEW_DISCS + 1] {
            let mut parking = Parking::new(Space::OCTAGON, 0.2, 5).unwrap();
            parking.run_until(count, false).unwrap();
            let mut spec = DiscsSpec::describe(&parking);
            assert!(spec.apply(1000).unwrap().parking.is_plain_run());

            spec.run = spec.run.map(|flags| flags.replace("--seed 5", "--seed 6"));
            let Opened { parking: again, notes, .. } = spec.apply(1000).unwrap();
            assert_eq!(again.len(), count);
            assert_eq!(again.centres().eq(parking.centres()), count == FEW_DISCS);
            assert_eq!(notes.contains(&OTHER_DISCS.into()), count > FEW_DISCS);
        }
    }
}
