//! Tables and the ranking, as plain text.

use crate::Report;
use crate::ranking::Ranking;
use crate::trace_table::trace_table;

pub(crate) fn render(report: &Report) -> String {
    let tables =
        report.grids.iter().map(|grid| trace_table(grid, report.results, false).terminal());
    let is_partial = report.results.shard.is_some() || report.grids.is_empty();
    let note = super::why_unranked(report).filter(|_| is_partial).map(|note| note + "\n");
    let sections: Vec<_> = tables.chain(report.rankings.iter().map(ranking)).chain(note).collect();
    sections.join("\n")
}

fn ranking(ranking: &Ranking) -> String {
    let width = ranking.places.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
    let places = (1..)
        .zip(&ranking.places)
        .map(|(place, (label, score))| format!("{place}. {label:width$}  {score}"));
    let lines: String =
        places.chain(ranking.wins.iter().cloned()).map(|line| format!("  {line}\n")).collect();
    format!("Ranking on {}, by {}:\n{lines}", ranking.trace, ranking.basis)
}
