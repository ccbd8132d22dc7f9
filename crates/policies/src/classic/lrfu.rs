//! LRFU: every reference adds to a value that decays, which spans the range from LFU to LRU.
//!
//! All values decay alike, so their order changes only on a request. A page is therefore keyed by
//! the logarithm of its value as seen from time 0, which never has to be updated.

use crate::structures::{Heap, PageMap};
use crate::{Access, Entry, Family, Frames, ListView, Page, Param, Policy, Setup, Standing};

pub(super) fn entry() -> Entry {
    Entry::new("lrfu", Family::Classic, Lrfu::new)
        .summary("Weighs recency against frequency by a decaying count")
        .source(Standing::Described, "Lee, Choi, Kim, Noh, Min, Cho and Kim, SIGMETRICS 1999")
        .param(Param::real(
            "lambda",
            "0.001",
            0.0..=1.0,
            "the rate of decay: 0 is lfu and 1 is lru",
        ))
}

struct Lrfu {
    lambda: f64,
    /// Each page's value at its last request, and that request's time.
    values: PageMap<(f64, u32)>,
    /// Keys are never negative, so their bits sort as they do.
    order: Heap<(u64, u32)>,
}

impl Lrfu {
    fn new(setup: &Setup) -> Self {
        Self {
            lambda: setup.real("lambda"),
            values: PageMap::new(setup.pages(), (0.0, 0)),
            order: Heap::new(setup.pages(), setup.most_resident()),
        }
    }

    fn set(&mut self, access: Access, value: f64) {
        self.values[access.page] = (value, access.time);
        let key = libm::log2(value) + self.lambda * f64::from(access.time);
        self.order.set(access.page, (key.to_bits(), access.time));
    }
}

impl Policy for Lrfu {
    fn hit(&mut self, access: Access, _: &Frames) {
        let (value, then) = self.values[access.page];
        self.set(access, value * libm::exp2(-self.lambda * f64::from(access.time - then)) + 1.0);
    }

    fn admit(&mut self, access: Access, _: &Frames) {
        self.set(access, 1.0);
    }

    fn evict(&mut self, _: Access, _: &Frames) -> Page {
        self.order.pop_lowest().expect("the buffer is full")
    }

    fn prefetch(&self, page: Page) {
        self.values.prefetch(page);
        self.order.prefetch(page);
    }

    fn lists(&self) -> Vec<ListView> {
        vec![
            ListView::new("by value", self.order.sorted())
                .note(|page| format!("{:.2}", self.values[page].0)),
        ]
    }
}
