//! A loaded trace, and all that its cells share.

use anyhow::{Context, Result, ensure};
use policies::{Bounds, Family, Value};
use trace::{Trace, memory};

use super::flash::Flash;
use crate::experiment::source::{Fetched, Source};
use crate::experiment::{FtlName, Plan, Storage, WriteMiss};

/// The state of a policy with several lists and a heap.
const BYTES_PER_PAGE: u64 = 64;

pub(super) struct Subject {
    pub(super) name: String,
    pub(super) fetched: Fetched,
    /// Every size given, equal ones included.
    pub(super) sizes: Vec<u64>,
    pub(super) warmup: usize,
    /// Distinct pages first seen after the warm-up.
    pub(super) new_pages: u64,
    pub(super) bounds: Option<Bounds>,
    pub(super) flash: Option<Flash>,
}

impl Subject {
    pub(super) fn new(plan: &Plan, source: &Source, fetched: Fetched) -> Result<Self> {
        let prepare = || {
            let trace = &fetched.trace;
            let (sizes, warmup) = (plan.sizes.in_pages(trace)?, plan.warmup.in_requests(trace)?);
            for run in plan.runs.iter().filter(|run| !run.skip_too_small) {
                let fits = sizes.iter().all(|&size| size >= run.policy.entry().smallest_size());
                ensure!(
                    fits,
                    "{} needs a size of at least 2: one frame cannot be split between DRAM and PCM",
                    run.label
                );
            }
            let Storage { ftls, spare, profile, .. } = &plan.storage;
            let flash =
                (!ftls.is_empty()).then(|| Flash::new(trace, *spare, profile)).transpose()?;
            memory::ensure("the sweep", working_bytes(plan, trace, flash.as_ref()))?;
            let writes_read = plan.storage.write_miss == WriteMiss::Read;
            Ok(Self {
                name: source.name.clone(),
                sizes,
                warmup,
                new_pages: (trace.distinct_pages() - trace.distinct_pages_in_first(warmup)) as u64,
                bounds: plan.bounds.then(|| Bounds::new(trace, warmup, writes_read)).transpose()?,
                flash,
                fetched,
            })
        };
        prepare().with_context(|| source.name.clone())
    }

    pub(super) fn trace(&self) -> &Trace {
        &self.fetched.trace
    }

    /// Where the sweep cannot do just what was asked.
    pub(super) fn notes(&self, plan: &Plan) -> Vec<String> {
        let smallest = self.sizes.iter().copied().min().unwrap_or(1);
        let mut notes = Vec::new();
        for run in &plan.runs {
            if smallest < run.policy.entry().smallest_size() {
                notes.push(format!(
                    "{}: skipping {} at size 1: one frame cannot be split between DRAM and PCM",
                    self.name, run.label
                ));
            }
            for (param, (name, value)) in run.policy.entry().params.iter().zip(run.policy.values())
            {
                if param.is_share() && matches!(*value, Value::Integer(pages) if pages > smallest) {
                    notes.push(format!("{}: {name} of {} is larger than the size {smallest}; a part of the buffer is cut to fit", self.name, run.label));
                }
            }
        }
        let Storage { ftls, profile, log_blocks, .. } = &plan.storage;
        if let Some(flash) = &self.flash {
            let most = flash.geometry.most_log_blocks();
            if ftls.contains(&FtlName::LogBlock) && u64::from(*log_blocks) > most {
                notes.push(format!(
                    "{}: the spare room allows only {most} log blocks, not {log_blocks}",
                    self.name
                ));
            }
            for run in &plan.runs {
                let grouping = run.policy.values().find(|(name, _)| {
                    ["block", "cluster"].contains(name) && !run.params.contains_key(*name)
                });
                if let Some((name, pages)) = grouping
                    .filter(|(_, pages)| **pages != Value::Integer(profile.pages_per_block.into()))
                {
                    notes.push(format!("{} groups {pages} pages, but the device's blocks differ; consider {name}={}", run.label, profile.pages_per_block));
                }
            }
        }
        notes
    }
}

/// What the cells need beside the trace.
fn working_bytes(plan: &Plan, trace: &Trace, flash: Option<&Flash>) -> u64 {
    let at_once = plan.most_rows().min(rayon::current_num_threads() as u64);
    let per_cell = trace.distinct_pages() as u64 * BYTES_PER_PAGE
        + flash.map_or(0, |flash| flash.geometry.bytes());
    let sees_future = plan.runs.iter().any(|run| run.policy.entry().family == Family::Offline);
    // Next uses take 4 bytes a request, and the bounds add derived traces with their own.
    let per_request = if plan.bounds { 12 } else { 4 * u64::from(sees_future) };
    per_cell.saturating_mul(at_once).saturating_add(per_request * trace.requests().len() as u64)
}
