//! Between a trace and a sample of its pages: sizes go down, and counts go up.

use anyhow::Result;
use policies::{Configured, Counts, Value};
use trace::stages::Whole;

use super::load::Fetched;

#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// The share of the pages that was really kept, which gives less error than the one asked for.
    kept: f64,
    whole: Whole,
}

impl Scale {
    /// None unless the trace is a sample.
    pub(super) fn of(fetched: &Fetched) -> Option<Self> {
        let whole = fetched.whole.as_ref()?.0;
        Some(Self {
            kept: (fetched.trace.distinct_pages() as f64 / whole.distinct_pages.max(1) as f64)
                .min(1.0),
            whole,
        })
    }

    pub(super) fn down(self, pages: u64) -> u64 {
        (pages as f64 * self.kept).round() as u64
    }

    pub(super) fn up(self, count: u64) -> u64 {
        (count as f64 / self.kept).round() as u64
    }

    /// A sample may lack a very popular page or hold one too many, and its hits go with that.
    /// Its faults hardly do, so they are scaled, and the hits are the rest of the real requests.
    pub(super) fn counts(self, mut counts: Counts, requests: u64) -> Counts {
        let writes = self.up(counts.writes()).min(self.whole.write_requests);
        counts.requests = requests;
        counts.faults = self.up(counts.faults).min(requests);
        counts.write_faults = self.up(counts.write_faults).min(counts.faults);
        counts.flushed = self.up(counts.flushed).min(writes);
        counts.write_backs = writes - counts.flushed;
        counts.sector_writes = counts.sector_writes.map(|sectors| self.up(sectors));
        if let Some(memory) = &mut counts.memory {
            memory.pcm_writes = self.up(memory.pcm_writes);
            memory.dram_writes = self.up(memory.dram_writes);
            memory.migrations = self.up(memory.migrations);
        }
        counts
    }

    /// `policy` with every count that could have been a share of the buffer scaled like the buffer.
    pub(super) fn policy(self, policy: &Configured) -> Result<Configured> {
        let entry = policy.entry();
        // `Param::is_share` leaves out the counts that may be larger than the buffer.
        let scaled = |(name, value): (&'static str, &Value)| match *value {
            Value::Integer(pages @ 1..) if entry.configure([(name, "1%")]).is_ok() => {
                (name, self.down(pages).max(1).to_string())
            }
            _ => (name, value.to_string()),
        };
        let settings: Vec<_> = policy.values().map(scaled).collect();
        Ok(entry.configure(settings.iter().map(|(name, value)| (*name, value.as_str())))?)
    }
}
