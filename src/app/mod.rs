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
//! | `desktop` | What needs a real window |
//! | `graphics` | The graphics adapter, and its failures |
//! | `console` | Leaving the console on Windows |
//! | `start` | The state that the window starts in |
//! | `launch` | Putting it together |

mod canvas;
mod command;
pub(crate) mod console;
mod desktop;
mod features;
mod graphics;
mod interface;
mod launch;
mod panels;
mod start;
mod surface;
#[cfg(test)]
mod tests;
mod widgets;

pub(crate) use features::files::Document;
pub(crate) use launch::{Options, run};
pub(crate) use start::Start;
