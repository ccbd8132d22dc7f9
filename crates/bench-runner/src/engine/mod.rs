//! Runs an experiment, and prints nothing:
//!
//! plan → a batch of traces → numbered cells → shard and resume → schedule → rows

mod batches;
mod candidates;
mod caveats;
mod cell;
pub(crate) mod fit;
mod flash;
pub(crate) mod gather;
pub(crate) mod journal;
pub(crate) mod listing;
pub(crate) mod load;
mod naming;
pub(crate) mod observer;
pub(crate) mod plan;
pub(crate) mod problems;
mod replay;
mod row;
mod scale;
mod schedule;
mod subject;
mod tight_bound;
mod windows;

use std::sync::Mutex;

use anyhow::{Context, Result, ensure};
use policies::{Entry, Family, Registry};
use rayon::prelude::*;
use report::parts::counted;
use report::{Results, Shard, TraceSummary};

use crate::Experiment;
use crate::experiment::file::{self, StoredTrace};
use crate::files::input::STDIN;
use batches::Load;
use cell::{Cell, Numbering};
use journal::Journal;
use observer::{Observer, Progress};
use plan::Plan;
use row::Finished;
use subject::Subject;

impl Experiment {
    /// Runs it on the current rayon pool, printing nothing.
    pub fn run(&self, registry: &Registry) -> Result<Results> {
        self.run_with(registry, &())
    }

    /// As [`run`](Self::run), and tells `observer`, who may stop it.
    pub fn run_with(&self, registry: &Registry, observer: &dyn Observer) -> Result<Results> {
        Sweep::new(&Plan::new(self, registry, observer)?).run()
    }
}

pub(crate) struct Sweep<'a> {
    plan: &'a Plan<'a>,
    /// Run only every `count`-th cell, from the `index`-th.
    pub(crate) shard: Option<Shard>,
    /// Stop as soon as a trace file turns out to differ from these.
    pub(crate) recorded: &'a [TraceSummary],
    /// Take the rows that it has, and keep the others in it.
    pub(crate) journal: Option<&'a Journal>,
}

/// What the results will hold.
#[derive(Default)]
struct Harvest {
    traces: Vec<StoredTrace>,
    summaries: Vec<TraceSummary>,
    /// With their cells' numbers.
    rows: Mutex<Vec<(u64, Finished)>>,
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(plan: &'a Plan) -> Self {
        Self { plan, shard: None, recorded: &[], journal: None }
    }

    pub(crate) fn run(&self) -> Result<Results> {
        let (mut harvest, mut numbering) = (Harvest::default(), Numbering::default());
        for batch in batches::batches(self.plan) {
            let loaded: Vec<_> = batch.into_par_iter().map(|load| self.load(load)).collect();
            let subjects = loaded.into_iter().collect::<Result<Vec<_>>>()?;
            let mut cells = Vec::new();
            for subject in subjects.iter().flatten() {
                self.introduce(subject, &mut harvest);
                for seed in subject.fetched.seeds.clone() {
                    cells.extend(numbering.cells(self.plan, subject, seed));
                }
            }
            cells.retain(|cell| self.is_in_shard(cell) && !self.resume(cell, &harvest));
            harvest.rows.get_mut().iter_mut().for_each(|rows| rows.reserve(cells.len()));
            schedule::run(self.plan, &cells, |cell, finished| {
                self.journal.iter().try_for_each(|journal| journal.keep(cell, &finished))?;
                self.collect(cell, finished, &harvest);
                Ok(())
            })?;
        }
        ensure!(
            numbering.count > 0,
            "there is nothing to run: one frame cannot be split between DRAM and PCM"
        );
        if let Some(stale @ 1..) = self.journal.map(Journal::left_over) {
            self.plan.loader.observer.note(&format!(
                "{} ran again, as their traces have changed",
                counted(stale, "kept row")
            ));
        }
        Ok(self.results(harvest, numbering.count))
    }

