//! Cells, and the pieces of parallel work that fill them.

use std::collections::{HashMap, HashSet};

use anyhow::Result;
use device::Wear;
use policies::{Conditions, Counts};
use report::Row;

use super::row::{self, Least};
use super::subject::Subject;
use crate::experiment::runs::Run;
use crate::experiment::{FtlName, Plan};

/// One pass for every size of LRU takes about as long as this many replays.
const CURVE_COST: usize = 5;
/// Two replays of OPT, which is slower than most.
const BOUNDS_COST: usize = 3;

/// What one row is about.
pub(super) struct Cell<'a> {
    pub(super) subject: &'a Subject,
    pub(super) seed: u64,
    pub(super) run: &'a Run,
    pub(super) size: u64,
    pub(super) first_seed_size: u64,
    pub(super) ftl: Option<FtlName>,
}

impl<'a> Cell<'a> {
    /// In the order of the rows. Sizes that are equal for the first seed are run once for every seed.
    pub(super) fn all(
        plan: &'a Plan,
        subject: &'a Subject,
        seed: u64,
        first_seed_sizes: &[u64],
    ) -> Vec<Self> {
        let mut seen = HashSet::new();
        let sizes: Vec<_> = subject
            .sizes
            .iter()
            .zip(first_seed_sizes)
            .filter(|(_, first)| seen.insert(**first))
            .collect();
        let ftls = &plan.storage.ftls;
        let layers = || ftls.iter().copied().map(Some).chain(ftls.is_empty().then_some(None));
        let mut cells = Vec::new();
        for run in &plan.runs {
            for &(&size, &first_seed_size) in
                sizes.iter().filter(|(size, _)| **size >= run.policy.entry().smallest_size())
            {
                cells.extend(layers().map(|ftl| Self {
                    subject,
                    seed,
                    run,
                    size,
                    first_seed_size,
                    ftl,
                }));
            }
        }
        cells
    }

    /// Cells with the same key have the same bounds.
    fn bounds_key(&self) -> BoundsKey {
        (std::ptr::from_ref(self.subject).addr(), self.size)
    }

    fn replay(&self, plan: &Plan) -> Result<(Counts, Option<Wear>)> {
        let Subject { warmup, flash, .. } = self.subject;
        let mut conditions = Conditions::new(self.size);
        conditions.seed = self.seed;
        (conditions.read_cost, conditions.write_cost) =
            (plan.storage.profile.read_us, plan.storage.profile.program_us);
        let mut simulation = self.run.policy.start(self.subject.trace(), &conditions)?;
        if let Some((flash, ftl)) = flash.as_ref().zip(self.ftl) {
            let (counts, wear) = flash.replay(
                plan.storage.kind_of(ftl),
                simulation,
                *warmup,
                self.subject.trace().requests().len(),
            )?;
            return Ok((counts, Some(wear)));
        }
        simulation.advance(*warmup)?;
        simulation.reset_counts();
        Ok((simulation.finish()?, None))
    }
}

type BoundsKey = (usize, u64);

/// Where there is a number, it is the position of the first cell.
pub(super) enum Task<'a> {
    Replay(usize, &'a Cell<'a>),
    LruCurve(usize, &'a [Cell<'a>]),
    Bounds(&'a Cell<'a>),
}

pub(super) enum Outcome {
    Counted(usize, Vec<(Counts, Option<Wear>)>),
    Bounded(BoundsKey, Option<Least>),
}

pub(super) fn all<'a>(plan: &Plan, cells: &'a [Cell<'a>]) -> Vec<Task<'a>> {
    let same_curve = |a: &Cell, b: &Cell| {
        std::ptr::eq(a.subject, b.subject) && std::ptr::eq(a.run, b.run) && a.seed == b.seed
    };
    // With threads to spare, separate replays run side by side and a single pass does not.
    let threads_each =
        (rayon::current_num_threads() / cells.chunk_by(same_curve).count().max(1)).max(1);
    let (mut tasks, mut position) = (Vec::new(), 0);
    for curve in cells.chunk_by(same_curve) {
        if curve[0].run.label == "lru"
            && curve[0].ftl.is_none()
            && curve.len() > CURVE_COST * threads_each
        {
            tasks.push(Task::LruCurve(position, curve));
        } else {
            tasks.extend(
                (position..).zip(curve).map(|(position, cell)| Task::Replay(position, cell)),
            );
        }
        position += curve.len();
    }
    if plan.bounds {
        let distinct: HashMap<_, _> = cells.iter().map(|cell| (cell.bounds_key(), cell)).collect();
        tasks.extend(distinct.into_values().map(Task::Bounds));
    }
    tasks
}

impl Task<'_> {
    /// A rough guess, in requests replayed.
    pub(super) fn cost(&self) -> usize {
        let (cell, replays) = match *self {
            Self::Replay(_, cell) => (cell, 1),
            Self::LruCurve(_, cells) => (&cells[0], CURVE_COST),
            Self::Bounds(cell) => (cell, BOUNDS_COST),
        };
        cell.subject.trace().requests().len() * replays
    }

    pub(super) fn rows(&self) -> u64 {
        match self {
            Self::Replay(..) => 1,
            Self::LruCurve(_, cells) => cells.len() as u64,
            Self::Bounds(_) => 0,
        }
    }

    pub(super) fn run(&self, plan: &Plan) -> Result<Outcome> {
        Ok(match *self {
            Self::Replay(position, cell) => Outcome::Counted(position, vec![cell.replay(plan)?]),
            Self::LruCurve(position, cells) => {
                let sizes: Vec<_> = cells.iter().map(|cell| cell.size).collect();
                let curve =
                    policies::lru_curve(cells[0].subject.trace(), &sizes, cells[0].subject.warmup);
                Outcome::Counted(position, curve.into_iter().map(|counts| (counts, None)).collect())
            }
            Self::Bounds(cell) => {
                let least = cell.subject.bounds.as_ref().map(|bounds| Least::at(bounds, cell.size));
                Outcome::Bounded(cell.bounds_key(), least.transpose()?)
            }
        })
    }
}

impl Outcome {
    /// The rows in the order of `cells`, whichever order the tasks ended in.
    pub(super) fn into_rows(outcomes: Vec<Self>, plan: &Plan, cells: &[Cell]) -> Vec<Row> {
        let (mut counted, mut bounds) = (Vec::new(), HashMap::new());
        for outcome in outcomes {
            match outcome {
                Self::Counted(position, counts) => counted.push((position, counts)),
                Self::Bounded(key, least) => bounds.extend(least.map(|least| (key, least))),
            }
        }
        counted.sort_unstable_by_key(|(position, _)| *position);
        let counts = counted.into_iter().flat_map(|(_, counts)| counts);
        let row = |(cell, (counts, wear)): (&Cell, _)| {
            row::build(cell, &plan.storage, &counts, wear, bounds.get(&cell.bounds_key()))
        };
        cells.iter().zip(counts).map(row).collect()
    }
}
