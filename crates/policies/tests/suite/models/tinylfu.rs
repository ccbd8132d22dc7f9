//! W-TinyLFU and its count-min sketch.

use std::collections::BTreeMap;

use super::buffer::Buffer;
use super::list::List;
use super::{Case, Outcome};

pub(crate) fn w_tinylfu(case: &Case) -> Outcome {
    let window_limit = case.part("window").max(1);
    let protected_limit = (case.size - window_limit) * 80 / 100;
    let mut buffer = Buffer::new(case);
    let mut sketch = Sketch::new(case);
    let mut window = List::default();
    let mut probation = List::default();
    let mut protected = List::default();
    for request in case.requests {
        let access = buffer.access(request);
        if access.needs_room {
            let rivals = if probation.is_empty() { &mut protected } else { &mut probation };
            if !rivals.is_empty() && sketch.rating(window[0]) > sketch.rating(rivals[0]) {
                buffer.evict(rivals.take_oldest());
            } else {
                buffer.evict(window.take_oldest());
            }
        }
        if probation.remove(access.page) || protected.contains(&access.page) {
            protected.append(access.page);
        } else {
            window.append(access.page);
        }
        if let Some(page) = protected.take_overflow(protected_limit) {
            probation.append(page);
        }
        if let Some(page) = window.take_overflow(window_limit) {
            probation.append(page);
        }
        sketch.count(access.page);
        if access.now.is_multiple_of(10 * case.size) {
            sketch.halve();
        }
    }
    buffer.outcome()
}

const ROWS: usize = 4;

struct Sketch {
    rows: [Vec<u8>; ROWS],
    /// The trace's distinct pages, numbered from 1 in order of first request.
    ordinals: BTreeMap<u64, u64>,
}

impl Sketch {
    fn new(case: &Case) -> Self {
        let mut ordinals = BTreeMap::new();
        for request in case.requests {
            let next = ordinals.len() as u64 + 1;
            ordinals.entry(request.page).or_insert(next);
        }
        let wanted = 4 * case.size.min(ordinals.len());
        let width = wanted.max(16).next_power_of_two();
        Self { rows: std::array::from_fn(|_| vec![0; width]), ordinals }
    }

    fn column(&self, page: u64, row: usize) -> usize {
        let hash = splitmix64(self.ordinals[&page]).rotate_right(16 * row as u32);
        (hash % self.rows[row].len() as u64) as usize
    }

    fn rating(&self, page: u64) -> u8 {
        let counters = (0..ROWS).map(|row| self.rows[row][self.column(page, row)]);
        counters.min().unwrap()
    }

    fn count(&mut self, page: u64) {
        for row in 0..ROWS {
            let column = self.column(page, row);
            self.rows[row][column] = (self.rows[row][column] + 1).min(15);
        }
    }

    fn halve(&mut self) {
        for counter in self.rows.iter_mut().flatten() {
            *counter /= 2;
        }
    }
}

/// The generator's first output for this seed.
fn splitmix64(seed: u64) -> u64 {
    let x = seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}
