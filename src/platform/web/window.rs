//! What a page may do, and what happens to it.

use std::path::PathBuf;

use wasm_bindgen::closure::Closure;

use super::host;

pub(crate) const MAX_DISCS: usize = crate::platform::MAX_PAGE_DISCS;

/// `keys.js` leaves the function keys, and those with Ctrl but for Undo and Redo, to the browser.
pub(crate) const HAS_ALL_KEYS: bool = false;

pub(crate) fn site() -> Option<String> {
    Some(host::site())
}

pub(crate) fn before_sudden_end(finish: impl Fn() + 'static) {
    host::when_hidden(Closure::<dyn Fn()>::new(finish).into_js_value());
}

/// Returns the link that the page was opened by, if it is one.
pub(crate) fn first_link() -> Option<String> {
    host::link()
}

/// Something that has happened to the page, and that winit does not tell of.
pub(crate) enum PageEvent {
    /// The user dropped or chose this file.
    File(PathBuf),
    /// The user went to another link on the same site.
    Link(String),
    Warning(String),
    /// Text has been pasted or typed on a keyboard on the screen, and waits for the next frame.
    Input,
}

pub(crate) fn listen(listener: impl Fn(PageEvent) + 'static) {
    let listen = move |kind: String, text: String| {
        listener(match kind.as_str() {
            "file" => PageEvent::File(text.into()),
            "link" => PageEvent::Link(text),
            "warning" => PageEvent::Warning(text),
            _ => PageEvent::Input,
        });
    };
    host::listen(Closure::<dyn Fn(String, String)>::new(listen).into_js_value());
}

/// Puts words in the element with this id, from where a screen reader says them.
pub(crate) fn speak(region: &str, words: &str) {
    host::speak(region, words);
}

/// Sets an ARIA state of such an element.
pub(crate) fn mark(region: &str, attribute: &str, is_so: bool) {
    host::mark(region, attribute, is_so);
}

/// Takes away the picture that stands in for the program while it loads.
pub(crate) fn reveal() {
    host::shown();
}

/// Tells the user, in place of the program, why it cannot go on.
pub(crate) fn fail(cause: &str) {
    host::fail(cause);
}
