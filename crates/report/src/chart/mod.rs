//! Charts: what to draw (`select`), where it goes (`layout`, `scale`) and how it looks (`style`).

mod layout;
mod scale;
mod select;
mod style;

pub use select::Figure;
pub(crate) use select::all_for;
pub(crate) use style::{Style, Styles};

pub(crate) struct Chart {
    pub(crate) slug: String,
    title: String,
    subtitle: String,
    x_label: String,
    /// Names for x = 0, 1, 2...; empty if x is a buffer size.
    categories: Vec<String>,
    y_label: String,
    decimals: usize,
    series: Vec<Series>,
}

struct Series {
    label: String,
    /// The switch on the page that hides it, if there is one.
    switch: Option<usize>,
    style: Style,
    /// In ascending x.
    points: Vec<Point>,
}

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
    /// Half the height of the 95% interval.
    margin: f64,
}

impl Chart {
    /// An SVG document with its own legend.
    pub(crate) fn standalone(&self) -> String {
        crate::templates::render(
            "chart.svg",
            minijinja::context! { chart => self.layout("c", true) },
        )
    }
}

/// The parts of a subtitle that have something to say.
fn joined(parts: &[&str]) -> String {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ")
}
