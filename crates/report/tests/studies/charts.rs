//! What charts show, and their formats.

use report::Report;
use report::parts::{Canvas, Chart, ChartFormat, ChartSize, HeatMap, Plot, Shades};
use serde_json::json;

use crate::made_up::{chart, study, summary};

#[test]
fn sizes_show_as_they_were_typed() {
    for (typed, pages, ticks) in [
        (json!(["1%", "2.5%"]), [10, 25], [">1%<", ">2.5%<"]),
        (json!(["10%..20%+10%"]), [100, 200], [">10%<", ">20%<"]),
        (json!(["512KiB..1MiBx2"]), [64, 128], [">512KiB<", ">1MiB<"]),
        (json!([7, "64MiB"]), [7, 8192], [">7<", ">64MiB<"]),
    ] {
        let mut results = study(&pages.map(|size| ("t", "lru", size, 5.0)));
        results.traces = vec![summary("t", 1000, "")];
        results.experiment = json!({"sizes": typed, "traces": [{"name": "t", "page_size": 8192}]});
        let svg = chart(&Report::new(&results, None).unwrap(), "t-io-time.svg");
        assert!(ticks.iter().all(|tick| svg.contains(tick)), "{typed}");
    }
    let mut results = study(&[("t", "lru", 3, 5.0), ("t", "new", 3, 4.0)]);
    results.rows.iter_mut().for_each(|row| row.size_share = Some("5%".into()));
    assert!(Report::new(&results, None).unwrap().markdown().contains(" at 5% |"));
}

#[test]
fn a_chart_of_nothing_but_zeros_is_not_drawn() {
    let results = study(&[("t", "lru", 1, 5.0), ("t", "same", 1, 5.0)]);
    let charts = Report::new(&results, None).unwrap().charts();
    assert_eq!(charts.iter().map(|chart| &chart.file_name).collect::<Vec<_>>(), ["t-io-time.svg"]);
}

#[test]
fn a_heat_map_is_drawn_without_results_in_every_format() {
    let chart = Chart {
        slug: "map".into(),
        title: "<漢>".into(),
        subtitle: String::new(),
        plot: Plot::HeatMap(HeatMap {
            x_label: "Request".into(),
            y_label: "Address".into(),
            key_label: "Requests".into(),
            columns: vec!["0".into(), String::new()],
            rows: vec!["1GiB".into()],
            is_continuous: true,
            values: vec![vec![Some(3.0), None]],
            shades: Shades::Sequential,
            edges: [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0],
            decimals: 0,
        }),
    };
    let canvas = Canvas { size: ChartSize::Column, has_titles: true };
    roxmltree::Document::parse(&chart.svg(canvas)).unwrap();
    let pdf = chart.render(ChartFormat::Pdf, canvas).unwrap();
    assert!(pdf.starts_with(b"%PDF") && String::from_utf8_lossy(&pdf).contains("/FontFile2"));
    // A PNG file has its width at byte 16; 3 1/3 inches at 300 an inch are 1,000 pixels.
    assert_eq!(chart.render(ChartFormat::Png, canvas).unwrap()[16..20], 1000_u32.to_be_bytes());
}
