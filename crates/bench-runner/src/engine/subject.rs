//! A loaded trace, and all that its cells share.

use std::collections::HashMap;
use std::sync::OnceLock;

use anyhow::{Context, Result, anyhow, ensure};
use policies::{Bounds, Family};
use report::parts::counted;
use trace::{Trace, memory};

use super::flash::Flash;
use super::load::Fetched;
use super::plan::Plan;
use super::row::Least;
use super::scale::Scale;
use super::tight_bound::{self, TightBound};
use crate::experiment::sizes::Size;
use crate::experiment::{Storage, WriteMiss};

/// The state of a policy with several lists and a heap, or with a record of each page.
const BYTES_PER_PAGE: u64 = 64;

pub(crate) struct Subject {
    /// Its position among the plan's traces.
    pub(super) number: usize,
    pub(crate) name: String,
    pub(crate) fetched: Fetched,
    /// With the discards, which take long to hash.
    pub(super) digest: u64,
    pub(super) scale: Option<Scale>,
    /// Every size given, equal ones included.
    pub(super) sizes: Vec<Size>,
    /// In the requests of the trace in memory, which may be a sample.
    pub(super) warmup: usize,
    /// The real requests after the warm-up, and the distinct pages first seen among them.
    pub(super) counted_requests: u64,
    pub(super) new_pages: u64,
    bounds: Option<Bounds>,
    /// By size, once a cell has needed them.
    least: HashMap<u64, OnceLock<Result<Least, String>>>,
    /// If it is wanted, and holds.
    pub(super) tight_bound: Option<TightBound>,
    pub(super) flash: Option<Flash>,
}

impl Subject {
    pub(super) fn new(plan: &Plan, number: usize, fetched: Fetched) -> Result<Self> {
        let name = &plan.traces[number].source.name;
        Self::prepare(plan, number, name, fetched).with_context(|| name.clone())
    }

    fn prepare(plan: &Plan, number: usize, name: &str, fetched: Fetched) -> Result<Self> {
        let (settings, trace, totals) = (plan.settings, &fetched.trace, fetched.totals());
        let scale = Scale::of(&fetched);
        ensure!(totals.requests > 0, "the trace is empty");
        ensure!(
            !trace.requests().is_empty(),
            "the sample has none of its {}; take a larger one",
            counted(totals.distinct_pages, "page")
        );
        let sizes = settings.sizes.in_pages(totals.distinct_pages, trace.page_size())?;
        for run in plan.runs.iter().filter(|run| !run.skip_too_small) {
            ensure!(
                sizes.iter().all(|size| size.pages >= run.policy.entry().smallest_size()),
                "{} needs a size of at least 2: one frame cannot be split between DRAM and PCM",
                run.label
            );
        }
        let real_warmup = settings.warmup.in_requests(totals.requests)?;
        let warmup = fetched.kept_among(real_warmup);
        let counted_requests = totals.requests - real_warmup;
        let windows = settings.windows.unwrap_or(1);
        ensure!(
            windows <= counted_requests,
            "{} cannot be split into {windows} windows",
            counted(counted_requests, "counted request")
        );
        let new_pages = (trace.distinct_pages() - trace.distinct_pages_in_first(warmup)) as u64;
        let Storage { ftls, spare, profile, write_miss, .. } = &settings.storage;
        let flash = (!ftls.is_empty()).then(|| Flash::new(trace, *spare, profile)).transpose()?;
        memory::ensure("the sweep", working_bytes(plan, trace, flash.as_ref()))?;
        let bounded_sizes = sizes.iter().filter(|_| settings.bounds);
        let is_tight = settings.tight_bounds
            && tight_bound::obstacle(settings, warmup, scale.is_some()).is_none();
        Ok(Self {
            number,
            name: name.into(),
            digest: trace.digest_with_trims(),
            scale,
            least: bounded_sizes.map(|size| (size.pages, OnceLock::new())).collect(),
            tight_bound: is_tight.then(|| TightBound::new(trace, &sizes)),
            sizes,
            warmup,
            counted_requests,
            new_pages: scale.map_or(new_pages, |scale| scale.up(new_pages)),
            bounds: settings
                .bounds
                .then(|| Bounds::new(trace, warmup, *write_miss == WriteMiss::Read))
                .transpose()?,
            flash,
            fetched,
        })
    }

    pub(crate) fn trace(&self) -> &Trace {
        &self.fetched.trace
    }

    /// How many frames stand for `size` pages in the replay. Hybrid policies need two.
    pub(super) fn frames(&self, size: u64) -> u64 {
        self.scale.map_or(size, |scale| scale.down(size).max(size.min(2)))
    }

    /// The lower bounds at one of the sizes, if they are wanted.
    pub(super) fn least(&self, size: u64) -> Result<Option<Least>> {
        let Some((bounds, known)) = self.bounds.as_ref().zip(self.least.get(&size)) else {
            return Ok(None);
        };
        let least = known.get_or_init(|| {
            Least::at(bounds, self.frames(size)).map_err(|error| error.to_string())
        });
        let least = least.clone().map_err(|message| anyhow!(message))?;
        Ok(Some(self.scale.map_or(least, |scale| least.map(|count| scale.up(count)))))
    }
}

/// What the cells need beside the trace.
fn working_bytes(plan: &Plan, trace: &Trace, flash: Option<&Flash>) -> u64 {
    let at_once = plan.most_rows().min(rayon::current_num_threads() as u64);
    let per_cell = trace.distinct_pages() as u64 * BYTES_PER_PAGE
        + flash.map_or(0, |flash| flash.geometry.bytes());
    let sees_future = plan.runs.iter().any(|run| run.policy.entry().family == Family::Offline);
    // Next uses take 4 bytes a request, and the bounds add derived traces with their own.
    let per_request = if plan.settings.bounds { 12 } else { 4 * u64::from(sees_future) };
    // The tight bound keeps each request's gap, and prices for each size being worked on.
    let per_request = per_request + u64::from(plan.settings.tight_bounds) * (12 + 6 * at_once);
    per_cell.saturating_mul(at_once).saturating_add(per_request * trace.requests().len() as u64)
}
