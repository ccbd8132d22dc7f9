//! One self-contained page.

use std::collections::HashSet;

use minijinja::context;

use crate::chart::{self, Style};
use crate::numbers::{counted, grouped};
use crate::text::plain;
use crate::trace_table::trace_table;
use crate::{Report, templates};

/// Past these a browser crawls, and the page says where the rest can be had.
const MOST_TRACES: usize = 24;
const MOST_TABLE_ROWS: usize = 4000;
const MOST_POLICIES: usize = 120;

pub(crate) fn render(report: &Report) -> String {
    let all_styles = report.styles();
    let styles = chart::Styles::new(all_styles.labels().take(MOST_POLICIES));
    let grids = &report.grids[..report.grids.len().min(MOST_TRACES)];
    let (mut sections, mut tables, mut has_lines) = (Vec::new(), Vec::new(), false);
    for (at, grid) in grids.iter().enumerate() {
        let charts = chart::all_for(grid, &report.baseline, &styles);
        has_lines |= charts.iter().any(|chart| chart.has_switched_lines());
        let layouts: Vec<_> = (0..)
            .zip(&charts)
            .map(|(n, chart)| chart.layout(&format!("c{at}-{n}"), false))
            .collect();
        sections.push(context! { trace => plain(&grid.name), charts => layouts });

        let mut table = trace_table(grid, report.results, true);
        let (rows, room) = (table.rows.len(), MOST_TABLE_ROWS / grids.len());
        if rows > room {
            table.rows.truncate(room);
            table = table.note(&format!(
                "These are the first {room} of {} lines. The CSV report has every row.",
                grouped(rows as u64)
            ));
        }
        tables.push(table);
    }
    // More lines than colours cannot be read, so the rest start switched off.
    let switched_on = if has_lines { Style::DISTINCT } else { MOST_POLICIES };
    let switches: Vec<_> = styles.labels().enumerate().map(|(n, label)| context! { label => plain(label), style => Style::nth(n), on => n < switched_on }).collect();
    let policies = all_styles.labels().count();
    let omissions = [
        (report.grids.len() > MOST_TRACES).then(|| {
            format!(
                "Charts and tables cover the first {MOST_TRACES} of {} traces.",
                report.grids.len()
            )
        }),
        (policies > MOST_POLICIES).then(|| {
            format!("Charts against size cover the best {MOST_POLICIES} of {policies} policies.")
        }),
    ];
    let traces: HashSet<_> = report.grids.iter().map(|grid| grid.trace).collect();
    let scope =
        [(traces.len(), "trace"), (policies, "policy setting"), (report.results.rows.len(), "run")];
    templates::render(
        "page.html",
        context! {
            title => report.title,
            scope => scope.map(|(count, noun)| counted(count as u64, noun)).join(", "),
            findings => report.findings,
            rankings => report.rankings,
            unranked => super::why_unranked(report),
            omissions => omissions.into_iter().flatten().collect::<Vec<_>>(),
            switches,
            some_off => policies > switched_on,
            sections,
            tables,
            definitions => super::definitions(report),
            replay => super::replay_command(report),
        },
    )
}
