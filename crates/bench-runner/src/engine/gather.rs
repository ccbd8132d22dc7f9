//! Finds every trace that the sources stand for, and checks them all before any is replayed.

use std::collections::{HashMap, HashSet};
use std::ops::{ControlFlow, RangeInclusive};
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Result, anyhow, ensure};
use rayon::prelude::*;
use trace::stages::{Contents, Input, Likeness, Met, Refusal, is_aside};

use super::listing;
use super::load::{Fetched, Loader, length};
use super::observer::go_on;
use super::problems::Problems;
use crate::experiment::source::{Origin, Source};
use crate::files::contents::is_own_table;

/// An archive must be unpacked to be looked into, so its traces are kept, up to about this much.
const KEPT_BYTES: u64 = 1 << 30;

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

/// How a file came to be looked at, which says how readily it is passed over.
#[derive(Clone, Copy, PartialEq)]
enum Mention {
    Alone,
    /// As a shell's glob gives them.
    AmongOthers,
    Listed,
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

fn candidates(sources: &[Source], problems: &mut Problems) -> Vec<(Source, Mention)> {
    let mut candidates = Vec::new();
    for source in sources {
        match source.file().map_or(Ok(None), listing::files_of) {
            Ok(Some(files)) => {
                candidates.extend(files.into_iter().map(|file| {
                    (part_of(source, Source::at(file, &source.options)), Mention::Listed)
                }))
            }
            Ok(None) => candidates.push((
                source.clone(),
                if sources.len() == 1 { Mention::Alone } else { Mention::AmongOthers },
            )),
            Err(error) => problems.add(source, error),
        }
    }
    // A file that is typed, with its own options, takes the place of the same one in a folder.
    let real_path = |source: &Source| source.file()?.canonicalize().ok();
    let typed: HashSet<_> = sources.iter().filter_map(real_path).collect();
    candidates.retain(|(source, mention)| {
        *mention != Mention::Listed || real_path(source).is_none_or(|path| !typed.contains(&path))
    });
    // Each part of a capture stands for all of it.
    let mut captures = HashSet::new();
    candidates.retain(|(source, _)| {
        match source.file().map(Input::file).as_ref().map(Input::files) {
            Some([first, _, ..]) => {
                captures.insert((first.clone(), source.options.volumes.clone()))
            }
            _ => true,
        }
    });
    candidates
}

/// The name that was given to a folder or an archive goes before those of its traces.
fn part_of(whole: &Source, part: Source) -> Source {
    let name = whole.is_named.then(|| format!("{}/{}", whole.name, part.name));
    part.named(name)
}

impl Survey<'_> {
    fn look_at(&self, source: Source, mention: Mention) -> Findings {
        let mut findings = Findings::default();
        match source.file() {
            Some(path) if mention == Mention::Listed && is_aside(&path.to_string_lossy()) => {
                findings.skip(path)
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
        let mut visit = |path: &str, mut met: Met| {
            if path.is_empty() && mention != Mention::Alone {
                let misfit = if let Met::Trace(ready) = &mut met { ready.misfit() } else { None };
                let refusal =
                    if let Met::Refused(refusal) = &met { Some(refusal) } else { misfit.as_ref() };
                is_skipped =
                    refusal.is_some_and(|refusal| is_plainly_no_trace(file, refusal, mention));
            }
            let Some(ready) = contents.list(path, met) else {
                return ControlFlow::Continue(());
            };
            // A member that was asked for is read later, so that a limit can spare the rest.
            let is_asked_for = source.options.member.is_some();
            outcomes.push(ready.and_then(|ready| {
                if path.is_empty()
                    || is_asked_for
                    || self.kept_bytes.load(Ordering::Relaxed) > KEPT_BYTES
                {
                    return ready.check().map(|()| None);
                }
                let fetched = self.loader.collect(self.seeds, |sink| ready.feed(sink))?;
                let bytes = fetched
                    .iter()
                    .map(|one| 5 * one.trace.requests().len() + 12 * one.trace.distinct_pages());
                self.kept_bytes.fetch_add(bytes.sum::<usize>() as u64, Ordering::Relaxed);
                Ok(Some(fetched))
            }));
            if is_asked_for { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        self.loader.open(source, |input| input.meet(&source.options, &mut visit))?;
        if is_skipped
            || (outcomes.is_empty() && mention == Mention::Listed && contents.has_only_asides())
        {
            findings.skip(file);
            return Ok(());
        }
        if outcomes.is_empty() {
            return Err(contents.why_none(&file.to_string_lossy(), &source.options).into());
        }
        let is_one = outcomes.len() == 1;
        // A lone trace that is read later says these things itself.
        if !is_one || matches!(outcomes[0], Ok(Some(_))) {
            let notes = contents.notes(&source.options).into_iter();
            findings.notes.extend(notes.map(|note| format!("{}: {note}", source.name)));
        }
        for (path, outcome) in contents.traces.into_iter().zip(outcomes) {
            let mut options = source.options.clone();
            options.member = Some(path);
            let source = if is_one {
                source.clone()
            } else {
                part_of(source, Source::at(file.into(), &options))
            };
            match outcome {
                Ok(kept) => findings.traces.push(Gathered::new(source, kept)),
                Err(error) => findings.problems.add(&source, error.into()),
            }
        }
        Ok(())
    }
}

impl Findings {
    fn skip(&mut self, file: &Path) {
        self.notes.push(format!("{}: skipped, as it is no trace", file.display()));
    }
}

fn is_plainly_no_trace(file: &Path, refusal: &Refusal, mention: Mention) -> bool {
    let may_be_empty = mention == Mention::Listed || length(file) != Some(0);
    (refusal.likeness == Likeness::Other && may_be_empty)
        || is_aside(&file.to_string_lossy())
        || is_own_table(file)
}

/// Files of one name go by their paths, and parts of one file by what is read of it.
pub(super) fn name_apart(traces: &mut [Gathered]) -> Result<()> {
    let path = |source: &Source| match (&source.origin, &source.options.member) {
        (Origin::File { path, .. }, Some(member)) => format!("{path}/{member}"),
        (Origin::File { path, .. }, None) => path.clone(),
        _ => source.name.clone(),
    };
    let volumes = |source: &Source| match &source.options.volumes[..] {
        [] => source.name.clone(),
        volumes => format!("{}:volume={}", source.name, volumes.join(",")),
    };
    for longer_name in [&path as &dyn Fn(&Source) -> String, &volumes] {
        let mut uses: HashMap<String, usize> = HashMap::new();
        traces.iter().for_each(|trace| *uses.entry(trace.source.name.clone()).or_default() += 1);
        for Gathered { source, .. } in traces.iter_mut() {
            if !source.is_named && uses[&source.name] > 1 {
                source.name = longer_name(source);
            }
        }
    }
    let mut names = HashSet::new();
    match traces.iter().find(|trace| !names.insert(&trace.source.name)) {
        Some(twin) => Err(anyhow!(
            "two traces are called `{}`; list each once, or give them names",
            twin.source.name
        )),
        None => Ok(()),
    }
}
