//! A trace's results as one table: a line for each policy and size.

use crate::Results;
use crate::estimate::Estimate;
use crate::grid::{Cell, Grid};
use crate::metric::{Metric, percent_above};
use crate::numbers::{counted, fixed, grouped};
use crate::table::Table;

const ALWAYS: [Metric; 5] =
    [Metric::HitRatio, Metric::WarmHitRatio, Metric::Faults, Metric::Writes, Metric::IoTime];
const IF_PRESENT: [Metric; 7] = [
    Metric::Energy,
    Metric::SectorWrites,
    Metric::Erases,
    Metric::WriteAmplification,
    Metric::MaxBlockErases,
    Metric::PcmWrites,
    Metric::Migrations,
];
const BOUNDED: [Metric; 3] = [Metric::Faults, Metric::Writes, Metric::IoTime];
const NONE: &str = "-";

pub(crate) fn trace_table(grid: &Grid, results: &Results, with_energy: bool) -> Table {
    let extras = IF_PRESENT
        .into_iter()
        .filter(|&metric| grid.has(metric) && (with_energy || metric != Metric::Energy));
    let metrics: Vec<_> = ALWAYS.into_iter().chain(extras).collect();
    let has_bounds = grid.bound(grid.sizes[0], Metric::Faults).is_some();
    let bounded = if has_bounds { &BOUNDED[..] } else { &[] };

    let mut table =
        Table::new(&title(grid, results)).words(&["policy"]).numbers(&["size\n(pages)"]);
    for &metric in &metrics {
        let heading = match (metric, grid.unit(metric).name) {
            (Metric::WarmHitRatio, _) => "warm hit\nratio (%)".into(),
            (Metric::HitRatio, _) => "hit\nratio (%)".into(),
            (_, unit @ ("s" | "ms" | "J" | "mJ" | "erases")) => {
                format!("{}\n({unit})", metric.name())
            }
            _ => metric.name().replace(' ', "\n"),
        };
        table = table.numbers(&[&heading]);
    }
    for metric in bounded {
        table = table.numbers(&[&format!("{} over\nbound (%)", metric.name().replace("I/O ", ""))]);
    }
    let shown = |metric: Metric, estimate: Option<Estimate>| {
        let Some(Estimate { mean, margin, .. }) = estimate else { return NONE.into() };
        let unit = grid.unit(metric);
        let number = |value: f64| fixed(value * unit.scale, unit.decimals);
        match margin.filter(|_| metric == Metric::IoTime) {
            Some(margin) => format!("{} ± {}", number(mean), number(margin)),
            None => number(mean),
        }
    };
    for curve in &grid.curves {
        for (&size, cell) in &curve.cells {
            let values =
                metrics.iter().map(|&metric| shown(metric, cell.estimate(|row| metric.of(row))));
            let distances = bounded.iter().map(|&metric| distance(cell, metric));
            table.push(
                [curve.label.clone(), grouped(size)].into_iter().chain(values).chain(distances),
            );
        }
    }
    for &size in grid.sizes.iter().filter(|_| has_bounds) {
        let values = metrics.iter().map(|&metric| shown(metric, grid.bound(size, metric)));
        table.push(
            ["(bound)".into(), grouped(size)]
                .into_iter()
                .chain(values)
                .chain(bounded.iter().map(|_| NONE.into())),
        );
    }
    if !grid.conditions.is_empty() {
        table = table.note(&format!("Conditions: {}.", grid.conditions));
    }
    if grid.seeds > 1 {
        table = table.note(&format!("Means of {} seeds; ± gives the 95% interval.", grid.seeds));
    }
    if grid.sizes_vary {
        table = table.note(
            "Sizes are shares of each seed's distinct pages, and are shown as for the first seed.",
        );
    }
    table
}

fn distance(cell: &Cell, metric: Metric) -> String {
    let distance = cell.estimate(|row| percent_above(metric.of(row)?, metric.bound(row)?));
    distance.map_or(NONE.into(), |distance| fixed(distance.mean, 1))
}

fn title(grid: &Grid, results: &Results) -> String {
    let summaries: Vec<_> =
        results.traces.iter().filter(|summary| summary.name == grid.trace).collect();
    let mean = |of: fn(&crate::TraceSummary) -> u64| {
        Estimate::of(summaries.iter().map(|summary| of(summary) as f64)).map(|e| e.mean)
    };
    match (mean(|s| s.requests), mean(|s| s.write_requests), mean(|s| s.distinct_pages)) {
        (Some(requests), Some(writes), Some(pages)) => format!(
            "{}: {}, {}% writes, {}",
            grid.name,
            counted(requests.round() as u64, "request"),
            fixed(100.0 * writes / requests.max(1.0), 1),
            counted(pages.round() as u64, "distinct page"),
        ),
        _ => grid.name.clone(),
    }
}
