//! Chooses how sharply the picture is painted: less while it moves too slowly, and fully once it rests.

/// A moving picture should take at most this many seconds a frame. It is a little over a thirtieth, which is what a
/// monitor of 30 or 60 Hz makes of any frame that is just quick enough.
const LONGEST_FRAME: f64 = 0.035;
/// A frame of fewer seconds than this has time to spare, and a slower one is steered towards `AIMED_FRAME`.
const QUICK_FRAME: f64 = 0.024;
const AIMED_FRAME: f64 = 0.030;
/// Drawing that takes no longer than this may be only the wait for the monitor, which fewer pixels would not shorten.
const WAIT_FOR_MONITOR: f64 = 0.017;
/// The scale changes by no more than these factors in one frame.
const STEEPEST_FALL: f64 = 0.5;
const STEEPEST_RISE: f64 = 1.1;
/// A moving picture keeps at least this many pixels to a point of the interface.
const LEAST_PIXELS_PER_POINT: f64 = 0.25;
/// The picture starts to move when it changes within this many seconds of its last frame, and rests after this many
/// without a change. The gap between the two keeps slow, steady changes from flickering between sharp and soft.
const START_OF_MOTION: f64 = 0.05;
const START_OF_REST: f64 = 0.25;

/// How long a frame took, in seconds: in all, and for drawing and presenting alone.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FrameTime {
    pub whole: f64,
    pub drawing: f64,
}

#[derive(Debug)]
pub(super) struct Resolution {
    /// A moving picture has this share of the screen's pixels along each side. It is kept for the next motion.
    moving_scale: f64,
    is_moving: bool,
    /// The picture was painted in the last frame if this is `None`, and has else been still for these seconds since.
    still_for: Option<f64>,
}

impl Default for Resolution {
    fn default() -> Self {
        Self { moving_scale: 1.0, is_moving: false, still_for: Some(f64::INFINITY) }
    }
}

impl Resolution {
    /// Says whether frames must keep coming, so that a slow one can be timed or a soft picture be sharpened.
    pub fn needs_frames(&self) -> bool {
        self.is_moving || self.still_for.is_none()
    }

    /// Takes in the time of the last frame, and returns the scale for this one. While the picture has not changed and is
    /// not yet at rest, there is none, and the picture stays as it is.
    pub fn scale(&mut self, has_changed: bool, last: FrameTime, pixels_per_point: f64) -> Option<f64> {
        if self.still_for.is_none() && (self.is_moving || self.moving_scale == 1.0) {
            self.learn_from(last, pixels_per_point);
        }
        let still_for = self.still_for.map_or(0.0, |seconds| seconds + last.whole);
        self.still_for = (!has_changed).then_some(still_for);
        self.is_moving =
            still_for < if self.is_moving { START_OF_REST } else { f64::from(has_changed) * START_OF_MOTION };
        if self.is_moving { has_changed.then_some(self.moving_scale) } else { Some(1.0) }
    }

    fn learn_from(&mut self, FrameTime { whole, drawing }: FrameTime, pixels_per_point: f64) {
        // The cost of painting goes with the square of the scale.
        let factor = match (AIMED_FRAME / whole).sqrt() {
            factor if whole > LONGEST_FRAME && drawing > WAIT_FOR_MONITOR => factor.max(STEEPEST_FALL),
            _ if whole < QUICK_FRAME || drawing < WAIT_FOR_MONITOR / 2.0 => STEEPEST_RISE,
            _ => 1.0,
        };
        self.moving_scale = (self.moving_scale * factor).max(LEAST_PIXELS_PER_POINT / pixels_per_point).min(1.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A machine whose frames take some seconds of thinking, and some of painting at full resolution, on a monitor.
    struct Machine {
        thinking: f64,
        painting: f64,
        hertz: f64,
        resolution: Resolution,
        last: FrameTime,
        scale: f64,
    }

    impl Machine {
        fn new(thinking: f64, painting: f64, hertz: f64) -> Self {
            Self {
                thinking,
                painting,
                hertz,
                resolution: Resolution::default(),
                last: FrameTime::default(),
                scale: 1.0,
            }
        }

        fn frame(&mut self, has_changed: bool) {
            let scale =
                self.resolution.scale(has_changed, self.last, 2.0).filter(|&scale| has_changed || scale != self.scale);
            self.scale = scale.unwrap_or(self.scale);
            let busy = self.thinking + scale.map_or(0.0, |scale| self.painting * scale * scale);
            let whole = (busy * self.hertz).ceil() / self.hertz;
            self.last = FrameTime { whole, drawing: whole - self.thinking };
        }
    }

    #[test]
    fn a_weak_gpu_holds_thirty_frames_a_second_with_no_fewer_pixels_than_it_must_and_is_sharp_at_rest() {
        for (painting, hertz) in
            [0.05, 0.2, 1.0].into_iter().flat_map(|cost| [30.0, 60.0, 144.0].map(|hertz| (cost, hertz)))
        {
            let mut machine = Machine::new(0.004, painting, hertz);
            (0..15).for_each(|_| machine.frame(true));
            for _ in 0..100 {
                machine.frame(true);
                assert!(machine.last.whole <= LONGEST_FRAME, "{painting} s at {hertz} Hz");
                assert!(painting * machine.scale.powi(2) > 0.01, "{painting} s at {hertz} Hz");
            }
            while machine.resolution.needs_frames() {
                machine.frame(false);
            }
            assert_eq!(machine.scale, 1.0);
        }
    }

    #[test]
    fn a_strong_gpu_stays_sharp_even_while_the_engine_takes_long() {
        for (thinking, hertz) in [(0.002, 30.0), (0.002, 144.0), (0.06, 60.0), (0.5, 60.0)] {
            let mut machine = Machine::new(thinking, 0.0, hertz);
            for _ in 0..100 {
                machine.frame(true);
                assert_eq!(machine.scale, 1.0, "{thinking} s at {hertz} Hz");
            }
        }
    }

    #[test]
    fn changes_that_are_far_apart_are_each_painted_sharp() {
        let mut machine = Machine::new(0.004, 0.1, 60.0);
        for frame in 0..200 {
            machine.frame(frame % 10 == 0);
            assert_eq!(machine.scale, 1.0);
        }
    }
}
