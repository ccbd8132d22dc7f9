//! The files and workloads that the sources stand for, before any is looked into.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use trace::stages::Input;

use super::listing;
use super::naming::part_of;
use super::problems::Problems;
use crate::experiment::source::{Source, files_read_for};

/// How a file came to be looked at, which says how readily it is passed over.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mention {
    Alone,
    /// As a shell's glob gives them.
    AmongOthers,
    Listed,
}

pub(super) fn candidates(sources: &[Source], problems: &mut Problems) -> Vec<(Source, Mention)> {
    let typed_files = sources.iter().filter_map(Source::file).flat_map(files_read_for);
    let typed_files: HashSet<_> = typed_files.map(|file| real_path(&file)).collect();
    let as_typed = if sources.len() == 1 { Mention::Alone } else { Mention::AmongOthers };
    let (mut candidates, mut captures) = (Vec::new(), HashSet::new());
    for source in sources {
        // Each part of a capture stands for all of it, so only the first to come up is taken.
        let mut is_new =
            |file: &Path| CaptureReading::of(file, source).is_none_or(|it| captures.insert(it));
        match source.file().map_or(Ok(None), listing::files_of) {
            Ok(Some(mut files)) => {
                // A file that is typed, with its own options, takes the place of the same one here.
                files.retain(|file| !typed_files.contains(&real_path(file)) && is_new(file));
                let part = |file| part_of(source, Source::at(file, &source.options));
                candidates.extend(files.into_iter().map(|file| (part(file), Mention::Listed)));
            }
            Ok(None) if source.file().is_none_or(is_new) => {
                candidates.push((source.clone(), as_typed));
            }
            Ok(None) => {}
            Err(error) => problems.add(source, error),
        }
    }
    candidates
}

/// A capture of several files, with all that was said of how to read it.
#[derive(PartialEq, Eq, Hash)]
struct CaptureReading {
    first_part: PathBuf,
    given_name: Option<String>,
    /// As text, which covers every option that there is.
    options: String,
}

impl CaptureReading {
    /// None unless `file`, which `source` stands for, is a part of one.
    fn of(file: &Path, source: &Source) -> Option<Self> {
        let input = Input::file(file);
        let [first_part, _, ..] = input.files() else { return None };
        Some(Self {
            first_part: real_path(first_part),
            given_name: source.is_named.then(|| source.name.clone()),
            options: format!("{:?}", source.options),
        })
    }
}

fn real_path(file: &Path) -> PathBuf {
    file.canonicalize().unwrap_or_else(|_| file.into())
}
