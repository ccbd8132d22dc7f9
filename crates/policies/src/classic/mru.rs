//! MRU: in a loop, the page just used is the one that will be needed last.

use crate::{Access, Entry, Family, Frames, ListView, Page, Policy, Standing};

pub(super) fn entry() -> Entry {
    Entry::new("mru", Family::Classic, |_| Mru::default())
        .summary("Evicts the most recently used page")
        .source(Standing::Exact, "Chou and DeWitt, VLDB 1985")
}

/// Every eviction is followed by an admission, so no page but the latest is ever a candidate.
#[derive(Default)]
struct Mru {
    latest: Page,
}

impl Policy for Mru {
    fn hit(&mut self, access: Access, _: &Frames) {
        self.latest = access.page;
    }

    fn admit(&mut self, access: Access, _: &Frames) {
        self.latest = access.page;
    }

    fn evict(&mut self, _: Access, _: &Frames) -> Page {
        self.latest
    }

    fn lists(&self) -> Vec<ListView> {
        vec![ListView::new("latest", [self.latest])]
    }
}
