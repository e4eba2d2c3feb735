//! Reads a table as discs, step by step, and keeps an account of what it did that holds whether or not it succeeds.

use super::{
    ColumnRole, FileContent, Hints, RowFilter, Sample, SpaceHint,
    admit::{Applicants, rounding},
    advice,
    images::{self, SeveralImages},
    meaning::{Expected, Roles},
    placement::{self, GivenPoints, TablePlacement},
    sample::stated_radius,
    table::{Table, frames_in_words},
};
use crate::{
    Space,
    error::{Result, bad_input},
    geometry::Curvature,
    parking::CoordinateSystem,
    progress::Progress,
    space::{Units, Walls},
    text::{counted, exact, significant, significant_below},
};

pub(crate) struct Reading {
    pub account: Account,
    pub outcome: Result<Sample>,
}

/// An account of how a table was read, as far as the reading got.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Account {
    /// Each column is listed with its heading and its first few cells.
    pub columns: Vec<(String, Vec<String>)>,
    /// There are no roles if they could not be decided.
    pub roles: Vec<ColumnRole>,
    pub frames: Vec<f64>,
    /// If the table holds several images, this keeps the first.
    pub first_image: Option<RowFilter>,
    /// If no space was named, this space and origin would hold the points.
    pub likely: Option<Hints>,
    /// These phrases tell of the rows, the columns, the space and the radius.
    pub words: Vec<String>,
    pub advice: Option<String>,
}

impl Reading {
    pub fn of(content: &FileContent, hints: &Hints, progress: &Progress) -> Self {
        let mut account = Account::default();
        let outcome =
            Table::read(content, hints, progress).and_then(|table| read(table, hints, &mut account, progress));
        Self { account, outcome }
    }

    /// Returns the sample with the account in its notes, or else the error with the account after it.
    pub fn into_sample(self) -> Result<Sample> {
        let Account { words, advice, .. } = self.account;
        let told = Some(words.join("; ")).filter(|words| !words.is_empty());
        match self.outcome {
            Ok(mut sample) => {
                sample.notes = told.into_iter().chain(sample.notes).chain(advice).collect();
                Ok(sample)
            }
            Err(error) => {
                let notes: String = told.into_iter().chain(advice).map(|note| format!("\nnote: {note}")).collect();
                Err(bad_input!("{error}{notes}"))
            }
        }
    }
}

fn read(mut table: Table, hints: &Hints, account: &mut Account, progress: &Progress) -> Result<Sample> {
    let named = placement::named_space(table.space, hints);
    let roles = choose_rows_and_columns(&mut table, hints, named.as_ref().ok().copied().flatten(), account)?;
    let named = named?;
    let found = GivenPoints::of(&table, &roles, named)?;
    let (given, is_flat) = (&found.points, found.is_flat);
    let placement = match (named, found.cell, found.file.system) {
        (Some(space), ..) => TablePlacement::of_table(space, &found, &table, hints)?,
        (None, Some(cell), _) => TablePlacement::of_cell(&cell, &found, hints)?,
        (None, _, CoordinateSystem::Geographic | CoordinateSystem::Polar) => {
            TablePlacement::of_table(SpaceHint::Given(Space::SPHERE), &found, &table, hints)?
        }
        (None, _, CoordinateSystem::Poincare) => {
            return Err(bad_input!("the file does not say its space: give --space, such as octagon"));
        }
        (None, ..) => {
            let walls = if images::is_measured_on_image(&table) { Walls::EndTheView } else { Walls::StopCentres };
            account.likely = advice::likely_space(given, is_flat, table.box_sides, walls);
            return Err(advice::on_missing_space(account.likely.as_ref(), is_flat));
        }
    };
    let placement = placement.inside_if(hints.inside)?;
    account.words.push(placement.account());
    if table.cell.is_some() && table.space.is_none() {
        account
            .words
            .push(if hints.space.is_some() { "not the file's own cell" } else { "from the file's cell" }.into());
    }
    if table.frames.len() > 1 && hints.frame.is_none() {
        return Err(bad_input!("the file has {}. Pick one with --at-frame", frames_in_words(&table.frames)));
    }

    // Our own files have the radius beside the column, and there the user's can only be that of the discs to come.
    let sizes = roles.column(ColumnRole::Radius).or(roles.column(ColumnRole::Diameter));
    let is_kept = hints.keeps_sizes && sizes.is_some_and(|column| table.columns[column].constant().is_none());
    let is_overridden = hints.has_size() && table.space.is_none() && !is_kept;
    let mut radii = if is_overridden { Vec::new() } else { radii_in_column(&table, &roles, account)? };
    let are_sizes_measured = !radii.is_empty() && table.space.is_none();
    // A column of one radius is just a way to give it, unless the file says that other sizes are to come.
    let common = radii.first().copied().filter(|first| table.mixture.is_none() && radii.iter().all(|own| own == first));
    radii.retain(|_| common.is_none());
    radii.iter_mut().for_each(|radius| *radius /= placement.scale);
    let own_radius = common.or(table.radius);
    let radius = stated_radius(own_radius, &placement, hints)?;
    account.advice =
        advice::on_fill(&placement, given, radius.unwrap_or(0.0) * placement.scale).filter(|_| table.space.is_none());
    let points = placement.all_on_space(given, &table.lines)?;
    let coordinates = given.iter().flat_map(|p| if is_flat { p.with_z(0.0) } else { *p }.to_array());
    let applicants = Applicants {
        space: placement.space,
        points: &points,
        lines: &table.lines,
        error: rounding(coordinates).max(found.least_error) * placement.magnification(&points),
        is_data: true,
        are_sizes_measured,
        noise: hints.noise.unwrap_or(table.noise).divided_by(placement.scale),
        slack: table.slack,
        scale: placement.scale,
    };
    let source = if own_radius.is_some() || !radii.is_empty() { ", from the file" } else { "" };
    let source = if is_overridden && sizes.is_some() { ", in place of the file's sizes" } else { source };
    if let Some(radius) = radius.filter(|_| radii.is_empty()) {
        account.words.push(format!("radius {}{source}", significant(radius * placement.scale, 9)));
    }
    let is_told = radius.is_some() && radii.is_empty();
    let mut sample = Sample::admit(&applicants, placement, (radius, radii), progress)?;
    sample.mixture = table.mixture.unwrap_or(sample.mixture);
    sample.recipe().within(usize::MAX)?;
    if !is_told {
        account.words.push(match source {
            "" => format!("radius {}, the largest that fits", significant_below(sample.radius * placement.scale, 9)),
            _ => sample.sizes_in_words(placement.scale, 9) + source,
        });
        account.advice =
            advice::on_fill(&placement, given, sample.radius * placement.scale).filter(|_| table.space.is_none());
    }
    Ok(sample)
}

