//! CLOCK-Pro, with a queue for each hand.

use std::collections::{BTreeMap, BTreeSet};

use super::buffer::Buffer;
use super::list::List;
use super::{Case, Outcome};

pub(crate) fn clock_pro(case: &Case) -> Outcome {
    let mut buffer = Buffer::new(case);
    let mut clock = ClockPro { size: case.size, cold_target: 1, ..ClockPro::default() };
    let mut has_evicted = false;
    for request in case.requests {
        let access = buffer.access(request);
        if access.hit {
            clock.bits.insert(access.page);
            continue;
        }
        if access.needs_room {
            buffer.evict(clock.run_cold_hand());
            clock.run_test_hand();
            has_evicted = true;
        }
        if clock.ghosts.remove(&access.page) {
            clock.promote(access.page);
        } else if !has_evicted && clock.hot.len() < clock.hot_limit() {
            clock.append_hot(access.page);
        } else {
            clock.append_cold_on_test(access.page);
        }
    }
    buffer.outcome()
}

#[derive(Default)]
struct ClockPro {
    size: usize,
    cold_target: usize,
    hot: List,
    cold: List,
    /// Pages on test, resident or not, in the order that their tests began.
    tests: List,
    ghosts: BTreeSet<u64>,
    bits: BTreeSet<u64>,
    /// When each page was last appended to `hot` or `tests`. One request can append several, so
    /// these are counted in appends and not in requests.
    stamps: BTreeMap<u64, u64>,
    appends: u64,
}

impl ClockPro {
    fn hot_limit(&self) -> usize {
        self.size - self.cold_target
    }

    fn raise_target(&mut self) {
        self.cold_target = (self.cold_target + 1).min(self.size - 1).max(1);
    }

    fn lower_target(&mut self) {
        self.cold_target = (self.cold_target - 1).max(1);
    }

    fn stamp(&mut self, page: u64) {
        self.appends += 1;
        self.stamps.insert(page, self.appends);
    }

    fn append_hot(&mut self, page: u64) {
        self.hot.append(page);
        self.stamp(page);
    }

    fn append_cold_on_test(&mut self, page: u64) {
        self.cold.append(page);
        self.tests.append(page);
        self.stamp(page);
    }

    /// Returns the victim.
    fn run_cold_hand(&mut self) -> u64 {
        loop {
            let page = self.cold.take_oldest();
            let on_test = self.tests.contains(&page);
            if !self.bits.remove(&page) {
                if on_test {
                    self.ghosts.insert(page);
                }
                return page;
            }
            if on_test {
                self.promote(page);
            } else {
                self.append_cold_on_test(page);
            }
        }
    }

    fn promote(&mut self, page: u64) {
        self.tests.remove(page);
        self.raise_target();
        self.append_hot(page);
        while self.hot.len() > self.hot_limit() {
            self.step_hot_hand();
        }
    }

    fn step_hot_hand(&mut self) {
        let page = self.hot.take_oldest();
        if self.bits.remove(&page) {
            self.append_hot(page);
        } else {
            self.cold.append(page);
        }
        while let (Some(tested), Some(hot)) = (self.tests.first(), self.hot.first())
            && self.stamps[tested] < self.stamps[hot]
        {
            self.expire_oldest_test();
        }
    }

    fn run_test_hand(&mut self) {
        while self.ghosts.len() > self.size {
            self.expire_oldest_test();
        }
    }

    fn expire_oldest_test(&mut self) {
        let page = self.tests.take_oldest();
        self.ghosts.remove(&page);
        if self.bits.contains(&page) {
            self.raise_target();
        } else {
            self.lower_target();
        }
    }
}
