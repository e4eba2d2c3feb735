//! The comment at the top of a sweep file, which says which sweep it is from and how far that has got.

use std::{collections::BTreeSet, fmt};

use crate::{
    error::{Result, bad_input},
    experiment::{Plan, Shard},
    files::rows,
};

/// The latest version. Version 1 has no mixtures, and is still written for equal discs.
const VERSION: u64 = 2;

/// Two files are parts of one sweep if they share all of these but the first. Each version draws from the same law.
const SETTINGS: [&str; 6] = ["engine", "seed", "samples", "n_coarse", "radii", "plan"];

/// What a file says about its sweep.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SweepStamp {
    version: u64,
    /// The values of [`SETTINGS`].
    settings: [String; 6],
    pub(super) shard: Shard,
    /// How many of the radii are done.
    pub(super) finished: usize,
}

impl SweepStamp {
    pub(super) fn new(plan: &Plan, finished: usize) -> Self {
        let settings = [
            env!("CARGO_PKG_VERSION").to_owned(),
            plan.seed.to_string(),
            plan.samples.to_string(),
            plan.switch.to_string(),
            plan.radii.len().to_string(),
            format!("{:016x}", plan.fingerprint()),
        ];
        Self { version: if plan.mixture.is_plain() { 1 } else { VERSION }, settings, shard: plan.shard, finished }
    }

    pub(super) fn parse(line: &str) -> Result<Self> {
        let value =
            |key| rows::setting(line, key).ok_or_else(|| bad_input!("the '# discpark sweep' line lacks {key}="));
        let Ok(version @ 1..=VERSION) = value("version")?.parse() else {
            return Err(bad_input!(
                "sweep format version {} is not one that this discpark reads: please upgrade",
                value("version")?
            ));
        };
        let mut settings = SETTINGS.map(String::from);
        for (setting, key) in settings.iter_mut().zip(SETTINGS) {
            *setting = value(key)?.to_owned();
        }
        let finished = value("finished")?.parse().map_err(|_| bad_input!("finished= must be a count"))?;
        Ok(Self { version, settings, shard: value("shard")?.parse()?, finished })
    }

    #[cfg(feature = "gui")]
    pub fn switch(&self) -> Option<crate::parking::Switch> {
        self.settings[3].parse().ok().filter(|switch: &crate::parking::Switch| switch.must_end().is_ok())
    }

    pub(super) fn samples(&self) -> &str {
        &self.settings[2]
    }

    /// That of all the shards together.
    pub(super) fn whole(self) -> Self {
        Self { shard: Shard::WHOLE, ..self }
    }

    pub fn is_finished(&self) -> bool {
        self.finished.to_string() == self.settings[4]
    }

    /// Notes that some samples are from the versions that another stamp names. Their seeds are for those.
    pub(super) fn add_engines(&mut self, other: &Self) {
        let engines: BTreeSet<_> = [&*self, other].into_iter().flat_map(|stamp| stamp.settings[0].split('+')).collect();
        self.settings[0] = Vec::from_iter(engines).join("+");
    }

    /// The first setting in which two sweeps differ.
    pub(super) fn difference(&self, other: &Self) -> Option<String> {
        let i = (1..SETTINGS.len()).find(|&i| self.settings[i] != other.settings[i])?;
        Some(match SETTINGS[i] {
            "plan" => "other spaces, ratios or sizes".to_owned(),
            key => format!("{key} {}, not {}", self.settings[i], other.settings[i]),
        })
    }
}

impl fmt::Display for SweepStamp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "# discpark sweep version={}", self.version)?;
        SETTINGS.iter().zip(&self.settings).try_for_each(|(key, value)| write!(f, " {key}={value}"))?;
        write!(f, " shard={} finished={}", self.shard, self.finished)
    }
}
