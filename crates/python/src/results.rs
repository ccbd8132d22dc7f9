//! Sweeps and their results.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use bench_runner::embedded::{self, Given};
use bench_runner::report::parts::Canvas;
use bench_runner::report::{self, Report, Row};
use pyo3::prelude::*;

use crate::error::raised;
use crate::job::{Job, Watch};
use crate::registry::{self, Recipe};
use crate::trace::Trace;

#[derive(FromPyObject)]
pub(crate) enum Source {
    InMemory(Py<Trace>),
    Typed(String),
}

#[pyfunction]
pub(crate) fn sweep(
    sources: Vec<Source>,
    recipes: Vec<Recipe>,
    flags: Vec<OsString>,
    threads: Vec<OsString>,
) -> PyResult<Job> {
    let given = |source| match source {
        Source::Typed(text) => Given::Typed(text),
        Source::InMemory(trace) => {
            let held = &trace.get().0;
            Given::InMemory(held.name.clone(), held.trace().clone())
        }
    };
    let traces = sources.into_iter().map(given).collect();
    let watch = Arc::<Watch>::default();
    let registry = registry::with_classes(recipes, &watch)?;
    Job::start_with(registry, watch, &threads, move |commands| {
        commands.sweep(traces, &flags).map(Results::from)
    })
}

#[pyfunction]
pub(crate) fn run(experiment: PathBuf, threads: Vec<OsString>) -> PyResult<Job> {
    Job::start(&threads, move |commands| commands.run(&experiment).map(Results::from))
}

#[pyclass(frozen, module = "flashsweep._native")]
pub(crate) struct Results(Arc<report::Results>);

#[pymethods]
impl Results {
    #[staticmethod]
    fn load(path: PathBuf) -> PyResult<Job> {
        Job::start(&[], move |_| embedded::load(&path).map(Self::from))
    }

    #[new]
    fn from_json(text: &str) -> PyResult<Self> {
        report::Results::from_json(text).map(Self::from).map_err(raised)
    }

    fn __getnewargs__(&self) -> (String,) {
        (self.to_json(),)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn labels(&self) -> Vec<String> {
        self.0.rows.iter().map(Row::label).collect()
    }

    fn save(&self, flags: Vec<OsString>) -> PyResult<Job> {
        let results = self.0.clone();
        Job::start(&[], move |commands| commands.save(&results, &flags))
    }

    fn leaderboard_json(&self, flags: Vec<OsString>) -> PyResult<String> {
        Ok(self.report(&flags)?.leaderboard_json())
    }

    fn leaderboard_table_json(&self) -> PyResult<String> {
        serde_json::to_string(&self.report(&[])?.leaderboard_table()).map_err(raised)
    }

    fn terminal(&self) -> PyResult<String> {
        Ok(self.report(&[])?.terminal())
    }

    /// Each one's name and SVG.
    fn charts(
        &self,
        flags: Vec<OsString>,
        metrics: Vec<OsString>,
    ) -> PyResult<Vec<(String, String)>> {
        let charts = embedded::charts(&self.report(&flags)?, &metrics).map_err(raised)?;
        Ok(charts.iter().map(|chart| (chart.slug.clone(), chart.svg(Canvas::default()))).collect())
    }
}

impl Results {
    fn report(&self, flags: &[OsString]) -> PyResult<Report<'_>> {
        embedded::report(&self.0, flags).map_err(raised)
    }
}

impl From<report::Results> for Results {
    fn from(results: report::Results) -> Self {
        Self(Arc::new(results))
    }
}
