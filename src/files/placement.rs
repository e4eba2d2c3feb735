//! Which space a table's points are on, and where in the file's coordinates that space lies.

use glam::{DMat2, DVec2, DVec3};

use super::{
    ColumnRole, Hints, SpaceHint,
    meaning::{LARGEST_POLAR_ANGLE, Roles},
    plane::LEVEL,
    sphere_fit::Sphere,
    table::{FlatCell, Table, row_name},
};
use crate::{
    Parking, Space,
    error::{Result, bad_input},
    geometry::{Curvature, Projection},
    maths,
    parking::{CoordinateSystem, FileCoordinates, Plane},
    space::{Gluing, Rectangle},
    text::{exact, significant},
};

/// Axes may be this far from unit length and from a right angle.
const RIGID: f64 = 1e-12;

#[derive(Clone, Copy, Debug)]
pub(crate) struct TablePlacement {
    pub space: Space,
    pub(super) file: FileCoordinates,
    /// The file's length that is 1 in the space's units. Only `--box` makes it anything else.
    pub scale: f64,
}

/// The points of a table, before they are put on a space.
pub(super) struct GivenPoints {
    /// Flat points have been turned so that their height comes last. A coordinate that no column gives is 0.
    pub points: Vec<DVec3>,
    pub is_flat: bool,
    pub cell: Option<FlatCell>,
    /// How far rounding may have moved a coordinate, where its digits no longer show that.
    pub least_error: f64,
    /// The origin and the axes are not known yet.
    pub file: FileCoordinates,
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

impl GivenPoints {
    /// Takes the points from a table. They are not sought in a plane if the space is named and is curved.
    pub fn of(table: &Table, roles: &Roles, named: Option<SpaceHint>) -> Result<Self> {
        let (system, axes) = roles.point().ok_or_else(|| bad_input!("no columns hold a point: give --columns"))?;
        let mut points = vec![DVec3::ZERO; table.len()];
        let mut least_error = 0.0;
        for (axis, column) in axes.iter().enumerate().filter_map(|(axis, &role)| Some((axis, roles.column(role)?))) {
            points.iter_mut().zip(table.numbers(column)?).for_each(|(point, &value)| point[axis] = value);
            least_error = table.columns[column].least_error.max(least_error);
        }
        // Far from the origin, even a full set of digits is coarse.
        least_error = points.iter().map(|p| f64::EPSILON * p.abs().max_element()).fold(least_error, f64::max);
        let may_be_flat = system == CoordinateSystem::Cartesian
            && named
                .is_none_or(|named| matches!(named, SpaceHint::Given(space) if space.curvature() == Curvature::Flat));
        let plane = Plane::of(&points, table).filter(|_| may_be_flat);
        let mut file = FileCoordinates { system, plane: plane.unwrap_or_default(), ..FileCoordinates::default() };
        points.iter_mut().for_each(|point| *point = file.plane.turn_in(*point));
        if may_be_flat && ColumnRole::AXES.iter().all(|&axis| roles.column(axis).is_some()) {
            file.height = points.first().map_or(file.height, |first| first.z);
        }
        let cell = plane.and_then(|plane| plane.cell(table, roles, &points));
        Ok(Self { points, is_flat: plane.is_some(), cell, least_error, file })
    }

    /// Returns the origin that the user gave. For flat points, two numbers are the coordinates in their plane.
    fn stated_origin(&self, hints: &Hints) -> Option<DVec3> {
        hints
            .origin
            .map(|origin| if origin.z == 0.0 && !hints.has_origin_z { origin } else { self.file.plane.turn_in(origin) })
    }
}

/// Returns the direction of a cell's first side, and the direction at right angles to it in which the second leads.
fn axes_along([a, b]: [DVec2; 2]) -> DMat2 {
    // To divide, and not to multiply by the inverse, keeps a side along an axis exactly on it.
    let across = a / a.length();
    DMat2::from_cols(across + 0.0, across.perp() * across.perp_dot(b).signum() + 0.0)
}

impl TablePlacement {
    pub(super) fn new(space: Space, file: FileCoordinates) -> Self {
        Self { space, file, scale: file.box_side.map_or(1.0, |side| side / 2.0) }
    }

    /// Places a parking as the table that it came from was placed.
    pub(super) fn of_parking(parking: &Parking) -> Self {
        Self::new(parking.space(), parking.file_coordinates())
    }

    /// Places a file that is in the space's own coordinates, or in those of `--box` and `--origin`.
    pub(super) fn plain(space: Space, hints: &Hints) -> Self {
        Self::at(space, hints.origin, FileCoordinates { box_side: hints.box_side, ..FileCoordinates::default() })
    }

