//! A lesson's text, in which some words light things up.

use bevy_egui::egui::{
    self, FontId, Id, Label, Rect, Response, RichText, Sense, Stroke, TextFormat, Ui, WidgetInfo, WidgetType,
    text::LayoutJob,
};

use crate::{
    app::{features::overlay::Ink, widgets::colour},
    figure::{Colour, Palette},
    lessons::{Thing, TiedWords},
};

/// Letters need this ratio of contrast with what is behind them, by the Web Content Accessibility Guidelines.
const LEAST_CONTRAST: f64 = 4.5;
/// A colour with too little contrast is moved towards that of plain text in this many steps.
const STEPS_TO_PLAIN: u32 = 20;
const PUNCTUATION: [char; 7] = ['.', ',', ':', ';', '?', '!', ')'];

/// Returns the ratio of contrast between two opaque colours, from 1 to 21.
fn contrast(a: Colour, b: Colour) -> f64 {
    let luminance = |Colour([red, green, blue, _])| {
        let linear = |part| f64::from(egui::ecolor::linear_f32_from_gamma_u8(part));
        0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue) + 0.05
    };
    (luminance(a) / luminance(b)).max(luminance(b) / luminance(a))
}

/// Returns the colours of the letters of tied words, of what is behind them, and of the line under them.
fn colours_of(ink: Ink, palette: &Palette) -> (Colour, Option<Colour>, Colour) {
    match ink {
        Ink::Strong(own) => {
            // No card on the panel is nearer to the colour of text than a widget is.
            let is_readable = |letters: &Colour| contrast(*letters, palette.widget) >= LEAST_CONTRAST;
            let shade = |step| own.mix(palette.text, f64::from(step) / f64::from(STEPS_TO_PLAIN));
            ((0..STEPS_TO_PLAIN).map(shade).find(is_readable).unwrap_or(palette.text), None, own)
        }
        Ink::Area { fill, edge } => {
            let is_text_clearer = contrast(palette.text, fill) >= contrast(palette.panel, fill);
            let letters = if is_text_clearer { palette.text } else { palette.panel };
            (letters, Some(fill), edge.unwrap_or(letters))
        }
    }
}

/// Gives tied words the punctuation that follows them. A line may break between any two spans, and must not begin with it.
fn with_endings<'a>(spans: &[TiedWords<'a>]) -> Vec<(&'a str, Option<Thing>, &'a str)> {
    let mut parts: Vec<(&str, Option<Thing>, &str)> = Vec::new();
    for &(mut words, thing) in spans {
        if let (Some((_, Some(_), ending @ "")), None) = (parts.last_mut(), thing) {
            let rest = words.trim_start_matches(PUNCTUATION).trim_start_matches(' ');
            (*ending, words) = words.split_at(words.len() - rest.len());
        }
        if !words.is_empty() {
            parts.push((words, thing, ""));
        }
    }
    parts
}

/// Shows a lesson's text, and returns the thing whose words are pointed at, were tapped, or have the focus.
pub(super) fn prose_ui(
    ui: &mut Ui,
    spans: &[TiedWords],
    size: f32,
    palette: &Palette,
    ink_of: impl Fn(Thing) -> Ink,
) -> Option<Thing> {
    let mut lit = None;
    let row = 1.4 * size;
    let layout = egui::Layout::left_to_right(egui::Align::Min).with_main_wrap(true);
    ui.allocate_ui_with_layout(egui::vec2(ui.available_width(), row), layout, |ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
        let plain = TextFormat {
            line_height: Some(row),
            valign: ui.text_valign(),
            ..TextFormat::simple(FontId::proportional(size), ui.visuals().text_color())
        };
        for (words, thing, ending) in with_endings(spans) {
            let Some((letters, behind, line)) = thing.map(|thing| colours_of(ink_of(thing), palette)) else {
                ui.label(RichText::new(words).size(size).line_height(Some(row)));
                continue;
            };
            let format = TextFormat {
                color: colour(letters),
                background: behind.map(colour).unwrap_or_default(),
                underline: Stroke::new(1.5, colour(line)),
                ..plain.clone()
            };
            let mut text = LayoutJob::single_section(words.into(), format);
            text.append(ending, 0.0, plain.clone());
            let response = ui.add(Label::new(text).sense(Sense::CLICK));
            // Words that wrap are several widgets, but should be one stop for the Tab key.
            let stop = ui.interact(Rect::from_pos(response.rect.min), response.id.with("stop"), Sense::FOCUSABLE);
            stop.widget_info(|| WidgetInfo::labeled(WidgetType::Link, true, words));
            if is_held_by_tap(&response) | response.hovered() | stop.has_focus() {
                lit = thing;
            }
        }
    });
    lit
}

/// A finger cannot rest on words, so a tap holds them until the next tap or key.
pub(super) fn is_held_by_tap(words: &Response) -> bool {
    let (ctx, key) = (&words.ctx, Id::new("tapped words"));
    let was_held = ctx.data(|data| data.get_temp(key)) == Some(words.id);
    let is_key = |event: &egui::Event| matches!(event, egui::Event::Key { pressed: true, .. });
    let is_let_go =
        ctx.input(|input| input.pointer.any_pressed() && !words.contains_pointer() || input.events.iter().any(is_key));
    let is_held = if words.clicked() { !was_held } else { was_held && !is_let_go };
    if is_held != was_held {
        ctx.data_mut(|data| data.insert_temp(key, if is_held { words.id } else { Id::NULL }));
    }
    is_held
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::*;
    use crate::{
        app::features::{focus::Focus, overlay::ink_of},
        figure::{Subject, Theme},
        lessons::Lesson,
    };

    #[test]
    fn punctuation_stays_with_the_tied_words_before_it() {
        let thing = Some(Thing::Label(0));
        let parts = with_endings(&[("A ", None), ("b", thing), (", c ", None), ("d", thing), (".", None)]);
        assert_eq!(parts, [("A ", None, ""), ("b", thing, ", "), ("c ", None, ""), ("d", thing, ".")]);
    }

    #[test]
    fn every_built_in_tie_can_be_read_in_every_theme() {
        for scene in Lesson::built_in().iter().flat_map(Lesson::scenes) {
            let parking = scene.parking().unwrap();
            let look = scene.look(&parking).unwrap();
            for palette in Theme::value_variants().iter().map(|theme| theme.palette()) {
                let subject =
                    Subject { parking: &parking, shown: parking.len(), survey: None, look: &look, palette, pen: 1.0 };
                for thing in scene.things(false) {
                    let (letters, behind, _) = colours_of(ink_of(thing, &subject, &Focus::default()), palette);
                    let found = contrast(letters, behind.unwrap_or(palette.panel));
                    assert!(found >= LEAST_CONTRAST, "{}: {thing} has a contrast of {found}", scene.title);
                }
            }
        }
    }
}
