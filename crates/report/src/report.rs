//! One set of results, ready to be written in any format.

use std::collections::HashSet;

use indexmap::IndexMap;

use crate::chart::{self, Chart, Figure, Styles};
use crate::grid::Grid;
use crate::ranking::Ranking;
use crate::table::Table;
use crate::{Error, Results, export};

/// A chart as a file of its own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Svg {
    /// A safe name ending in `.svg`, unique among a report's charts.
    pub file_name: String,
    /// The file.
    pub contents: String,
}

/// Tables, charts and rankings of some [`Results`].
pub struct Report<'a> {
    pub(crate) results: &'a Results,
    pub(crate) grids: Vec<Grid<'a>>,
    pub(crate) baseline: String,
    pub(crate) rankings: Vec<Ranking>,
    pub(crate) title: String,
    pub(crate) findings: Vec<Table>,
}

impl<'a> Report<'a> {
    /// Changes are measured against the policy labelled `baseline`. By default that is `lru` or,
    /// without it, the first policy.
    pub fn new(results: &'a Results, baseline: Option<&str>) -> Result<Self, Error> {
        let grids = Grid::all(results);
        let mut labels = grids.iter().flat_map(|grid| &grid.curves).map(|curve| &curve.label);
        if let Some(baseline) = baseline.filter(|baseline| !labels.any(|label| label == baseline)) {
            return Err(Error(format!(
                "the baseline `{baseline}` is not among the results' policies"
            )));
        }
        let baseline = baseline.unwrap_or("lru").to_owned();
        // A shard lacks most cells, so a ranking of it would mislead.
        let whole = grids.iter().filter(|_| results.shard.is_none());
        let rankings = whole.filter_map(|grid| Ranking::new(grid, &baseline)).collect();
        let name = results.experiment.get("name").and_then(|name| name.as_str());
        let title = crate::text::plain(name.unwrap_or("Buffer replacement results"));
        Ok(Self { results, grids, baseline, rankings, title, findings: Vec::new() })
    }

    /// A table for each trace, then the ranking.
    pub fn terminal(&self) -> String {
        export::terminal::render(self)
    }

    /// One self-contained page.
    pub fn html(&self) -> String {
        export::html::render(self)
    }

    /// The answer, the tables, the definitions and the command that replays them.
    pub fn markdown(&self) -> String {
        export::markdown::render(self)
    }

    /// Every row, with a column for each field.
    pub fn csv(&self) -> String {
        export::csv::render(self.results)
    }

    /// A document of booktabs tables, each of which can be pasted into a paper.
    pub fn latex(&self) -> String {
        export::latex::render(self)
    }

    /// Every chart.
    pub fn charts(&self) -> Vec<Svg> {
        let styles = self.styles();
        let charts =
            self.grids.iter().flat_map(|grid| chart::all_for(grid, &self.baseline, &styles));
        let mut taken = HashSet::new();
        let file = |chart: Chart| {
            let names = (1..).map(|n| {
                if n == 1 {
                    format!("{}.svg", chart.slug)
                } else {
                    format!("{}-{n}.svg", chart.slug)
                }
            });
            let file_name =
                names.into_iter().find(|name| taken.insert(name.clone())).unwrap_or_default();
            Svg { file_name, contents: chart.standalone() }
        };
        charts.map(file).collect()
    }

    /// Adds a table to the top of the page.
    #[doc(hidden)]
    pub fn add_finding(&mut self, table: Table) {
        self.findings.push(table);
    }

    /// A chart of the caller's choosing; none if the results have nothing to show in it.
    #[doc(hidden)]
    pub fn figure(&self, figure: &Figure) -> Option<Svg> {
        let grid = self.grids.iter().find(|grid| grid.trace == figure.trace)?;
        let contents = figure.chart(grid)?.standalone();
        Some(Svg { file_name: format!("{}.svg", crate::text::slug(&figure.name)), contents })
    }

    /// The baseline, then the best policies over all traces, get the most distinct styles.
    pub(crate) fn styles(&self) -> Styles {
        let mut places: IndexMap<&str, usize> = IndexMap::new();
        for curve in self.grids.iter().flat_map(|grid| &grid.curves) {
            places.insert(&curve.label, if curve.is_offline { usize::MAX } else { 0 });
        }

        for (place, label) in
            self.rankings.iter().flat_map(|ranking| ranking.order.iter().enumerate())
        {
            places[label.as_str()] += place;
        }
        let winners: HashSet<_> = self
            .rankings
            .iter()
            .filter_map(|ranking| ranking.order.first())
            .map(String::as_str)
            .collect();
        let baseline = self.grids.first().map(|grid| grid.baseline(&self.baseline).label.as_str());
        // A policy that wins on any trace comes before one that is good on all.
        places.sort_by_cached_key(|label, total| {
            (Some(*label) != baseline, !winners.contains(label), *total)
        });
        Styles::new(places.into_keys())
    }
}
