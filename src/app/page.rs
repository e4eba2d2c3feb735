//! Runs the window in a browser's page, and ties it to what happens there.

use std::{
    process::ExitCode,
    sync::{
        Mutex,
        mpsc::{self, Receiver},
    },
};

use bevy::{
    diagnostic::FrameCount,
    log::{Level, LogPlugin},
    prelude::*,
    render::{
        RenderPlugin,
        error_handler::{RenderError, RenderErrorHandler, RenderErrorPolicy},
        renderer::{RenderDevice, RenderQueue},
    },
    window::RequestRedraw,
    winit::{EventLoopProxyWrapper, WinitUserEvent},
};

use super::{
    command::DIGITS,
    features::{
        editing::Actor,
        files::{FileCommand, LinkCommand, Sharing},
        layout::{Layout, ModalBox},
        lessons::{Beat, Place, Teaching},
        notices::{Notices, Notify},
        playback::Player,
        settings::{Settings, SettingsCommand},
    },
    interface::SpokenPicture,
    shell,
    start::Start,
    surface::{Gpu, Painter},
};
use crate::{
    error::Result,
    platform::{
        disk, threads,
        window::{self, PageEvent},
    },
};

/// The panels have found their places after this many frames, and the program is then worth showing.
const FRAMES_OF_START: u32 = 4;

/// Runs the program in a page, or does one errand in a worker of that page.
pub fn main() -> ExitCode {
    std::panic::set_hook(Box::new(|panic| window::fail(&panic.to_string())));
    if !threads::serve_if_worker()
        && let Err(error) = run()
    {
        window::fail(&error.to_string());
    }
    ExitCode::SUCCESS
}

fn run() -> Result<()> {
    let link = window::first_link();
    let mut start = Start::new(&default(), &default(), None)?;
    start.may_resume = link.is_none();
    start.may_welcome = link.is_none();
    start.paused = link.is_some();

    let canvas =
        Window { title: "discpark".into(), canvas: Some("#window".into()), fit_canvas_to_parent: true, ..default() };
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(canvas), ..default() })
        .set(LogPlugin { level: Level::ERROR, ..default() })
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        .disable::<bevy::app::PanicHandlerPlugin>();
    let mut app = App::new();
    app.add_plugins((plugins, shell::plugin)).insert_resource(RenderErrorHandler(give_up));
    app.add_systems(Startup, (make_painter, listen)).add_systems(First, take_events).add_systems(Last, (reveal, speak));

    let folder = disk::configuration_folder();
    start.install(&mut app, folder.as_deref().map(Settings::load).unwrap_or_default(), folder);
    if let Some(link) = link {
        // A reload is to go on with what the link showed, and so must not find the welcome still due.
        app.world_mut().trigger(SettingsCommand::DismissWelcome);
        app.world_mut().trigger(LinkCommand::Open(link));
    }
    app.run();
    Ok(())
}

fn make_painter(device: Res<RenderDevice>, queue: Res<RenderQueue>, mut commands: Commands) {
    let gpu = Gpu { device: device.wgpu_device().clone(), queue: wgpu::Queue::clone(&queue) };
    commands.insert_resource(Painter::new(gpu));
}

fn give_up(error: &RenderError, _world: &mut World, _render_world: &mut World) -> RenderErrorPolicy {
    window::fail(&format!("The graphics driver refused to draw. {}", error.description));
    RenderErrorPolicy::StopRendering
}

#[derive(Resource)]
struct PageEvents(Mutex<Receiver<PageEvent>>);

/// An idle window runs no systems, so each event must wake it.
fn listen(event_loop: Res<EventLoopProxyWrapper>, mut commands: Commands) {
    let (event_loop, (sender, events)) = (event_loop.clone(), mpsc::channel());
    commands.insert_resource(PageEvents(Mutex::new(events)));
    window::listen(move |event| {
        // Both fail only if the program has ended.
        let _ = sender.send(event);
        let _ = event_loop.send_event(WinitUserEvent::WakeUp);
    });
}

fn take_events(events: Res<PageEvents>, mut redraw: MessageWriter<RequestRedraw>, mut commands: Commands) {
    for event in events.0.lock().iter().flat_map(|events| events.try_iter()) {
        redraw.write(RequestRedraw);
        match event {
            PageEvent::File(path) => commands.trigger(FileCommand::Open(path)),
            PageEvent::Link(link) => commands.trigger(LinkCommand::Open(link)),
            PageEvent::Warning(text) => commands.complain(text),
            PageEvent::Input => {}
        }
    }
}

fn reveal(frames: Res<FrameCount>, mut redraw: MessageWriter<RequestRedraw>) {
    if frames.0 < FRAMES_OF_START {
        redraw.write(RequestRedraw);
    } else if frames.0 == FRAMES_OF_START {
        window::reveal();
    }
}

/// AccessKit cannot reach a browser, so the picture, the lesson and any message are also put in the page as text.
fn speak(
    (picture, teaching, actor): (Res<SpokenPicture>, Res<Teaching>, Res<Actor>),
    (notices, layout, sharing): (Res<Notices>, Res<Layout>, Res<Sharing>),
    player: Res<Player>,
) {
    let refusal = sharing.refusal.as_ref().filter(|_| layout.modal == Some(ModalBox::Link));
    window::speak("picture", &picture.0);
    window::speak("lesson", &teaching.place.as_ref().and_then(words_of).unwrap_or_default());
    window::speak("message", refusal.or(notices.current().map(|notice| &notice.text)).map_or("", String::as_str));
    // `page.js` reads this mark: a reload while it is set opens the link again.
    window::mark("picture", "aria-busy", sharing.is_busy() || refusal.is_some() || player.is_catching_up());
    window::mark("lesson", "aria-busy", *actor == Actor::Script);
    window::mark(
        "message",
        "aria-invalid",
        refusal.is_some() || notices.current().is_some_and(|notice| notice.is_error),
    );
}

fn words_of(place: &Place) -> Option<String> {
    let (scene, count) = (place.scene()?, place.lesson.scenes().len());
    let heading = format!("{}, scene {} of {count}. {}.", place.lesson.title, place.index + 1, scene.title);
    let texts = match place.beat {
        Beat::Asking => [Some(&scene.text), scene.ask.as_ref(), None],
        _ => [Some(&scene.text), scene.answer.as_ref(), scene.task.as_ref()],
    };
    let mut words = vec![heading];
    words.extend(texts.into_iter().flatten().map(|text| scene.prose(text).text().to_owned()));
    words.extend(
        place.open_choices().iter().zip(1..=DIGITS.len()).map(|(choice, key)| format!("Press {key} for: {choice}.")),
    );
    words.extend(place.is_guess_right().zip(scene.right()).map(|(is_right, right)| match is_right {
        true => "You were right.".into(),
        false => format!("Not quite. The right choice is: {}.", scene.choices.get(right).map_or("", String::as_str)),
    }));
    words.extend(place.has_worked.then(|| "That worked.".into()));
    Some(words.join(" "))
}