fn choose_rows_and_columns(
    table: &mut Table,
    hints: &Hints,
    named: Option<SpaceHint>,
    account: &mut Account,
) -> Result<Roles> {
    let glimpse =
        |table: &Table| table.columns.iter().map(|column| (column.name.clone(), column.glimpse.clone())).collect();
    account.columns = glimpse(table);
    // With no space named, the columns must tell what sort it is.
    let curvatures = match named {
        Some(SpaceHint::Given(space)) => vec![space.curvature()],
        Some(SpaceHint::FittedSphere) => vec![Curvature::Positive],
        None => vec![Curvature::Flat, Curvature::Positive, Curvature::Negative],
    };
    let space = hints.given_space().or(table.space).or(hints.box_side.map(|_| Space::SQUARE));
    let has_radius = hints.has_size() || table.radius.is_some();
    let largest_radius =
        space.map_or(f64::INFINITY, |space| space.inradius() * TablePlacement::plain(space, hints).scale);
    let longest_side = space.and_then(Space::rectangle).map(|rectangle| rectangle.sides().max_element());
    let extent = longest_side.unwrap_or(2.0 * largest_radius);
    let attempts = curvatures.into_iter().map(|curvature| {
        let largest_radius = if has_radius { 0.0 } else { largest_radius };
        let has_height = space.is_none_or(|space| space.units() == Units::Same);
        Roles::decide(table, hints, Expected { curvature, largest_radius, extent, has_height })
    });
    let mut first_fault = None;
    let roles =
        attempts.filter_map(|attempt| attempt.map_err(|error| _ = first_fault.get_or_insert(error)).ok()).next();
    let roles = roles.ok_or_else(|| first_fault.unwrap_or_else(|| bad_input!("no columns hold a point")))?;

    account.columns = glimpse(table);
    account.roles.clone_from(&roles.0);
    hints.filters.iter().try_for_each(|filter| filter.apply(table))?;
    account.frames =
        roles.column(ColumnRole::Frame).map_or_else(|| table.frames.clone(), |column| table.columns[column].distinct());
    roles.keep_frame(table, hints)?;
    if let Some(images) = SeveralImages::find(table, &roles, hints)? {
        account.first_image = Some(images.first(table));
        return Err(images.refusal(table));
    }
    images::check_count_goes_on(table, &roles, hints)?;
    let frame = hints.frame.map_or(String::new(), |frame| format!(", frame {frame}"));
    account.words.push(format!("read {} from {}{frame}", counted(table.len(), "point"), table.format));
    account.words.extend(hints.filters.iter().map(|filter| format!("only rows with {filter}")));
    account.words.extend(table.remarks.iter().cloned());
    account.words.push(roles.account(table));
    Ok(roles)
}

/// Reads the radii from a column of radii or diameters. The list is empty if no column gives a size. A size of 0 was
/// not measured, and stands for the least of the others.
fn radii_in_column(table: &Table, roles: &Roles, account: &mut Account) -> Result<Vec<f64>> {
    let found = [(ColumnRole::Radius, 1.0), (ColumnRole::Diameter, 0.5)]
        .into_iter()
        .find_map(|(role, factor)| Some((roles.column(role)?, factor)));
    let Some((column, factor)) = found else { return Ok(Vec::new()) };
    let sizes = table.numbers(column)?;
    let least = sizes.iter().copied().filter(|&size| size > 0.0).reduce(f64::min);
    let zeros = sizes.iter().filter(|&&size| size == 0.0).count();
    if zeros > 0 {
        let instead = least.map_or("not known".into(), |least| format!("the least of the others, {}", exact(least)));
        account.words.push(format!("a size of 0 in {} is taken as {instead}", counted(zeros, "row")));
    }
    Ok(sizes
        .iter()
        .filter_map(|&size| if size == 0.0 { least } else { Some(size) })
        .map(|size| size * factor)
        .collect())
}
