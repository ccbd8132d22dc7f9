//! Results to test with, and a way to find one of their charts.

use report::{Report, Results, Row, TraceSummary};
use serde_json::json;

/// One row for each trace, policy, size and I/O time.
pub(crate) fn study(cells: &[(&str, &str, u64, f64)]) -> Results {
    let mut results = Results::new(json!({}));
    for &(trace, policy, size, time) in cells {
        let mut row = Row::default();
        row.trace = trace.into();
        row.policy = policy.into();
        row.seed = 1;
        row.size = size;
        row.io_time_us = time;
        results.rows.push(row);
    }
    results.offline_policies = vec!["opt".into()];
    results
}

pub(crate) fn summary(name: &str, distinct_pages: u64, digest: &str) -> TraceSummary {
    let mut summary = TraceSummary::default();
    summary.name = name.into();
    summary.seed = 1;
    summary.distinct_pages = distinct_pages;
    summary.digest = digest.into();
    summary
}

/// `new` has ratios of 1/4 and 1 on `a`, so 1/2 there, and 1/8 on `b`: 1/4 overall.
pub(crate) fn two_traces() -> Results {
    study(&[
        ("a", "lru", 1, 800.0),
        ("a", "lru", 2, 400.0),
        ("a", "new", 1, 200.0),
        ("a", "new", 2, 400.0),
        ("a", "opt", 1, 8.0),
        ("a", "opt", 2, 4.0),
        ("b", "lru", 1, 80.0),
        ("b", "new", 1, 10.0),
        ("b", "opt", 1, 0.8),
    ])
}

pub(crate) fn chart(report: &Report, name: &str) -> String {
    let found = report.charts().into_iter().find(|chart| chart.file_name == name);
    found.unwrap_or_else(|| panic!("no {name}")).contents
}
