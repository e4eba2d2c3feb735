//! A run as an animated GIF.

use std::io::{self, Write};

use super::Drawing;

/// The whole run takes about this long, and the last frame is held, in hundredths of a second.
const DURATION: usize = 700;
const HOLD: u16 = 250;

/// Writes at most `frames` pictures from no disc to `discs`. `go_on` is told the share done, and can give up.
pub(crate) fn write_gif(
    discs: usize,
    frames: usize,
    draw: impl Fn(usize) -> Drawing,
    go_on: &mut dyn FnMut(f64) -> bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let failed = |error| match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    };
    let steps = discs.min(frames.max(2) - 1);
    let [width, height] = draw(0).size.map(|side| side as u16);
    let mut encoder = gif::Encoder::new(out, width, height, &[]).map_err(failed)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
    let mut before: Vec<u8> = Vec::new();
    for step in 0..=steps {
        if !go_on(step as f64 / (steps + 1) as f64) {
            return Err(io::Error::other("it was cancelled"));
        }
        let pixels = draw(discs * step / steps.max(1)).rasterise()?.take();
        // Pixels that have not changed are left transparent, which keeps the file small.
        let mut changes = pixels.clone();
        for (pixel, _) in changes.chunks_exact_mut(4).zip(before.chunks_exact(4)).filter(|(now, then)| now == then) {
            pixel.fill(0);
        }
        before = pixels;
        let mut frame = gif::Frame::from_rgba_speed(width, height, &mut changes, 4);
        frame.delay = if step == steps { HOLD } else { (DURATION / steps).clamp(4, 80) as u16 };
        frame.dispose = gif::DisposalMethod::Keep;
        encoder.write_frame(&frame).map_err(failed)?;
    }
    encoder.into_inner().map(drop).map_err(failed)
}
