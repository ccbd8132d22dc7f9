//! Policies that keep a single list and little else.

use std::collections::BTreeSet;

use super::buffer::Buffer;
use super::list::List;
use super::{Case, Outcome};

pub(crate) fn lru(case: &Case) -> Outcome {
    let mut buffer = Buffer::new(case);
    let mut order = List::default();
    for request in case.requests {
        if buffer.access(request).needs_room {
            buffer.evict(order.take_oldest());
        }
        order.append(request.page);
    }
    buffer.outcome()
}

pub(crate) fn mru(case: &Case) -> Outcome {
    let mut buffer = Buffer::new(case);
    let mut order = List::default();
    for request in case.requests {
        if buffer.access(request).needs_room {
            buffer.evict(order.take_newest());
        }
        order.append(request.page);
    }
    buffer.outcome()
}

pub(crate) fn fifo(case: &Case) -> Outcome {
    let mut buffer = Buffer::new(case);
    let mut queue = List::default();
    for request in case.requests {
        let access = buffer.access(request);
        if access.needs_room {
            buffer.evict(queue.take_oldest());
        }
        if !access.hit {
            queue.append(access.page);
        }
    }
    buffer.outcome()
}

pub(crate) fn nru(case: &Case) -> Outcome {
    let period = case.amount("period").max(1);
    let mut buffer = Buffer::new(case);
    let mut order = List::default();
    let mut referenced = BTreeSet::new();
    for request in case.requests {
        let access = buffer.access(request);
        if access.needs_room {
            let class = |page| (referenced.contains(&page), buffer.is_dirty(page));
            buffer.evict(order.take_lowest(class));
        }
        order.append(access.page);
        referenced.insert(access.page);
        if access.now.is_multiple_of(period) {
            referenced.clear();
        }
    }
    buffer.outcome()
}
