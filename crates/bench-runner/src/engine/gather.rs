//! Finds every trace that the sources stand for, and checks them all before any is replayed.

use std::ops::{ControlFlow, RangeInclusive};
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Result, ensure};
use rayon::prelude::*;
use trace::stages::{Contents, Likeness, Met, Ready, is_aside};

use super::candidates::{Mention, candidates};
use super::listing::is_broken_link;
use super::load::{Fetched, Loader, length};
use super::naming::{name_apart, part_of};
use super::observer::go_on;
use super::problems::Problems;
use crate::experiment::source::Source;
use crate::files::contents::is_own_table;

/// An archive must be unpacked to be looked into, so its traces are kept, up to about this much.
const KEPT_BYTES: u64 = 1 << 30;
const NO_TRACE: &str = "it is no trace";

/// Of looking at one trace: the trace itself, if it was kept.
type Outcome = Result<Option<Vec<Fetched>>, trace::Error>;

/// One trace.
pub(crate) struct Gathered {
    pub(crate) source: Source,
    /// If it has been read already.
    kept: Mutex<Option<Vec<Fetched>>>,
}

impl Gathered {
    pub(super) fn new(source: Source, kept: Option<Vec<Fetched>>) -> Self {
        Self { source, kept: kept.into() }
    }

    pub(crate) fn fetch(
        &self,
        loader: &Loader,
        seeds: RangeInclusive<u64>,
    ) -> Result<Vec<Fetched>> {
        let kept = self.kept.lock().ok().and_then(|mut kept| kept.take());
        kept.map_or_else(|| loader.fetch(&self.source, seeds), Ok)
    }
}

#[derive(Default)]
struct Findings {
    traces: Vec<Gathered>,
    notes: Vec<String>,
    problems: Problems,
}

struct Survey<'a> {
    loader: &'a Loader<'a>,
    seeds: &'a RangeInclusive<u64>,
    kept_bytes: AtomicU64,
}

pub(crate) fn gather(
    sources: &[Source],
    loader: &Loader,
    seeds: &RangeInclusive<u64>,
) -> Result<Vec<Gathered>> {
    let mut all = Findings::default();
    let candidates = candidates(sources, &mut all.problems);
    let survey = Survey { loader, seeds, kept_bytes: 0.into() };
    let each: Vec<_> = candidates
        .into_par_iter()
        .map(|(source, mention)| survey.look_at(source, mention))
        .collect();
    go_on(loader.observer)?;
    for findings in each {
        findings.notes.iter().for_each(|note| loader.observer.note(note));
        all.traces.extend(findings.traces);
        all.problems.extend(findings.problems);
    }
    all.problems.into_result(all.traces.len())?;
    let paths: Vec<_> = sources
        .iter()
        .filter_map(Source::file)
        .take(3)
        .map(|path| path.to_string_lossy())
        .collect();
    ensure!(!all.traces.is_empty(), "there is no trace in {}", paths.join(", "));
    name_apart(&mut all.traces)?;
    Ok(all.traces)
}

impl Survey<'_> {
    fn look_at(&self, source: Source, mention: Mention) -> Findings {
        let mut findings = Findings::default();
        match source.file() {
            Some(path) if mention == Mention::Listed && is_aside(&path.to_string_lossy()) => {
                findings.skip(path, NO_TRACE)
            }
            Some(path) if mention == Mention::Listed && is_broken_link(path) => {
                findings.skip(path, "it is a link to nothing")
            }
            Some(path) if length(path).is_some() || !(path.exists() || path == Path::new("-")) => {
                if let Err(error) = self.look_into(&source, path, mention, &mut findings) {
                    findings.problems.add(&source, error);
                }
            }
            _ => findings.traces.push(Gathered::new(source, None)),
        }
        findings
    }

    fn look_into(
        &self,
        source: &Source,
        file: &Path,
        mention: Mention,
        findings: &mut Findings,
    ) -> Result<()> {
        let (mut contents, mut outcomes, mut is_skipped) = (Contents::default(), Vec::new(), false);
        let is_member_asked_for = source.options.member.is_some();
        let mut visit = |member: &str, mut met: Met| {
            let is_whole_file = member.is_empty();
            if is_whole_file && mention != Mention::Alone {
                is_skipped = is_plainly_no_trace(file, &mut met, mention);
            }
            let Some(ready) = contents.list(member, met) else {
                return ControlFlow::Continue(());
            };
            // A member that was asked for is read later, so that a limit can spare the rest.
            let is_worth_keeping = !is_whole_file && !is_member_asked_for;
            outcomes.push(ready.and_then(|ready| self.check_or_keep(ready, is_worth_keeping)));
            if is_member_asked_for { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        self.loader.open(source, |input| input.meet(&source.options, &mut visit))?;
        let is_idle_archive =
            outcomes.is_empty() && mention == Mention::Listed && contents.has_only_asides();
        if is_skipped || is_idle_archive {
            findings.skip(file, NO_TRACE);
        } else if outcomes.is_empty() {
            return Err(contents.why_none(&file.to_string_lossy(), &source.options).into());
        } else {
            findings.add(source, file, contents, outcomes);
        }
        Ok(())
    }

    fn check_or_keep(&self, ready: Ready, is_worth_keeping: bool) -> Outcome {
        if !is_worth_keeping || self.kept_bytes.load(Ordering::Relaxed) > KEPT_BYTES {
            return ready.check().map(|()| None);
        }
        let fetched = self.loader.collect(self.seeds, |sink| ready.feed(sink))?;
        let bytes =
            |one: &Fetched| 5 * one.trace.requests().len() + 12 * one.trace.distinct_pages();
        self.kept_bytes
            .fetch_add(fetched.iter().map(bytes).sum::<usize>() as u64, Ordering::Relaxed);
        Ok(Some(fetched))
    }
}

impl Findings {
    /// `outcomes` has one for each trace of `contents`.
    fn add(&mut self, source: &Source, file: &Path, contents: Contents, outcomes: Vec<Outcome>) {
        let is_one = outcomes.len() == 1;
        // A lone trace that is read later says these things itself.
        if !is_one || matches!(outcomes[0], Ok(Some(_))) {
            let notes = contents.notes(&source.options).into_iter();
            self.notes.extend(notes.map(|note| format!("{}: {note}", source.name)));
        }
        for (member, outcome) in contents.traces.into_iter().zip(outcomes) {
            let mut options = source.options.clone();
            options.member = Some(member);
            let source = if is_one {
                source.clone()
            } else {
                part_of(source, Source::at(file.into(), &options))
            };
            match outcome {
                Ok(kept) => self.traces.push(Gathered::new(source, kept)),
                Err(error) => self.problems.add(&source, error.into()),
            }
        }
    }

    fn skip(&mut self, file: &Path, why: &str) {
        self.notes.push(format!("{}: skipped, as {why}", file.display()));
    }
}

fn is_plainly_no_trace(file: &Path, met: &mut Met, mention: Mention) -> bool {
    let likeness = match met {
        Met::Trace(ready) => ready.misfit().map(|misfit| misfit.likeness),
        Met::Refused(refusal) => Some(refusal.likeness),
        Met::Aside | Met::Link => None,
    };
    let may_be_empty = mention == Mention::Listed || length(file) != Some(0);
    likeness.is_some_and(|likeness| {
        (likeness == Likeness::Other && may_be_empty)
            || is_aside(&file.to_string_lossy())
            || is_own_table(file)
    })
}
