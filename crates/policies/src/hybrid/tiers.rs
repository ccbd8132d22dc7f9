//! The bookkeeping that hybrid policies share, so that all of them count alike.

use crate::structures::PageMap;
use crate::{Access, ListView, MemoryCounts, Page, Param, Setup};

/// One of the two memories.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tier {
    /// Fast to write, and does not wear.
    #[default]
    Dram,
    /// Dense, but slow to write, and wears.
    Pcm,
}

impl Tier {
    /// The memory that this is not.
    pub fn other(self) -> Self {
        match self {
            Self::Dram => Self::Pcm,
            Self::Pcm => Self::Dram,
        }
    }
}

/// Which memory holds each page, and what has been written to each. A hybrid policy keeps one up
/// to date and returns it from [`Policy::tiers`](crate::Policy::tiers). The buffer stops a policy
/// that leaves either memory overfull at the end of a request.
#[derive(Clone, Debug)]
pub struct Tiers {
    tier_of: PageMap<Tier>,
    /// These three are indexed by `Tier`.
    frames: [usize; 2],
    used: [usize; 2],
    writes: [u64; 2],
    migrations: u64,
}

impl Tiers {
    /// The `dram` parameter, which a policy must declare to call [`Tiers::new`].
    pub fn param() -> Param {
        Param::share("dram", "20%", "frames of DRAM; the rest are PCM")
    }

    /// Two empty memories of at least one frame each.
    pub fn new(setup: &Setup) -> Self {
        let dram = setup.share("dram").min(setup.size() - 1).max(1);
        Self {
            tier_of: PageMap::new(setup.pages(), Tier::Dram),
            frames: [dram, setup.size() - dram],
            used: [0; 2],
            writes: [0; 2],
            migrations: 0,
        }
    }

    /// The memory that holds a resident `page`.
    #[inline]
    pub fn tier_of(&self, page: Page) -> Tier {
        self.tier_of[page]
    }

    /// How many frames `tier` has.
    #[inline]
    pub fn frames(&self, tier: Tier) -> usize {
        self.frames[tier as usize]
    }

    /// Whether `tier` has a free frame.
    #[inline]
    pub fn has_room(&self, tier: Tier) -> bool {
        self.used[tier as usize] < self.frames(tier)
    }

    /// Loads `page` from storage into `tier`.
    #[inline]
    pub fn load(&mut self, page: Page, tier: Tier) {
        self.tier_of[page] = tier;
        self.used[tier as usize] += 1;
        self.writes[tier as usize] += 1;
    }

    /// Frees the frame of an evicted `page`.
    #[inline]
    pub fn release(&mut self, page: Page) {
        self.used[self.tier_of[page] as usize] -= 1;
    }

    /// Moves `page` to the other memory.
    #[inline]
    pub fn migrate(&mut self, page: Page) {
        self.release(page);
        self.load(page, self.tier_of[page].other());
        self.migrations += 1;
    }

    /// Serves a request where its page now is. Call it once for every request.
    #[inline]
    pub fn serve(&mut self, access: Access) {
        self.writes[self.tier_of[access.page] as usize] += u64::from(access.is_write);
    }

    /// Where a page with no preference goes: DRAM if it has room.
    #[inline]
    pub(crate) fn free_tier(&self) -> Tier {
        if self.has_room(Tier::Dram) { Tier::Dram } else { Tier::Pcm }
    }

    #[inline]
    pub(crate) fn is_overfull(&self) -> bool {
        (self.used[0] > self.frames[0]) | (self.used[1] > self.frames[1])
    }

    pub(crate) fn counts(&self) -> MemoryCounts {
        let [dram_writes, pcm_writes] = self.writes;
        MemoryCounts { pcm_writes, dram_writes, migrations: self.migrations }
    }

    pub(crate) fn annotate(&self, view: ListView) -> ListView {
        view.note(|page| if self.tier_of(page) == Tier::Dram { "DRAM" } else { "PCM" }.into())
    }
}
