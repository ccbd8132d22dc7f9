//! An experiment with its policies spelt out and its traces found and checked.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use policies::Registry;
use serde_json::Value;

use super::gather::{Gathered, gather};
use super::load::{Loader, check_present};
use super::naming::name_apart;
use super::observer::Observer;
use crate::experiment::file::{self, StoredTrace};
use crate::experiment::runs::{self, Run};
use crate::experiment::{Experiment, Settings};

/// A row in memory, and its line in a table or a result file.
const BYTES_PER_ROW: u64 = 1200;
const BYTES_PER_WINDOW: u64 = 800;

pub(crate) struct Plan<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) runs: Vec<Run>,
    pub(super) traces: Vec<Gathered>,
    pub(super) loader: Loader<'a>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(
        experiment: &'a Experiment,
        registry: &Registry,
        observer: &'a dyn Observer,
    ) -> Result<Self> {
        Self::checked_by(experiment, registry, observer, |_| Ok(()))
    }

    /// `check` sees the plan before its traces are looked at, which may take long, and after.
    pub(crate) fn checked_by(
        experiment: &'a Experiment,
        registry: &Registry,
        observer: &'a dyn Observer,
        check: impl Fn(&Self) -> Result<()>,
    ) -> Result<Self> {
        let settings = experiment.settings()?;
        settings.notes.iter().for_each(|note| observer.note(note));
        let mut plan = Self {
            settings,
            runs: runs::expand(&settings.policies, registry)?,
            traces: settings
                .sources
                .iter()
                .map(|source| Gathered::new(source.clone(), None))
                .collect(),
            loader: Loader { observer, sample: settings.sample },
        };
        if settings.sample.is_some() {
            plan.leave_out_groupers()?;
        }
        plan.check_room()?;
        check(&plan)?;
        if settings.is_replay {
            settings
                .sources
                .iter()
                .filter_map(|source| source.file())
                .try_for_each(check_present)?;
            name_apart(&mut plan.traces)?;
        } else {
            plan.traces = gather(&settings.sources, &plan.loader, &settings.seeds)?;
            plan.check_room()?;
            check(&plan)?;
        }
        Ok(plan)
    }

    /// How many rows there are before equal sizes and impossible cells are dropped.
    pub(super) fn most_rows(&self) -> u64 {
        let factors = [
            self.traces.len() as u64,
            self.settings.seed_count(),
            self.runs.len() as u64,
            // A search has no sizes, and gives one row.
            self.settings.sizes.most().max(1),
            self.settings.storage.ftls.len().max(1) as u64,
        ];
        factors.into_iter().fold(1, u64::saturating_mul)
    }

    pub(crate) fn input_files(&self) -> Vec<PathBuf> {
        let traces = self.traces.iter().flat_map(|trace| trace.source.input_files());
        traces.chain(self.settings.storage.file.clone()).collect()
    }

    /// The experiment as far as it is known before any trace is read.
    pub(super) fn to_json(&self) -> Value {
        let stored = |Gathered { source, .. }: &Gathered| {
            StoredTrace::new(source, source.options.format, source.options.page_size)
        };
        file::to_json(
            self.settings,
            &self.runs,
            &self.traces.iter().map(stored).collect::<Vec<_>>(),
        )
    }

    fn check_room(&self) -> Result<()> {
        let rows = self.most_rows();
        let windows = self.settings.windows.unwrap_or(0).saturating_mul(BYTES_PER_WINDOW);
        let bytes = rows.saturating_mul(windows.saturating_add(BYTES_PER_ROW));
        Ok(trace::memory::ensure(&format!("a sweep of {rows} runs"), bytes)?)
    }

    fn leave_out_groupers(&mut self) -> Result<()> {
        for run in self.runs.extract_if(.., |run| run.grouping().is_some()) {
            self.loader.observer.note(&format!(
                "skipping {}: it groups pages by their flash blocks, which a sample breaks up",
                run.label
            ));
        }
        for run in self.runs.iter().filter(|run| run.policy.entry().follows_runs) {
            self.loader.observer.note(&format!(
                "warning: {} learns from sequential runs, which a sample breaks up, so its estimates are rougher",
                run.label
            ));
        }
        ensure!(!self.runs.is_empty(), "no policy is left to run on a sample");
        Ok(())
    }
}
