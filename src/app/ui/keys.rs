//! Keyboard shortcuts. One table both does them and lists them in the help.

use bevy::{
    ecs::system::SystemParam,
    input::keyboard::KeyboardInput,
    prelude::{KeyCode, Local, MessageReader},
};
use bevy_egui::{
    egui::{Context, Key, Modifiers},
    helpers::{bevy_to_egui_key, bevy_to_egui_physical_key},
};
use glam::DVec2;

use super::{
    menus::{copy_command, rescale},
    timeline::{SPEEDS, step_back},
};
use crate::{
    Space,
    app::state::{Desk, Purpose, Selection, Tool},
    figure::Theme,
    geometry::Projection,
    lessons::Grain,
    parking::fresh_seed,
};

/// What must be held with the key.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Held {
    Nothing,
    Shift,
    Ctrl,
    /// Shift or nothing, since layouts differ in which signs need it.
    Either,
}

pub(super) struct Shortcut {
    pub label: &'static str,
    pub meaning: &'static str,
    held: Held,
    keys: &'static [Key],
    /// Gets the index of the key in `keys`.
    action: fn(&mut Desk, usize, &Context),
}

const fn shortcut(
    label: &'static str,
    meaning: &'static str,
    held: Held,
    keys: &'static [Key],
    action: fn(&mut Desk, usize, &Context),
) -> Shortcut {
    Shortcut { label, meaning, held, keys, action }
}

#[rustfmt::skip]
pub(super) const SHORTCUTS: &[Shortcut] = {
    use Held::*;
    use Key::*;
    &[
        shortcut("Space", "Play or pause", Nothing, &[Space], |desk, _, _| desk.toggle_play()),
        shortcut("D, A, S", "One disc, attempt or step", Nothing, &[D, A, S], |desk, i, _| desk.run.step([Grain::Disc, Grain::Attempt, Grain::Step][i])),
        shortcut("→, ←", "Forward, back; scenes in a lesson", Nothing, &[ArrowRight, ArrowLeft, PageDown, PageUp], |desk, i, _| onward(desk, i % 2 == 0)),
        shortcut("F or End, Home", "Finish; back to the start", Nothing, &[F, End, Home], |desk, i, _| if i < 2 { desk.run.finish() } else { desk.run.seek(0) }),
        shortcut("R, N", "Restart; new seed", Nothing, &[R, N], |desk, i, _| desk.restart(if i == 0 { desk.run.parking().seed() } else { fresh_seed() })),
        shortcut("B", "Branch here", Nothing, &[B], |desk, _, _| if desk.run.is_rewound() { desk.branch() }),
        shortcut("W", "Switch stage", Nothing, &[W], |desk, _, _| desk.toggle_stage()),
        shortcut("[, ]", "Slower, faster", Either, &[OpenBracket, CloseBracket], |desk, i, _| pace(desk, [0.5, 2.0][i])),
        shortcut("1 to 6", "Choose the surface", Either, &[Num1, Num2, Num3, Num4, Num5, Num6], |desk, i, _| choose(desk, i)),
        shortcut("P", "Next projection", Nothing, &[P], |desk, _, _| next_projection(desk)),
        shortcut("+, −", "Zoom", Either, &[Minus, Plus, Equals], |desk, i, _| zoom(desk, if i == 0 { 1.0 / 1.5 } else { 1.5 })),
        shortcut("Shift + arrows", "Move the surface", Shift, &[ArrowLeft, ArrowUp, ArrowRight, ArrowDown], |desk, i, _| pan(desk, i)),
        shortcut("V", "Reset the view", Nothing, &[V], |desk, _, _| desk.view.steer().reset()),
        shortcut("G", "Go to the next region", Nothing, &[G], |desk, _, _| desk.go_to_next()),
        shortcut("E", "Inspect or edit", Nothing, &[E], |desk, _, _| toggle_tool(desk)),
        shortcut("I, M", "Park a disc in the middle; move one there", Nothing, &[I, M], |desk, i, _| place(desk, i == 1)),
        shortcut("K, Delete", "Select the next disc; remove it", Nothing, &[K, Delete, Backspace], |desk, i, _| pick_or_remove(desk, i > 0)),
        shortcut("Ctrl + Z, Y", "Undo, redo", Ctrl, &[Z, Y], |desk, i, _| desk.travel(i == 0)),
        shortcut("Ctrl + O, S, E", "Open, save, export", Ctrl, &[O, S, E], |desk, i, _| desk.ask([Purpose::Open, Purpose::Save, Purpose::Export][i])),
        shortcut("C", "Copy the command line", Nothing, &[C], |desk, _, ctx| copy_command(ctx, desk)),
        shortcut("Ctrl + +, −", "Interface scale", Ctrl, &[Minus, Plus, Equals], |desk, i, _| rescale(desk, if i == 0 { -0.1 } else { 0.1 })),
        shortcut("T", "Light or dark", Nothing, &[T], |desk, _, _| desk.prefs.theme = if desk.prefs.theme == Theme::Dark { Theme::Light } else { Theme::Dark }),
        shortcut("F5 or F11", "Presentation mode", Either, &[F5, F11], |desk, _, _| desk.panels.presenting ^= true),
        shortcut("Esc", "Leave it; drop the selection", Nothing, &[Escape], |desk, _, _| escape(desk)),
        shortcut("F1, H or ?", "This help", Either, &[F1, H, Questionmark], |desk, _, _| desk.panels.help ^= true),
    ]
};

