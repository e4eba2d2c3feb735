//! One step of the process, from each source of candidates.

use rand::RngExt;
use rand_distr::Exp1;

use super::{Parking, Source};
use crate::{
    geometry::Point,
    parking::{Arrival, Event, Stage, Switch, sieve::Sifted},
};

impl Parking {
    /// Does one bounded piece of work: at most one attempt.
    #[inline]
    pub(crate) fn step(&mut self) -> Event {
        match &mut self.source {
            Source::CoarseDisc(_) => self.coarse_step(),
            Source::Sieve => self.sieve_step(),
            Source::Exhausted => Event::Complete,
            Source::Cover(cover) => {
                if cover.prepare() {
                    return Event::Working;
                }
                let area = cover.area();
                if area == 0.0 {
                    return self.conclude();
                }
                let Some(draw) = cover.draw(&mut self.rng) else { return Event::Working };
                // One attempt on this area stands for many on the whole tile: it waits as long as they would.
                self.time += self.rng.sample::<f64, _>(Exp1) * self.share * self.grid.tile.area / area;
                self.patch = draw.patch;
                self.fine_attempt(draw.candidate, draw.hit)
            }
        }
    }

    fn coarse_step(&mut self) -> Event {
        let patience = match self.switch {
            Switch::After(count) => count,
            Switch::Auto => 8,
            Switch::Never => u64::MAX,
        };
        if self.streak >= patience {
            (self.stage, self.source) = (Stage::Fine, self.new_cover());
            return Event::Switched;
        }
        let tile = &self.grid.tile;
        let Source::CoarseDisc(ahead) = &mut self.source else { return Event::Working };
        if ahead.is_empty() {
            ahead.extend((0..if self.grid.is_large() { 256 } else { 8 }).map(|_| match self.coarse_chord2 {
                Some(chord2) => tile.curvature.sample_disc(chord2, &mut self.rng),
                None => tile.sample(&mut self.rng),
            }));
            if self.grid.is_large() {
                let cells: Vec<_> = ahead
                    .iter()
                    .filter(|&&p| tile.contains(p))
                    .map(|&p| self.grid.lattice.cell(self.grid.lattice.spot(p)))
                    .collect();
                self.grid.warm(cells.into_iter(), 0);
            }
        }
        let Some(candidate) = ahead.pop() else { return Event::Working };
        if !tile.contains(candidate) {
            return Event::Outside(candidate);
        }
        self.time += self.share;
        match self.grid.blocker(candidate) {
            Some(site) => self.reject(Event::Blocked { candidate, site }),
            None => self.park(candidate, candidate),
        }
    }

    fn fine_attempt(&mut self, candidate: Point, hit: bool) -> Event {
        if !hit {
            return self.reject(Event::Missed(candidate));
        }
        let tile = &self.grid.tile;
        let centre = tile.confine(tile.fold(tile.curvature.settle(candidate)));
        // The regions already vouch for the point. This check does not rely on them.
        let overlaps = |&site: &u32| {
            tile.curvature.distance(centre, self.grid.site(site).1) < 2.0 * self.tile_radius - tile.tolerance
        };
        if let Some(site) = self.grid.blocker(centre).filter(overlaps) {
            return self.reject(Event::Blocked { candidate: centre, site });
        }
        if let Source::Cover(cover) = &mut self.source {
            cover.add(centre);
        }
        self.park(candidate, centre)
    }

    #[inline]
    fn sieve_step(&mut self) -> Event {
        let Some(sieve) = &mut self.sieve else { return self.conclude() };
        match sieve.next(&self.grid, &mut self.rng) {
            Sifted::Working(blocked) => {
                self.attempts += blocked;
                Event::Working
            }
            Sifted::Dart(spot, time, first) => {
                self.time = time;
                let candidate = self.grid.lattice.point(spot);
                match self.grid.blocking_site(spot, first) {
                    Some(site) => self.reject(Event::Blocked { candidate, site }),
                    None => self.park(candidate, candidate),
                }
            }
            Sifted::Refining => {
                self.stage = Stage::Fine;
                Event::Switched
            }
            Sifted::Empty => self.conclude(),
            Sifted::Stuck(time) => {
                (self.time, self.source) = (time, self.new_cover());
                Event::Working
            }
        }
    }

    #[inline]
    fn reject(&mut self, event: Event) -> Event {
        self.attempts += 1;
        self.streak += 1;
        event
    }

    #[inline]
    fn park(&mut self, candidate: Point, centre: Point) -> Event {
        self.attempts += 1;
        self.streak = 0;
        self.grid.insert(self.centres.len(), centre);
        self.centres.push(centre);
        self.arrivals.push(Arrival::new(self.stage, self.time, self.attempts));
        Event::Parked(candidate)
    }
}
