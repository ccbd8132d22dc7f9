//! Which pages are resident and dirty, and the record of what each request did.

use std::collections::BTreeMap;

use super::{Case, Outcome, Request, Step};

/// A request as a policy sees it.
#[derive(Clone, Copy)]
pub struct Access {
    pub page: u64,
    pub write: bool,
    /// The number of the request, from 1.
    pub now: usize,
    pub hit: bool,
    /// A fault that found the buffer full.
    pub needs_room: bool,
}

pub struct Buffer {
    size: usize,
    /// Every resident page, and whether it is dirty.
    resident: BTreeMap<u64, bool>,
    steps: Vec<Step>,
}

impl Buffer {
    pub fn new(case: &Case) -> Self {
        Self {
            size: case.size,
            resident: BTreeMap::new(),
            steps: Vec::new(),
        }
    }

    /// Starts a request. Its page is resident from here on, so the buffer may be one page over
    /// until the model evicts.
    pub fn access(&mut self, request: &Request) -> Access {
        self.assert_fits();
        let hit = self.resident.contains_key(&request.page);
        *self.resident.entry(request.page).or_default() |= request.write;
        self.steps.push(Step {
            hit,
            victims: Vec::new(),
        });
        Access {
            page: request.page,
            write: request.write,
            now: self.steps.len(),
            hit,
            needs_room: self.resident.len() > self.size,
        }
    }

    pub fn evict(&mut self, page: u64) {
        let dirty = self.resident.remove(&page).expect("a resident victim");
        let step = self.steps.last_mut().expect("a request being served");
        step.victims.push((page, dirty));
    }

    pub fn is_dirty(&self, page: u64) -> bool {
        self.resident[&page]
    }

    pub fn is_full(&self) -> bool {
        self.resident.len() >= self.size
    }

    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub fn outcome(self) -> Outcome {
        self.assert_fits();
        Outcome {
            steps: self.steps,
            ..Outcome::default()
        }
    }

    fn assert_fits(&self) {
        assert!(self.resident.len() <= self.size, "the buffer is overfull");
    }
}

pub fn dirty_evictions(steps: &[Step]) -> usize {
    let victims = steps.iter().flat_map(|step| &step.victims);
    victims.filter(|&&(_, dirty)| dirty).count()
}
