//! Early-eviction LRU.

use std::collections::BTreeSet;

use super::buffer::Buffer;
use super::list::List;
use super::{Case, Outcome};

pub(crate) fn eelru(case: &Case) -> Outcome {
    let mut buffer = Buffer::new(case);
    let mut histogram = Histogram::new(case.size);
    let mut all_pages = List::default();
    let mut resident = List::default();
    for request in case.requests {
        let access = buffer.access(request);
        if access.needs_room {
            let deepest = all_pages.depth(resident[0]).unwrap();
            buffer.evict(match histogram.best_points() {
                Some((early, late)) if deepest <= late => resident.take_at(resident.len() - early),
                _ => resident.take_oldest(),
            });
        }
        if let Some(depth) = all_pages.depth(access.page) {
            histogram.count(depth);
        }
        all_pages.append(access.page);
        resident.append(access.page);
    }
    buffer.outcome()
}

/// The requests at depths in (`after`, `through`].
struct Band {
    after: usize,
    through: usize,
    requests: u64,
}

struct Histogram {
    size: usize,
    early_points: Vec<usize>,
    late_points: Vec<usize>,
    bands: Vec<Band>,
    counted: usize,
}

impl Histogram {
    fn new(size: usize) -> Self {
        let early_points = Vec::from([40, 60, 80].map(|percent| (size * percent / 100).max(1)));
        let late_points: Vec<usize> =
            (1..=15).map(|k| size + k * size / 10).filter(|&late| late != size).collect();
        let mut points = BTreeSet::from([size]);
        points.extend(&early_points);
        points.extend(&late_points);
        let bands = points
            .iter()
            .zip(points.iter().skip(1))
            .map(|(&after, &through)| Band { after, through, requests: 0 })
            .collect();
        Self { size, early_points, late_points, bands, counted: 0 }
    }

    fn count(&mut self, depth: usize) {
        let mut bands = self.bands.iter_mut();
        let Some(band) = bands.find(|band| band.after < depth && depth <= band.through) else {
            return;
        };
        band.requests += 1;
        self.counted += 1;
        if self.counted.is_multiple_of(self.size) {
            for band in &mut self.bands {
                band.requests /= 2;
            }
        }
    }

    fn requests_between(&self, after: usize, through: usize) -> f64 {
        let bands = self.bands.iter();
        let inside = bands.filter(|band| after <= band.after && band.through <= through);
        inside.map(|band| band.requests).sum::<u64>() as f64
    }

    /// The early and late point with the best benefit, if that is positive.
    fn best_points(&self) -> Option<(usize, usize)> {
        let mut best = None;
        let mut best_benefit = 0.0;
        for &early in &self.early_points {
            for &late in &self.late_points {
                let gained = self.requests_between(early, late) * (self.size - early) as f64
                    / (late - early) as f64;
                let benefit = gained - self.requests_between(early, self.size);
                if benefit > best_benefit {
                    best = Some((early, late));
                    best_benefit = benefit;
                }
            }
        }
        best
    }
}
