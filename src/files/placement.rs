//! Which space a table's points are on, and where in the file's coordinates that space lies.

use glam::{DMat2, DVec2, DVec3};

use super::{
    ColumnRole, Hints, SpaceHint,
    meaning::Roles,
    sphere_fit::Sphere,
    table::{SimulationBox, Table, row_name},
};
use crate::{
    Space,
    error::{Result, bad_input},
    geometry::{Curvature, Projection},
    maths,
    space::{Gluing, Rectangle},
    text::{exact, significant},
};

/// A flat table's heights may differ by this share of its size.
const LEVEL: f64 = 1e-6;

/// The coordinates in which a file gives its points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CoordinateSystem {
    Cartesian,
    Geographic,
    Poincare,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TablePlacement {
    pub space: Space,
    pub(super) system: CoordinateSystem,
    /// Where the origin of the space's own coordinates is in the file, and the directions of its x and y there.
    pub(super) origin: DVec3,
    axes: DMat2,
    /// The file's length that is 1 in the space's units. Only `--box` makes it anything else.
    pub scale: f64,
}

/// Returns the space that the flags or the file name, before the points have been looked at. They must not disagree.
pub(super) fn named_space(own: Option<Space>, hints: &Hints) -> Result<Option<SpaceHint>> {
    let space = own.map(SpaceHint::Given).or(hints.space).or(hints.box_side.map(|_| SpaceHint::Given(Space::SQUARE)));
    let plain = own.map(|own| SpaceHint::Given(own.apart_from_inside().0));
    match (space, hints.space, hints.box_side) {
        (Some(space), Some(other), _) if space != other && plain != Some(other) => {
            Err(bad_input!("the file is on {space}, but --space says {other}"))
        }
        (Some(space), _, Some(_)) if space != SpaceHint::Given(Space::SQUARE) => {
            Err(bad_input!("--box is for the square, not {space}"))
        }
        (_, _, Some(side)) if side <= 0.0 => Err(bad_input!("the side of the box must be positive, not {side}")),
        _ => Ok(space),
    }
}

/// Returns the points of a table as it has them. A point with two coordinates gets z = 0.
pub(super) fn coordinates(table: &Table, roles: &Roles) -> Result<(CoordinateSystem, Vec<DVec3>)> {
    let systems = [CoordinateSystem::Cartesian, CoordinateSystem::Geographic, CoordinateSystem::Poincare]
        .into_iter()
        .zip(ColumnRole::PAIRS);
    let mut found =
        systems.filter_map(|(system, [first, second])| Some((system, roles.column(first)?, roles.column(second)?)));
    let (system, first, second) = found.next().ok_or_else(|| bad_input!("no columns hold a point: give --columns"))?;
    let (first, second) = (table.numbers(first)?, table.numbers(second)?);
    let third = roles.column(ColumnRole::Z).map(|column| table.numbers(column)).transpose()?;
    let point = |row: usize| DVec3::new(first[row], second[row], third.map_or(0.0, |third| third[row]));
    Ok((system, (0..table.len()).map(point).collect()))
}

impl TablePlacement {
    /// Places a file that is in the space's own coordinates, or in those of `--box` and `--origin`.
    pub(super) fn plain(space: Space, hints: &Hints) -> Self {
        let corner_to_middle = hints.box_side.map_or(DVec3::ZERO, |side| DVec3::new(side, side, 0.0) / 2.0);
        let origin = hints.origin.unwrap_or_default() + corner_to_middle;
        let scale = hints.box_side.map_or(1.0, |side| side / 2.0);
        Self { space, system: CoordinateSystem::Cartesian, origin, axes: DMat2::IDENTITY, scale }
    }

