//! Paints the map and the solid with their shaders, into a texture that egui shows under everything else.
//!
//! The texture is painted again only when the picture changes, and with fewer pixels while that would be too slow.

mod discs;
mod frame;
mod list;
mod pass;
mod resolution;
mod shaders;
mod solid;
mod target;

use bevy::{
    core_pipeline::tonemapping::{DebandDither, Tonemapping},
    prelude::*,
    render::{ExtractSchedule, RenderApp, texture::GpuImage},
};
use bevy_egui::{EguiPrimaryContextPass, EguiTextureHandle, EguiUserTextures, egui};
use discs::{DiscLists, Series};
use frame::{FrameUniform, frame};
use list::TooLarge;
use pass::Pipeline;
use resolution::{FrameTime, Resolution};
use solid::{SolidLists, SolidUniform};

use super::{
    canvas::{PaintSurface, PictureSources},
    features::{lag::Lag, notices::Notify},
    widgets::Room,
};
use crate::{figure::Pane, platform::Instant};

/// The solid is painted in this many bands, each no wider than it needs to be. A software driver would otherwise spend
/// nearly as long on the background as on the solid.
const BANDS: u32 = 24;

/// The app must also be given a [`Painter`].
pub(super) fn plugin(app: &mut App) {
    // The shaders and egui antialias by themselves, and their colours are final.
    let camera = (Camera2d, Msaa::Off, Tonemapping::None, DebandDither::Disabled);
    app.add_systems(Startup, move |mut commands: Commands| _ = commands.spawn(camera.clone()))
        .add_systems(EguiPrimaryContextPass, paint.in_set(PaintSurface))
        .add_systems(Last, |mut painter: ResMut<Painter>| painter.drawing_since = Instant::now());
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app.add_systems(ExtractSchedule, target::share);
    }
}

#[derive(Clone)]
pub(super) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
}

/// All that decides the painted picture, at the screen's full resolution.
#[derive(PartialEq)]
struct Appearance {
    frame: FrameUniform,
    /// The lists hold the discs of this series, unless they were too large.
    discs: Result<Option<Series>, TooLarge>,
    map: Option<Pane>,
    /// The solid has this revision, and is shown so.
    solid: Option<(u64, SolidUniform)>,
    size: UVec2,
}

#[derive(Resource)]
pub(super) struct Painter {
    gpu: Gpu,
    map_shader: Pipeline,
    solid_shader: Pipeline,
    discs: DiscLists,
    solid: SolidLists,
    target: GpuImage,
    /// The target holds this picture at this scale, unless its lists were too large.
    painted: Option<Appearance>,
    scale: f64,
    too_large: Option<TooLarge>,
    was_painted: bool,
    resolution: Resolution,
    /// The last frame was handed over to be drawn at this moment.
    drawing_since: Instant,
}

impl Painter {
    /// Compiles the shaders. A failure goes to the device's error scopes.
    pub fn new(gpu: Gpu) -> Self {
        Self {
            map_shader: Pipeline::new(&gpu, "the map's shader", shaders::map()),
            solid_shader: Pipeline::new(&gpu, "the solid's shader", shaders::solid()),
            discs: DiscLists::new(&gpu),
            solid: SolidLists::new(&gpu),
            target: target::new(&gpu, UVec2::ONE),
            painted: None,
            scale: 1.0,
            too_large: None,
            was_painted: false,
            resolution: Resolution::default(),
            drawing_since: Instant::now(),
            gpu,
        }
    }

    /// Says whether the picture may still be painted again with no change to what it shows.
    pub fn is_settling(&self) -> bool {
        self.resolution.needs_frames()
    }

    /// Returns the share of the screen's pixels, along each side, that the picture got in the last frame, if it was painted.
    pub fn latest_scale(&self) -> Option<f64> {
        self.was_painted.then_some(self.scale)
    }

