//! EELRU: LRU, until many requests fall just beyond the buffer, as in a loop. Then it evicts some
//! pages early, so that others last long enough to be hit.

use crate::structures::RankedStack;
use crate::{Access, Entry, Family, Frames, ListView, Page, Policy, Setup, Standing};

pub(super) fn entry() -> Entry {
    Entry::new("eelru", Family::Classic, Eelru::new)
        .summary("LRU that evicts early when it sees a loop larger than the buffer")
        .source(Standing::Reconstructed, "Smaragdakis, Kaplan and Wilson, SIGMETRICS 1999")
}

/// `points` holds the early points, then the buffer size, then the late points.
const EARLY_POINTS: usize = 3;
const POINTS: usize = EARLY_POINTS + 1 + 15;

struct Eelru {
    /// Evicted pages included.
    all: RankedStack,
    resident: RankedStack,
    size: usize,
    points: [usize; POINTS],
    /// Requests at depths above the previous point, up to this one. The first stays 0.
    bands: [u64; POINTS],
    counted: usize,
}

impl Eelru {
    fn new(setup: &Setup) -> Self {
        let size = setup.size();
        let point = |at: usize| match at.checked_sub(EARLY_POINTS) {
            None => (size * (4 + 2 * at) / 10).max(1),
            Some(tenths) => size + size * tenths / 10,
        };
        Self {
            all: RankedStack::new(setup.pages(), setup.pages()),
            resident: RankedStack::new(setup.pages(), setup.most_resident()),
            size,
            points: std::array::from_fn(point),
            bands: [0; POINTS],
            counted: 0,
        }
    }

    fn count(&mut self, depth: usize) {
        let band = self.points.partition_point(|&point| point < depth);
        if (1..POINTS).contains(&band) {
            self.bands[band] += 1;
            self.counted += 1;
            if self.counted == self.size {
                self.counted = 0;
                self.bands = self.bands.map(|count| count / 2);
            }
        }
    }

    /// The early and late point that promise more hits than LRU, if any do.
    fn best_pair(&self) -> Option<(usize, usize)> {
        let (mut best, mut best_benefit) = (None, 0.0);
        for (at, &early) in self.points[..EARLY_POINTS].iter().enumerate() {
            let lru_hits: u64 = self.bands[at + 1..=EARLY_POINTS].iter().sum();
            let mut hits = lru_hits;
            for (&late, &band) in self.points.iter().zip(&self.bands).skip(EARLY_POINTS + 1) {
                hits += band;
                let benefit = hits as f64 * (self.size - early) as f64 / (late - early) as f64
                    - lru_hits as f64;
                if late > self.size && benefit > best_benefit {
                    (best, best_benefit) = (Some((early, late)), benefit);
                }
            }
        }
        best
    }
}

impl Policy for Eelru {
    fn hit(&mut self, Access { page, .. }: Access, _: &Frames) {
        if let Some(depth) = self.all.depth(page) {
            self.count(depth);
        }
        self.all.touch(page);
        self.resident.touch(page);
    }

    fn admit(&mut self, access: Access, frames: &Frames) {
        self.hit(access, frames);
    }

    fn evict(&mut self, _: Access, _: &Frames) -> Page {
        let least_recent = self.resident.at_depth(self.resident.len());
        let victim = match self.best_pair() {
            Some((early, late)) if self.all.depth(least_recent) <= Some(late) => {
                self.resident.at_depth(early)
            }
            _ => least_recent,
        };
        self.resident.remove(victim);
        victim
    }

    fn prefetch(&self, page: Page) {
        self.all.prefetch(page);
        self.resident.prefetch(page);
    }

    fn lists(&self) -> Vec<ListView> {
        let depth = |page| format!("depth {}", self.all.depth(page).unwrap_or(0));
        vec![ListView::new("LRU", self.resident.iter()).note(depth)]
    }
}
