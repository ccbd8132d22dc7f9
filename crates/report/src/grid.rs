//! The rows of one trace and translation layer, arranged by policy and size, with the seeds together.

use std::collections::{BTreeMap, HashMap};

use indexmap::{IndexMap, IndexSet};

use crate::estimate::Estimate;
use crate::json::bare;
use crate::metric::{Metric, Unit};
use crate::{Results, Row};

/// The rows of one policy at one size, one for each seed.
pub(crate) struct Cell<'a>(Vec<&'a Row>);

impl Cell<'_> {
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

impl<'a> Curve<'a> {
    /// For what all its rows have in common.
    pub(crate) fn any_row(&self) -> &'a Row {
        self.cells.values().next().expect("a curve is made for a row").0[0]
    }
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
    /// The settings that the figures depend on, where they are not the defaults.
    pub(crate) conditions: String,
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
        let mut curves: IndexMap<String, Curve> = IndexMap::new();
        for &row in &rows {
            let is_offline = results.offline_policies.contains(&row.policy);
            let curve = curves.entry(row.label()).or_insert_with_key(|label| Curve {
                label: label.clone(),
                is_offline,
                cells: BTreeMap::new(),
            });
            curve
                .cells
                .entry(row.first_seed_size.unwrap_or(row.size))
                .or_insert(Cell(Vec::new()))
                .0
                .push(row);
        }
        let mut sizes: Vec<_> =
            curves.values().flat_map(|curve| curve.cells.keys().copied()).collect();
        sizes.sort_unstable();
        sizes.dedup();
        Self {
            trace,
            name: ftl.as_ref().map_or(trace.clone(), |ftl| format!("{trace}, {ftl} FTL")),
            seeds: rows.iter().map(|row| row.seed).collect::<IndexSet<_>>().len(),
            sizes,
            sizes_vary: rows.iter().any(|row| row.first_seed_size.is_some()),
            conditions: conditions(&results.experiment),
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

fn conditions(experiment: &serde_json::Value) -> String {
    let (device, warmup) = (&experiment["device"]["name"], &experiment["warmup"]);
    let conditions = [
        (!device.is_null() && device != "nand").then(|| format!("device {}", bare(device))),
        (!warmup.is_null() && warmup != 0).then(|| format!("warm-up {}", bare(warmup))),
        (experiment["write_miss"] == "no-read").then(|| "write-miss no-read".into()),
    ];
    conditions.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
