//! Finds the coordinate plane in which a table's points lie, and turns them into it.

use glam::{DVec3, Vec3Swizzles};

use super::{
    ColumnRole,
    meaning::Roles,
    table::{FlatCell, Table},
};
use crate::parking::Plane;

/// The heights of flat points may differ by this share of their spread.
pub(super) const LEVEL: f64 = 1e-6;

impl Plane {
    /// Finds the plane of some points. Of several, it takes that of the first two sides of the table's cell, or else the
    /// x-y plane.
    pub(super) fn of(points: &[DVec3], table: &Table) -> Option<Self> {
        let widen = |(low, high): (DVec3, DVec3), &p: &DVec3| (low.min(p), high.max(p));
        let (low, high) = points.iter().fold((DVec3::INFINITY, DVec3::NEG_INFINITY), widen);
        let spread = (high - low).max(DVec3::ZERO);
        let holds = |plane: &Self| plane.turn_in(spread).z <= LEVEL * spread.max_element();
        let planes = [Self::Xy, Self::Xz, Self::Yz].into_iter().filter(holds);
        let is_cells = |plane: &Self| {
            table.cell.is_some_and(|cell| cell.sides[..2].iter().all(|&side| plane.turn_in(side).z == 0.0))
        };
        planes.clone().find(is_cells).or(planes.clone().next())
    }

    /// Puts a point's two coordinates in the plane first, and its height last.
    pub(super) fn turn_in(self, p: DVec3) -> DVec3 {
        match self {
            Self::Xy => p,
            Self::Xz => p.xzy(),
            Self::Yz => p.yzx(),
        }
    }

    /// Undoes [`Self::turn_in`].
    pub(super) fn turn_out(self, p: DVec3) -> DVec3 {
        if self == Self::Yz { p.zxy() } else { self.turn_in(p) }
    }

    /// Returns the table's cell in this plane, into which `points` have been turned. The cell follows the columns, so
    /// that a column headed z keeps its side of the cell whatever role it is given.
    pub(super) fn cell(self, table: &Table, roles: &Roles, points: &[DVec3]) -> Option<FlatCell> {
        let axis_in_file = |axis: usize| {
            let heading = roles.column(ColumnRole::AXES[axis]).map(|column| table.columns[column].name.as_str());
            ["x", "y", "z"].into_iter().position(|name| Some(name) == heading).unwrap_or(axis)
        };
        let order = self.turn_in(DVec3::new(0.0, 1.0, 2.0));
        let [across, up] = [order.x, order.y].map(|axis| axis_in_file(axis as usize));
        table.cell.filter(|_| across != up)?.section([across, up], points)
    }
}
