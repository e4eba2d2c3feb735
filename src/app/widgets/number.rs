//! The field for a number that can be dragged or typed.

use std::cell::Cell;

use bevy_egui::egui::{DragValue, Response, Ui, emath::Numeric};

use super::name_as;
use crate::text::{parse_number, parse_whole};

/// Adds a field called `name`, which `style` gives its range and speed. What is typed is read as on the command line,
/// once it is entered. If it is refused, the value stays and the reason is returned.
pub(crate) fn number_ui<N: Numeric>(
    ui: &mut Ui,
    name: &str,
    value: &mut N,
    style: impl FnOnce(DragValue) -> DragValue,
) -> (Response, Option<String>) {
    let refusal = Cell::new(None);
    let parse = |text: &str| {
        let number = if N::INTEGRAL { parse_whole::<u64>(text).map(|whole| whole as f64) } else { parse_number(text) };
        number.map_err(|error| refusal.set(Some(error.to_string()))).ok()
    };
    let response = ui.add(style(DragValue::new(value)).update_while_editing(false).custom_parser(parse));
    name_as(&response, name);
    (response, refusal.take())
}
