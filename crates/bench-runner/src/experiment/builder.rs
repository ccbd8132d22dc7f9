//! Checks an experiment, once, and fills in its defaults.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use policies::Percent;
use trace::{ReadOptions, Trace};

use super::runs::PolicyText;
use super::sizes::{Sizes, Warmup};
use super::source::{Source, check_limit};
use super::storage::StorageChoice;
use super::{Experiment, Settings, find_device, source_text};
use crate::files::input;

const DEFAULT_POLICIES: &str = "lru,arc,lirs,s3-fifo,cf-lru,lru-wsr,lirs-wsr,ccf-lru,ad-lru,payoff";
const DEFAULT_SIZES: &str = "1%,2%,5%,10%,20%,50%";

/// Describes an [`Experiment`]. Each setting is that of the `sweep` flag of its name, and the first
/// mistake is reported by [`build`](Self::build).
///
/// ```
/// use bench_runner::trace::{Op, TraceBuilder};
/// use bench_runner::{Experiment, policies::Registry};
///
/// let mut pages = TraceBuilder::default();
/// for page in [1, 2, 1, 3, 1] {
///     pages.push(page, Op::Write)?;
/// }
/// let experiment =
///     Experiment::builder().trace("mine", pages.finish()).policies(["lru"]).sizes(["2"]).build()?;
/// assert_eq!(experiment.run(&Registry::built_in())?.rows[0].faults, 3);
/// # Ok::<(), anyhow::Error>(())
/// ```
#[derive(Debug, Default)]
#[must_use]
pub struct ExperimentBuilder {
    /// What paths are relative to.
    pub(super) folder: PathBuf,
    pub(super) is_replay: bool,
    name: Option<String>,
    pub(crate) sources: Vec<Source>,
    pub(super) policies: Option<Vec<PolicyText>>,
    sizes: Option<Sizes>,
    seed: Option<u64>,
    seeds: Option<u64>,
    warmup: Warmup,
    bounds: bool,
    tight_bounds: bool,
    windows: Option<u64>,
    sample: Option<Percent>,
    pub(crate) storage: StorageChoice,
    notes: Vec<String>,
    mistake: Option<anyhow::Error>,
}

impl ExperimentBuilder {
    /// The title of reports, which is `--title` on the command line.
    pub fn name(self, name: &str) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Adds a trace that is in memory. The results cannot be replayed without it.
    pub fn trace(mut self, name: &str, trace: Trace) -> Self {
        self.sources.push(Source::in_memory(name, trace));
        self
    }

    /// As [`trace`](Self::trace), with no more requests than `limit`.
    pub(crate) fn trace_up_to(self, name: &str, trace: Trace, limit: Option<u64>) -> Self {
        self.trace(name, trace.truncated(limit.unwrap_or(u64::MAX))).with(|_| check_limit(limit))
    }

    /// Adds what the command line would take for a trace: a file, a folder, a glob or a workload.
    ///
    /// `options.trims` is ignored: the experiment sets it for every trace, from [`trims`](Self::trims).
    pub fn input(self, text: &str, options: &ReadOptions) -> Self {
        self.with(|this| {
            let source = source_text::parse(text, options, &this.folder, &mut this.notes)?;
            this.sources.push(source);
            Ok(())
        })
    }

    /// Each item is a policy, a family, or a comma-separated list of them.
    pub fn policies(self, list: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let policies = list.into_iter().map(|text| PolicyText::new(text.as_ref()));
        Self { policies: Some(policies.collect()), ..self }
    }

    /// Each item is a size, a range, or a comma-separated list of them.
    pub fn sizes(self, list: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with(|this| Sizes::parse(list).map(|sizes| this.sizes = Some(sizes)))
    }

    /// For a search, which chooses its own.
    pub(crate) fn without_sizes(self) -> Self {
        Self { sizes: Some(Sizes::NONE), ..self }
    }

    /// The first seed.
    pub fn seed(self, first: u64) -> Self {
        Self { seed: Some(first), ..self }
    }

    /// How many seeds, counting up from the first.
    pub fn seeds(self, count: u64) -> Self {
        Self { seeds: Some(count), ..self }
    }

    /// A count of requests, or a percentage.
    pub fn warmup(self, amount: &str) -> Self {
        self.with(|this| Warmup::parse(amount).map(|warmup| this.warmup = warmup))
    }

    /// Whether rows get the lower bounds.
    pub fn bounds(self, bounds: bool) -> Self {
        Self { bounds, ..self }
    }

