//! Line styles that differ in marker and dash as well as colour, so that they survive colour
//! blindness and black-and-white print.

use indexmap::IndexSet;
use serde::Serialize;

/// Okabe and Ito's palette, with a wine red for its yellow, which is too pale for a line.
const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#222222", "#e69f00", "#56b4e9", "#882255"];
/// Seven against eight colours, so no pair repeats within 56 series.
const MARKERS: [&str; 7] = [
    // A wide ring, which still shows when another curve lies on top of it.
    "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0zM-3.6 0a3.6 3.6 0 1 1 7.2 0a3.6 3.6 0 1 1-7.2 0z",
    "M-2.7-2.7h5.4v5.4h-5.4z",
    "M0-4l3.8 6.6h-7.6z",
    "M0-4l4 4-4 4-4-4z",
    "M0 4l3.8-6.6h-7.6z",
    "M-1-4h2v3h3v2h-3v3h-2v-3h-3v-2h3z",
    "M4 0l-6.6 3.8v-7.6z",
];
const DASHES: [&str; 5] = ["none", "1.5 2.5", "9 2.5 1.5 2.5", "8 3", "9 2.5 1.5 2.5 1.5 2.5"];

#[derive(Clone, Copy, Serialize)]
pub(crate) struct Style {
    colour: &'static str,
    marker: &'static str,
    dash: &'static str,
}

impl Style {
    /// How many styles differ in colour alone.
    pub(crate) const DISTINCT: usize = COLOURS.len();
    pub(super) const BOUND: Self = Self { colour: "#666666", marker: "", dash: "6 4" };

    pub(crate) fn nth(n: usize) -> Self {
        Self {
            colour: COLOURS[n % COLOURS.len()],
            marker: MARKERS[n % MARKERS.len()],
            dash: DASHES[n / COLOURS.len() % DASHES.len()],
        }
    }
}

/// Policies in order of prominence. Each keeps its style in every chart of a report.
pub(crate) struct Styles(IndexSet<String>);

impl Styles {
    pub(crate) fn new<'a>(labels: impl IntoIterator<Item = &'a str>) -> Self {
        Self(labels.into_iter().map(str::to_owned).collect())
    }

    pub(crate) fn labels(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    pub(super) fn position(&self, label: &str) -> Option<usize> {
        self.0.get_index_of(label)
    }
}
