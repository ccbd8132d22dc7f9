//! Which pages are resident and dirty, and the record of what each request did.

use std::collections::BTreeMap;

use super::{Case, Outcome, Request, Step};

/// A request as a policy sees it.
#[derive(Clone, Copy)]
pub(crate) struct Access {
    pub(crate) page: u64,
    pub(crate) write: bool,
    /// The number of the request, from 1.
    pub(crate) now: usize,
    pub(crate) hit: bool,
    /// A fault that found the buffer full.
    pub(crate) needs_room: bool,
}

pub(crate) struct Buffer {
    size: usize,
    /// Every resident page, and whether it is dirty.
    resident: BTreeMap<u64, bool>,
    steps: Vec<Step>,
}

impl Buffer {
    pub(crate) fn new(case: &Case) -> Self {
        Self { size: case.size, resident: BTreeMap::new(), steps: Vec::new() }
    }

    /// Starts a request. Its page is resident from here on, so the buffer may be one page over
    /// until the model evicts.
    pub(crate) fn access(&mut self, request: &Request) -> Access {
        self.assert_fits();
        let hit = self.resident.contains_key(&request.page);
        *self.resident.entry(request.page).or_default() |= request.write;
        self.steps.push(Step { hit, victims: Vec::new() });
        Access {
            page: request.page,
            write: request.write,
            now: self.steps.len(),
            hit,
            needs_room: self.resident.len() > self.size,
        }
    }

    pub(crate) fn evict(&mut self, page: u64) {
        let dirty = self.resident.remove(&page).expect("a resident victim");
        let step = self.steps.last_mut().expect("a request being served");
        step.victims.push((page, dirty));
    }

    pub(crate) fn is_dirty(&self, page: u64) -> bool {
        self.resident[&page]
    }

    pub(crate) fn is_full(&self) -> bool {
        self.resident.len() >= self.size
    }

    pub(crate) fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub(crate) fn outcome(self) -> Outcome {
        self.assert_fits();
        Outcome { steps: self.steps, ..Outcome::default() }
    }

    fn assert_fits(&self) {
        assert!(self.resident.len() <= self.size, "the buffer is overfull");
    }
}

pub(crate) fn dirty_evictions(steps: &[Step]) -> usize {
    let victims = steps.iter().flat_map(|step| &step.victims);
    victims.filter(|&&(_, dirty)| dirty).count()
}
