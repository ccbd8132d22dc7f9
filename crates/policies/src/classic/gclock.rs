//! GCLOCK: a clock whose pages survive as many passes of the hand as their count.

use crate::structures::{PageMap, Queue};
use crate::{Access, Entry, Family, Frames, ListView, Page, Param, Policy, Setup, Standing};

pub(super) fn entry() -> Entry {
    let new = |setup: &Setup| {
        Gclock::with_counts(setup, setup.integer("initial") as u8, setup.integer("weight") as u8)
    };
    Entry::new("gclock", Family::Classic, new)
        .summary("CLOCK with a count for each page in place of a bit")
        .source(Standing::Described, "Smith, ACM TODS, 1978")
        .param(Param::integer("weight", "2", 0..=255, "the count that a hit sets"))
        .param(Param::integer("initial", "1", 0..=255, "a new page's count"))
}

pub(super) struct Gclock {
    /// The hand is at the old end.
    ring: Queue,
    counts: PageMap<u8>,
    initial: u8,
    weight: u8,
}

impl Gclock {
    pub(super) fn with_counts(setup: &Setup, initial: u8, weight: u8) -> Self {
        Self {
            ring: Queue::new(setup.most_resident()),
            counts: PageMap::new(setup.pages(), 0),
            initial,
            weight,
        }
    }
}

impl Policy for Gclock {
    #[inline(always)]
    fn hit(&mut self, access: Access, _: &Frames) {
        self.counts[access.page] = self.weight;
    }

    #[inline(always)]
    fn admit(&mut self, access: Access, _: &Frames) {
        self.counts[access.page] = self.initial;
        self.ring.append(access.page);
    }

    #[inline(always)]
    fn evict(&mut self, _: Access, _: &Frames) -> Page {
        loop {
            let page = self.ring.pop_oldest();
            if self.counts[page] == 0 {
                return page;
            }
            self.counts[page] -= 1;
            self.ring.append(page);
        }
    }

    fn prefetch(&self, page: Page) {
        self.counts.prefetch(page);
    }

    fn lists(&self) -> Vec<ListView> {
        vec![ListView::new("clock", self.ring.iter()).note(|page| self.counts[page].to_string())]
    }
}
