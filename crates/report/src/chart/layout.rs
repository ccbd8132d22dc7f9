//! Gives everything in a chart its place, for the SVG template to draw. Lines need two values of
//! x; a chart with only one becomes bars.

use serde::Serialize;

use super::scale::Scale;
use super::select::spread;
use super::{Chart, Point, Series, Style, joined};
use crate::numbers::{counted, fixed, grouped};
use crate::text::{fit, plain, width};

const WIDTH: f64 = 540.0;
const FONT: f64 = 13.0;
const PLOT_X: [f64; 2] = [74.0, WIDTH - 24.0];
/// From the bottom up.
const PLOT_Y: [f64; 2] = [296.0, 52.0];
const LINE_CHART_HEIGHT: f64 = 344.0;
const ROW_HEIGHT: f64 = 20.0;
const BARS_TOP: f64 = 88.0;
const SUBTITLE_EMS: f64 = 48.0;
const MOST_MARKERS: usize = 16;

#[derive(Serialize)]
pub(crate) struct Layout {
    id: String,
    width: f64,
    height: f64,
    title: String,
    subtitle: String,
    x_label: String,
    y_label: String,
    decimals: usize,
    plot_x: [f64; 2],
    plot_y: [f64; 2],
    /// Positions and labels.
    x_ticks: Vec<(f64, String)>,
    y_ticks: Vec<(f64, String)>,
    lines: Vec<Line>,
    bars: Vec<Bar>,
    /// On a page, the legend is HTML and the points are kept for the script.
    standalone: bool,
}

#[derive(Serialize)]
struct Line {
    label: String,
    switch: Option<usize>,
    style: Style,
    /// These three are lists of SVG points.
    path: String,
    band: String,
    markers: String,
    /// JSON: position, value, margin and the name of x, for each point.
    data: String,
    legend_at: [f64; 2],
    legend_label: String,
}

#[derive(Serialize)]
struct Bar {
    label: String,
    switch: Option<usize>,
    style: Style,
    y: f64,
    /// Left and right ends.
    span: [f64; 2],
    whisker: Option<[f64; 2]>,
    value: String,
}

impl Chart {
    /// Whether the page's switches decide how many lines this chart has.
    pub(crate) fn has_switched_lines(&self) -> bool {
        self.categories.is_empty() && !self.is_bars()
    }

    fn is_bars(&self) -> bool {
        self.categories.is_empty() && self.xs().len() == 1
    }

    pub(crate) fn layout(&self, id: &str, standalone: bool) -> Layout {
        let mut layout = Layout {
            id: id.into(),
            width: WIDTH,
            height: LINE_CHART_HEIGHT,
            title: fit(&self.title, (WIDTH - 20.0) / 16.0),
            subtitle: fit(&self.subtitle, SUBTITLE_EMS),
            x_label: fit(&self.x_label, 30.0),
            y_label: self.y_label.clone(),
            decimals: self.decimals,
            plot_x: PLOT_X,
            plot_y: PLOT_Y,
            x_ticks: Vec::new(),
            y_ticks: Vec::new(),
            lines: Vec::new(),
            bars: Vec::new(),
            standalone,
        };
        if self.is_bars() {
            self.place_bars(&mut layout)
        } else {
            self.place_lines(&mut layout)
        }
        layout
    }

    fn points(&self) -> impl Iterator<Item = &Point> {
        self.series.iter().flat_map(|series| &series.points)
    }

    fn xs(&self) -> Vec<f64> {
        let mut xs: Vec<_> = self.points().map(|point| point.x).collect();
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        xs
    }

    fn y_range(&self) -> (f64, f64) {
        let widen = |(low, high): (f64, f64), point: &Point| {
            (low.min(point.y - point.margin), high.max(point.y + point.margin))
        };
        self.points().fold((f64::MAX, f64::MIN), widen)
    }

