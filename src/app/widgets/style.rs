//! Gives egui the fonts, sizes and colours of the interface.

use std::sync::Arc;

use bevy_egui::egui::{
    self, Color32, Context, FontData, FontDefinitions, FontId, FontTweak, Stroke, TextStyle, Vec2, vec2,
};

use crate::{
    app::features::settings::Settings,
    figure::{Colour, Theme},
};

/// During a presentation, the interface is zoomed until a slide of this many points just fits the window.
const SLIDE: Vec2 = vec2(960.0, 600.0);
/// In a window of fewer points than this, the interface shrinks.
const SMALL_WINDOW: Vec2 = vec2(940.0, 500.0);
const LEAST_ZOOM: f32 = 0.8;
/// The zoom is rounded to this step, because each zoom needs glyphs of its own.
const ZOOM_STEP: f32 = 0.05;
/// A check box, a radio button or a slider has no words on it, so it is this much nearer to the colour of text.
const SMALL_CONTROL_LIFT: f64 = 0.18;
/// Emoji are shrunk by this factor, to the height of the letters.
const EMOJI_SCALE: f32 = 0.85;

/// egui's layer is blended in linear light. The alpha is adjusted so that over black and over white, and nearly so
/// between, the result is that of blending in sRGB, as the shader and the figures do.
pub(crate) fn colour(colour: Colour) -> Color32 {
    let [r, g, b, a] = colour.0;
    let [r, g, b, _] = Color32::from_rgba_unmultiplied(r, g, b, a).to_array();
    let linear = egui::ecolor::linear_f32_from_gamma_u8;
    let through = [r, g, b].map(|part| linear(part.saturating_add(255 - a)) - linear(part)).iter().sum::<f32>() / 3.0;
    Color32::from_rgba_premultiplied(r, g, b, (255.0 * (1.0 - through)).round() as u8)
}

/// Text is set in Inter. DejaVu Sans supplies the arrows and signs that Inter lacks, and two more fonts the emoji.
fn fonts() -> FontDefinitions {
    let faces = [
        ("Inter", ttf_inter::REGULAR, 1.0),
        ("DejaVu Sans", dejavu::sans::regular(), 1.0),
        ("Noto Emoji", epaint_default_fonts::NOTO_EMOJI_REGULAR, EMOJI_SCALE),
        ("Icons", epaint_default_fonts::EMOJI_ICON, EMOJI_SCALE),
    ];
    let mut fonts = FontDefinitions::empty();
    for (name, bytes, scale) in faces {
        let face = FontData::from_static(bytes).tweak(FontTweak { scale, ..FontTweak::default() });
        fonts.font_data.insert(name.into(), Arc::new(face));
        fonts.families.values_mut().for_each(|family| family.push(name.into()));
    }
    fonts
}

/// This remembers which theme egui has been given, so that the style is set only when the theme changes.
#[derive(Default)]
pub(crate) struct AppliedTheme(Option<Theme>);

impl AppliedTheme {
    /// Brings egui's zoom and style up to date, and says whether the fonts are ready. They are ready from the second
    /// frame on.
    pub fn apply(&mut self, ctx: &Context, settings: &Settings, presenting: bool) -> bool {
        let window = ctx.viewport_rect().size() * ctx.zoom_factor();
        let zoom = settings.scale * zoom_to_fit(window, presenting);
        ctx.set_zoom_factor((zoom / ZOOM_STEP).round() * ZOOM_STEP);
        let before = self.0.replace(settings.theme);
        if before.is_none() {
            ctx.set_fonts(fonts());
            ctx.options_mut(|options| options.zoom_with_keyboard = false);
        }
        if before != self.0 {
            set_style(ctx, settings.theme);
        }
        before.is_some()
    }
}

