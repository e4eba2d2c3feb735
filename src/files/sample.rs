//! The discs of any file, checked for overlap. They may be too many or too small for the process to go on from them.

use std::path::Path;

use glam::DVec3;

use super::{
    FileContent, FileKind, Hints,
    admit::Applicants,
    parking::{self, Record},
    placement::TablePlacement,
    reading::Reading,
};
use crate::{
    Parking, Space,
    error::{Result, bad_input},
    figure::Look,
    parking::{Mixture, Noise, Placed, Recipe, Size},
    progress::Progress,
    regions::{Neighbours, Overlaps, Pair, Radii},
    text::significant,
};

/// Two radii that differ by less than this share are the same, typed with fewer digits.
const SAME_RADIUS: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub placement: TablePlacement,
    /// `radius` is that of the discs to come, of which the mixture's sizes are multiples. `radii` are those of the
    /// file's discs.
    pub radius: f64,
    pub radii: Radii,
    pub mixture: Mixture,
    /// Whether the mixture was guessed from the sizes that the discs have, rather than stated by the file.
    pub is_mixture_guessed: bool,
    /// The centres as points without radii, ready for searches by distance.
    pub neighbours: Neighbours,
    /// The pairs in `closest` and `overlaps` keep the numbers that the discs have in the file, which [`Self::name_of`] takes.
    pub closest: Option<Pair>,
    pub overlaps: Option<Overlaps>,
    pub noise: Noise,
    /// How the file was read, and what was changed on the way in.
    pub notes: Vec<String>,
    /// The centres in the space's units, before they were folded.
    given: Vec<DVec3>,
    pub(super) lines: Vec<usize>,
    slack: f64,
    pub(super) record: Record,
}

