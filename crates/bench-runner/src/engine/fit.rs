//! Searches for the buffer that reaches a target.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use anyhow::Result;
use policies::Family;
use rayon::prelude::*;
use report::Row;

use super::cell::Cell;
use super::plan::Plan;
use super::subject::Subject;
use super::{caveats, replay, row};
use crate::experiment::sizes::Size;
use crate::experiment::target::Target;

/// A hybrid policy evicts when one of its memories is full, so it may need more frames than pages.
const HYBRID_ROOM: u64 = 1024;
/// Of a one-pass curve, this many sizes are looked at in one go.
const SIZES_AT_ONCE: u64 = 1 << 20;
/// Where any size may be the best, about this many requests are replayed in looking for it.
const REQUESTS_TO_SPEND: u64 = 200_000_000;
const FEWEST_SPREAD_SIZES: u64 = 32;
const MOST_SPREAD_SIZES: u64 = 1024;
/// Not the number of threads, which must not show in the answer.
const REPLAYS_AT_ONCE: usize = 8;

pub(crate) struct Fit {
    /// At the size that was found or, if none reaches the target, at the best that was tried.
    pub(crate) row: Row,
    pub(crate) page_size: u64,
    pub(crate) outcome: Outcome,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outcome {
    /// The size reaches the target, and every smaller one is known to fall short.
    Least,
    /// The size reaches it, and one page fewer does not.
    Enough,
    /// No size does better than the row.
    Unreachable,
    /// None of so many sizes reaches it, but another might.
    NotFound { sizes_tried: u64 },
}

impl Fit {
    /// None unless it reaches the target.
    pub(crate) fn size(&self) -> Option<u64> {
        matches!(self.outcome, Outcome::Least | Outcome::Enough).then_some(self.row.size)
    }
}

/// The rows so far, by size.
type Tried = BTreeMap<u64, Row>;

/// For each trace, policy and translation layer. The plan needs no sizes.
pub(crate) fn fit(plan: &Plan, target: Target) -> Result<Vec<Fit>> {
    let mut fits = Vec::new();
    for (number, trace) in plan.traces.iter().enumerate() {
        let fetched = trace.fetch(&plan.loader, plan.settings.seeds.clone())?.remove(0);
        fetched.tell(&trace.source, plan.loader.observer);
        let subject = &Subject::new(plan, number, fetched)?;
        let (seed, size) = (*plan.settings.seeds.start(), Size { pages: 1, share: None });
        let cell = |run, ftl| Cell {
            number: 0,
            place: 0,
            subject,
            seed,
            run,
            size,
            first_seed_size: None,
            ftl,
        };
        let cells: Vec<_> = (plan.runs.iter().enumerate())
            .flat_map(|run| plan.settings.storage.layers().map(move |ftl| cell(run, ftl)))
            .collect();
        let found = cells.par_iter().map(|&cell| Search { plan, cell, target }.run());
        let found = found.collect::<Result<Vec<_>>>()?;
        let sizes =
            cells.iter().zip(&found).filter_map(|(cell, fit)| Some((cell.run.1, fit.size()?)));
        let notes = caveats::of_sizes(plan, subject, &sizes.collect::<Vec<_>>());
        notes.iter().for_each(|note| plan.loader.observer.note(note));
        fits.extend(found);
    }
    Ok(fits)
}

struct Search<'a> {
    plan: &'a Plan<'a>,
    /// All but its size.
    cell: Cell<'a>,
    target: Target,
}

impl<'a> Search<'a> {
    fn run(&self) -> Result<Fit> {
        let subject = self.cell.subject;
        let pages = subject.fetched.totals().distinct_pages;
        let has_curve = replay::has_curve(&self.cell) && subject.scale.is_none();
        let (row, outcome) = if has_curve {
            let row = self.scan(pages)?;
            let is_reached = self.target.is_reached_by(&row);
            (row, if is_reached { Outcome::Least } else { Outcome::Unreachable })
        } else {
            self.try_sizes(pages)?
        };
        Ok(Fit { row, page_size: subject.trace().page_size(), outcome })
    }

    /// The least size that reaches the target, or else the best, of all that there are.
    fn scan(&self, pages: u64) -> Result<Row> {
        let mut best: Option<Row> = None;
        for first in (1..=pages).step_by(SIZES_AT_ONCE as usize) {
            let cells: Vec<_> =
                (first..=pages.min(first + SIZES_AT_ONCE - 1)).map(|size| self.at(size)).collect();
            for (cell, counted) in cells.iter().zip(replay::curve(self.plan, &cells)?) {
                let row = row::build(self.plan, cell, counted)?.row;
                if self.target.is_reached_by(&row) {
                    return Ok(row);
                }
                best = Some(self.better(best, row));
            }
        }
        best.map_or_else(|| self.replay(1), Ok)
    }

