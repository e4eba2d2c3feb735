//! Animated GIFs.

use std::{
    f64::consts::TAU,
    io::{self, Write},
};

use glam::DQuat;

use super::{Drawing, Look, Walk};

/// A whole GIF takes about this long, and a still frame is held, in hundredths of a second.
const DURATION: usize = 700;
const HOLD: u16 = 250;

/// What changes from one frame to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Motion {
    /// The discs park
    #[default]
    Run,
    /// The solid turns once
    Turn,
    /// The tile is glued up
    Glue,
    /// A figure walks round the selected region
    Walk,
}

impl Motion {
    /// The discs shown and the look after `step` of `steps`.
    fn frame(self, step: usize, steps: usize, shown: usize, look: &Look) -> (usize, Look) {
        let (mut look, share) = (look.clone(), step as f64 / steps.max(1) as f64);
        match self {
            Self::Run => return (shown * step / steps.max(1), look),
            // The frame after the last is the first.
            Self::Turn => {
                look.solid.turn = DQuat::from_rotation_y(TAU * step as f64 / (steps + 1) as f64) * look.solid.turn
            }
            Self::Glue => look.solid.glued = share,
            Self::Walk => look.walk = Some(Walk { share, ..look.walk.unwrap_or_default() }),
        }
        (shown, look)
    }
}

/// Writes at most `frames` pictures. `go_on` is told the share done, and can give up.
pub(crate) fn write_gif(
    (motion, frames): (Motion, usize),
    (shown, look): (usize, &Look),
    draw: impl Fn(usize, &Look) -> Drawing,
    go_on: &mut dyn FnMut(f64) -> bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let failed = |error| match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    };
    let steps = (frames.max(2) - 1).min(if motion == Motion::Run { shown } else { usize::MAX });
    let [width, height] = draw(0, look).size.map(|side| side as u16);
    let mut encoder = gif::Encoder::new(out, width, height, &[]).map_err(failed)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
    let mut before: Vec<u8> = Vec::new();
    for step in 0..=steps {
        if !go_on(step as f64 / (steps + 1) as f64) {
            return Err(io::Error::other("it was cancelled"));
        }
        let (shown, look) = motion.frame(step, steps, shown, look);
        let pixels = draw(shown, &look).rasterise()?.take();
        // Pixels that have not changed are left transparent, which keeps the file small.
        let mut changes = pixels.clone();
        for (pixel, _) in changes.chunks_exact_mut(4).zip(before.chunks_exact(4)).filter(|(now, then)| now == then) {
            pixel.fill(0);
        }
        before = pixels;
        let mut frame = gif::Frame::from_rgba_speed(width, height, &mut changes, 4);
        frame.delay =
            if step == steps && motion != Motion::Turn { HOLD } else { (DURATION / steps).clamp(4, 80) as u16 };
        frame.dispose = gif::DisposalMethod::Keep;
        encoder.write_frame(&frame).map_err(failed)?;
    }
    encoder.into_inner().map(drop).map_err(failed)
}
