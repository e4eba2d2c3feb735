//! A strip, an annulus or a Möbius band on the plain paper shape of its kind.
//!
//! The band's closed path amounts to one isometry, and the band lies one to one on the surface which that alone glues.
//! A `chart` gives that surface coordinates, `rims` cut a piece out of it, and a `ribbon` puts the piece in space.
//! Each vertex still has a point of the surface, so the paper is painted as any solid is.

mod chart;
mod layout;
mod relaxing;
mod ribbon;
mod rims;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use glam::{DVec2, DVec3};
use layout::{Belonging, Layout};
use ribbon::Ribbon;
use rims::Rims;

use super::Mesh;
use crate::{Region, RegionKind, Space, geometry::Point, regions::Survey, space::Tile};

/// A band with more arcs than this has no paper shape. They would be too small to see on it.
pub(crate) const MAX_PAPER_ARCS: usize = 3000;
/// The paper is cut into this many columns along it, and rows across.
const COLUMNS: usize = 144;
const ROWS: usize = 20;
/// The walker's path has this many steps.
const PATH_STEPS: u32 = 400;
/// Directions on the paper are found from differences over this step.
const STEP: f64 = 1e-5;

/// Some of the paper's squares. Each has four vertices of its own, so that it can be folded into the tile by itself.
struct Sheet {
    mesh: Arc<Mesh>,
    /// Each vertex is this node of the paper's rows and columns.
    nodes: Vec<usize>,
}

pub(crate) struct Paper {
    space: Space,
    ribbon: Ribbon,
    /// Each node has a point of the covering surface. They are listed column by column.
    points: Vec<Point>,
    /// The first sheet shows the band. Any second one shows no free space, since there another copy of the band passes.
    sheets: Vec<Sheet>,
    /// Each edge is a closed line in space, which starts in front.
    pub edges: Vec<Vec<DVec3>>,
    /// The walker passes these places of the paper at even times.
    path: Vec<DVec2>,
    /// The nodes are here on the glued surface.
    on_surface: OnceLock<relaxing::Start>,
}

/// A place in space, with unit directions along the paper and across it.
pub(crate) struct Footing {
    pub position: DVec3,
    pub along: DVec3,
    pub across: DVec3,
}

fn place_of_node(node: usize) -> DVec2 {
    let (column, row) = (node / (ROWS + 1), node % (ROWS + 1));
    DVec2::new(column as f64 / COLUMNS as f64, 2.0 * row as f64 / ROWS as f64 - 1.0)
}

impl Paper {
    /// Says whether a region has a paper shape.
    pub fn suits(region: &Region) -> bool {
        let is_band = matches!(region.kind(), RegionKind::Annulus | RegionKind::Strip | RegionKind::Moebius);
        is_band && region.arcs() <= MAX_PAPER_ARCS
    }

    /// Lays a region on its paper shape, which must suit it.
    pub fn of(space: Space, survey: &Survey, region: &Region) -> Option<Self> {
        let layout = Layout::new(survey, region);
        let (chart, path) = layout.chart_and_path(region.circuits(&survey.free).first()?, PATH_STEPS)?;
        let in_chart = |points: &[Point]| -> Vec<_> { points.iter().map(|&p| chart.place(p)).collect() };
        let pieces = layout.edge_pieces();
        let rims = Rims::new(&chart, &in_chart(&pieces.concat().concat()), &in_chart(&layout.collar()));
        let ribbon = Ribbon::new(region.kind(), rims.width() / chart.lap_at(rims.middle()));

        let nodes: Vec<_> = (0..(COLUMNS + 1) * (ROWS + 1)).map(|node| rims.in_chart(place_of_node(node))).collect();
        let points: Vec<_> = nodes.iter().map(|&place| chart.point(place)).collect();
        let belongings: Vec<_> = nodes.iter().map(|&place| layout.belonging(&chart, place)).collect();
        let has = |square: &[usize; 4], wanted| square.iter().any(|&node| belongings[node] == wanted);
        let (shown, blank): (Vec<_>, Vec<_>) =
            squares().partition(|square| has(square, Belonging::Own) || !has(square, Belonging::OtherCopy));
        if shown.is_empty() || !points.iter().all(|p| p.is_finite()) {
            return None;
        }
        let sheets = [shown, blank].into_iter().filter(|squares| !squares.is_empty());
        let sheets = sheets.map(|squares| Sheet::new(&squares, &points, &survey.free.tile)).collect();

        let in_space = |piece: &Vec<Point>| -> Vec<_> {
            in_chart(piece).into_iter().map(|place| ribbon.position(rims.on_paper(place))).collect()
        };
        let edges = pieces.iter().map(|edge| joined(edge.iter().map(in_space).collect())).collect();
        let path = path.into_iter().map(|place| rims.on_paper(place)).collect();
        Some(Self { space, ribbon, points, sheets, edges, path, on_surface: OnceLock::new() })
    }

