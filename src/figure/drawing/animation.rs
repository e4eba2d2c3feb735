//! Animated GIFs.

use std::{
    f64::consts::TAU,
    io::{self, Write},
};

use color_quant::NeuQuant;
use glam::DQuat;
use rayon::prelude::*;
use resvg::tiny_skia::Pixmap;
use serde::{Deserialize, Serialize};

use crate::{
    figure::{Drawing, Look, Walk},
    progress::Progress,
};

/// A whole GIF takes about `DURATION`, and its last frame is held for `HOLD`. Both are in hundredths of a second.
const DURATION: usize = 700;
const HOLD: u16 = 250;
/// All frames share one palette. It is learnt from about `PIXELS_LEARNT` pixels, of the first frame and `FRAMES_LEARNT`
/// others.
const PIXELS_LEARNT: usize = 80_000;
const FRAMES_LEARNT: usize = 4;
/// The colours take all entries of the palette but the last, which is for pixels that have not changed.
const UNCHANGED: u8 = u8::MAX;
/// Each thread draws this many frames before they are all written out.
const FRAMES_PER_THREAD: usize = 5;

/// What changes from one frame to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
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
    /// The selected band leaves its surface for its paper shape, and a pen traces its edges
    Relax,
}

impl Motion {
    /// Returns how many discs are shown after `step` of `steps`, and the look then.
    fn frame(self, step: usize, steps: usize, shown: usize, look: &Look) -> (usize, Look) {
        let (mut look, share) = (look.clone(), step as f64 / steps.max(1) as f64);
        match self {
            Self::Run => return (shown * step / steps.max(1), look),
            // The turn stops one step short of a whole one, so that the loop has no repeated frame.
            Self::Turn => {
                look.solid.turn = DQuat::from_rotation_y(TAU * step as f64 / (steps + 1) as f64) * look.solid.turn
            }
            Self::Glue => look.solid.glued = share,
            Self::Relax => [look.solid.relaxed, look.traced] = [(2.0 * share).min(1.0), (2.0 * share - 1.0).max(0.0)],
            Self::Walk => look.walk = Some(Walk { share, ..look.walk.unwrap_or_default() }),
        }
        (shown, look)
    }
}

/// Writes a GIF of at most `frames` pictures. It fails if `progress` is cancelled.
pub(crate) fn write_gif(
    (motion, frames): (Motion, usize),
    (shown, look): (usize, &Look),
    draw: impl Fn(usize, &Look) -> Drawing + Sync,
    progress: &Progress,
    out: &mut dyn Write,
) -> io::Result<()> {
    let failed = |error| match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    };
    let steps = (frames.max(2) - 1).min(if motion == Motion::Run { shown } else { usize::MAX });
    let pixels_of = |step: usize| {
        let (shown, look) = motion.frame(step, steps, shown, look);
        draw(shown, &look).rasterise()
    };
    let learnt = (1..=FRAMES_LEARNT).into_par_iter().map(|part| pixels_of(steps * part / FRAMES_LEARNT));
    let learnt = learnt.chain([pixels_of(0)]).collect::<io::Result<Vec<_>>>()?;
    let [width, height] = [learnt[0].width(), learnt[0].height()].map(|side| side as u16);
    let palette = palette_for(&learnt);
    let colours = [palette.color_map_rgb(), vec![0; 3]].concat();
    let mut encoder = gif::Encoder::new(out, width, height, &colours).map_err(failed)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;

    let encode = |(&step, pair): (&usize, &[Vec<u8>])| {
        let mut frame = gif::Frame::from_indexed_pixels(width, height, changes(&pair[0], &pair[1]), Some(UNCHANGED));
        frame.delay =
            if step == steps && motion != Motion::Turn { HOLD } else { (DURATION / steps).clamp(4, 80) as u16 };
        frame.dispose = gif::DisposalMethod::Keep;
        frame.make_lzw_pre_encoded();
        frame
    };
    // `pictures` holds the last frame before a batch and then those of the batch, since each is written as its changes.
    let mut pictures = vec![Vec::new()];
    for batch in Vec::from_iter(0..=steps).chunks(FRAMES_PER_THREAD * rayon::current_num_threads()) {
        if !progress.go_on(batch[0] as f64 / (steps + 1) as f64) {
            return Err(io::Error::other("it was cancelled"));
        }
        let drawn = batch.par_iter().with_max_len(1).map(|&step| Ok(indexed(&pixels_of(step)?, &palette)));
        pictures.drain(..pictures.len() - 1);
        pictures.extend(drawn.collect::<io::Result<Vec<_>>>()?);
        let frames: Vec<_> = batch.par_iter().zip(pictures.par_windows(2)).map(encode).collect();
        frames.iter().try_for_each(|frame| encoder.write_lzw_pre_encoded_frame(frame)).map_err(failed)?;
    }
    encoder.into_inner().map(drop).map_err(failed)
}

fn palette_for(pictures: &[Pixmap]) -> NeuQuant {
    /// NeuQuant can skip no more pixels than this at a time.
    const MAX_STRIDE: usize = 30;
    let bytes: Vec<_> = pictures.iter().map(Pixmap::data).collect::<Vec<_>>().concat();
    let stride = (bytes.len() / 4 / PIXELS_LEARNT).clamp(1, MAX_STRIDE);
    NeuQuant::new(stride as i32, UNCHANGED.into(), &bytes)
}

fn indexed(picture: &Pixmap, palette: &NeuQuant) -> Vec<u8> {
    let (pixels, _) = picture.data().as_chunks::<4>();
    let run = |same: &[[u8; 4]]| std::iter::repeat_n(palette.index_of(&same[0]) as u8, same.len());
    pixels.chunk_by(|a, b| a == b).flat_map(run).collect()
}

/// Replaces the pixels that have not changed with [`UNCHANGED`], which keeps the file small.
fn changes(before: &[u8], now: &[u8]) -> Vec<u8> {
    now.iter()
        .enumerate()
        .map(|(pixel, &colour)| if before.get(pixel) == Some(&colour) { UNCHANGED } else { colour })
        .collect()
}
