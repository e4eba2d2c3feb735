//! The help overlay.

use bevy_egui::egui::{self, Context, Grid, Modal, RichText, ScrollArea, Ui};

use super::{keys::SHORTCUTS, widgets::section};
use crate::app::state::Desk;

const MOUSE: [(&str, &str); 5] = [
    ("Drag", "Turn, slide or glide the surface"),
    ("Wheel", "Zoom at the pointer"),
    ("Click", "Select; in Edit, park a disc"),
    ("Right-click", "In Edit, remove a disc"),
    ("Drop a file", "Open it"),
];

const TERMS: [(&str, &str); 6] = [
    ("Ratio", "The tile's inradius over the disc radius"),
    ("Exclusion disc", "Twice a disc; no centre may enter"),
    ("Boundary arc", "Its rim, where that meets free space"),
    ("Insertion region", "One piece of free space"),
    ("Coarse stage", "Darts at the whole tile"),
    ("Fine stage", "Darts at the regions only"),
];

fn table_ui<'a>(ui: &mut Ui, title: &str, rows: impl Iterator<Item = (&'a str, &'a str)>) {
    section(ui, title);
    Grid::new(title).spacing([14.0, 3.0]).min_row_height(16.0).show(ui, |ui| {
        for (name, meaning) in rows {
            ui.label(name);
            ui.label(RichText::new(meaning).weak());
            ui.end_row();
        }
    });
}

pub(super) fn help_ui(ctx: &Context, desk: &mut Desk) {
    if !desk.panels.help {
        return;
    }
    let room = (ctx.viewport_rect().size() - egui::vec2(60.0, 110.0)).max(egui::Vec2::splat(40.0));
    let modal = Modal::new("help".into()).frame(egui::Frame::popup(&ctx.global_style()).inner_margin(16)).show(ctx, |ui| {
        ui.set_width(room.x.min(800.0));
        ScrollArea::both().max_width(room.x).max_height(room.y).min_scrolled_height(room.y).show(ui, |ui| {
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| table_ui(ui, "Keys", SHORTCUTS.iter().map(|shortcut| (shortcut.label, shortcut.meaning))));
                ui.add_space(24.0);
                ui.vertical(|ui| {
                    table_ui(ui, "Mouse", MOUSE.into_iter());
                    table_ui(ui, "Terms", TERMS.into_iter());
                    ui.add_space(12.0);
                    ui.weak("Tab reaches every control, and Enter presses it.\nRest the pointer on anything to learn what it is.");
                    ui.add_space(12.0);
                    ui.weak("Fonts: Inter (SIL OFL 1.1) and DejaVu Sans (Bitstream Vera licence).");
 ui.weak(concat!("discpark ", env!("CARGO_PKG_VERSION"), ". Method: E. R. Chen and M. Holmes-Cerfon."));
                });
            });
        });
        ui.button("Close").clicked()
    });
    desk.panels.help = !modal.inner && !modal.backdrop_response.clicked();
}
