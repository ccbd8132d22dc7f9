//! Booktabs tables of policies against sizes, cut to fit a page, in a document that compiles.

use std::ops::Range;

use crate::Report;
use crate::grid::Grid;
use crate::metric::Metric;
use crate::numbers::{fixed, grouped};
use crate::text::{fit, latex, width};

const ROWS_A_TABLE: usize = 40;
/// The text width, in the generous ems of `text::width`.
const TABLE_WIDTH: f64 = 60.0;
const COLUMN_GAP: f64 = 1.4;
/// LaTeX holds only so many floats at a time.
const TABLES_BETWEEN_BREAKS: usize = 8;

pub(crate) fn render(report: &Report) -> String {
    let tables: Vec<_> = report
        .grids
        .iter()
        .flat_map(|grid| {
            Metric::MAIN
                .into_iter()
                .filter(|&metric| grid.has(metric))
                .flat_map(|metric| tables(grid, metric))
        })
        .collect();
    let pages: Vec<_> =
        tables.chunks(TABLES_BETWEEN_BREAKS).map(|tables| tables.join("\n")).collect();
    format!(
        "% Each table needs only booktabs, and can be pasted into a paper as it is.\n\
         \\documentclass{{article}}\n\\usepackage[T1]{{fontenc}}\n\\usepackage[margin=2cm]{{geometry}}\n\
         \\usepackage{{booktabs}}\n\\begin{{document}}\n\\section*{{{}}}\n\n{}\n\\end{{document}}\n",
        latex(&fit(&report.title, 30.0)),
        pages.join("\n\\clearpage\n\n"),
    )
}

/// A cell's text, and whether it is the best at its size.
type Entry = (String, bool);

fn tables(grid: &Grid, metric: Metric) -> Vec<String> {
    let mut matrix = matrix(grid, metric);
    if grid.curves.len() > grid.sizes.len() {
        matrix = (0..matrix[0].len())
            .map(|column| matrix.iter().map(|row| row[column].clone()).collect())
            .collect();
        matrix[0][0].0 = "Policy / size (pages)".into();
    }
    let seeds =
        if grid.seeds > 1 { format!(", mean of {} seeds", grid.seeds) } else { String::new() };
    let conditions =
        if grid.conditions.is_empty() { String::new() } else { format!("; {}", grid.conditions) };
    let caption = latex(&format!(
        "{}: {} ({}){seeds}{conditions}. The best at each size is bold.",
        fit(&grid.name, 30.0),
        metric.name(),
        grid.unit(metric).name
    ));
    let line = |row: &[Entry], columns: &Range<usize>| {
        let cell = |(text, is_best): &Entry| {
            if *is_best { format!("\\textbf{{{}}}", latex(text)) } else { latex(text) }
        };
        let cells: Vec<_> = row[..1].iter().chain(&row[columns.clone()]).map(cell).collect();
        cells.join(" & ") + " \\\\\n"
    };
    let mut tables = Vec::new();
    for columns in column_groups(&matrix) {
        for rows in matrix[1..].chunks(ROWS_A_TABLE) {
            tables.push(format!(
                "\\begin{{table}}[htbp]\n\\centering\\small\n\\caption{{{caption}}}\n\\smallskip\n\\begin{{tabular}}{{l{}}}\n\
                 \\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}\n\\end{{table}}\n",
                "r".repeat(columns.len()),
                line(&matrix[0], &columns),
                rows.iter().map(|row| line(row, &columns)).collect::<String>(),
            ));
        }
    }
    tables
}

/// A heading row, then a row for each size.
fn matrix(grid: &Grid, metric: Metric) -> Vec<Vec<Entry>> {
    let unit = grid.unit(metric);
    let show =
        |mean: Option<f64>| mean.map_or("-".into(), |mean| fixed(mean * unit.scale, unit.decimals));
    let has_bound = grid.bound(grid.sizes[0], metric).is_some();
    let labels = grid
        .curves
        .iter()
        .map(|curve| fit(&curve.label, 30.0))
        .chain(has_bound.then(|| "(bound)".into()));
    let mut matrix = vec![
        std::iter::once("Size (pages)".into())
            .chain(labels)
            .map(|text| (text, false))
            .collect::<Vec<_>>(),
    ];
    for size in &grid.sizes {
        let mean = |curve: &crate::grid::Curve| {
            Some(curve.cells.get(size)?.estimate(|row| metric.of(row))?.mean)
        };
        let best = grid.online().filter_map(mean).reduce(if metric.is_ratio() {
            f64::max
        } else {
            f64::min
        });
        let values = grid.curves.iter().map(|curve| {
            (show(mean(curve)), !curve.is_offline && best.is_some() && mean(curve) == best)
        });
        let bound =
            has_bound.then(|| (show(grid.bound(*size, metric).map(|bound| bound.mean)), false));
        matrix.push(std::iter::once((grouped(*size), false)).chain(values).chain(bound).collect());
    }
    matrix
}

/// Runs of columns that each fit the page beside the first column.
fn column_groups(matrix: &[Vec<Entry>]) -> Vec<Range<usize>> {
    let column_width = |column: usize| {
        matrix.iter().map(|row| width(&row[column].0)).fold(0.0, f64::max) + COLUMN_GAP
    };
    let room = TABLE_WIDTH - column_width(0);
    let mut groups: Vec<Range<usize>> = Vec::new();
    let mut used = 0.0;
    for column in 1..matrix[0].len() {
        used += column_width(column);
        match groups.last_mut() {
            Some(group) if used <= room => group.end += 1,
            _ => {
                groups.push(column..column + 1);
                used = column_width(column);
            }
        }
    }
    groups
}
