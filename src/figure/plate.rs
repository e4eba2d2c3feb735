//! Sheets of all six spaces in two projections, after the paper's three plates.

use glam::DVec2;

use super::{Drawing, Layer, Look, Mark, Sheet, draw_parking};
use crate::{
    Parking, RegionKind, Space,
    error::{Error, Result},
    experiment::search,
    geometry::Projection,
    parking::{Recipe, Switch},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Plate {
    /// Complete parkings, at ratio e³
    Complete,
    /// The holes left just before the fine stage, at ratio e²
    Holes,
    /// Regions that are not polygons, at ratio e^1.5
    Regions,
}

impl Plate {
    /// Makes a real run on a space that shows what the plate is about.
    pub fn example(self, space: Space, seed: u64) -> Result<Parking> {
        let start = |log_ratio: f64, seed| {
            Recipe { switch: Switch::PAPER, ..Recipe::new(space, space.radius_at(log_ratio.exp())?, seed) }.start()
        };
        match self {
            Self::Complete => start(3.0, seed).map(|mut parking| {
                parking.finish();
                parking
            }),
            Self::Holes => {
                // Most runs have no hole left by then, so the one with the most is taken from two hundred.
                let mut runs = (0..200).map(|i| start(2.0, seed.wrapping_add(i))).collect::<Result<Vec<_>>>()?;
                runs.iter_mut().try_for_each(|parking| parking.run_until(usize::MAX, true))?;
                runs.sort_by_cached_key(|parking| std::cmp::Reverse(parking.regions().len()));
                Ok(runs.swap_remove(0))
            }
            Self::Regions => {
                let kinds = [RegionKind::Moebius, RegionKind::Strip, RegionKind::Annulus];
                let kind =
                    kinds.into_iter().find(|kind| kind.impossible_on(space).is_none()).unwrap_or(RegionKind::Annulus);
                let found =
                    search::with_region_within(start(1.5, seed)?, kind, 0.2 * space.area(), |tried| tried < 100_000);
                found.ok_or_else(|| Error::System(format!("no {} was found on {space}", kind.noun())))
            }
        }
    }
}

/// Draws a plate of three panels across and four down.
pub(crate) fn draw_plate(plate: Plate, seed: u64, sheet: &Sheet) -> Result<Drawing> {
    let (theme, [width, _]) = (sheet.theme, sheet.pixels());
    let (palette, cell) = (theme.palette(), width / 3);
    let (gap, caption) = (cell / 40, cell / 12);
    let mut drawing = Drawing::new([width, 4 * (cell + caption)], palette.background);
    let mut captions = Vec::new();
    let order = [Space::PROJECTIVE, Space::SQUARE, Space::OCTAGON, Space::SPHERE, Space::HEXAGON, Space::DECAGON];
    for (space, i) in order.into_iter().zip(0..) {
        let parking = plate.example(space, seed)?;
        for (projection, j) in [Projection::Stereographic, Projection::Orthogonal].into_iter().zip(0..) {
            let mut look = Look { projection, ..Look::default() };
            // On the plane the two projections agree, so the second shows the tile alone.
            look.show(Layer::Copies, j == 0 || space.curvature().k() != 0.0);
            let corner = [i % 3 * cell + gap, (i / 3 * 2 + j) * (cell + caption) + caption + gap];
            let panel = draw_parking(&parking, parking.len(), &look, theme, [cell - 2 * gap; 2], &Default::default());
            drawing.inset(&format!("{space}-{projection}-"), corner, panel);
            let at = DVec2::new(f64::from(corner[0] - gap + cell / 2), f64::from(corner[1] - gap));
            captions.push(Mark::text(
                at,
                format!("{space} {}, {projection}", space.symbol()),
                f64::from(cell) / 22.0,
                palette.text,
                0.5,
            ));
        }
    }
    drawing.add("captions", captions);
    Ok(sheet.sized(drawing))
}
