//! Lets a screen reader work the controls. bevy_egui sends it their tree, but does not listen to it.

use std::{sync::Arc, time::Duration};

use bevy::{
    a11y::{AccessibilityRequested, ActionRequest},
    prelude::*,
    window::RequestRedraw,
    winit::{EventLoopProxyWrapper, WinitUserEvent, accessibility::WinitActionRequestHandlers},
};
use bevy_egui::{EguiInput, egui};

/// A thread looks this often whether a screen reader has turned up, and from then on whether it has asked for
/// something.
const LOOK_FOR_READER: Duration = Duration::from_secs(1);
const LOOK_FOR_REQUESTS: Duration = Duration::from_millis(50);

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Startup, wake_on_request).add_systems(Last, forward_requests);
}

/// Passes a screen reader's requests to egui, which acts on them in the next frame.
fn forward_requests(
    mut requests: MessageReader<ActionRequest>,
    mut input: Single<&mut EguiInput>,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    for request in requests.read() {
        input.events.push(egui::Event::AccessKitActionRequest(request.0.clone()));
        redraw.write(RequestRedraw);
    }
}

/// Bevy only queues what a screen reader asks, and an idle window would never look.
fn wake_on_request(
    requested: Res<AccessibilityRequested>,
    handlers: Res<WinitActionRequestHandlers>,
    event_loop: Res<EventLoopProxyWrapper>,
) {
    let (requested, event_loop) = (requested.clone(), event_loop.clone());
    let queues: Vec<_> = handlers.values().map(Arc::clone).collect();
    // If no thread can be started, a screen reader's requests wait for the next frame.
    let _ = std::thread::Builder::new().spawn(move || {
        while !requested.get() {
            std::thread::sleep(LOOK_FOR_READER);
        }
        while event_loop.send_event(WinitUserEvent::WakeUp).is_ok() {
            std::thread::sleep(LOOK_FOR_REQUESTS);
            while queues.iter().all(|queue| queue.lock().is_ok_and(|queue| queue.is_empty())) {
                std::thread::sleep(LOOK_FOR_REQUESTS);
            }
        }
    });
}