    /// Returns where the walker is when a share of the path is done.
    pub fn footing(&self, share: f64) -> Footing {
        let steps = share * f64::from(PATH_STEPS);
        let [behind, ahead] = [steps.floor(), steps.ceil()].map(|step| self.path[step as usize]);
        // The count of laps may leap between two steps, so the steps are joined in space.
        let blend = |offset: DVec2| {
            self.ribbon.position(behind + offset).lerp(self.ribbon.position(ahead + offset), steps.fract())
        };
        let position = blend(DVec2::ZERO);
        let [along, across] = [DVec2::X, DVec2::Y].map(|axis| (blend(STEP * axis) - position).normalize_or_zero());
        Footing { position, along, across }
    }
}

/// Lists the nodes at the corners of each square, anticlockwise.
fn squares() -> impl Iterator<Item = [usize; 4]> {
    let firsts = (0..COLUMNS).flat_map(|column| (0..ROWS).map(move |row| column * (ROWS + 1) + row));
    firsts.map(|first| [first, first + ROWS + 1, first + ROWS + 2, first + 1])
}

impl Sheet {
    /// Each square is moved to the tile, because the window's painter has too few digits for a point far from it.
    fn new(squares: &[[usize; 4]], points: &[Point], tile: &Tile) -> Self {
        let folded = |square: &[usize; 4]| {
            let moved = tile.fold_with(points[square[0]]).1;
            square.map(|node| tile.curvature.settle(moved * points[node]))
        };
        let halves = |square: u32| [[0, 1, 2], [0, 2, 3]].map(|corners| corners.map(|corner| 4 * square + corner));
        let triangles = (0..squares.len() as u32).flat_map(halves).collect();
        Self {
            mesh: Arc::new(Mesh::new(squares.iter().flat_map(folded).collect(), triangles)),
            nodes: squares.concat(),
        }
    }
}

/// Joins the pieces of an edge end to end into a closed line, which starts at its nearest point to the viewer.
fn joined(mut pieces: Vec<Vec<DVec3>>) -> Vec<DVec3> {
    let mut line = pieces.pop().unwrap_or_default();
    while let Some(&tip) = line.last() {
        let ends = |(piece, points): (usize, &Vec<DVec3>)| [(piece, 0), (piece, points.len() - 1)];
        let gap = |&(piece, end): &(usize, usize)| pieces[piece][end].distance_squared(tip);
        let nearest = pieces.iter().enumerate().flat_map(ends).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        let Some((piece, end)) = nearest else { break };
        let mut next = pieces.swap_remove(piece);
        if end > 0 {
            next.reverse();
        }
        line.extend(next);
    }
    let front = (0..line.len()).max_by(|&a, &b| line[a].z.total_cmp(&line[b].z));
    line.rotate_left(front.unwrap_or(0));
    line.extend(line.first().copied());
    line
}
