//! LIRS, and LIRS-WSR, which favours dirty pages.

use std::collections::BTreeSet;

use super::buffer::Buffer;
use super::list::List;
use super::recency::lru;
use super::{Case, Outcome};

pub(crate) fn lirs(case: &Case) -> Outcome {
    if case.size == 1 {
        return lru(case);
    }
    let mut buffer = Buffer::new(case);
    let mut lirs = Lirs::new(case);
    let mut previous = None;
    for request in case.requests {
        let access = buffer.access(request);
        if previous == Some(access.page) {
            continue;
        }
        previous = Some(access.page);
        if access.needs_room {
            buffer.evict(lirs.queue.take_oldest());
        }
        let in_stack = lirs.stack.contains(&access.page);
        lirs.place(access.page, in_stack);
        if lirs.has_too_many_lir() {
            lirs.demote_bottom();
        }
    }
    buffer.outcome()
}

pub(crate) fn lirs_wsr(case: &Case) -> Outcome {
    if case.size == 1 {
        return lru(case);
    }
    let mut buffer = Buffer::new(case);
    let mut lirs = Lirs::new(case);
    let mut cold = BTreeSet::new();
    for request in case.requests {
        let access = buffer.access(request);
        if access.needs_room {
            buffer.evict(lirs.queue.take_oldest());
        }
        let in_stack = lirs.stack.contains(&access.page);
        if in_stack {
            cold.remove(&access.page);
        } else if !access.hit {
            cold.insert(access.page);
        }
        let write_fault = access.write && !access.hit;
        lirs.place(access.page, in_stack || write_fault);
        if lirs.has_too_many_lir() {
            while buffer.is_dirty(lirs.bottom()) && !cold.contains(&lirs.bottom()) {
                cold.insert(lirs.bottom());
                lirs.move_to_top(lirs.bottom());
            }
            lirs.demote_bottom();
        }
    }
    buffer.outcome()
}

struct Lirs {
    lir_limit: usize,
    lir: BTreeSet<u64>,
    /// Stack S, whose old end is the bottom.
    stack: List,
    /// Queue Q.
    queue: List,
}

impl Lirs {
    fn new(case: &Case) -> Self {
        // Victims come only from Q, so even a count of 0 must leave it a frame.
        let floor = if case.text("hir").ends_with('%') { 2 } else { 1 };
        let hir = case.amount("hir").max(floor).min(case.size - 1);
        Self {
            lir_limit: case.size - hir,
            lir: BTreeSet::new(),
            stack: List::default(),
            queue: List::default(),
        }
    }

    fn bottom(&self) -> u64 {
        self.stack[0]
    }

    fn has_too_many_lir(&self) -> bool {
        self.lir.len() > self.lir_limit
    }

    /// Files the requested page as LIR or in Q, and puts it on top of S.
    fn place(&mut self, page: u64, deserves_lir: bool) {
        if deserves_lir || self.lir.len() < self.lir_limit {
            self.lir.insert(page);
            self.queue.remove(page);
        } else {
            self.queue.append(page);
        }
        self.move_to_top(page);
    }

    fn move_to_top(&mut self, page: u64) {
        self.stack.append(page);
        self.prune();
    }

    fn demote_bottom(&mut self) {
        let page = self.stack.take_oldest();
        self.lir.remove(&page);
        self.queue.append(page);
        self.prune();
    }

    fn prune(&mut self) {
        while !self.lir.contains(&self.bottom()) {
            self.stack.take_oldest();
        }
    }
}
