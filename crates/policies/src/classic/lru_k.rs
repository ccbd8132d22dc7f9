//! LRU-K: judge a page by its k-th latest reference, so that one stray request does not make it
//! look popular. A burst of correlated requests counts as one reference.

use crate::structures::Heap;
use crate::{Access, Entry, Family, Frames, ListView, Lists, Page, Param, Policy, Setup, Standing};

pub(super) fn entry() -> Entry {
    Entry::new("lru-k", Family::Classic, LruK::new)
        .summary("Evicts the page whose k-th latest reference is oldest")
        .source(Standing::Described, "O'Neil, O'Neil and Weikum, SIGMOD 1993")
        .param(Param::integer("k", "2", 1..=32, "references remembered for each page"))
        .param(Param::integer(
            "correlated",
            "0",
            0..=u32::MAX as u64,
            "requests within which a repeat belongs to the same burst",
        ))
}

const IN_BURST: usize = 0;

struct LruK {
    k: usize,
    correlated: u32,
    /// For each page, the times of its last `k` references, newest first; 0 for none.
    history: Vec<u32>,
    /// Pages that may still be in a burst, in LRU order, and every page's last request time.
    recent: Lists<1, u32>,
    /// The other resident pages, by k-th reference and then by last request.
    candidates: Heap<(u32, u32)>,
}

impl LruK {
    fn new(setup: &Setup) -> Self {
        let k = setup.integer("k") as usize;
        Self {
            k,
            correlated: setup.integer("correlated") as u32,
            history: vec![0; setup.pages() * k],
            recent: Lists::new(setup.pages()),
            candidates: Heap::new(setup.pages(), setup.most_resident()),
        }
    }

    fn history(&mut self, page: Page) -> &mut [u32] {
        &mut self.history[page.index() * self.k..][..self.k]
    }

    fn record(&mut self, access: Access, burst: u32) {
        let history = self.history(access.page);
        for at in (1..history.len()).rev() {
            history[at] = if history[at - 1] == 0 { 0 } else { history[at - 1] + burst };
        }
        history[0] = access.time;
    }

    fn touch(&mut self, access: Access) {
        self.recent[access.page] = access.time;
        self.recent.append(IN_BURST, access.page);
    }

    fn kth_reference(&self, page: Page) -> u32 {
        self.history[(page.index() + 1) * self.k - 1]
    }
}

impl Policy for LruK {
    fn hit(&mut self, access: Access, _: &Frames) {
        let last = self.recent[access.page];
        if access.time - last > self.correlated {
            let burst = last - self.history(access.page)[0];
            self.record(access, burst);
        }
        self.candidates.remove(access.page);
        self.touch(access);
    }

    fn admit(&mut self, access: Access, _: &Frames) {
        self.record(access, 0);
        self.touch(access);
    }

    fn evict(&mut self, incoming: Access, _: &Frames) -> Page {
        while let Some(page) = self.recent.oldest(IN_BURST)
            && incoming.time - self.recent[page] > self.correlated
        {
            self.recent.remove(page);
            self.candidates.set(page, (self.kth_reference(page), self.recent[page]));
        }
        self.candidates.pop_lowest().unwrap_or_else(|| self.recent.pop_oldest(IN_BURST))
    }

    fn prefetch(&self, page: Page) {
        self.recent.prefetch(page);
        self.candidates.prefetch(page);
    }

    fn lists(&self) -> Vec<ListView> {
        let mut pages: Vec<_> =
            self.candidates.sorted().chain(self.recent.iter(IN_BURST)).collect();
        pages.sort_by_key(|&page| (self.kth_reference(page), self.recent[page]));
        vec![
            ListView::new("by k-th reference", pages)
                .note(|page| self.kth_reference(page).to_string()),
        ]
    }
}
