//! The sizes of the discs to come, and how they take turns.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use super::classes::SizeClasses;
use crate::{
    error::{Error, Result, bad_input},
    text::{exact, parse_number, significant},
};

pub(crate) const MAX_SIZES: usize = 8;
/// One size may be this many times as large as another, and one share may be `MAX_ODDS` times another.
pub(crate) const MAX_CONTRAST: f64 = 50.0;
const MAX_ODDS: f64 = 1e12;
/// Sizes that differ by no more than this share are the same.
pub(super) const ROUNDING: f64 = 1e-12;
const IN_TURN: &str = "in-turn";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Size {
    /// The size's radius is this multiple of the parking's.
    pub scale: f64,
    /// The size makes up this share of the arrivals, in proportion to the shares of the others.
    pub share: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Mixture {
    sizes: [Size; MAX_SIZES],
    count: usize,
    /// Sizes in turn come one after another, each until it fits nowhere. Otherwise they all come at once.
    pub in_turn: bool,
}

impl Size {
    const PLAIN: Self = Self { scale: 1.0, share: 1.0 };
}

impl Mixture {
    /// The plain mixture has only equal discs of the parking's own radius.
    pub const PLAIN: Self = Self { sizes: [Size::PLAIN; MAX_SIZES], count: 1, in_turn: false };

    pub fn new(sizes: &[Size], in_turn: bool) -> Result<Self> {
        if !(1..=MAX_SIZES).contains(&sizes.len()) {
            return Err(bad_input!("a mixture has from 1 to {MAX_SIZES} sizes, not {}", sizes.len()));
        }
        let is_positive = |value: f64| value > 0.0 && value.is_finite();
        if let Some(size) = sizes.iter().find(|size| !is_positive(size.scale) || !is_positive(size.share)) {
            return Err(bad_input!("in a mixture each scale and each share must be positive, but one is {size}"));
        }
        let spread = |of: fn(&Size) -> f64| {
            sizes.iter().map(of).fold(0.0, f64::max) / sizes.iter().map(of).fold(f64::MAX, f64::min)
        };
        let contrast = spread(|size| size.scale);
        if contrast > MAX_CONTRAST * (1.0 + ROUNDING) {
            return Err(bad_input!(
                "the mixture's sizes are as {} to 1, and the limit is {MAX_CONTRAST} to 1",
                significant(contrast, 6)
            ));
        } else if spread(|size| size.share) > MAX_ODDS {
            return Err(bad_input!("the mixture's shares may differ by a factor of {MAX_ODDS:e} at most"));
        }
        if matches!(sizes, [only] if only.scale == 1.0) {
            return Ok(Self::PLAIN);
        }
        let all = std::array::from_fn(|i| sizes.get(i).copied().unwrap_or(Size::PLAIN));
        Ok(Self { sizes: all, count: sizes.len(), in_turn: in_turn && sizes.len() > 1 })
    }

    /// Finds the mixture that has each of these radii as often as it occurs, and the largest of them, which is its
    /// unit. There is none if the radii are too many or too unequal.
    pub fn like(radii: &[f64]) -> Option<(f64, Self)> {
        let classes = SizeClasses::of(&[], radii.iter().copied()).radii;
        let count = |class: f64| radii.iter().filter(|&&radius| radius == class).count();
        let sizes: Vec<_> =
            classes.iter().map(|&class| Size { scale: class / classes[0], share: count(class) as f64 }).collect();
        let has_all = classes.iter().map(|&class| count(class)).sum::<usize>() == radii.len();
        Some((*classes.first()?, Self::new(&sizes, false).ok().filter(|_| has_all)?))
    }

    pub fn sizes(&self) -> &[Size] {
        &self.sizes[..self.count]
    }

    pub fn is_plain(&self) -> bool {
        *self == Self::PLAIN
    }

    /// Lists the numbers of the sizes that get a turn, which ends with the smallest. A size gets none after one that is no
    /// larger, since it can fit nowhere by then. Sizes that all come at once share a single turn, numbered 0.
    pub fn turns(&self) -> impl Iterator<Item = usize> + '_ {
        let sizes = if self.in_turn { self.sizes() } else { &self.sizes()[..1] };
        (0..sizes.len()).filter(|&size| sizes[..size].iter().all(|earlier| earlier.scale > sizes[size].scale))
    }

    /// Describes the sizes as running text does, such as `sizes 1 and 0.5 in turn`.
    pub fn in_words(&self) -> String {
        let list = |part: fn(&Size) -> f64| {
            let mut figures: Vec<_> = self.sizes().iter().map(|size| significant(part(size), 3)).collect();
            let last = figures.pop().unwrap_or_default();
            if figures.is_empty() { last } else { format!("{} and {last}", figures.join(", ")) }
        };
        let scales = list(|size| size.scale);
        match self.sizes() {
            [_] => format!("size {scales}"),
            _ if self.in_turn => format!("sizes {scales} in turn"),
            sizes if sizes.iter().all(|size| size.share == sizes[0].share) => format!("sizes {scales}"),
            _ => format!("sizes {scales} in shares of {}", list(|size| size.share)),
        }
    }

    /// Returns the least scale and the greatest.
    pub fn scales(&self) -> [f64; 2] {
        let scales = || self.sizes().iter().map(|size| size.scale);
        [scales().fold(f64::INFINITY, f64::min), scales().fold(0.0, f64::max)]
    }
}

impl Default for Mixture {
    fn default() -> Self {
        Self::PLAIN
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", exact(self.scale), exact(self.share))
    }
}

/// A size is written as `SCALE:SHARE`, or as `SCALE` for a share of 1.
impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (scale, share) = text.split_once(':').unwrap_or((text, "1"));
        let number = |part| {
            parse_number(part).map_err(|error| bad_input!("a size in a mixture is SCALE:SHARE, such as 0.5:3; {error}"))
        };
        Ok(Self { scale: number(scale)?, share: number(share)? })
    }
}

impl fmt::Display for Mixture {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let words: Vec<_> =
            self.sizes().iter().map(Size::to_string).chain(self.in_turn.then(|| IN_TURN.into())).collect();
        f.pad(&words.join(" "))
    }
}

/// A mixture is written as in `1:1 0.5:3`, with `in-turn` at the end if its sizes take turns.
impl FromStr for Mixture {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut words: Vec<_> = text.split_whitespace().collect();
        let in_turn = words.pop_if(|word| word.eq_ignore_ascii_case(IN_TURN)).is_some();
        Self::new(&words.into_iter().map(str::parse).collect::<Result<Vec<_>>>()?, in_turn)
    }
}

crate::text::serde_as_text!(Mixture);
