//! Which charts a trace gets, and what is in them.

use indexmap::{IndexMap, IndexSet};

use super::{Chart, Point, Series, Style, Styles, joined};
use crate::estimate::Estimate;
use crate::grid::{Cell, Curve, Grid};
use crate::json::bare;
use crate::metric::Metric;
use crate::numbers::counted;
use crate::text::slug;

/// More cannot be told apart at a chart's width.
const MOST_POINTS: usize = 200;

/// A chart that a reproduction asks for.
pub struct Figure {
    /// Such as `Figure 4.1`. It starts the title and names the file.
    pub name: String,
    /// The trace.
    pub trace: String,
    /// What the vertical axis shows.
    pub metric: Metric,
    /// The parameter along the horizontal axis and that axis's label, or none for the buffer size.
    pub against: Option<(&'static str, &'static str)>,
    /// The policies to draw against the buffer size.
    pub policies: Vec<&'static str>,
}

impl Figure {
    pub(crate) fn chart(&self, grid: &Grid) -> Option<Chart> {
        let styles = Styles::new(self.policies.iter().copied());
        let mut chart = match self.against {
            Some((key, label)) => {
                Chart { x_label: label.into(), ..against_parameter(grid, self.metric, key) }
            }
            None => against_size(grid, self.metric, &styles),
        };
        chart.title = format!("{}. {}", self.name, chart.title);
        (!chart.series.is_empty()).then_some(chart)
    }
}

pub(crate) fn all_for(grid: &Grid, baseline: &str, styles: &Styles) -> Vec<Chart> {
    let metrics = || Metric::MAIN.into_iter().filter(|&metric| grid.has(metric));
    let mut charts = Vec::new();
    for key in swept_parameters(grid) {
        charts.extend(metrics().map(|metric| against_parameter(grid, metric, key)));
    }
    for metric in metrics() {
        charts.push(against_size(grid, metric, styles));
        if grid.online().count() > 1 && metric != Metric::Migrations {
            charts.push(relative(grid, metric, grid.baseline(baseline), styles));
        }
    }
    charts.retain(|chart| !chart.series.is_empty());
    charts
}

fn blank(grid: &Grid, metric: Metric) -> Chart {
    let unit = grid.unit(metric);
    let seeds =
        if grid.seeds > 1 { format!("{} seeds, 95% CI", grid.seeds) } else { String::new() };
    let of_what = match metric {
        Metric::HitRatio => " of all requests",
        Metric::WarmHitRatio => " of repeat requests",
        _ => "",
    };
    Chart {
        slug: format!("{}-{}", slug(&grid.name), slug(&metric.name().replace('/', ""))),
        title: format!("{}: {}", grid.name, metric.name()),
        subtitle: joined(&[&seeds, &grid.conditions]),
        x_label: "Buffer size (pages)".into(),
        categories: Vec::new(),
        y_label: format!("{} ({}{of_what})", capitalised(metric.name()), unit.name),
        decimals: unit.decimals,
        series: Vec::new(),
    }
}

fn against_size(grid: &Grid, metric: Metric, styles: &Styles) -> Chart {
    let scale = grid.unit(metric).scale;
    let mut chart = blank(grid, metric);
    for curve in &grid.curves {
        chart.add_curve(curve, styles, scale, |_, cell| cell.estimate(|row| metric.of(row)));
    }
    let bounds = spread(&grid.sizes, MOST_POINTS)
        .filter_map(|&size| Some(point(size as f64, grid.bound(size, metric)?, scale)));
    let label = if metric.is_ratio() { "upper bound" } else { "lower bound" }.into();
    chart.add(Series { label, switch: None, style: Style::BOUND, points: bounds.collect() });
    chart
}

/// Offline policies are left out: they would flatten the differences that this chart is for.
fn relative(grid: &Grid, metric: Metric, baseline: &Curve, styles: &Styles) -> Chart {
    let mut chart = blank(grid, metric);
    chart.slug += "-relative";
    chart.title += &format!(" against {}", baseline.label);
    chart.y_label = format!(
        "Change in {} ({})",
        metric.name(),
        if metric.is_ratio() { "% points" } else { "%" }
    );
    chart.decimals = 2;
    for curve in grid.online() {
        chart.add_curve(curve, styles, 1.0, |size, cell| {
            cell.change(baseline.cells.get(&size)?, metric)
        });
    }
    chart
}

