//! The accounting: from a cell's counts to its row.

use anyhow::Result;
use device::Wear;
use policies::{Bounds, Counts};
use report::Row;

use super::task::Cell;
use crate::experiment::{Storage, WriteMiss};

const SECTORS_PER_PAGE: f64 = 8.0;

/// The lower bounds at one size.
pub(super) struct Least {
    faults: u64,
    reads: u64,
    writes: u64,
}

impl Least {
    pub(super) fn at(bounds: &Bounds, size: u64) -> Result<Self> {
        let faults = bounds.faults(size)?;
        Ok(Self {
            faults,
            reads: bounds.reads(size)?.unwrap_or(faults),
            writes: bounds.writes(size)?,
        })
    }
}

pub(super) fn build(
    cell: &Cell,
    storage: &Storage,
    counts: &Counts,
    wear: Option<Wear>,
    least: Option<&Least>,
) -> Row {
    let mut row = Row::default();
    row.trace.clone_from(&cell.subject.name);
    row.policy = cell.run.policy.entry().name.into();
    row.params.clone_from(&cell.run.params);
    (row.seed, row.size) = (cell.seed, cell.size);
    row.first_seed_size = Some(cell.first_seed_size).filter(|&first| first != cell.size);

    (row.requests, row.hits, row.faults) = (counts.requests, counts.hits(), counts.faults);
    row.reads = counts.faults
        - if storage.write_miss == WriteMiss::NoRead { counts.write_faults } else { 0 };
    (row.write_backs, row.flushed, row.writes) =
        (counts.write_backs, counts.flushed, counts.writes());
    row.hit_ratio = ratio(row.hits, row.requests).unwrap_or(0.0);
    row.warm_hit_ratio = ratio(row.hits, row.requests.saturating_sub(cell.subject.new_pages));
    row.sector_writes = counts.sector_writes;
    if let Some(memory) = counts.memory {
        (row.pcm_writes, row.dram_writes, row.migrations) =
            (Some(memory.pcm_writes), Some(memory.dram_writes), Some(memory.migrations));
    }

    let profile = &storage.profile;
    row.io_time_us = match (wear, counts.sector_writes) {
        (Some(wear), _) => {
            profile.time_us(row.reads + wear.gc_copies, wear.programs as f64, wear.erases)
        }
        (None, Some(sectors)) => profile.time_us(row.reads, sectors as f64 / SECTORS_PER_PAGE, 0),
        (None, None) => profile.time_us(row.reads, row.writes as f64, 0),
    };
    row.energy_uj = profile.energy_uj(row.io_time_us);
    if let Some(wear) = wear {
        row.ftl = serde_json::json!(cell.ftl).as_str().map(str::to_owned);
        (row.programs, row.gc_copies, row.erases) =
            (Some(wear.programs), Some(wear.gc_copies), Some(wear.erases));
        row.write_amplification = Some(ratio(wear.programs, row.writes));
        row.max_block_erases = Some(wear.max_block_erases);
    }

    if let Some(least) = least {
        let writes_parts = wear.is_none()
            && counts.sector_writes.is_some()
            && cell.subject.trace().has_partial_writes();
        let programs = least.writes as f64 / if writes_parts { SECTORS_PER_PAGE } else { 1.0 };
        let least_time = profile.time_us(least.reads, programs, 0);
        (row.min_faults, row.min_writes, row.min_io_time_us) =
            (Some(least.faults), Some(least.writes), Some(least_time));
        row.excess_faults = Some(row.faults - least.faults);
        row.excess_writes = Some(row.writes - least.writes);
        row.excess_io_time_us = Some(row.io_time_us - least_time);
    }
    row
}

fn ratio(part: u64, whole: u64) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}
