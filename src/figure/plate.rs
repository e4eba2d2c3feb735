//! Sheets of several spaces, after the paper's plates.

use glam::DVec2;

use super::{Drawing, Layer, Look, Mark, Panes, Sheet, draw_parking, solid::SolidLook};
use crate::{
    Parking, RegionKind, Space,
    error::{Error, Result},
    experiment::search,
    extremes::{ArrangeGoal, Extreme, arrange},
    geometry::Projection,
    parking::{Recipe, Switch},
    progress::Progress,
    text::significant,
};

/// Among the packings, the sphere is turned down by this many degrees, to show where its two discs meet.
const SPHERE_TILT: f64 = -60.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Plate {
    /// Complete parkings, at ratio e³
    Complete,
    /// The holes left just before the fine stage, at ratio e²
    Holes,
    /// Regions that are not polygons, at ratio e^1.5
    Regions,
    /// The best packings found of one disc, of two, and at ratio 2, on eight tilings
    Packings,
}

/// One picture of a plate.
struct Panel {
    /// The names of its parts in a file start with this.
    prefix: String,
    caption: String,
    parking: Parking,
    look: Look,
}

fn start(space: Space, log_ratio: f64, seed: u64) -> Result<Parking> {
    Recipe { switch: Switch::PAPER, ..Recipe::new(space, space.radius_at(log_ratio.exp())?, seed) }.start()
}

fn complete(space: Space, seed: u64) -> Result<Parking> {
    let mut parking = start(space, 3.0, seed)?;
    parking.finish();
    Ok(parking)
}

/// Most runs have no hole left before the fine stage, so the one with the most is taken from two hundred.
fn with_holes(space: Space, seed: u64) -> Result<Parking> {
    let mut runs = (0..200).map(|i| start(space, 2.0, seed.wrapping_add(i))).collect::<Result<Vec<_>>>()?;
    runs.iter_mut().try_for_each(|parking| parking.run_until(usize::MAX, true))?;
    runs.sort_by_cached_key(|parking| std::cmp::Reverse(parking.regions().len()));
    Ok(runs.swap_remove(0))
}

fn with_band(space: Space, seed: u64) -> Result<Parking> {
    let kinds = [RegionKind::Moebius, RegionKind::Strip, RegionKind::Annulus];
    let kind = kinds.into_iter().find(|kind| kind.impossible_on(space).is_none()).unwrap_or(RegionKind::Annulus);
    let found = search::with_region_within(start(space, 1.5, seed)?, kind, 0.2 * space.area(), |tried| tried < 100_000);
    found.ok_or_else(|| Error::System(format!("no {} was found on {space}", kind.noun())))
}

/// Lists the rows of a plate of real runs, with each of the six spaces in two projections.
fn rows_of_runs(run: impl Fn(Space) -> Result<Parking>) -> Result<Vec<Vec<Panel>>> {
    let mut rows = Vec::new();
    for spaces in [[Space::PROJECTIVE, Space::SQUARE, Space::OCTAGON], [Space::SPHERE, Space::HEXAGON, Space::DECAGON]]
    {
        let parkings = spaces.into_iter().map(&run).collect::<Result<Vec<_>>>()?;
        for projection in [Projection::Stereographic, Projection::Orthogonal] {
            let panel = |parking: &Parking| {
                let (space, mut look) = (parking.space(), Look { projection, ..Look::default() });
                // On the plane the two projections agree, so the second shows the tile alone.
                look.show(Layer::Copies, projection == Projection::Stereographic || space.curvature().k() != 0.0);
                let caption = format!("{space} {}, {projection}", space.symbol());
                Panel { prefix: format!("{space}-{projection}-"), caption, parking: parking.clone(), look }
            };
            rows.push(parkings.iter().map(panel).collect());
        }
    }
    Ok(rows)
}

/// Lists the rows of the paper's two plates of packings, side by side.
fn rows_of_packings(seed: u64) -> Result<Vec<Vec<Panel>>> {
    let names = [["sphere", "projective"], ["hexagon", "square"], ["decagon", "octagon"], ["14,7", "12,12"]];
    let row = |names: [&str; 2]| {
        let [left, right] = names.map(|name| packings(name.parse()?, seed));
        Ok(left?.into_iter().chain(right?).collect())
    };
    names.into_iter().map(row).collect()
}

fn packings(space: Space, seed: u64) -> Result<[Panel; 3]> {
    let progress = &Progress::default();
    let [one, two] = [1, 2].map(|discs| arrange(space, discs, ArrangeGoal::Packing, seed, progress));
    let most = Extreme::find(space, space.radius_at(2.0)?, ArrangeGoal::Packing, progress, |_| {})?.utmost();
    let panel = |(parking, column): (Parking, &str)| {
        // A map would show the sphere's largest discs as one field of colour.
        let mut look = Look { panes: if space.is_sphere() { Panes::Solid } else { Panes::Map }, ..Look::default() };
        look.solid.turn = SolidLook::turn_by(0.0, SPHERE_TILT);
        look.show(Layer::ExclusionDiscs, false);
        look.show(Layer::ExclusionCircles, true);
        let ratio = significant(space.inradius() / parking.radius(), 4);
        let caption = format!("{space}: {} at ratio {ratio}", parking.len());
        Panel { prefix: format!("{}-{column}-", space.to_string().replace(',', "-")), caption, parking, look }
    };
    Ok([(one?, "one"), (two?, "two"), (most?, "most")].map(panel))
}

pub(crate) fn draw_plate(plate: Plate, seed: u64, sheet: &Sheet) -> Result<Drawing> {
    let rows = match plate {
        Plate::Complete => rows_of_runs(|space| complete(space, seed)),
        Plate::Holes => rows_of_runs(|space| with_holes(space, seed)),
        Plate::Regions => rows_of_runs(|space| with_band(space, seed)),
        Plate::Packings => rows_of_packings(seed),
    }?;
    let (theme, [width, _], columns) = (sheet.theme, sheet.pixels(), rows[0].len() as u32);
    let (palette, cell) = (theme.palette(), width / columns);
    let (gap, heading, type_size) = (cell / 40, width / 36, f64::from(width) / 66.0);
    let type_size = type_size.min(f64::from(cell) / 15.0);
    let mut drawing = Drawing::new([width, rows.len() as u32 * (cell + heading)], palette.background);
    let mut captions = Vec::new();
    for (panels, row) in rows.into_iter().zip(0..) {
        for (Panel { prefix, caption, parking, look }, column) in panels.into_iter().zip(0..) {
            let corner = [column * cell + gap, row * (cell + heading) + heading + gap];
            let picture = draw_parking(&parking, parking.len(), &look, theme, [cell - 2 * gap; 2], &Default::default());
            drawing.inset(&prefix, corner, picture);
            let at = DVec2::new(f64::from(corner[0] - gap + cell / 2), f64::from(corner[1] - gap));
            captions.push(Mark::text(at, caption, type_size, palette.text, 0.5));
        }
    }
    drawing.add("captions", captions);
    Ok(sheet.sized(drawing))
}