    pub(super) fn of_table(
        space: SpaceHint,
        (system, points): (CoordinateSystem, &[DVec3]),
        table: &Table,
        hints: &Hints,
    ) -> Result<Self> {
        let mut placement = match space {
            SpaceHint::FittedSphere if system != CoordinateSystem::Cartesian => {
                return Err(bad_input!("degrees say nothing of a sphere's size: give --space sphere:R"));
            }
            SpaceHint::FittedSphere => Self::fitted(points, hints)?,
            SpaceHint::Given(space) => Self { system, ..Self::plain(space, hints) },
        };
        let space = placement.space;
        let has_origin = space.rectangle().is_some()
            || hints.box_side.is_some()
            || (space.is_sphere() && system == CoordinateSystem::Cartesian);
        if hints.origin.is_some() && !has_origin {
            return Err(bad_input!(
                "--origin is for the x, y and z of a rectangle or a sphere, not for these points on {space}"
            ));
        }
        if let Some(cell) = table.cell.filter(|_| hints.origin.is_none() && space.rectangle().is_some()) {
            placement.origin = cell.origin;
        }
        Ok(placement)
    }

    fn fitted(points: &[DVec3], hints: &Hints) -> Result<Self> {
        let about = |centre: DVec3| Sphere {
            centre,
            radius: points.iter().map(|p| p.distance(centre)).sum::<f64>() / points.len() as f64,
        };
        let Sphere { centre, radius } = hints.origin.map(about).map_or_else(|| Sphere::through(points), Ok)?;
        let space = Space::sphere(significant(radius, 9).parse().unwrap_or(radius))?;
        Ok(Self { origin: centre, ..Self::plain(space, hints) })
    }

    /// Makes a rectangle of a simulation's box. The box's first periodic side becomes the x axis.
    pub(super) fn of_cell(cell: &SimulationBox, hints: &Hints) -> Result<Self> {
        let [a, b] = cell.sides;
        let (gluing, [a, b]) = match cell.periodic {
            [true, true] => (Gluing::Torus, [a, b]),
            [true, false] => (Gluing::Cylinder, [a, b]),
            [false, true] => (Gluing::Cylinder, [b, a]),
            [false, false] => (Gluing::Box, [a, b]),
        };
        let across = a.normalize_or(DVec2::X);
        let up = across.perp() * across.perp_dot(b).signum();
        let is_upright = b.dot(across).abs() < 1e-12 * b.length();
        if gluing == Gluing::Box && !is_upright {
            return Err(bad_input!("the cell has slanting walls: give a rectangle with --space"));
        }
        // Only a torus keeps the slant, because sliding a cylinder's top along gives the same cylinder.
        let shift = if gluing == Gluing::Torus && !is_upright { b.dot(across) } else { 0.0 };
        // A side that is the difference of two bounds has rounding in its last digits.
        let tidy = |length: f64| significant(length, 15).parse().unwrap_or(length);
        let rectangle = Rectangle::new(gluing, DVec2::new(a.length(), b.dot(up)).map(tidy), tidy(shift));
        let space = rectangle.map_err(|error| bad_input!("the file's cell: {error}"))?.space();
        let origin = hints.origin.unwrap_or(cell.origin);
        Ok(Self { space, system: CoordinateSystem::Cartesian, origin, axes: DMat2::from_cols(across, up), scale: 1.0 })
    }

    /// Converts a point of the file to the space's own coordinates. A flat point keeps its z.
    pub(super) fn on_space(&self, given: DVec3) -> DVec3 {
        let offset = given - self.origin;
        match self.system {
            CoordinateSystem::Cartesian if self.space.curvature() == Curvature::Flat => {
                (self.axes.transpose() * offset.truncate() / self.scale).extend(given.z)
            }
            CoordinateSystem::Cartesian => offset,
            CoordinateSystem::Geographic => {
                let [latitude, longitude] = [given.x, given.y].map(|degrees| maths::unit_at(degrees.to_radians()));
                (longitude * latitude.x).extend(latitude.y) * self.space.units().length()
            }
            CoordinateSystem::Poincare => {
                Projection::Stereographic.unproject(Curvature::Negative, 2.0 * given.truncate()).unwrap_or(DVec3::NAN)
            }
        }
    }

