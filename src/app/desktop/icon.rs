//! Sets the window's icon on X11 and Windows. Wayland takes the icon from the desktop entry, and macOS from a bundle.

use bevy::{ecs::system::NonSendMarker, prelude::*, winit::WINIT_WINDOWS};
use resvg::{
    tiny_skia::{Pixmap, Transform},
    usvg,
};
use winit::window::Icon;

const ICON_SIDE: u32 = 128;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Startup, set_icon);
}

fn set_icon(_main_thread: NonSendMarker) {
    WINIT_WINDOWS.with_borrow(|all| all.windows.values().for_each(|window| window.set_window_icon(icon())));
}

fn icon() -> Option<Icon> {
    let tree = usvg::Tree::from_str(include_str!("../../../assets/discpark.svg"), &default(), &default()).ok()?;
    let mut image = Pixmap::new(ICON_SIDE, ICON_SIDE)?;
    let scale = ICON_SIDE as f32 / tree.size().width();
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut image.as_mut());
    Icon::from_rgba(image.take_demultiplied(), ICON_SIDE, ICON_SIDE).ok()
}