    /// Whether rows get the lower bounds, with a higher and slower one on I/O time. If so,
    /// [`bounds`](Self::bounds) makes no difference.
    pub fn tight_bounds(self, tight_bounds: bool) -> Self {
        Self { tight_bounds, ..self }
    }

    /// Also counts each run in this many equal parts.
    pub fn windows(self, count: u64) -> Self {
        Self { windows: Some(count), ..self }
    }

    /// Estimates the counts from this percentage of the pages.
    pub fn sample(self, share: &str) -> Self {
        self.with(|this| {
            let share: Percent = share.trim().parse().context("bad sample")?;
            ensure!(
                share.fraction() > 0.0 && share.fraction() <= 1.0,
                "a sample must be above 0%, and at most 100%"
            );
            this.sample = Some(share);
            Ok(())
        })
    }

    /// A built-in device's name, or a JSON file.
    pub fn device(self, name: &str) -> Self {
        self.with(|this| {
            this.storage.profile = find_device(name, &this.folder)?;
            this.storage.file = Some(this.folder.join(name));
            Ok(())
        })
    }

    /// `read` or `no-read`.
    pub fn write_miss(self, how: &str) -> Self {
        self.with(|this| {
            input::word(how).map(|how| this.storage.write_miss = how).context("write_miss")
        })
    }

    /// Each item is the name of a translation layer.
    pub fn ftl(self, list: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let names = list.into_iter().map(|name| input::word(name.as_ref()).context("ftl"));
        self.with(|this| names.collect::<Result<_>>().map(|ftls| this.storage.ftls = ftls))
    }

    /// A translation layer's room on top of the logical space, as a percentage.
    pub fn spare(self, share: &str) -> Self {
        self.with(|this| {
            share.parse().map(|share| this.storage.spare = Some(share)).context("bad spare room")
        })
    }

    /// For the `log-block` layer.
    pub fn log_blocks(mut self, count: u32) -> Self {
        self.storage.log_blocks = Some(count);
        self
    }

    /// Whether the traces' discards reach the `swap-aware` layer.
    pub fn trims(mut self, trims: bool) -> Self {
        self.storage.trims = trims;
        self
    }

    /// The experiment, or the first mistake in it. Files and policies are looked at when it runs.
    pub fn build(mut self) -> Result<Experiment> {
        self.mistake.take().map_or(Ok(()), Err)?;
        ensure!(!self.sources.is_empty(), "the list of traces is empty");
        let (first_seed, seeds) = (self.seed.unwrap_or(1), self.seeds.unwrap_or(1));
        ensure!(seeds > 0, "the number of seeds must be at least 1");
        let last_seed =
            first_seed.checked_add(seeds - 1).context("the last seed would be over 64 bits")?;
        ensure!(self.windows != Some(0), "the number of windows must be at least 1");
        let storage = self.storage.settle()?;
        self.sources.iter_mut().for_each(|source| source.options.trims = storage.trims);
        ensure!(
            self.sample.is_none() || storage.ftls.is_empty(),
            "a sample keeps single pages, and a translation layer needs whole flash blocks; leave out --sample or --ftl"
        );
        let mut default = |what: &str, list: &'static str| {
            self.notes.push(format!("no {what} given; using {list}"));
            list
        };
        let policies = self
            .policies
            .unwrap_or_else(|| vec![PolicyText::new(default("policies", DEFAULT_POLICIES))]);
        let sizes =
            self.sizes.map_or_else(|| Sizes::parse([default("sizes", DEFAULT_SIZES)]), Ok)?;
        let settings = Settings {
            name: self.name,
            sources: self.sources,
            policies,
            sizes,
            seeds: first_seed..=last_seed,
            warmup: self.warmup,
            bounds: self.bounds || self.tight_bounds,
            tight_bounds: self.tight_bounds,
            windows: self.windows,
            sample: self.sample,
            storage,
            is_replay: self.is_replay,
            notes: self.notes,
        };
        Ok(Experiment { settings: Ok(settings) })
    }

    /// The traces alone, with the notes on them, for a command that runs no experiment.
    pub(crate) fn into_sources(self) -> Result<(Vec<Source>, Vec<String>)> {
        self.mistake.map_or(Ok((self.sources, self.notes)), Err)
    }

    /// Applies `set` to a value if there is one.
    pub(crate) fn maybe<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }

    /// Keeps the first mistake for `build`.
    pub(super) fn with(mut self, change: impl FnOnce(&mut Self) -> Result<()>) -> Self {
        if self.mistake.is_none() {
            self.mistake = change(&mut self).err();
        }
        self
    }
}