    /// Places a parking file that says in which coordinates its centres are.
    pub(super) fn stated(space: Space, file: FileCoordinates) -> Result<Self> {
        let is_rigid = (file.axes.transpose() * file.axes).abs_diff_eq(DMat2::IDENTITY, RIGID);
        let fits = match (space.curvature(), file.system) {
            (Curvature::Flat, CoordinateSystem::Cartesian) => file.origin.z == 0.0,
            (Curvature::Flat, _) | (Curvature::Positive, CoordinateSystem::Poincare) => false,
            (Curvature::Negative, CoordinateSystem::Geographic | CoordinateSystem::Polar) => false,
            _ => true,
        };
        if !(is_rigid && fits) {
            return Err(bad_input!("\"coordinates\" cannot be those of {space}"));
        }
        Ok(Self::new(space, file))
    }

    /// Places a space with its corner, or a sphere with its centre, at a point of the file.
    fn at(space: Space, corner: Option<DVec3>, file: FileCoordinates) -> Self {
        let corner_to_middle = file.box_side.map_or(DVec3::ZERO, |side| DVec3::new(side, side, 0.0) / 2.0);
        let origin = corner.unwrap_or_default() + corner_to_middle;
        let origin = if space.curvature() == Curvature::Flat { origin.with_z(0.0) } else { origin };
        Self::new(space, FileCoordinates { origin, ..file })
    }

    pub(super) fn of_table(space: SpaceHint, given: &GivenPoints, table: &Table, hints: &Hints) -> Result<Self> {
        let is_cartesian = given.file.system == CoordinateSystem::Cartesian;
        let space = match space {
            SpaceHint::FittedSphere if !is_cartesian => {
                return Err(bad_input!("angles say nothing of a sphere's size: give --space sphere:R"));
            }
            SpaceHint::FittedSphere => return Self::fitted(&given.points, hints),
            SpaceHint::Given(space) => space,
        };
        let is_rectangle = space.rectangle().is_some();
        let has_origin = is_rectangle || hints.box_side.is_some() || (space.is_sphere() && is_cartesian);
        if hints.origin.is_some() && !has_origin {
            return Err(bad_input!(
                "--origin is for the x, y and z of a rectangle or a sphere, not for these points on {space}"
            ));
        }
        let cell = given.cell.filter(|_| is_rectangle);
        let own_origin = cell.map(|cell| cell.origin.extend(0.0)).or(table.origin.filter(|_| space.is_sphere()));
        // In our own files, the cell's first side is the space's x axis.
        let axes = cell.filter(|_| table.space.is_some()).map_or(DMat2::IDENTITY, |cell| axes_along(cell.sides));
        let file = FileCoordinates { axes, box_side: hints.box_side, ..given.file };
        Ok(Self::at(space, given.stated_origin(hints).or(own_origin), file))
    }

    fn fitted(points: &[DVec3], hints: &Hints) -> Result<Self> {
        let about = |centre: DVec3| Sphere {
            centre,
            radius: points.iter().map(|p| p.distance(centre)).sum::<f64>() / points.len() as f64,
        };
        let Sphere { centre, radius } = hints.origin.map(about).map_or_else(|| Sphere::through(points), Ok)?;
        let space = Space::sphere(significant(radius, 9).parse().unwrap_or(radius))?;
        Ok(Self::at(space, Some(centre), FileCoordinates::default()))
    }

    /// Makes a rectangle of a simulation's box. The box's first periodic side becomes the x axis.
    pub(super) fn of_cell(cell: &FlatCell, given: &GivenPoints, hints: &Hints) -> Result<Self> {
        let [a, b] = cell.sides;
        let (gluing, [a, b]) = match cell.periodic {
            [true, true] => (Gluing::Torus, [a, b]),
            [true, false] => (Gluing::Cylinder, [a, b]),
            [false, true] => (Gluing::Cylinder, [b, a]),
            [false, false] => (Gluing::Box, [a, b]),
        };
        let axes = axes_along([a, b]);
        let (across, up) = (axes.x_axis, axes.y_axis);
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
        let origin = given.stated_origin(hints).unwrap_or(cell.origin.extend(0.0));
        Ok(Self::at(space, Some(origin), FileCoordinates { axes, ..given.file }))
    }

    /// Converts a point of the file to the space's own coordinates. A flat point keeps its z.
    pub(super) fn on_space(&self, given: DVec3) -> DVec3 {
        match self.file.system {
            CoordinateSystem::Cartesian => self.unmoved(given),
            CoordinateSystem::Geographic => {
                let [latitude, longitude] = [given.x, given.y].map(|degrees| maths::unit_at(degrees.to_radians()));
                (longitude * latitude.x).extend(latitude.y) * self.space.units().length()
            }
            CoordinateSystem::Polar => {
                let [polar, azimuth] = [given.x, given.y].map(maths::unit_at);
                (azimuth * polar.y).extend(polar.x) * self.space.units().length()
            }
            CoordinateSystem::Poincare => {
                Projection::Stereographic.unproject(Curvature::Negative, 2.0 * given.truncate()).unwrap_or(DVec3::NAN)
            }
        }
    }

    pub(super) fn inside_if(self, is_wanted: bool) -> Result<Self> {
        Ok(Self { space: self.space.inside_if(is_wanted)?, ..self })
    }

