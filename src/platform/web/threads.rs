//! Does short work at once, and sends each errand to a web worker of its own.
//!
//! ```text
//! page: send --JSON--> worker: serve_if_worker → serve::<E> --progress, so-far, end--> page: a Report for the job
//! ```
//!
//! The worker runs the same program, so a function has the same number in both. The page names the errand's function
//! by that number, and no list of errands has to be kept.

use std::{
    io,
    sync::{Arc, mpsc::Sender},
};

use serde::de::DeserializeOwned;
use wasm_bindgen::closure::Closure;

use super::host;
use crate::{
    error::{Error, Result},
    platform::{Errand, Report, errand::our_fault},
    progress::Progress,
};

/// These are the kinds of message that a worker sends. `errands.js` adds ticks, and the failure of the worker itself.
const PROGRESS: &str = "progress";
const SO_FAR: &str = "so-far";
const END: &str = "end";
const FAILURE: &str = "failure";

pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    work();
    Ok(())
}

pub(crate) fn discard(_value: impl Send + 'static) {}

pub(crate) fn send<E: Errand>(
    errand: E,
    progress: Arc<Progress>,
    reports: Sender<Report<E::Output>>,
) -> io::Result<()> {
    // The worker is stopped as soon as this returns false.
    let listen = move |kind: String, text: String| {
        let end = match kind.as_str() {
            _ if progress.is_cancelled() => Err(Error::System(format!("{} was cancelled", E::TASK))),
            PROGRESS => return progress.go_on(text.parse().unwrap_or_default()),
            SO_FAR => match read::<E, _>(&text) {
                Ok(output) => return reports.send(Report::SoFar(output)).is_ok(),
                Err(error) => Err(error),
            },
            END => read::<E, Result<_, String>>(&text).and_then(|outcome| outcome.map_err(Error::Input)),
            FAILURE => Err(our_fault(E::TASK, text)),
            _ => return true,
        };
        let _ = reports.send(Report::End(end));
        false
    };
    let listener = Closure::<dyn Fn(String, String) -> bool>::new(listen).into_js_value();
    host::send(serve::<E> as extern "C" fn() as usize, serde_json::to_string(&errand)?, listener);
    Ok(())
}

fn read<E: Errand, T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| our_fault(E::TASK, error))
}

/// Does the errand that this worker was started for, and says whether this is a worker at all.
pub(crate) fn serve_if_worker() -> bool {
    host::is_worker().then(|| host::enter(wasm_bindgen::function_table())).is_some()
}

extern "C" fn serve<E: Errand>() {
    fn report(kind: &str, value: impl serde::Serialize) {
        match serde_json::to_string(&value) {
            Ok(text) => host::report(kind, &text),
            Err(error) => host::report(FAILURE, &error.to_string()),
        }
    }
    let progress = Progress::watched_by(|share| report(PROGRESS, share));
    let outcome = read::<E, E>(&host::errand()).and_then(|errand| errand.run(&progress, &|news| report(SO_FAR, news)));
    report(END, outcome.map_err(|error| error.to_string()));
}
