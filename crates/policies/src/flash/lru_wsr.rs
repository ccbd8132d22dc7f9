//! LRU-WSR: a dirty page at the old end of the LRU list gets one more round before it is written.

use crate::structures::Links;
use crate::{Access, Entry, Family, Frames, ListView, Page, Policy, Standing};

pub(super) fn entry() -> Entry {
    Entry::new("lru-wsr", Family::Flash, |setup| LruWsr { cold: Links::new(setup.pages(), 1) })
        .summary("LRU with a second chance for dirty pages")
        .source(
            Standing::Exact,
            "Jung, Shim, Park, Kang and Cha, IEEE Transactions on Consumer Electronics, 2008",
        )
}

const RECENCY: usize = 0;

struct LruWsr {
    /// The LRU list, with each page's cold flag.
    cold: Links<bool>,
}

impl Policy for LruWsr {
    #[inline(always)]
    fn hit(&mut self, access: Access, _: &Frames) {
        self.cold[access.page] = false;
        self.cold.move_to(RECENCY, access.page);
    }

    #[inline(always)]
    fn admit(&mut self, access: Access, _: &Frames) {
        self.cold[access.page] = false;
        self.cold.append(RECENCY, access.page);
    }

    #[inline(always)]
    fn evict(&mut self, _: Access, frames: &Frames) -> Page {
        loop {
            let page = self.cold.pop_oldest(RECENCY);
            if !frames.is_dirty(page) | self.cold[page] {
                return page;
            }
            self.cold[page] = true;
            self.cold.append(RECENCY, page);
        }
    }

    fn prefetch(&self, page: Page) {
        self.cold.prefetch(page);
    }

    fn lists(&self) -> Vec<ListView> {
        vec![ListView::new("LRU", self.cold.iter(RECENCY)).flag("cold", |page| self.cold[page])]
    }
}
