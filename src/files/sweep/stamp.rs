//! The comment at the top of a sweep file, which says which sweep it is from and how far that has got.

use std::{collections::BTreeSet, fmt};

use crate::{
    error::{Result, bad_input},
    experiment::{Plan, Shard, Sweep},
    files::rows,
    parking::mix,
};

/// The latest version of the format. Version 1 has no mixtures, and is still written for equal discs.
const VERSION: u64 = 2;

/// Two files are parts of one sweep if they share all of these but the engine, since every engine draws from the same
/// law.
const SETTINGS: [&str; 6] = ["engine", "seed", "samples", "n_coarse", "radii", "plan"];

/// What a file says about its sweep.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SweepStamp {
    version: u64,
    /// The values of [`SETTINGS`].
    settings: [String; 6],
    pub(super) shard: Shard,
    /// How many of the radii are done, and how many samples of the next.
    finished: usize,
    begun: u64,
}

impl SweepStamp {
    /// Makes the stamp of a sweep that has not started.
    pub(super) fn new(plan: &Plan) -> Self {
        let settings = [
            env!("CARGO_PKG_VERSION").to_owned(),
            plan.seed.to_string(),
            plan.samples.to_string(),
            plan.switch.to_string(),
            plan.radii.len().to_string(),
            format!("{:016x}", plan.fingerprint()),
        ];
        let version = if plan.mixture.is_plain() { 1 } else { VERSION };
        Self { version, settings, shard: plan.shard, finished: 0, begun: 0 }
    }

    pub(super) fn of(sweep: &Sweep) -> Self {
        let (finished, begun) = sweep.position();
        Self { finished, begun, ..Self::new(&sweep.plan) }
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
        let begun = value("begun").unwrap_or("0").parse().map_err(|_| bad_input!("begun= must be a count"))?;
        Ok(Self { version, settings, shard: value("shard")?.parse()?, finished, begun })
    }

    /// Returns how far the sweep has got, as [`Sweep::position`] does.
    pub(super) fn position(&self) -> (usize, u64) {
        (self.finished, self.begun)
    }

    /// Hashes all that [`Self::difference`] compares. It is part of a file's name, so it must not change between
    /// releases.
    pub(super) fn short_hash(&self) -> u32 {
        format!("{} {}", self.settings[1..].join(" "), self.shard).bytes().map(u64::from).fold(0, mix) as u32
    }

    #[cfg(feature = "gui")]
    pub fn switch(&self) -> Option<crate::parking::Switch> {
        self.settings[3].parse().ok().filter(|switch: &crate::parking::Switch| switch.must_end().is_ok())
    }

    pub(super) fn samples(&self) -> &str {
        &self.settings[2]
    }

    /// Makes the stamp of all the shards together.
    pub(super) fn whole(self) -> Self {
        Self { shard: Shard::WHOLE, ..self }
    }

    pub fn is_finished(&self) -> bool {
        self.finished.to_string() == self.settings[4]
    }

    /// Notes that some samples are from the engines that another stamp names, since a seed holds only for its engine.
    pub(super) fn add_engines(&mut self, other: &Self) {
        let engines: BTreeSet<_> = [&*self, other].into_iter().flat_map(|stamp| stamp.settings[0].split('+')).collect();
        self.settings[0] = Vec::from_iter(engines).join("+");
    }

    /// Says in words how this sweep or shard differs from another, if it does.
    pub(super) fn difference(&self, other: &Self) -> Option<String> {
        let other_shard = (self.shard != other.shard).then(|| format!("shard {}", self.shard));
        self.difference_in_settings(other).or(other_shard)
    }

    /// Says in words the first setting in which two sweeps differ, whichever shards they are.
    pub(super) fn difference_in_settings(&self, other: &Self) -> Option<String> {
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
        write!(f, " shard={} finished={}", self.shard, self.finished)?;
        if self.begun > 0 { write!(f, " begun={}", self.begun) } else { Ok(()) }
    }
}