#[derive(Clone, Debug)]
pub(crate) struct Opened {
    pub parking: Parking,
    pub look: Option<Look>,
    /// The number of discs that were on show when the file was saved.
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
        let content = FileContent::read(path)?;
        Self::parse_as(FileKind::of(path, &content), content, hints, progress).map_err(|error| error.in_file(path))
    }

    #[cfg(any(feature = "gui", test))]
    pub fn parse(content: FileContent, hints: &Hints, progress: &Progress) -> Result<Self> {
        Self::parse_as(FileKind::of_content(&content), content, hints, progress)
    }

    fn parse_as(kind: FileKind, content: FileContent, hints: &Hints, progress: &Progress) -> Result<Self> {
        match (kind, content) {
            (FileKind::Parking, FileContent::Text(text)) => parking::read(text, hints, progress),
            (FileKind::Table, content) => Reading::of(&content, hints, progress).into_sample(),
            _ => Err(kind.instead_of("a file of discs")),
        }
    }

    /// Checks the points and makes a sample of them. `radii` is empty if all discs have `radius`. With neither, the
    /// radius is the largest that fits. With `radii` alone, the discs to come are like those of the file.
    pub(super) fn admit(
        applicants: &Applicants,
        placement: TablePlacement,
        (radius, radii): (Option<f64>, Vec<f64>),
        progress: &Progress,
    ) -> Result<Self> {
        radius.map(|radius| applicants.space.check_fit(radius, placement.scale)).transpose()?;
        applicants.check_radii(&radii)?;
        let settled = applicants.settle(progress)?;
        let is_mixture_guessed = radius.is_none() && !radii.is_empty();
        let (radius, mixture) = match radius {
            Some(radius) => (radius, Mixture::PLAIN),
            None if radii.is_empty() && !applicants.noise.is_none() => {
                return Err(bad_input!("noise hides the size of the discs, so give --radius as well"));
            }
            None if radii.is_empty() => (applicants.largest_radius(&settled)?, Mixture::PLAIN),
            None => Mixture::like(&radii).unwrap_or((radii.iter().copied().fold(f64::MAX, f64::min), Mixture::PLAIN)),
        };
        let radii = if radii.iter().all(|&own| own == radius) { Radii::Equal(radius) } else { Radii::Each(radii) };
        applicants.noise.check_against(radii.least())?;
        let (overlaps, slack) = applicants.check_apart(&settled, &radii, progress)?;
        Ok(Self {
            placement,
            radius,
            radii,
            mixture,
            is_mixture_guessed,
            notes: applicants.notes(&settled, slack),
            overlaps,
            noise: applicants.noise,
            neighbours: settled.neighbours,
            closest: settled.closest,
            given: applicants.points.to_vec(),
            lines: applicants.lines.to_vec(),
            slack,
            record: Record::default(),
        })
    }

    /// Lets go of what only a parking that goes on from these discs would need, and numbers the discs by place, since they
    /// are then measured faster. Their order decides only among equally good answers, such as two largest holes.
    pub fn only_to_measure(mut self) -> Self {
        let radii = self.radii.picked(&self.neighbours.renumber_by_place());
        Self { radii, given: Vec::new(), record: Record { arrivals: Vec::new(), ..self.record }, ..self }
    }

    pub fn space(&self) -> Space {
        self.placement.space
    }

    pub fn len(&self) -> usize {
        self.neighbours.centres().len()
    }

    /// Returns the recipe by which the process would go on from these discs.
    pub fn recipe(&self) -> Recipe {
        let Record { seed, switch, .. } = self.record;
        Recipe { space: self.space(), radius: self.radius, mixture: self.mixture, seed, switch }
    }

    pub fn discs(&self) -> Neighbours {
        self.neighbours.with_radii(self.radii.divided_by(self.space().units().length()))
    }

    pub fn density(&self) -> f64 {
        match &self.radii {
            Radii::Equal(radius) => self.space().share(*radius) * self.len() as f64,
            Radii::Each(radii) => radii.iter().map(|&radius| self.space().share(radius)).sum(),
        }
    }

    /// Says the sizes of the discs in words, as in "radius 0.1". Lengths are multiplied by `scale`.
    pub fn sizes_in_words(&self, scale: f64, digits: usize) -> String {
        let told = |radius: f64| significant(radius * scale, digits);
        let Radii::Each(radii) = &self.radii else { return format!("radius {}", told(self.radius)) };
        match (Mixture::like(radii), self.radii.largest()) {
            (Some((radius, mixture)), _) if mixture.is_plain() => format!("radius {}", told(radius)),
            (Some((radius, mixture)), _) => {
                let size = |size: &Size| format!("{} of radius {}", size.share, told(size.scale * radius));
                let sizes: Vec<_> = mixture.sizes().iter().map(size).collect();
                format!("{} sizes ({})", sizes.len(), sizes.join(", "))
            }
            (None, largest) => format!("radii from {} to {}", told(self.radii.least()), told(largest)),
        }
    }

    /// Names a disc for a message, by its row or else by its place in the list.
    pub fn name_of(&self, disc: usize) -> String {
        super::table::row_name(&self.lines, disc)
    }

    pub fn into_opened(self) -> Result<Opened> {
        let mut parking = self.recipe().start()?;
        parking.note_noise(self.noise);
        let Self { radii, neighbours, notes, given, slack, record, is_mixture_guessed, .. } = self;
        let arrival = |disc: usize| record.arrivals.get(disc).copied().unwrap_or_default();
        let placed = |(disc, &centre)| Placed { centre, radius: radii.of(disc), arrival: arrival(disc) };
        parking.give(neighbours.centres().iter().enumerate().map(placed));
        parking.resume_turns(record.turn_ends);
        parking.keep_as_given(&given);
        parking.set_file_coordinates(self.placement.file);
        parking.note_doubts(slack, is_mixture_guessed);
        Ok(Opened { shown: record.shown.unwrap_or(given.len()).min(given.len()), parking, look: record.look, notes })
    }
}

/// Returns the radius in the space's units, from the file or else from the hints. It is an error if they disagree.
pub(super) fn stated_radius(own: Option<f64>, placement: &TablePlacement, hints: &Hints) -> Result<Option<f64>> {
    let of_balls = hints.size_ratio.map(|size_ratio| placement.space.ratio_of_balls(size_ratio)).transpose()?;
    let by_ratio = hints.ratio.or(of_balls).map(|ratio| placement.space.radius_at(ratio)).transpose()?;
    match (own.map(|own| own / placement.scale), by_ratio.or(hints.radius.map(|radius| radius / placement.scale))) {
        (Some(own), Some(other)) if (own - other).abs() > SAME_RADIUS * own.abs() => {
            let [own, other] = [own, other].map(|radius| significant(radius * placement.scale, 12));
            Err(bad_input!("the file has radius {own}, but {other} was given"))
        }
        (own, other) => Ok(own.or(other)),
    }
}