/// The keys pressed since the last frame, each with the modifiers held at that moment.
///
/// egui is told only the modifiers at the end of a frame, so in a slow one a quick Ctrl+S would arrive as S.
#[derive(SystemParam)]
pub(super) struct Keyboard<'w, 's> {
    input: MessageReader<'w, 's, KeyboardInput>,
    held: Local<'s, Modifiers>,
}

impl Keyboard<'_, '_> {
    fn presses(&mut self) -> Vec<(Key, Modifiers)> {
        let press = |input: &KeyboardInput| {
            let down = input.state.is_pressed();
            match input.key_code {
                KeyCode::ControlLeft | KeyCode::ControlRight | KeyCode::SuperLeft | KeyCode::SuperRight => {
                    self.held.command = down
                }
                KeyCode::ShiftLeft | KeyCode::ShiftRight => self.held.shift = down,
                KeyCode::AltLeft => self.held.alt = down,
                _ => {}
            }
            let key = bevy_to_egui_key(&input.logical_key).or_else(|| bevy_to_egui_physical_key(&input.key_code));
            key.filter(|_| down).map(|key| (key, *self.held))
        };
        self.input.read().filter_map(press).collect()
    }
}

pub(super) fn handle(ctx: &Context, desk: &mut Desk, keyboard: &mut Keyboard) {
    let presses = keyboard.presses();
    let focused = ctx.memory(|memory| memory.focused().is_some());
    if ctx.text_edit_focused() || desk.documents.dialog.is_some() || bevy_egui::egui::Popup::is_any_open(ctx) {
        return;
    }
    for (key, modifiers) in presses {
        // A control reached with Tab keeps the keys that work it.
        let for_control =
            focused && matches!(key, Key::Space | Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown);
        for shortcut in SHORTCUTS.iter().filter(|shortcut| !for_control && shortcut.held.is(modifiers)) {
            let key = if key == Key::Z && modifiers.shift { Key::Y } else { key };
            if let Some(index) = shortcut.keys.iter().position(|&known| known == key) {
                (shortcut.action)(desk, index, ctx);
                ctx.request_repaint();
            }
        }
    }
}

impl Held {
    fn is(self, modifiers: Modifiers) -> bool {
        match self {
            Self::Ctrl => modifiers.command,
            _ => {
                !modifiers.command
                    && !modifiers.alt
                    && (self == Self::Either || modifiers.shift == (self == Self::Shift))
            }
        }
    }
}

fn onward(desk: &mut Desk, forward: bool) {
    let grain = desk.run.grain;
    match (desk.panels.lesson.is_some(), forward) {
        (true, _) => desk.turn(forward),
        (false, true) => desk.run.step(grain),
        (false, false) => step_back(desk),
    }
}

fn pace(desk: &mut Desk, factor: f64) {
    desk.run.speed = (desk.run.speed * factor).clamp(*SPEEDS.start(), *SPEEDS.end());
}

fn choose(desk: &mut Desk, index: usize) {
    desk.choose_space(Space::NAMED[index]);
}

fn next_projection(desk: &mut Desk) {
    let next = Projection::ALL[(desk.view.look.projection as usize + 1) % Projection::ALL.len()];
    desk.view.steer().projection = next;
    desk.say(format!("Projection: {next}"));
}

fn zoom(desk: &mut Desk, factor: f64) {
    let camera = desk.camera();
    camera.zoom(desk.view.steer(), camera.middle, factor);
}

fn pan(desk: &mut Desk, direction: usize) {
    let (camera, step) = (desk.camera(), DVec2::from_angle(std::f64::consts::FRAC_PI_2 * direction as f64) * 24.0);
    camera.drag(desk.view.steer(), camera.middle, camera.middle + step);
}

fn toggle_tool(desk: &mut Desk) {
    desk.view.tool = if desk.view.tool == Tool::Edit { Tool::Inspect } else { Tool::Edit };
    desk.run.play(false);
}

fn selected_disc(desk: &Desk) -> Option<usize> {
    if let Some(Selection::Disc(disc)) = desk.view.selected { Some(disc) } else { None }
}

fn place(desk: &mut Desk, moving: bool) {
    let middle = desk.camera().world_from_view.origin();
    match selected_disc(desk) {
        _ if !moving => desk.park_by_hand(middle),
        Some(disc) if desk.edit(Some(disc), Some(middle), false) => {}
        _ => desk.say("Select a disc, and put a place where it fits in the middle of the picture."),
    }
}

fn pick_or_remove(desk: &mut Desk, remove: bool) {
    match selected_disc(desk) {
        Some(disc) if remove => _ = desk.edit(Some(disc), None, false),
        disc if !remove && desk.run.shown() > 0 => {
            desk.view.selected = Some(Selection::Disc(disc.map_or(0, |disc| (disc + 1) % desk.run.shown())))
        }
        _ => {}
    }
}

fn escape(desk: &mut Desk) {
    if !std::mem::take(&mut desk.panels.help) && !std::mem::take(&mut desk.panels.presenting) {
        desk.view.selected = None;
    }
}