    fn repaint(&mut self, picture: &PictureSources, now: &Appearance) -> Result<(), TooLarge> {
        let (gpu, pixels) = (&self.gpu, picture.view.viewport.pixels_per_point * self.scale);
        if self.target.size_2d() != now.size {
            self.target = target::new(gpu, now.size);
        }
        // A pixel to spare on each side keeps the background from bleeding in when a soft picture is stretched.
        let rectangle = |Pane { corner, size }| {
            let [low, high] = [(corner * pixels).floor() - 1.0, ((corner + size) * pixels).ceil() + 1.0];
            URect::from_corners(low.as_uvec2().min(now.size), high.as_uvec2().min(now.size))
        };

        now.discs?;
        let frame = pass::uniform(gpu, &now.frame.scaled(self.scale as f32));
        let discs = (&frame, [&self.discs.lists.blocks, &self.discs.lists.sites]);
        let mut strokes = Vec::new();
        if let Some((projected, (_, solid))) = picture.solid.get().zip(now.solid.as_ref()) {
            self.solid.upload(gpu, projected, pixels)?;
            let solid = pass::uniform(gpu, &solid.scaled(self.scale as f32));
            let brush = self.solid_shader.brush(gpu, &[discs, (&solid, [&self.solid.records, &self.solid.lists])]);
            strokes
                .push((brush, (0..BANDS).filter_map(|band| projected.view.band(band, BANDS)).map(rectangle).collect()));
        }
        // Beside the solid, the map stops short instead, since nothing there would hide its copies.
        let short_of_solid = |pane: Pane| {
            let (end, whole) = (pane.corner + pane.size, picture.view.viewport);
            let is_inner = end.cmplt(whole.corner + whole.size - 1.0);
            let URect { min, max } = rectangle(pane);
            URect::from_corners(min, UVec2::select(is_inner, (end * pixels - 0.5).floor().as_uvec2().min(max), max))
        };
        strokes.extend(now.map.map(|pane| (self.map_shader.brush(gpu, &[discs]), vec![short_of_solid(pane)])));
        pass::paint(gpu, &self.target.texture_view, background(picture).to_linear().into(), &strokes);
        Ok(())
    }
}

fn background(picture: &PictureSources) -> Color {
    let [red, green, blue, _] = picture.palette().background.0;
    Color::srgb_u8(red, green, blue)
}

/// Paints the picture if it has changed or come to rest, and shows it.
fn paint(
    (room, picture): (Res<Room>, PictureSources),
    (window, time): (Single<&Window>, Res<Time<Real>>),
    (mut painter, mut lag): (ResMut<Painter>, ResMut<Lag>),
    (mut textures, mut clear): (ResMut<EguiUserTextures>, ResMut<ClearColor>),
    mut commands: Commands,
) {
    clear.0 = background(&picture);
    let pixels_per_point = picture.view.viewport.pixels_per_point;
    let Painter { gpu, discs, .. } = &mut *painter;
    let kept_up = discs.keep_up(gpu, &picture.timeline, &mut lag);
    let now = Appearance {
        frame: frame(&picture, &discs.lists),
        discs: kept_up.map(|()| discs.lists.series()),
        map: picture.view.panes()[0],
        solid: picture
            .solid
            .get()
            .map(|solid| (solid.revision, solid::uniform(solid, &picture.subject(), pixels_per_point))),
        size: window.physical_size().max(UVec2::ONE),
    };
    let has_changed = painter.painted.as_ref() != Some(&now);
    let drawing =
        time.last_update().map_or(0.0, |start| start.saturating_duration_since(painter.drawing_since).as_secs_f64());
    let scale =
        painter.resolution.scale(has_changed, FrameTime { whole: time.delta_secs_f64(), drawing }, pixels_per_point);
    let scale = scale.filter(|&scale| has_changed || scale != painter.scale);
    painter.was_painted = scale.is_some();
    if let Some(scale) = scale {
        painter.scale = scale;
        let too_large = painter.repaint(&picture, &now).err();
        if let Some(fault) = too_large.filter(|_| painter.too_large.is_none()) {
            commands.complain(in_words(fault));
        }
        painter.too_large = too_large;
        painter.painted = Some(now);
    }

    let canvas = room.ctx.layer_painter(egui::LayerId::background()).with_clip_rect(room.rest);
    if painter.too_large.is_some() {
        let font = egui::TextStyle::Body.resolve(&room.ctx.global_style());
        let colour = room.ctx.global_style().visuals.text_color();
        canvas.text(
            room.rest.center(),
            egui::Align2::CENTER_CENTER,
            "This picture is too much for the graphics driver.",
            font,
            colour,
        );
        return;
    }
    let per_point = (pixels_per_point * painter.scale) as f32 / painter.target.size_2d().as_vec2();
    let in_texture = |at: egui::Pos2| egui::pos2(at.x * per_point.x, at.y * per_point.y);
    let part = egui::Rect::from_min_max(in_texture(room.rest.min), in_texture(room.rest.max));
    canvas.image(
        textures.add_image(EguiTextureHandle::Weak(target::HANDLE.id())),
        room.rest,
        part,
        egui::Color32::WHITE,
    );
}

fn in_words(TooLarge { bytes }: TooLarge) -> String {
    format!(
        "The graphics driver cannot hold the {} MB that this picture needs. Your discs are all still here, to save or \
         export. A smaller probe or fewer discs would fit.",
        bytes.div_ceil(1_000_000)
    )
}
