//! Policies that try new pages in a FIFO queue and remember those that failed.

use std::collections::BTreeMap;

use super::buffer::Buffer;
use super::list::List;
use super::{Case, Outcome};

pub(crate) fn two_q(case: &Case) -> Outcome {
    let kin = case.part("kin");
    let kout = case.amount("kout").max(1);
    let mut buffer = Buffer::new(case);
    let mut a1_in = List::default();
    let mut a1_out = List::default();
    let mut am = List::default();
    for request in case.requests {
        let access = buffer.access(request);
        if access.hit {
            if am.contains(&access.page) {
                am.append(access.page);
            }
            continue;
        }
        let had_ghost = a1_out.remove(access.page);
        if access.needs_room {
            if a1_in.len() > kin || am.is_empty() {
                let victim = a1_in.take_oldest();
                a1_out.append(victim);
                a1_out.keep_newest(kout);
                buffer.evict(victim);
            } else {
                buffer.evict(am.take_oldest());
            }
        }
        if had_ghost {
            am.append(access.page);
        } else {
            a1_in.append(access.page);
        }
    }
    buffer.outcome()
}

pub(crate) fn s3_fifo(case: &Case) -> Outcome {
    let mut buffer = Buffer::new(case);
    let mut queues = S3Fifo {
        small_target: case.part("small").max(1),
        ghost_limit: (case.size * 90 / 100).max(1),
        ..S3Fifo::default()
    };
    for request in case.requests {
        let access = buffer.access(request);
        if access.hit {
            let count = queues.counts[&access.page];
            queues.counts.insert(access.page, (count + 1).min(3));
            continue;
        }
        if access.needs_room {
            let victim = queues.take_from_small();
            buffer.evict(victim.unwrap_or_else(|| queues.take_from_main()));
        }
        if queues.ghosts.remove(access.page) {
            queues.main.append(access.page);
        } else {
            queues.small.append(access.page);
        }
        queues.counts.insert(access.page, 0);
    }
    buffer.outcome()
}

#[derive(Default)]
struct S3Fifo {
    small_target: usize,
    ghost_limit: usize,
    small: List,
    main: List,
    ghosts: List,
    counts: BTreeMap<u64, u8>,
}

impl S3Fifo {
    /// Finds no victim if the small queue is too short or runs out.
    fn take_from_small(&mut self) -> Option<u64> {
        if self.small.len() < self.small_target && !self.main.is_empty() {
            return None;
        }
        while !self.small.is_empty() {
            let page = self.small.take_oldest();
            if self.counts[&page] < 2 {
                self.ghosts.append(page);
                self.ghosts.keep_newest(self.ghost_limit);
                return Some(page);
            }
            self.counts.insert(page, 0);
            self.main.append(page);
        }
        None
    }

    fn take_from_main(&mut self) -> u64 {
        loop {
            let page = self.main.take_oldest();
            if self.counts[&page] == 0 {
                return page;
            }
            self.counts.insert(page, self.counts[&page] - 1);
            self.main.append(page);
        }
    }
}
