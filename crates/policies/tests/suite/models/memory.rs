//! Which memory holds each page of a hybrid buffer, and the writes that each memory takes.

use std::collections::BTreeMap;

use super::buffer::{Access, Buffer};
use super::{Case, Outcome};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tier {
    Dram,
    Pcm,
}

pub(crate) struct Memory {
    dram_frames: usize,
    pcm_frames: usize,
    tiers: BTreeMap<u64, Tier>,
    pcm_writes: u64,
    dram_writes: u64,
    migrations: u64,
}

impl Memory {
    pub(crate) fn new(case: &Case) -> Self {
        let dram_frames = case.amount("dram").clamp(1, case.size - 1);
        Self {
            dram_frames,
            pcm_frames: case.size - dram_frames,
            tiers: BTreeMap::new(),
            pcm_writes: 0,
            dram_writes: 0,
            migrations: 0,
        }
    }

    pub(crate) fn frames(&self, tier: Tier) -> usize {
        match tier {
            Tier::Dram => self.dram_frames,
            Tier::Pcm => self.pcm_frames,
        }
    }

    pub(crate) fn tier(&self, page: u64) -> Tier {
        self.tiers[&page]
    }

    pub(crate) fn is_full(&self, tier: Tier) -> bool {
        self.tiers.values().filter(|&&other| other == tier).count() >= self.frames(tier)
    }

    /// Where a free frame is, DRAM first. Just after an eviction from a full buffer, the only one
    /// is the victim's.
    pub(crate) fn free_tier(&self) -> Tier {
        if self.is_full(Tier::Dram) { Tier::Pcm } else { Tier::Dram }
    }

    pub(crate) fn free(&mut self, page: u64) {
        self.tiers.remove(&page).expect("a page with a frame");
    }

    pub(crate) fn load(&mut self, page: u64, tier: Tier) {
        assert!(!self.is_full(tier), "{tier:?} would be overfull");
        self.tiers.insert(page, tier);
        self.count_write(tier);
    }

    pub(crate) fn migrate(&mut self, page: u64, destination: Tier) {
        self.load(page, destination);
        self.migrations += 1;
    }

    pub(crate) fn serve(&mut self, access: Access) {
        if access.write {
            self.count_write(self.tier(access.page));
        }
    }

    pub(crate) fn outcome(self, buffer: Buffer) -> Outcome {
        Outcome {
            memory: Some((self.pcm_writes, self.dram_writes, self.migrations)),
            ..buffer.outcome()
        }
    }

    fn count_write(&mut self, tier: Tier) {
        match tier {
            Tier::Dram => self.dram_writes += 1,
            Tier::Pcm => self.pcm_writes += 1,
        }
    }
}
