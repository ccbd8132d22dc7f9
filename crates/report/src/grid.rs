//! The rows of one trace and translation layer, arranged by policy and size, with the seeds together.

use std::collections::{BTreeMap, HashMap};

use indexmap::{IndexMap, IndexSet};

use crate::estimate::Estimate;
use crate::metric::{Metric, Unit};
use crate::{Results, Row};

/// The rows of one policy at one size, one for each seed.
pub(crate) struct Cell<'a>(Vec<&'a Row>);

impl<'a> Cell<'a> {
    pub(crate) fn first(&self) -> &'a Row {
        self.0[0]
    }

    pub(crate) fn estimate(&self, value: impl Fn(&Row) -> Option<f64>) -> Option<Estimate> {
        Estimate::of(self.0.iter().filter_map(|row| value(row)))
    }

    /// The change from `reference` at each seed. Pairing takes out the noise that both share.
    pub(crate) fn changes(
        &self,
        reference: &Self,
        metric: Metric,
    ) -> impl Iterator<Item = (u64, f64)> {
        let by_seed: HashMap<_, _> = reference.0.iter().map(|row| (row.seed, *row)).collect();
        self.0
            .iter()
            .filter_map(move |row| Some((row.seed, metric.change(row, by_seed.get(&row.seed)?)?)))
    }

    pub(crate) fn change(&self, reference: &Self, metric: Metric) -> Option<Estimate> {
        Estimate::of(self.changes(reference, metric).map(|(_, change)| change))
    }
}

/// One policy's cells.
pub(crate) struct Curve<'a> {
    pub(crate) label: String,
    pub(crate) is_offline: bool,
    pub(crate) cells: BTreeMap<u64, Cell<'a>>,
}

pub(crate) struct Grid<'a> {
    pub(crate) trace: &'a str,
    /// The trace's name, with the translation layer if there is one.
    pub(crate) name: String,
    pub(crate) seeds: usize,
    /// Ascending.
    pub(crate) sizes: Vec<u64>,
    /// Whether sizes were shares of the trace, and came out differently for other seeds.
    pub(crate) sizes_vary: bool,
    pub(crate) curves: Vec<Curve<'a>>,
    rows: Vec<&'a Row>,
    in_seconds: bool,
}

impl<'a> Grid<'a> {
    pub(crate) fn all(results: &'a Results) -> Vec<Self> {
        let mut by_trace: IndexMap<_, Vec<&Row>> = IndexMap::new();
        for row in &results.rows {
            by_trace.entry((&row.trace, &row.ftl)).or_default().push(row);
        }
        by_trace.into_values().map(|rows| Self::new(rows, results)).collect()
    }

    fn new(rows: Vec<&'a Row>, results: &Results) -> Self {
        let Row { trace, ftl, .. } = rows[0];
        let mut sizes_by_seed: IndexMap<u64, IndexSet<u64>> = IndexMap::new();
        for row in &rows {
            sizes_by_seed.entry(row.seed).or_default().insert(row.size);
        }
        // The n-th size of every seed is filed under the first seed's.
        let first_sizes = &sizes_by_seed[0];
        let sizes_vary = results.shard.is_none()
            && sizes_by_seed.values().all(|sizes| sizes.len() == first_sizes.len())
            && sizes_by_seed.values().any(|sizes| sizes != first_sizes);
        let size_of = |row: &Row| match sizes_by_seed[&row.seed].get_index_of(&row.size) {
            Some(position) if sizes_vary => first_sizes[position],
            _ => row.size,
        };
        let mut curves: IndexMap<String, Curve> = IndexMap::new();
        for &row in &rows {
            let is_offline = results.offline_policies.contains(&row.policy);
            let curve = curves.entry(row.label()).or_insert_with_key(|label| Curve {
                label: label.clone(),
                is_offline,
                cells: BTreeMap::new(),
            });
            curve.cells.entry(size_of(row)).or_insert(Cell(Vec::new())).0.push(row);
        }
        let mut sizes: Vec<_> =
            curves.values().flat_map(|curve| curve.cells.keys().copied()).collect();
        sizes.sort_unstable();
        sizes.dedup();
        Self {
            trace,
            name: ftl.as_ref().map_or(trace.clone(), |ftl| format!("{trace}, {ftl} FTL")),
            seeds: sizes_by_seed.len(),
            sizes,
            sizes_vary,
            curves: curves.into_values().collect(),
            in_seconds: rows.iter().any(|row| row.io_time_us >= 1e6),
            rows,
        }
    }

    pub(crate) fn unit(&self, metric: Metric) -> Unit {
        metric.unit(self.in_seconds)
    }

    pub(crate) fn has(&self, metric: Metric) -> bool {
        self.rows.iter().any(|row| metric.of(row).is_some())
    }

    pub(crate) fn online(&self) -> impl Iterator<Item = &Curve<'a>> + Clone {
        self.curves.iter().filter(|curve| !curve.is_offline)
    }

    /// The bound that holds for every policy at `size`.
    pub(crate) fn bound(&self, size: u64, metric: Metric) -> Option<Estimate> {
        let cells = self.curves.iter().filter_map(|curve| curve.cells.get(&size));
        cells
            .filter_map(|cell| cell.estimate(|row| metric.bound(row)))
            .min_by(|a, b| a.mean.total_cmp(&b.mean))
    }

    /// The curve labelled `wanted`, or else the first that does not see the future.
    pub(crate) fn baseline(&self, wanted: &str) -> &Curve<'a> {
        let named = self.curves.iter().find(|curve| curve.label == wanted);
        named.or(self.online().next()).unwrap_or(&self.curves[0])
    }
}
