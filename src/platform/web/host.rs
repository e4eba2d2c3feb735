//! The functions that the page's scripts, or a worker's, offer to the program. Their own comments say what each does.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = discparkHost)]
extern "C" {
    // These are from `files.js`.
    pub(super) fn read(path: &str) -> Option<Vec<u8>>;
    pub(super) fn keep(path: &str, bytes: Vec<u8>);
    pub(super) fn remove(path: &str);
    pub(super) fn paths() -> Vec<String>;
    pub(super) fn modified(path: &str) -> Option<f64>;
    pub(super) fn download(name: &str, bytes: Vec<u8>);
    pub(super) fn choose();

    // This is from `errands.js`.
    pub(super) fn send(entry: usize, errand: String, listener: JsValue);

    // These are from `worker.js`.
    #[wasm_bindgen(js_name = isWorker)]
    pub(super) fn is_worker() -> bool;
    pub(super) fn enter(functions: JsValue);
    pub(super) fn errand() -> String;
    pub(super) fn report(kind: &str, text: &str);

    // These are from `page.js`.
    pub(super) fn site() -> String;
    pub(super) fn link() -> Option<String>;
    pub(super) fn listen(listener: JsValue);
    #[wasm_bindgen(js_name = whenHidden)]
    pub(super) fn when_hidden(listener: JsValue);
    pub(super) fn speak(region: &str, words: &str);
    pub(super) fn mark(region: &str, attribute: &str, is_so: bool);
    pub(super) fn shown();
    pub(super) fn fail(cause: &str);
}
