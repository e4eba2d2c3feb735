//! Tells decimal commas from those that set off thousands, as far as the numbers allow.

use super::Table;
use crate::{
    error::{Result, bad_input},
    files::rows,
};

/// What a column's numbers show about their commas.
#[derive(Clone, Debug, Default)]
pub(super) struct Commas {
    /// The first number that could have either kind of comma, and the largest such number with a decimal one.
    doubtful: Option<String>,
    largest: f64,
    has_decimal: bool,
    has_none: bool,
}

impl Commas {
    pub fn note(&mut self, text: &str, value: f64) {
        if !text.contains(',') || text.contains('.') {
            self.has_none = true;
        } else if !rows::is_in_thousands(text) {
            self.has_decimal = true;
        } else {
            self.doubtful.get_or_insert_with(|| text.into());
            self.largest = self.largest.max(value.abs());
        }
    }
}

impl Table {
    /// Refuses numbers such as 1,250 in these columns, unless something shows that their commas are decimal. No
    /// coordinate is beyond `reach`, which is infinite if the space is not known.
    pub fn check_commas(&self, columns: &[usize], reach: f64) -> Result<()> {
        let commas = || columns.iter().map(|&column| &self.columns[column].commas);
        let Some(text) = commas().find_map(|commas| commas.doubtful.as_ref()) else { return Ok(()) };
        // Where commas set off thousands, the smaller numbers of the same column have none.
        let is_mixed = commas().any(|commas| commas.has_none && commas.doubtful.is_some());
        let is_beyond = commas().any(|commas| 1000.0 * commas.largest > reach);
        let is_decimal = self.columns.iter().any(|column| column.commas.has_decimal)
            || (!is_mixed && (is_beyond || (reach.is_infinite() && !self.is_parted_by_commas)));
        if is_decimal {
            return Ok(());
        }
        Err(bad_input!(
            "'{text}' may be {} or {}: save the table with decimal points, and with no commas between thousands",
            text.replace(',', ""),
            text.replace(',', ".")
        ))
    }
}