    pub(super) fn inside_if(self, is_wanted: bool) -> Result<Self> {
        Ok(Self { space: self.space.inside_if(is_wanted)?, ..self })
    }

    /// Converts all the points of a table, and refuses the first that the space cannot have.
    pub(super) fn all_on_space(&self, points: &[DVec3], lines: &[usize]) -> Result<Vec<DVec3>> {
        let is_flat = self.space.curvature() == Curvature::Flat;
        let size = self.space.inradius() * self.scale;
        let fault = |p: &DVec3| match self.system {
            CoordinateSystem::Cartesian if is_flat && (p.z - points[0].z).abs() > LEVEL * size => Some(
                "z differs from that of the first point, so they are not flat; to drop it, skip it with _ in --columns",
            ),
            CoordinateSystem::Geographic if p.x.abs() > 90.0 => {
                Some("a latitude is from -90 to 90; is it --columns lon lat?")
            }
            CoordinateSystem::Poincare if p.length() >= 1.0 => Some("the point is outside the unit Poincaré disc"),
            _ => None,
        };
        if let Some((row, fault)) = points.iter().enumerate().find_map(|(row, p)| Some((row, fault(p)?))) {
            return Err(bad_input!("{}: {fault}", row_name(lines, row)));
        }
        Ok(points.iter().map(|&p| self.on_space(if is_flat { p.with_z(1.0) } else { p })).collect())
    }

    /// Returns how far a point may move on the space, in the space's units, when its coordinates in the file move by 1.
    pub(super) fn magnification(&self, points: &[DVec3]) -> f64 {
        match self.system {
            CoordinateSystem::Cartesian => self.scale.recip(),
            CoordinateSystem::Geographic => self.space.units().length().to_radians(),
            CoordinateSystem::Poincare => 1.0 + points.iter().map(|p| p.z).fold(1.0, f64::max),
        }
    }

    /// Converts a point of the space back to the file's coordinates.
    pub fn in_file(&self, p: DVec3) -> Vec<f64> {
        match self.system {
            CoordinateSystem::Cartesian if self.space.curvature() == Curvature::Flat => {
                (self.axes * p.truncate() * self.scale + self.origin.truncate()).to_array().into()
            }
            CoordinateSystem::Cartesian => (p + self.origin).to_array().into(),
            CoordinateSystem::Geographic => {
                [maths::atan2(p.z, p.truncate().length()), maths::atan2(p.y, p.x)].map(f64::to_degrees).into()
            }
            CoordinateSystem::Poincare => (Projection::Stereographic.project(p) / 2.0).to_array().into(),
        }
    }

    /// Returns where the rectangle's corner or the sphere's centre is in the file, unless it is at the file's origin.
    pub fn offset(&self) -> Option<Vec<f64>> {
        let corner =
            if self.space == Space::SQUARE && self.origin != DVec3::ZERO { DVec3::NEG_ONE } else { DVec3::ZERO };
        let offset = (self.system == CoordinateSystem::Cartesian).then(|| self.in_file(corner))?;
        Some(offset).filter(|offset| offset.iter().any(|&c| c != 0.0))
    }

    /// Says in words which space this is and where it lies in the file.
    pub(super) fn account(&self) -> String {
        let mut words = vec![format!("space {}", self.space)];
        let what = if self.space.is_sphere() { "centre" } else { "corner" };
        words.extend(self.offset().map(|offset| format!("with its {what} at {}", in_brackets(&offset))));
        if self.axes != DMat2::IDENTITY {
            words.push(format!("with its x axis along {}", in_brackets(&self.axes.x_axis.to_array())));
        }
        if self.scale != 1.0 {
            let side = exact(2.0 * self.scale);
            words.push(format!(
                "scaled from side {side} to 2, as are the results (--space torus:{side}x{side} keeps the units)"
            ));
        }
        words.join(" ")
    }
}

pub(crate) fn in_brackets(numbers: &[f64]) -> String {
    format!("({})", numbers.iter().map(|&number| significant(number + 0.0, 7)).collect::<Vec<_>>().join(", "))
}