    fn load(&self, (number, seeds): Load) -> Result<Vec<Subject>> {
        let trace = &self.plan.traces[number];
        let (name, first_seed) = (&trace.source.name, *seeds.start());
        let mut fetched = trace.fetch(&self.plan.loader, seeds);
        if let Some((path, then)) =
            trace.source.file().zip(self.recorded.iter().find(|then| then.name == *name))
        {
            let changed = || match path.to_str() {
                Some(STDIN) => {
                    "the trace came from standard input, and the same one must be piped in again"
                        .into()
                }
                _ => {
                    format!("the trace {} has changed since the results were made", path.display())
                }
            };
            fetched = fetched.with_context(changed);
            if let Some(now) =
                fetched.iter().flatten().next().map(|first| first.summary(name, first_seed))
            {
                ensure!(
                    now.digest == then.digest,
                    "{}: it had {} requests and digest {}, and has {} and {}",
                    changed(),
                    then.requests,
                    then.digest,
                    now.requests,
                    now.digest
                );
            }
        }
        fetched?.into_iter().map(|fetched| Subject::new(self.plan, number, fetched)).collect()
    }

    /// Enters the trace in the results, and tells what there is to know of it.
    fn introduce(&self, subject: &Subject, harvest: &mut Harvest) {
        let (fetched, observer) = (&subject.fetched, self.plan.loader.observer);
        if fetched.seeds.start() == self.plan.settings.seeds.start() {
            let source = &self.plan.traces[subject.number].source;
            let format = fetched.read.as_ref().map(|read| read.format);
            harvest.traces.push(StoredTrace::new(source, format, Some(fetched.trace.page_size())));
            fetched.tell(source, observer);
            caveats::of_sweep(self.plan, subject).iter().for_each(|note| observer.note(note));
        }
        harvest
            .summaries
            .extend(fetched.seeds.clone().map(|seed| fetched.summary(&subject.name, seed)));
    }

    fn is_in_shard(&self, cell: &Cell) -> bool {
        self.shard.is_none_or(|shard| cell.number % shard.count.max(1) + 1 == shard.index)
    }

    /// Takes the cell's row from the journal, if it is there.
    fn resume(&self, cell: &Cell, harvest: &Harvest) -> bool {
        let kept = self.journal.and_then(|journal| journal.take(cell));
        kept.map(|finished| self.collect(cell, finished, harvest)).is_some()
    }

    fn collect(&self, cell: &Cell, finished: Finished, harvest: &Harvest) {
        let mut rows = harvest.rows.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        rows.push((cell.number, finished));
        let total =
            self.plan.most_rows().div_ceil(self.shard.map_or(1, |shard| shard.count.max(1)));
        self.plan.loader.observer.progress(Progress::Rows { done: rows.len() as u64, total });
    }

    fn results(&self, harvest: Harvest, total_rows: u64) -> Results {
        let Plan { settings, runs, .. } = self.plan;
        let mut results = Results::new(file::to_json(settings, runs, &harvest.traces));
        let names_where = |holds: fn(&Entry) -> bool| {
            let entries = runs.iter().map(|run| run.policy.entry());
            let mut names: Vec<_> =
                entries.filter(|entry| holds(entry)).map(|entry| entry.name.to_owned()).collect();
            names.dedup();
            names
        };
        results.offline_policies = names_where(|entry| entry.family == Family::Offline);
        results.corrected_policies = names_where(|entry| entry.correction.is_some());
        results.shard = self.shard;
        results.shard.iter_mut().for_each(|shard| shard.total_rows = total_rows);
        results.traces = harvest.summaries;
        let mut rows = harvest.rows.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner);
        rows.sort_unstable_by_key(|(number, _)| *number);
        results.windows =
            rows.iter_mut().flat_map(|(_, finished)| finished.windows.drain(..)).collect();
        // Collected in place, so the rows are never held twice.
        results.rows = rows.into_iter().map(|(_, finished)| finished.row).collect();
        results
    }
}
