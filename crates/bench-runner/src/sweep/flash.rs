//! Feeds a replay's writes to a translation layer.

use anyhow::Result;
use device::{Ftl, FtlKind, Geometry, Profile, Wear};
use policies::{Counts, Event, Page, Percent, Simulation};
use trace::{Trace, memory};

/// Events are handed over in batches, so the replay loop makes no call for each.
const REQUESTS_A_BATCH: usize = 2048;

/// A device that holds just the flash blocks that a trace touches.
pub(super) struct Flash {
    pub(super) geometry: Geometry,
    /// By page. Logical pages ascend with addresses.
    logical: Vec<u32>,
}

impl Flash {
    pub(super) fn new(trace: &Trace, spare: Percent, profile: &Profile) -> Result<Self> {
        let pages_per_block = u64::from(profile.pages_per_block);
        let (block_of, blocks) = trace.blocks(pages_per_block);
        let geometry =
            Geometry::new(blocks as u64, spare.of(blocks as u64), profile.pages_per_block);
        memory::ensure("the flash model", geometry.bytes())?;
        let logical = block_of.iter().enumerate().map(|(page, &block)| {
            // `Ftl::new` refuses a device too large for 32 bits before any of these is used.
            (u64::from(block) * pages_per_block
                + trace.address(Page::new(page)).number % pages_per_block) as u32
        });
        Ok(Self { geometry, logical: logical.collect() })
    }

    pub(super) fn replay(
        &self,
        kind: FtlKind,
        mut simulation: Simulation,
        warmup: usize,
        requests: usize,
    ) -> Result<(Counts, Wear)> {
        let mut ftl = Ftl::new(kind, self.geometry)?;
        self.drive(&mut simulation, &mut ftl, warmup)?;
        simulation.reset_counts();
        ftl.reset_wear();
        self.drive(&mut simulation, &mut ftl, requests - warmup)?;

        let still_dirty = self
            .logical
            .iter()
            .enumerate()
            .filter(|&(page, _)| simulation.frames().is_dirty(Page::new(page)));
        let mut flush: Vec<_> = still_dirty.map(|(_, &logical)| logical).collect();
        flush.sort_unstable();
        flush.into_iter().for_each(|page| ftl.write(page));
        Ok((simulation.counts(), ftl.wear()))
    }

    fn drive(&self, simulation: &mut Simulation, ftl: &mut Ftl, requests: usize) -> Result<()> {
        let mut events = Vec::new();
        for done in (0..requests).step_by(REQUESTS_A_BATCH) {
            simulation.observe(REQUESTS_A_BATCH.min(requests - done), &mut events)?;
            for event in events.drain(..) {
                match event {
                    Event::Dirtied(page) => ftl.dirtied(self.logical[page.index()]),
                    Event::WrittenBack(page) => ftl.write(self.logical[page.index()]),
                    _ => {}
                }
            }
        }
        Ok(())
    }
}
