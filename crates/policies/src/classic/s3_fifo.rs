//! S3-FIFO: most pages are requested only once, so a small queue gets rid of them quickly.

use crate::structures::{PageMap, Queue};
use crate::{Access, Entry, Family, Frames, ListView, Lists, Page, Param, Policy, Setup, Standing};

pub(super) fn entry() -> Entry {
    Entry::new("s3-fifo", Family::Classic, S3Fifo::new)
        .summary("A small FIFO queue filters pages for a main one")
        .source(Standing::Described, "Yang, Zhang, Qiu, Yue and Rashmi, SOSP 2023")
        .param(Param::share("small", "10%", "the length of the small queue"))
}

const GHOSTS: usize = 0;
const HITS_TO_PROMOTE: u8 = 2;
const MOST_HITS: u8 = 3;

struct S3Fifo {
    small: Queue,
    main: Queue,
    ghosts: Lists<1>,
    hits: PageMap<u8>,
    small_size: usize,
    ghost_size: usize,
}

impl S3Fifo {
    fn new(setup: &Setup) -> Self {
        Self {
            small: Queue::new(setup.most_resident()),
            main: Queue::new(setup.most_resident()),
            ghosts: Lists::new(setup.pages()),
            hits: PageMap::new(setup.pages(), 0),
            small_size: setup.share("small").clamp(1, setup.size()),
            ghost_size: (setup.size() * 9 / 10).max(1),
        }
    }

    #[inline(always)]
    fn evict_small(&mut self) -> Option<Page> {
        while !self.small.is_empty() {
            let page = self.small.pop_oldest();
            if std::mem::take(&mut self.hits[page]) >= HITS_TO_PROMOTE {
                self.main.append(page);
                continue;
            }
            self.ghosts.append(GHOSTS, page);
            if self.ghosts.len(GHOSTS) > self.ghost_size {
                self.ghosts.pop_oldest(GHOSTS);
            }
            return Some(page);
        }
        None
    }

    #[inline(always)]
    fn evict_main(&mut self) -> Page {
        loop {
            let page = self.main.pop_oldest();
            if self.hits[page] == 0 {
                return page;
            }
            self.hits[page] -= 1;
            self.main.append(page);
        }
    }
}

impl Policy for S3Fifo {
    #[inline(always)]
    fn hit(&mut self, access: Access, _: &Frames) {
        self.hits[access.page] = MOST_HITS.min(self.hits[access.page] + 1);
    }

    #[inline(always)]
    fn admit(&mut self, access: Access, _: &Frames) {
        if self.ghosts.list_of(access.page).is_some() {
            self.ghosts.remove(access.page);
            self.main.append(access.page);
        } else {
            self.small.append(access.page);
        }
    }

    #[inline(always)]
    fn evict(&mut self, _: Access, _: &Frames) -> Page {
        if self.small.len() >= self.small_size
            && let Some(victim) = self.evict_small()
        {
            return victim;
        }
        self.evict_main()
    }

    fn prefetch(&self, page: Page) {
        self.ghosts.prefetch(page);
        self.hits.prefetch(page);
    }

    fn lists(&self) -> Vec<ListView> {
        let view = |name, queue: &Queue| {
            ListView::new(name, queue.iter()).note(|page| self.hits[page].to_string())
        };
        let [ghosts] = self.ghosts.views(["ghosts"]);
        vec![view("small", &self.small), view("main", &self.main), ghosts]
    }
}