/// A line for each policy and for each of a few sizes.
fn against_parameter(grid: &Grid, metric: Metric, key: &str) -> Chart {
    let mut lines: IndexMap<String, Vec<(String, &Curve)>> = IndexMap::new();
    for (label, value, curve) in settings(grid, key) {
        lines.entry(label).or_default().push((value, curve));
    }
    lines.retain(|_, line| line.len() > 1);
    let mut values: IndexSet<&String> = lines.values().flatten().map(|(value, _)| value).collect();
    values.sort_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal));

    let mut chart = blank(grid, metric);
    chart.slug += &format!("-by-{}", slug(key));
    chart.title += &format!(" by {key}");
    let is_share = values.iter().any(|value| value.ends_with('%'));
    chart.x_label = format!("Parameter {key}{}", if is_share { " (% of the buffer)" } else { "" });
    let sizes: Vec<_> =
        spread(&grid.sizes, (Style::DISTINCT / lines.len().max(1)).clamp(1, 6)).collect();
    let shown = match sizes[..] {
        [&size] => format!("Buffer size {}", counted(size, "page")),
        _ if sizes.len() < grid.sizes.len() => {
            format!("{} of {} sizes", sizes.len(), grid.sizes.len())
        }
        _ => String::new(),
    };
    chart.subtitle = joined(&[&shown, &chart.subtitle]);
    for (label, line) in &lines {
        for &&size in &sizes {
            let at = |(value, curve): &(String, &Curve)| {
                let estimate = curve.cells.get(&size)?.estimate(|row| metric.of(row))?;
                Some(point(values.get_index_of(value)? as f64, estimate, grid.unit(metric).scale))
            };
            let mut points: Vec<_> = line.iter().filter_map(at).collect();
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
            let points = spread(&points, MOST_POINTS).copied().collect();
            let label = if sizes.len() == 1 {
                label.clone()
            } else {
                format!("{label}, {}", counted(size, "page"))
            };
            let style = Style::nth(chart.series.len());
            chart.add(Series { label, switch: None, style, points });
        }
    }
    chart.categories = values.into_iter().cloned().collect();
    chart
}

/// For each curve that sets `key`: its label without that setting, and the value.
fn settings<'g, 'a>(
    grid: &'g Grid<'a>,
    key: &str,
) -> impl Iterator<Item = (String, String, &'g Curve<'a>)> {
    grid.curves.iter().filter_map(move |curve| {
        let row = curve.any_row();
        Some((row.label_without(key), bare(row.params.get(key)?), curve))
    })
}

/// The parameters that some policy has at two values or more.
fn swept_parameters<'a>(grid: &Grid<'a>) -> Vec<&'a str> {
    let rows = grid.curves.iter().map(Curve::any_row);
    let keys: IndexSet<_> = rows.flat_map(|row| row.params.keys()).map(String::as_str).collect();
    let is_swept = |key: &&str| {
        let mut seen = IndexSet::new();
        settings(grid, key).any(|(label, ..)| !seen.insert(label))
    };
    keys.into_iter().filter(is_swept).collect()
}

/// Counts, then percentages, each ascending; words keep their order, at the end.
fn order(value: &str) -> (u8, f64) {
    match value.trim_end_matches('%').parse::<f64>() {
        Ok(number) if number.is_finite() => (value.ends_with('%').into(), number),
        _ => (2, 0.0),
    }
}

impl Chart {
    /// A policy without a style is not drawn.
    fn add_curve(
        &mut self,
        curve: &Curve,
        styles: &Styles,
        scale: f64,
        estimate: impl Fn(u64, &Cell) -> Option<Estimate>,
    ) {
        let Some(switch) = styles.position(&curve.label) else { return };
        let cells: Vec<_> = curve.cells.iter().collect();
        let points = spread(&cells, MOST_POINTS)
            .filter_map(|&(&size, cell)| Some(point(size as f64, estimate(size, cell)?, scale)));
        self.add(Series {
            label: curve.label.clone(),
            switch: Some(switch),
            style: Style::nth(switch),
            points: points.collect(),
        });
    }

    fn add(&mut self, mut series: Series) {
        series.points.retain(|point| (point.y.abs() + point.margin) < 1e300);
        if !series.points.is_empty() {
            self.series.push(series);
        }
    }
}

fn point(x: f64, estimate: Estimate, scale: f64) -> Point {
    Point { x, y: estimate.mean * scale, margin: estimate.margin.unwrap_or(0.0) * scale }
}

/// At most `most` items, evenly spread, with both ends.
pub(super) fn spread<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> {
    let count = items.len().min(most);
    (0..count).map(move |n| &items[n * (items.len() - 1) / (count - 1).max(1)])
}

fn capitalised(name: &str) -> String {
    name[..1].to_uppercase() + &name[1..]
}
