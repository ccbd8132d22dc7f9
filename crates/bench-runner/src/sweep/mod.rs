//! Runs a plan: a few traces at a time, and all their cells in parallel.

mod flash;
mod row;
mod subject;
mod task;

use std::cmp::Reverse;

use anyhow::{Context, Result, ensure};
use policies::Family;
use rayon::prelude::*;
use report::{Results, Shard, TraceSummary};

use crate::console::Console;
use crate::experiment::Plan;
use crate::experiment::source::Source;
use crate::files::input::STDIN;
use subject::Subject;
use task::{Cell, Outcome};

/// Small traces are loaded side by side, one a thread, up to about this much memory.
const BATCH_BYTES: u64 = 512 << 20;

/// A source, and the seeds that one copy of its trace serves.
type Load<'a> = (&'a Source, std::ops::RangeInclusive<u64>);

pub(crate) struct Sweep<'a> {
    plan: &'a Plan,
    console: &'a Console,
    /// Run only every `count`-th cell, from the `index`-th.
    pub(crate) shard: Option<Shard>,
    /// Stop as soon as a trace file turns out to differ from these.
    pub(crate) recorded: &'a [TraceSummary],
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(plan: &'a Plan, console: &'a Console) -> Self {
        Self { plan, console, shard: None, recorded: &[] }
    }

    pub(crate) fn run(&self) -> Result<Results> {
        let plan = self.plan;
        plan.check_present()?;
        let mut shard = self.shard.unwrap_or_default();
        (shard.count, shard.total_rows) = (shard.count.max(1), 0);
        let bar = self.console.runs_bar(plan.most_rows().div_ceil(shard.count));
        let (mut stored_traces, mut summaries, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        let mut first_seed_sizes = Vec::new();
        for batch in self.batches() {
            let loaded: Vec<_> =
                batch.par_iter().map(|(source, seeds)| self.load(source, *seeds.start())).collect();
            let subjects = loaded.into_iter().collect::<Result<Vec<_>>>()?;
            let mut cells = Vec::new();
            for ((source, seeds), subject) in batch.into_iter().zip(&subjects) {
                if seeds.start() == plan.seeds.start() {
                    first_seed_sizes.clone_from(&subject.sizes);
                    stored_traces.push(source.to_json(&subject.fetched));
                    subject.notes(plan).iter().for_each(|note| self.console.note(note));
                }
                summaries.extend(seeds.clone().map(|seed| source.summary(seed, subject.trace())));
                for cell in seeds.flat_map(|seed| Cell::all(plan, subject, seed, &first_seed_sizes))
                {
                    if shard.total_rows % shard.count == shard.index.saturating_sub(1) {
                        cells.push(cell);
                    }
                    shard.total_rows += 1;
                }
            }
            let mut tasks = task::all(plan, &cells);
            // Long tasks go first, so that no thread is left with one at the end.
            tasks.sort_by_key(|task| Reverse(task.cost()));
            let outcomes = tasks
                .iter()
                .par_bridge()
                .map(|task| task.run(plan).inspect(|_| bar.inc(task.rows())));
            rows.extend(Outcome::into_rows(outcomes.collect::<Result<_>>()?, plan, &cells));
        }
        ensure!(
            shard.total_rows > 0,
            "there is nothing to run: one frame cannot be split between DRAM and PCM"
        );

        let mut results = Results::new(plan.to_json(stored_traces));
        let offline = plan
            .runs
            .iter()
            .map(|run| run.policy.entry())
            .filter(|entry| entry.family == Family::Offline);
        results.offline_policies = offline.map(|entry| entry.name.into()).collect();
        results.offline_policies.dedup();
        (results.shard, results.traces, results.rows) =
            (self.shard.map(|_| shard), summaries, rows);
        Ok(results)
    }

    fn batches(&self) -> Vec<Vec<Load<'a>>> {
        let seeds = &self.plan.seeds;
        let loads = self.plan.sources.iter().flat_map(|source| match source.file() {
            Some(_) => vec![(source, seeds.clone())],
            None => seeds.clone().map(|seed| (source, seed..=seed)).collect(),
        });
        let (mut batches, mut bytes) = (Vec::<Vec<Load>>::new(), 0_u64);
        for load in loads {
            bytes = bytes.saturating_add(load.0.expected_bytes());
            match batches.last_mut() {
                Some(batch)
                    if batch.len() < rayon::current_num_threads() && bytes <= BATCH_BYTES =>
                {
                    batch.push(load)
                }
                _ => {
                    bytes = load.0.expected_bytes();
                    batches.push(vec![load]);
                }
            }
        }
        batches
    }

    fn load(&self, source: &Source, seed: u64) -> Result<Subject> {
        let recorded = self.recorded.iter().find(|summary| summary.name == source.name);
        let Some((path, then)) = source.file().zip(recorded) else {
            return Subject::new(self.plan, source, source.fetch(seed, self.console)?);
        };
        let changed = || match path.to_str() {
            Some(STDIN) => {
                "the trace came from standard input, and the same one must be piped in again".into()
            }
            _ => format!("the trace {} has changed since the results were made", path.display()),
        };
        let fetched = source.fetch(seed, self.console).with_context(changed)?;
        let now = source.summary(seed, &fetched.trace);
        ensure!(
            now.digest == then.digest,
            "{}: it had {} requests and digest {}, and has {} and {}",
            changed(),
            then.requests,
            then.digest,
            now.requests,
            now.digest
        );
        Subject::new(self.plan, source, fetched)
    }
}