    fn place_lines(&self, layout: &mut Layout) {
        let (low, high) = self.y_range();
        let y_scale = Scale::linear(low, high);
        let x_scale = if self.categories.is_empty() {
            Scale::for_sizes(&self.xs())
        } else {
            let names: Vec<_> = self.categories.iter().map(|name| fit(name, 8.0)).collect();
            let widest = names.iter().map(|name| width(name)).fold(0.0, f64::max);
            Scale::categories(&names, ((PLOT_X[1] - PLOT_X[0]) / (widest * FONT + 8.0)) as usize)
        };
        if x_scale.is_log() {
            layout.x_label = layout.x_label.replace(')', ", log scale)");
        }
        layout.x_ticks = placed_ticks(&x_scale, PLOT_X);
        layout.y_ticks = placed_ticks(&y_scale, PLOT_Y);

        let legend_labels: Vec<_> =
            self.series.iter().map(|series| fit(&series.label, 34.0)).collect();
        let column_width =
            (legend_labels.iter().map(|label| width(label)).fold(0.0, f64::max) * FONT + 52.0)
                .round();
        let columns = (((WIDTH - 20.0) / column_width) as usize).clamp(1, self.series.len());
        let left = ((WIDTH - columns as f64 * column_width) / 2.0).round() + 8.0;
        for (at, (series, legend_label)) in self.series.iter().zip(legend_labels).enumerate() {
            let x = |point: &Point| x_scale.position(point.x, PLOT_X);
            let vertex = |point: &Point, side: f64| {
                format!("{},{} ", x(point), y_scale.position(point.y + side * point.margin, PLOT_Y))
            };
            let points = || series.points.iter();
            let band =
                points().map(|p| vertex(p, 1.0)).chain(points().rev().map(|p| vertex(p, -1.0)));
            let data: Vec<_> = points().map(|p| (x(p), p.y, p.margin, self.name_of(p.x))).collect();
            layout.lines.push(Line {
                label: plain(&series.label),
                switch: series.switch,
                style: series.style,
                path: points().map(|p| vertex(p, 0.0)).collect(),
                band: if points().any(|p| p.margin > 0.0) { band.collect() } else { String::new() },
                markers: spread(&series.points, MOST_MARKERS).map(|p| vertex(p, 0.0)).collect(),
                data: crate::json::compact(&data),
                legend_at: [
                    left + (at % columns) as f64 * column_width,
                    LINE_CHART_HEIGHT + 12.0 + (at / columns) as f64 * ROW_HEIGHT,
                ],
                legend_label,
            });
        }
        if layout.standalone {
            layout.height += 8.0 + self.series.len().div_ceil(columns) as f64 * ROW_HEIGHT;
        }
    }

    fn place_bars(&self, layout: &mut Layout) {
        let (low, high) = self.y_range();
        let scale = Scale::linear(low.min(0.0), high.max(0.0));
        let label = |series: &Series| fit(&series.label, 16.0);
        let value = |series: &Series| fixed(series.points[0].y, self.decimals);
        let widest = |text: &dyn Fn(&Series) -> String| {
            (self.series.iter().map(|s| width(&text(s))).fold(1.0, f64::max) * FONT).round()
        };
        let plot_x = [widest(&label) + 20.0, WIDTH - widest(&value).min(160.0) - 24.0];
        let mut sorted: Vec<_> = self.series.iter().collect();
        sorted.sort_by(|a, b| a.points[0].y.total_cmp(&b.points[0].y));
        for (row, series) in sorted.into_iter().enumerate() {
            let Point { y, margin, .. } = series.points[0];
            layout.bars.push(Bar {
                label: label(series),
                switch: series.switch,
                style: series.style,
                y: BARS_TOP + row as f64 * ROW_HEIGHT,
                span: [y.min(0.0), y.max(0.0)].map(|end| scale.position(end, plot_x)),
                whisker: (margin > 0.0)
                    .then(|| [y - margin, y + margin].map(|end| scale.position(end, plot_x))),
                value: value(series),
            });
        }
        let size = format!("Buffer size {}", counted(self.series[0].points[0].x as u64, "page"));
        layout.subtitle = fit(&joined(&[&size, &self.subtitle]), SUBTITLE_EMS);
        layout.height = BARS_TOP + self.series.len() as f64 * ROW_HEIGHT + 8.0;
        (layout.plot_x, layout.plot_y) = (plot_x, [layout.height - 8.0, BARS_TOP]);
        layout.x_ticks = placed_ticks(&scale, plot_x);
    }

    fn name_of(&self, x: f64) -> String {
        self.categories
            .get(x as usize)
            .map_or_else(|| format!("{} pages", grouped(x as u64)), |name| plain(name))
    }
}

/// Along a horizontal axis, labels that would touch their neighbours are left out.
fn placed_ticks(scale: &Scale, ends: [f64; 2]) -> Vec<(f64, String)> {
    let is_horizontal = ends[0] < ends[1];
    let mut free_from = f64::MIN;
    let place = |(value, label): &(f64, String)| {
        let (at, half) = (scale.position(*value, ends), width(label) * FONT / 2.0);
        if is_horizontal && (at - half < free_from || at + half > WIDTH) {
            return (at, String::new());
        }
        free_from = at + half + 2.0;
        (at, label.clone())
    };
    scale.ticks.iter().map(place).collect()
}
