//! Hybrid-memory policies that keep one LRU list over both memories.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::buffer::Buffer;
use super::list::List;
use super::memory::{Memory, Tier};
use super::{Case, Outcome};

pub(crate) fn tiered_lru(case: &Case) -> Outcome {
    let mut buffer = Buffer::new(case);
    let mut memory = Memory::new(case);
    let mut order = List::default();
    for request in case.requests {
        let access = buffer.access(request);
        if access.needs_room {
            let victim = order.take_oldest();
            memory.free(victim);
            buffer.evict(victim);
        }
        if !access.hit {
            memory.load(access.page, memory.free_tier());
        }
        order.append(access.page);
        memory.serve(access);
    }
    memory.outcome(buffer)
}

pub(crate) fn app_lru(case: &Case) -> Outcome {
    let threshold: f64 = case.number("threshold");
    let mut buffer = Buffer::new(case);
    let mut memory = Memory::new(case);
    let mut order = List::default();
    let mut scores = Scores::new(case);
    let mut stays = BTreeMap::<u64, Stay>::new();
    let mut misfits = Misfits::default();
    for request in case.requests {
        let access = buffer.access(request);
        if !access.hit {
            let score = scores.look_up(access.page);
            if access.needs_room {
                let victim = order.take_oldest();
                scores.store(victim, stays.remove(&victim).unwrap());
                misfits.order.remove(victim);
                memory.free(victim);
                buffer.evict(victim);
            }
            let free = memory.free_tier();
            let wanted = match score {
                Some(score) if score > threshold => Tier::Pcm,
                Some(_) => Tier::Dram,
                None => free,
            };
            if wanted != free {
                let migrant = misfits.worst_in(wanted, &memory);
                memory.migrate(migrant, free);
                misfits.set(migrant, 0);
            }
            memory.load(access.page, wanted);
            misfits.set(access.page, 0);
        }
        let stay = stays.entry(access.page).or_default();
        if access.write {
            stay.writes += 1;
        } else {
            stay.reads += 1;
        }
        if access.write == (memory.tier(access.page) == Tier::Pcm) {
            misfits.set(access.page, misfits.counts[&access.page] + 1);
        }
        order.append(access.page);
        memory.serve(access);
    }
    memory.outcome(buffer)
}

#[derive(Default)]
struct Stay {
    reads: u64,
    writes: u64,
}

struct Scores {
    beta: f64,
    limit: usize,
    order: List,
    values: BTreeMap<u64, f64>,
}

impl Scores {
    fn new(case: &Case) -> Self {
        Self {
            beta: case.number("beta"),
            limit: case.limit("history"),
            order: List::default(),
            values: BTreeMap::new(),
        }
    }

    fn look_up(&mut self, page: u64) -> Option<f64> {
        let score = *self.values.get(&page)?;
        self.order.append(page);
        Some(score)
    }

    fn store(&mut self, page: u64, stay: Stay) {
        let ratio = stay.reads as f64 / stay.writes.max(1) as f64;
        let score = match self.values.get(&page) {
            Some(score) => score + self.beta * (ratio - score),
            None => ratio,
        };
        self.values.insert(page, score);
        self.order.append(page);
        if let Some(forgotten) = self.order.take_overflow(self.limit) {
            self.values.remove(&forgotten);
        }
    }
}

/// Counts each page's writes since it came to PCM, or its reads since it came to DRAM.
#[derive(Default)]
struct Misfits {
    counts: BTreeMap<u64, u64>,
    /// Resident pages, in the order that they reached their counts.
    order: List,
}

impl Misfits {
    fn set(&mut self, page: u64, count: u64) {
        self.counts.insert(page, count);
        self.order.append(page);
    }

    fn worst_in(&self, tier: Tier, memory: &Memory) -> u64 {
        let pages = self.order.iter().filter(|&&page| memory.tier(page) == tier);
        *pages.min_by_key(|page| Reverse(self.counts[page])).unwrap()
    }
}

pub(crate) fn hybrid_lru(case: &Case) -> Outcome {
    let mut buffer = Buffer::new(case);
    let mut memory = Memory::new(case);
    // Every request appends its page to a queue, so each of the four queues is a selection from
    // the LRU list, by memory and by `in_write_queue`.
    let mut order = List::default();
    let mut in_write_queue = BTreeSet::new();
    let mut weights = BTreeMap::<u64, f64>::new();
    for request in case.requests {
        let access = buffer.access(request);
        if access.needs_room {
            let victim = order.take_oldest();
            memory.free(victim);
            buffer.evict(victim);
        }
        if !access.hit {
            memory.load(access.page, memory.free_tier());
            weights.insert(access.page, 0.0);
        }
        let weight = (weights[&access.page] + if access.write { 1.0 } else { -1.0 }) / 2.0;
        weights.insert(access.page, weight);
        let destination = match memory.tier(access.page) {
            Tier::Pcm if access.hit && weight > 0.5 => Some(Tier::Dram),
            Tier::Dram if access.hit && weight < -0.5 => Some(Tier::Pcm),
            _ => None,
        };
        if let Some(tier) = destination {
            if memory.is_full(tier) {
                let is_there = |page| memory.tier(page) == tier;
                let is_ill_suited = |page| in_write_queue.contains(&page) == (tier == Tier::Pcm);
                let victim = order
                    .take_first(|page| is_there(page) && is_ill_suited(page))
                    .or_else(|| order.take_first(is_there))
                    .unwrap();
                memory.free(victim);
                buffer.evict(victim);
            }
            memory.migrate(access.page, tier);
        }
        if weight > 0.35 {
            in_write_queue.insert(access.page);
        } else if weight < -0.35 {
            in_write_queue.remove(&access.page);
        }
        order.append(access.page);
        memory.serve(access);
    }
    memory.outcome(buffer)
}