/// A small window shrinks everything a little. Presenting enlarges it, so that a slide looks the same on any projector.
fn zoom_to_fit(window: Vec2, presenting: bool) -> f32 {
    if presenting {
        (window / SLIDE).min_elem().max(LEAST_ZOOM)
    } else if window.y > window.x {
        // An upright window is most likely a phone's, whose controls must be large enough to tap.
        1.0
    } else {
        (window / SMALL_WINDOW).min_elem().clamp(LEAST_ZOOM, 1.0)
    }
}

fn set_style(ctx: &Context, theme: Theme) {
    let (palette, base) = (theme.palette(), if theme == Theme::Dark { egui::Theme::Dark } else { egui::Theme::Light });
    ctx.set_theme(base);
    ctx.style_mut_of(base, |style| {
        for (kind, size) in
            [(TextStyle::Small, 11.0), (TextStyle::Body, 13.0), (TextStyle::Button, 13.0), (TextStyle::Heading, 18.0)]
        {
            style.text_styles.insert(kind, FontId::proportional(size));
        }
        let spacing = &mut style.spacing;
        spacing.item_spacing = vec2(6.0, 5.0);
        spacing.button_padding = vec2(8.0, 3.0);
        spacing.interact_size.y = 20.0;
        spacing.tooltip_width = 320.0;
        spacing.scroll = egui::style::ScrollStyle::thin();
        style.interaction.selectable_labels = false;

        let visuals = &mut style.visuals;
        let (text, widget, rule) = (colour(palette.text), palette.widget, Stroke::new(1.0, colour(palette.rule)));
        visuals.panel_fill = colour(palette.panel);
        visuals.window_fill = colour(palette.panel);
        visuals.window_stroke = rule;
        visuals.extreme_bg_color = colour(palette.background);
        visuals.faint_bg_color = colour(palette.panel.mix(widget, 0.5));
        visuals.weak_text_color = Some(colour(palette.faint_text));
        visuals.error_fg_color = colour(palette.bad);
        visuals.selection.bg_fill = colour(palette.accent);
        visuals.selection.stroke = Stroke::new(1.0, text);
        visuals.slider_trailing_fill = true;
        // Blending in linear light thins dark text, so the light theme takes the heavier glyphs too.
        visuals.text_options.color_transfer_function = egui::epaint::FontColorTransferFunction::DARK_MODE_DEFAULT;
        // A blinking cursor would keep an idle window drawing.
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.bg_stroke = rule;
        let states = [
            (&mut widgets.noninteractive, 0.0),
            (&mut widgets.inactive, 0.0),
            (&mut widgets.open, 0.1),
            (&mut widgets.hovered, 0.12),
            (&mut widgets.active, 0.2),
        ];
        for (state, lift) in states {
            state.weak_bg_fill = colour(widget.mix(palette.text, lift));
            state.bg_fill = colour(widget.mix(palette.text, lift + SMALL_CONTROL_LIFT));
            state.fg_stroke.color = text;
            state.corner_radius = 5.into();
        }
    });
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    fn characters(path: &Path) -> String {
        match std::fs::read_dir(path) {
            Ok(entries) => entries.map(|entry| characters(&entry.unwrap().path())).collect(),
            Err(_) if path.extension().is_some_and(|ending| ending == "jpg") => String::new(),
            Err(_) => std::fs::read_to_string(path).unwrap().chars().filter(|c| !c.is_ascii()).collect(),
        }
    }

    #[test]
    fn the_fonts_have_every_glyph_in_the_source_and_the_lessons() {
        let ctx = Context::default();
        ctx.set_fonts(fonts());
        let _ = ctx.run_ui(egui::RawInput::default(), |ui| {
            for c in (characters("src".as_ref()) + &characters("assets".as_ref())).chars() {
                // egui's `has_glyph` denies every glyph of the font that also supplies the replacement character.
                assert!(
                    ui.fonts_mut(|fonts| fonts.glyph_width(&FontId::proportional(13.0), c)) > 0.0,
                    "no glyph for {c}"
                );
            }
        });
    }
}
