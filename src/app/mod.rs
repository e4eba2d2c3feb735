//! The window.
//!
//! ```text
//! keys, menus, buttons, pointer --Command--> an observer per feature --> resources --read only--> panels, canvas, shader
//! ```
//!
//! Each module imports only from the rows before its own:
//!
//! | Module | Its job |
//! |---|---|
//! | `features` | The state, and all that changes it |
//! | `command` | The table of what a user can do, and the queue of what they asked for |
//! | `widgets` | The look of the interface, and controls that send commands |
//! | `panels`, `canvas` | The controls, and the pointer and the marks on the picture |
//! | `surface` | The shader under them |
//! | `interface` | Their order in a frame |
//! | `pace` | When a frame is drawn |
//! | `shell`, `start` | Putting it together, and the state that it starts in |
//! | `desktop`, `page` | Running it in a window of its own, or in a browser |

mod canvas;
mod command;
#[cfg(not(target_arch = "wasm32"))]
mod desktop;
mod features;
mod interface;
mod pace;
#[cfg(target_arch = "wasm32")]
pub(crate) mod page;
mod panels;
mod shell;
mod start;
mod surface;
#[cfg(test)]
mod tests;
mod widgets;

#[cfg(not(target_arch = "wasm32"))]
pub(crate) use {
    desktop::{
        console,
        launch::{Options, run},
    },
    features::files::{Document, is_link},
    start::Start,
};