    /// For a policy that takes a replay for each size.
    fn try_sizes(&self, pages: u64) -> Result<(Row, Outcome)> {
        let is_hybrid = self.cell.run.1.policy.entry().family == Family::Hybrid;
        let pages = pages.max(self.smallest());
        let roomy = pages * if is_hybrid { HYBRID_ROOM } else { 1 };
        let mut tried = Tried::from([(roomy, self.replay(roomy)?)]);
        let is_roomy_best = self.cannot_be_beaten(&tried[&roomy]);
        if !is_roomy_best {
            self.look_around(&mut tried, pages, roomy)?;
        }
        let are_all_tried_up_to =
            |tried: &Tried, size| tried.range(..=size).count() as u64 == size - self.smallest() + 1;
        if let Some(size) = self.bisect(&mut tried)? {
            let is_least = are_all_tried_up_to(&tried, size);
            let outcome = if is_least { Outcome::Least } else { Outcome::Enough };
            return Ok((tried[&size].clone(), outcome));
        }
        let outcome = if is_roomy_best || are_all_tried_up_to(&tried, roomy) {
            Outcome::Unreachable
        } else {
            Outcome::NotFound { sizes_tried: tried.len() as u64 }
        };
        Ok((self.best(&tried).clone(), outcome))
    }

    /// Whether the row pays only for what no buffer avoids: a page's first fault, and its last write.
    fn cannot_be_beaten(&self, row: &Row) -> bool {
        let subject = self.cell.subject;
        let has_fewest_faults = row.faults <= subject.new_pages;
        // A smaller buffer may write during the warm-up, which is not counted.
        let has_fewest_writes = row.write_backs == 0 && subject.warmup == 0;
        match self.target {
            Target::HitRatio(_) => has_fewest_faults,
            Target::Writes(_) => has_fewest_writes,
            // A layer's work depends on the order of the writes too.
            Target::IoTimeUs(_) => {
                has_fewest_faults && has_fewest_writes && self.cell.ftl.is_none()
            }
        }
    }

    /// Tries sizes far apart, then evenly spread, then around the best, until one reaches the target.
    fn look_around(&self, tried: &mut Tried, pages: u64, roomy: u64) -> Result<()> {
        let halves = std::iter::successors(Some(roomy), |size| Some(size / 2));
        self.try_until_reached(tried, halves.take_while(|&size| size >= self.smallest()))?;
        let affordable = REQUESTS_TO_SPEND / self.cell.subject.trace().requests().len() as u64;
        let count = affordable.clamp(FEWEST_SPREAD_SIZES, MOST_SPREAD_SIZES);
        self.try_until_reached(tried, spread(self.smallest()..=pages, count))?;
        let best = self.best(tried).size;
        let below = tried.range(..best).next_back().map_or(best, |(&size, _)| size);
        let above = tried.range(best + 1..).next().map_or(best, |(&size, _)| size);
        self.try_until_reached(tried, spread(below..=above, count / 2))
    }

    fn try_until_reached(&self, tried: &mut Tried, sizes: impl Iterator<Item = u64>) -> Result<()> {
        let untried: Vec<_> = sizes.filter(|size| !tried.contains_key(size)).collect();
        for sizes in untried.chunks(REPLAYS_AT_ONCE) {
            if self.least_that_reaches(tried).is_some() {
                break;
            }
            let rows = sizes.par_iter().map(|&size| Ok((size, self.replay(size)?)));
            tried.extend(rows.collect::<Result<Vec<_>>>()?);
        }
        Ok(())
    }

    /// From a size that reaches the target, if there is one, to one where a page fewer does not.
    fn bisect(&self, tried: &mut Tried) -> Result<Option<u64>> {
        while let Some(enough) = self.least_that_reaches(tried) {
            let short = tried.range(..enough).next_back();
            let short = short.map_or(self.smallest() - 1, |(&size, _)| size);
            if enough - short == 1 {
                return Ok(Some(enough));
            }
            let between = short.midpoint(enough);
            tried.insert(between, self.replay(between)?);
        }
        Ok(None)
    }

    fn least_that_reaches(&self, tried: &Tried) -> Option<u64> {
        tried.values().find(|row| self.target.is_reached_by(row)).map(|row| row.size)
    }

    fn best<'t>(&self, tried: &'t Tried) -> &'t Row {
        let best =
            tried.values().min_by(|a, b| self.target.cost(a).total_cmp(&self.target.cost(b)));
        best.expect("the roomy size is tried first")
    }

    /// The earlier wins a tie.
    fn better(&self, earlier: Option<Row>, later: Row) -> Row {
        earlier
            .filter(|earlier| self.target.cost(earlier) <= self.target.cost(&later))
            .unwrap_or(later)
    }

    fn replay(&self, size: u64) -> Result<Row> {
        let cell = self.at(size);
        Ok(row::build(self.plan, &cell, replay::one(self.plan, &cell)?)?.row)
    }

    fn at(&self, pages: u64) -> Cell<'a> {
        Cell { size: Size { pages, share: None }, ..self.cell }
    }

    fn smallest(&self) -> u64 {
        self.cell.run.1.policy.entry().smallest_size()
    }
}

/// At most `count` of `sizes`, evenly apart.
fn spread(sizes: RangeInclusive<u64>, count: u64) -> impl Iterator<Item = u64> {
    let step = (sizes.end() - sizes.start() + 1).div_ceil(count);
    sizes.step_by(step as usize)
}
