//! Tells decimal commas from those that set off thousands, as far as the numbers allow.

use super::Table;
use crate::{
    error::{Result, bad_input},
    files::rows,
};

/// What a column's numbers show about their commas.
#[derive(Clone, Debug, Default)]
pub(super) struct Commas {
    /// The largest number that could have either kind of comma, read with a decimal one, and its text.
    doubtful: Option<(f64, String)>,
    has_decimal: bool,
    has_none: bool,
}

impl Commas {
    pub fn note(&mut self, text: &str, value: f64) {
        if !text.contains(',') || text.contains('.') {
            self.has_none = true;
        } else if !rows::is_in_thousands(text) {
            self.has_decimal = true;
        } else if self.doubtful.as_ref().is_none_or(|largest| largest.0 < value.abs()) {
            self.doubtful = Some((value.abs(), text.into()));
        }
    }
}

impl Table {
    /// Refuses numbers such as 1,250 in these columns, unless something shows that their commas are decimal. No
    /// coordinate is beyond `reach`, which is infinite if the space is not known.
    pub fn check_commas(&self, columns: &[usize], reach: f64) -> Result<()> {
        let commas = || columns.iter().map(|&column| &self.columns[column].commas);
        let doubtful = || commas().filter_map(|commas| commas.doubtful.as_ref());
        let Some((_, text)) = doubtful().next() else { return Ok(()) };
        let is_decimal = self.columns.iter().any(|column| column.commas.has_decimal)
            || doubtful().any(|largest| 1000.0 * largest.0 > reach)
            || (reach.is_infinite() && !commas().any(|commas| commas.has_none));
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