    /// Undoes [`Self::moved`].
    pub(super) fn unmoved(&self, given: DVec3) -> DVec3 {
        let offset = given - self.file.origin;
        match self.space.curvature() {
            Curvature::Flat => (self.file.axes.transpose() * offset.truncate() / self.scale).extend(given.z),
            _ => offset,
        }
    }

    /// Converts all the points of a table, and refuses the first that the space cannot have.
    pub(super) fn all_on_space(&self, points: &[DVec3], lines: &[usize]) -> Result<Vec<DVec3>> {
        let is_flat = self.space.curvature() == Curvature::Flat;
        let size = self.space.inradius() * self.scale;
        let fault = |p: &DVec3| match self.file.system {
            CoordinateSystem::Cartesian if is_flat && (p.z - points[0].z).abs() > LEVEL * size => Some(
                "z differs from that of the first point, so they are not flat; to keep one layer, choose its z with --where, and to drop z, skip it with _ in --columns",
            ),
            CoordinateSystem::Geographic if p.x.abs() > 90.0 => {
                Some("a latitude is from -90 to 90; if it is a longitude, swap lat and lon in --columns")
            }
            CoordinateSystem::Polar if !(0.0..=LARGEST_POLAR_ANGLE).contains(&p.x) => {
                Some("a polar angle is from 0 to π, in radians")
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
        match self.file.system {
            CoordinateSystem::Cartesian => self.scale.recip(),
            CoordinateSystem::Geographic => self.space.units().length().to_radians(),
            CoordinateSystem::Polar => self.space.units().length(),
            CoordinateSystem::Poincare => 1.0 + points.iter().map(|p| p.z).fold(1.0, f64::max),
        }
    }

    /// Shifts, turns and scales a point of the space to where the file has it. A flat point keeps its z.
    pub(super) fn moved(&self, p: DVec3) -> DVec3 {
        match self.space.curvature() {
            _ if !self.file.is_moved() && self.scale == 1.0 => p,
            Curvature::Flat => (self.file.axes * p.truncate() * self.scale).extend(p.z) + self.file.origin,
            _ => p + self.file.origin,
        }
    }

    /// Converts a point of the space to the file's x, y and z. A flat point goes back into its plane.
    pub(super) fn in_three_dimensions(&self, p: DVec3) -> DVec3 {
        match self.space.curvature() {
            Curvature::Flat => self.file.plane.turn_out(self.moved(p).with_z(self.file.height)),
            _ => self.moved(p),
        }
    }

    /// Converts a point of the space back to the file's coordinates. A flat point gets the two of its plane.
    pub fn in_file(&self, p: DVec3) -> Vec<f64> {
        match self.file.system {
            CoordinateSystem::Cartesian if self.space.curvature() == Curvature::Flat => {
                self.moved(p).truncate().to_array().into()
            }
            CoordinateSystem::Cartesian => self.moved(p).to_array().into(),
            CoordinateSystem::Geographic => {
                [maths::atan2(p.z, p.truncate().length()), maths::atan2(p.y, p.x)].map(f64::to_degrees).into()
            }
            CoordinateSystem::Polar => vec![maths::atan2(p.truncate().length(), p.z), maths::atan2(p.y, p.x)],
            CoordinateSystem::Poincare => (Projection::Stereographic.project(p) / 2.0).to_array().into(),
        }
    }

    /// Returns where the rectangle's corner or the sphere's centre is in the file, unless it is at the file's origin.
    pub fn offset(&self) -> Option<Vec<f64>> {
        let corner =
            if self.space == Space::SQUARE && self.file.origin != DVec3::ZERO { DVec3::NEG_ONE } else { DVec3::ZERO };
        let offset = (self.file.system == CoordinateSystem::Cartesian).then(|| self.in_file(corner))?;
        Some(offset).filter(|offset| offset.iter().any(|&c| c != 0.0))
    }

    /// Says in words which space this is and where it lies in the file.
    pub(super) fn account(&self) -> String {
        let mut words = vec![format!("space {}", self.space)];
        if self.file.plane != Plane::Xy {
            words.push(format!("in the {} plane", self.file.plane));
        }
        let what = if self.space.is_sphere() { "centre" } else { "corner" };
        words.extend(self.offset().map(|offset| format!("with its {what} at {}", in_brackets(&offset))));
        if self.file.axes != DMat2::IDENTITY {
            words.push(format!("with its x axis along {}", in_brackets(&self.file.axes.x_axis.to_array())));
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

/// Writes a point for a message. A map's coordinates are far from its origin, so they keep three decimals.
pub(crate) fn in_brackets(numbers: &[f64]) -> String {
    let told = |&number: &f64| match (1e4..1e9).contains(&number.abs()) {
        true => ((number * 1e3).round() / 1e3).to_string(),
        false => significant(number + 0.0, 7),
    };
    format!("({})", numbers.iter().map(told).collect::<Vec<_>>().join(", "))
}
