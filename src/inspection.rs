//! What can be measured on given discs: whether they are complete, how they are spaced, their regions, and how they compare
//! with true random parkings. The names of the fields are the keys of `discpark inspect --json`.

use serde::Serialize;

use crate::{
    RegionKind, Space,
    error::{Result, bad_input},
    experiment::{Comparison, Measured},
    files::Sample,
    parking::{Mixture, Noise, is_complete, is_complete_but_for},
    progress::Progress,
    regions::{FreeSpace, Loneliest, Neighbours, Pair, Radii, RegionSize, Sewn, largest_first},
};

/// A comparison may take this many runs at most.
pub(crate) const MAX_COMPARED_RUNS: usize = 100_000;

#[derive(Serialize)]
pub(crate) struct Report {
    /// The space is named as it would be given beside `--inside`.
    space: Space,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    inside: bool,
    /// The rectangle's corner or the sphere's centre is at this point of the file.
    #[serde(skip_serializing_if = "Option::is_none")]
    origin: Option<Vec<f64>>,
    pub radius: f64,
    /// The regions are for a disc of this radius.
    pub probe: f64,
    pub discs: usize,
    pub complete: bool,
    /// The discs count as complete, although they leave holes, because the noise explains those.
    #[serde(skip)]
    pub has_holes_of_noise: bool,
    #[serde(skip_serializing_if = "Noise::is_none")]
    pub noise: Noise,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overlaps: Option<OverlapReport>,
    pub density: f64,
    pub free_area: f64,
    #[serde(flatten)]
    pub spacing: Spacing,
    /// The file would give the largest hole these coordinates.
    pub largest_hole_in_file: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub comparison: Option<Comparison>,
    pub regions: Vec<RegionReport>,
}

/// This many pairs of discs overlap, and the deepest by this much.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct OverlapReport {
    pub pairs: usize,
    pub deepest: f64,
}

/// How the centres of a parking are spaced. Lengths are along the surface, in the space's units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spacing {
    /// The least distance between two centres, if there are two.
    pub least_distance: Option<f64>,
    /// The greatest distance from any point to its nearest centre, if there is a centre.
    pub covering_radius: Option<f64>,
    /// The point that is that far from every centre.
    pub largest_hole: Option<[f64; 3]>,
}

#[derive(Serialize)]
pub(crate) struct RegionReport {
    pub kind: RegionKind,
    pub euler: i64,
    pub loops: usize,
    pub arcs: usize,
    pub orientable: bool,
    pub area: f64,
    /// This point is well inside the region.
    point: [f64; 3],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub translation: Option<Box<Translation>>,
}

/// The translation that maps a strip to itself.
#[derive(Serialize)]
pub(crate) struct Translation {
    pub length: f64,
    /// The matrix is given by rows, for the copy of the strip that holds the point. Its last column is where [0, 0, 1] goes.
    pub matrix: [[f64; 3]; 3],
}

impl Report {
    /// Measures a sample. Its regions are those for a disc of radius `probe`, or else for its smallest size.
    pub fn of(sample: &Sample, probe: Option<f64>, progress: &Progress) -> Self {
        let (space, recipe) = (sample.space(), sample.recipe());
        let (has_probe, probe) = (probe.is_some(), probe.unwrap_or(recipe.smallest()));
        let free = FreeSpace::of(sample.discs(), space.tile_length(probe), progress);
        let spacing = Spacing::of(space, &sample.neighbours, sample.closest, free.loneliest, progress);
        let has_no_hole = is_complete(&free, &recipe, progress);
        let has_holes_of_noise = !has_no_hole && is_complete_but_for(sample.noise, &free.neighbours, &recipe, progress);
        let mut regions = match has_holes_of_noise && !has_probe {
            true => Vec::new(),
            false => free.map_regions(progress, |sewn, size| RegionReport::of(&sewn, size, space)),
        };
        regions.sort_by_cached_key(|region| largest_first(region.area));
        let (plain, inside) = space.apart_from_inside();
        let overlaps =
            sample.overlaps.map(|all| OverlapReport { pairs: all.pairs, deepest: all.depth * space.units().length() });
        Self {
            space: plain,
            inside,
            noise: sample.noise,
            overlaps,
            origin: sample.placement.offset(),
            radius: sample.radius,
            probe,
            discs: sample.len(),
            complete: has_no_hole || has_holes_of_noise,
            has_holes_of_noise,
            density: sample.density(),
            free_area: regions.iter().fold(0.0, |sum, region| sum + region.area),
            spacing,
            largest_hole_in_file: spacing.largest_hole.map(|hole| sample.placement.in_file(hole.into())),
            comparison: None,
            regions,
        }
    }

    /// Adds a comparison of the sample with this many random parkings, or with as many as suit its size.
    pub fn compare(&mut self, sample: &Sample, runs: Option<usize>, progress: &Progress) -> Result<()> {
        check_comparable(sample.mixture, sample.is_mixture_guessed, sample.radii != Radii::Equal(sample.radius))?;
        let Self { density, complete: is_complete, noise, .. } = *self;
        let measured = Measured { centres: &sample.neighbours, density, is_complete, noise };
        self.comparison = Some(Comparison::of(sample.recipe(), &measured, runs, progress)?);
        Ok(())
    }
}

/// Refuses discs for which it is not known what process to compare them with.
pub(crate) fn check_comparable(mixture: Mixture, is_guessed: bool, has_other_sizes: bool) -> Result<()> {
    if is_guessed || (mixture.is_plain() && has_other_sizes) {
        return Err(bad_input!(
            "unequal discs can be compared only if their file gives the mixture they came from; a table that is read \
             with --radius has equal ones"
        ));
    }
    Ok(())
}

impl Spacing {
    /// Measures bare centres, of which the closest pair is known, and perhaps the loneliest.
    pub(crate) fn of(
        space: Space,
        centres: &Neighbours,
        closest: Option<Pair>,
        loneliest: Option<Loneliest>,
        progress: &Progress,
    ) -> Self {
        progress.begin("finding the largest hole");
        let (hole, units) = (centres.largest_hole(loneliest, progress), space.units());
        Self {
            least_distance: closest.map(|pair| pair.distance * units.length()),
            covering_radius: hole.map(|hole| hole.radius * units.length()),
            largest_hole: hole.map(|hole| units.user_point(hole.centre).into()),
        }
    }
}

impl RegionReport {
    fn of(region: &Sewn, size: RegionSize, space: Space) -> Self {
        let units = space.units();
        let (point, moved) = space.tile().fold_with(size.deepest);
        let translation = region.period().map(|(period, length)| Translation {
            length: length * units.length(),
            matrix: units
                .user_matrix((moved * period * moved.inverse()).matrix)
                .transpose()
                .to_cols_array_2d()
                .map(|row| row.map(|entry| entry + 0.0)),
        });
        Self {
            kind: region.kind(),
            euler: region.euler,
            loops: region.loops,
            arcs: region.arc_count(),
            orientable: region.orientable,
            area: size.tile_area * units.area(),
            point: units.user_point(point).to_array(),
            translation: translation.map(Box::new),
        }
    }
}
