//! Notes on where a trace cannot be run just as was asked, or its counts mean less than they seem to.

use std::collections::BTreeSet;

use policies::Value;
use report::parts::{counted, grouped};

use super::flash::Flash;
use super::plan::Plan;
use super::subject::Subject;
use super::tight_bound;
use crate::experiment::runs::Run;
use crate::experiment::{FtlName, Storage};

/// Below this many frames, a sample's buffer says little of the real one.
const TRUSTED_FRAMES: u64 = 1000;

/// For a sweep, which runs every policy at every size.
pub(super) fn of_sweep(plan: &Plan, subject: &Subject) -> Vec<String> {
    let sizes: BTreeSet<_> = subject.sizes.iter().map(|size| size.pages).collect();
    of(plan, subject, &sizes, |_| sizes.first().copied())
}

/// For policies that each have sizes of their own, as `fit` finds them.
pub(super) fn of_sizes(plan: &Plan, subject: &Subject, found: &[(&Run, u64)]) -> Vec<String> {
    let smallest_of = |wanted: &Run| {
        found.iter().filter(|(run, _)| run.label == wanted.label).map(|&(_, size)| size).min()
    };
    of(plan, subject, &found.iter().map(|&(_, size)| size).collect(), smallest_of)
}

fn of(
    plan: &Plan,
    subject: &Subject,
    sizes: &BTreeSet<u64>,
    smallest_of: impl Fn(&Run) -> Option<u64>,
) -> Vec<String> {
    let mut notes = Vec::from_iter(of_sample(subject, sizes));
    for run in &plan.runs {
        notes.extend(smallest_of(run).into_iter().flat_map(|smallest| of_policy(run, smallest)));
    }
    if plan.settings.tight_bounds {
        notes.extend(of_tight_bound(plan, subject));
    }
    notes.extend(subject.flash.iter().flat_map(|flash| of_device(plan, subject, flash)));
    let of_trace = notes.into_iter().map(|note| format!("{}: {note}", subject.name));
    of_trace.chain(subject.flash.iter().flat_map(|_| of_grouping(plan))).collect()
}

fn of_sample(subject: &Subject, sizes: &BTreeSet<u64>) -> Option<String> {
    let scale = subject.scale?;
    let is_too_small = |&size: &u64| scale.down(size) < TRUSTED_FRAMES.min(size);
    let largest = sizes.iter().copied().rfind(is_too_small)?;
    let others = if sizes.first() == Some(&largest) { "" } else { ", as are the sizes below" };
    Some(format!(
        "warning: size {} is only {} in the sample, which is too small to trust{others}; take a larger sample",
        grouped(largest),
        counted(subject.frames(largest), "page")
    ))
}

fn of_policy(run: &Run, smallest: u64) -> Vec<String> {
    let (entry, label) = (run.policy.entry(), &run.label);
    let mut notes = Vec::new();
    if smallest < entry.smallest_size() {
        notes.push(format!(
            "skipping {label} at size 1: one frame cannot be split between DRAM and PCM"
        ));
    }
    for (param, (name, value)) in entry.params.iter().zip(run.policy.values()) {
        if param.is_share() && matches!(*value, Value::Integer(pages) if pages > smallest) {
            notes.push(format!(
                "{name} of {label} is larger than the size {smallest}; a part of the buffer is cut to fit"
            ));
        }
    }
    notes
}

fn of_tight_bound(plan: &Plan, subject: &Subject) -> Vec<String> {
    let note = |case: String| format!("the tight bound does not hold {case}; using the plain one");
    let obstacle = tight_bound::obstacle(plan.settings, subject.warmup, subject.scale.is_some());
    if let Some(obstacle) = obstacle {
        return vec![note(format!("with {obstacle}"))];
    }
    let has_parts = subject.trace().has_partial_writes();
    let runs = plan.runs.iter().filter(|run| has_parts && run.policy.entry().writes_sectors);
    runs.map(|run| note(format!("for {}, which writes parts of pages", run.label))).collect()
}

fn of_device(plan: &Plan, subject: &Subject, flash: &Flash) -> Vec<String> {
    let Storage { ftls, log_blocks, trims, .. } = &plan.settings.storage;
    let most = flash.geometry.most_log_blocks();
    let mut notes = Vec::new();
    if *trims && subject.trace().trims().is_empty() {
        notes.push("--trims has no effect, as this trace has no discards".into());
    }
    if ftls.contains(&FtlName::LogBlock) && u64::from(*log_blocks) > most {
        notes.push(format!("the spare room allows only {most} log blocks, not {log_blocks}"));
    }
    notes
}

fn of_grouping(plan: &Plan) -> Vec<String> {
    let block = u64::from(plan.settings.storage.profile.pages_per_block);
    let note = |run: &Run| {
        let (name, pages) = run.grouping()?;
        (!run.params.contains_key(name) && pages != block).then(|| {
            format!(
                "{} groups {pages} pages, but the device's blocks differ; consider {name}={block}",
                run.label
            )
        })
    };
    plan.runs.iter().filter_map(note).collect()
}
