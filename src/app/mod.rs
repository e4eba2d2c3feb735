//! The window.
//!
//! `state` holds what is going on, as ECS resources whose systems step the engine. `ui` and `canvas` show and change
//! that state in the egui pass, and `surface` then hands it to the shader, all within one frame.

mod canvas;
mod launch;
mod pace;
mod screenshot;
mod state;
mod surface;
mod ui;

pub(crate) use launch::run;
