//! ARC, and CAR, which replaces its LRU lists with clocks.

use std::collections::BTreeSet;

use super::buffer::Buffer;
use super::list::List;
use super::{Case, Outcome};

pub(crate) fn arc(case: &Case) -> Outcome {
    let mut buffer = Buffer::new(case);
    let mut lists = Lists::new(case.size);
    for request in case.requests {
        let access = buffer.access(request);
        let page = access.page;
        if access.hit {
            lists.t1.remove(page);
            lists.t2.append(page);
        } else if lists.has_ghost(page) {
            // Ghosts only exist once the buffer is full, so this fault always evicts.
            let was_in_b2 = lists.b2.contains(&page);
            lists.take_ghost_and_adapt(page);
            buffer.evict(lists.take_arc_victim(was_in_b2));
            lists.t2.append(page);
        } else {
            if lists.t1.len() == case.size {
                buffer.evict(lists.t1.take_oldest());
            } else if access.needs_room {
                lists.bound_ghosts();
                buffer.evict(lists.take_arc_victim(false));
            }
            lists.t1.append(page);
        }
    }
    buffer.outcome()
}

pub(crate) fn car(case: &Case) -> Outcome {
    let mut buffer = Buffer::new(case);
    let mut lists = Lists::new(case.size);
    let mut bits = BTreeSet::new();
    for request in case.requests {
        let access = buffer.access(request);
        let page = access.page;
        if access.hit {
            bits.insert(page);
            continue;
        }
        if access.needs_room {
            buffer.evict(lists.take_car_victim(&mut bits));
            if !lists.has_ghost(page) {
                lists.bound_ghosts();
            }
        }
        if lists.has_ghost(page) {
            lists.take_ghost_and_adapt(page);
            lists.t2.append(page);
        } else {
            lists.t1.append(page);
        }
    }
    buffer.outcome()
}

#[derive(Default)]
struct Lists {
    size: usize,
    t1_target: f64,
    t1: List,
    t2: List,
    b1: List,
    b2: List,
}

impl Lists {
    fn new(size: usize) -> Self {
        Self { size, ..Self::default() }
    }

    fn has_ghost(&self, page: u64) -> bool {
        self.b1.contains(&page) || self.b2.contains(&page)
    }

    fn take_ghost_and_adapt(&mut self, page: u64) {
        let (b1, b2) = (self.b1.len() as f64, self.b2.len() as f64);
        if self.b1.remove(page) {
            self.t1_target = (self.t1_target + (b2 / b1).max(1.0)).min(self.size as f64);
        } else {
            self.b2.remove(page);
            self.t1_target = (self.t1_target - (b1 / b2).max(1.0)).max(0.0);
        }
    }

    fn bound_ghosts(&mut self) {
        let seen_once = self.t1.len() + self.b1.len();
        let seen_again = self.t2.len() + self.b2.len();
        if seen_once == self.size {
            self.b1.take_oldest();
        } else if seen_once + seen_again == 2 * self.size {
            self.b2.take_oldest();
        }
    }

    fn take_arc_victim(&mut self, incoming_was_in_b2: bool) -> u64 {
        let length = self.t1.len() as f64;
        let too_long = length > self.t1_target || (incoming_was_in_b2 && length == self.t1_target);
        let (pages, ghosts) = if self.t2.is_empty() || (!self.t1.is_empty() && too_long) {
            (&mut self.t1, &mut self.b1)
        } else {
            (&mut self.t2, &mut self.b2)
        };
        let victim = pages.take_oldest();
        ghosts.append(victim);
        victim
    }

    fn take_car_victim(&mut self, bits: &mut BTreeSet<u64>) -> u64 {
        loop {
            let (page, ghosts) = if self.t1.len() as f64 >= self.t1_target.max(1.0) {
                (self.t1.take_oldest(), &mut self.b1)
            } else {
                (self.t2.take_oldest(), &mut self.b2)
            };
            if !bits.remove(&page) {
                ghosts.append(page);
                return page;
            }
            self.t2.append(page);
        }
    }
}
