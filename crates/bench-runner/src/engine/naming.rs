//! Gives each trace of a study a name of its own.

use std::collections::{HashMap, HashSet};

use anyhow::{Result, anyhow};

use super::gather::Gathered;
use crate::experiment::source::{Origin, Source};

/// The name that was given to a folder or an archive goes before those of its traces.
pub(super) fn part_of(whole: &Source, part: Source) -> Source {
    let name = whole.is_named.then(|| format!("{}/{}", whole.name, part.name));
    part.named(name)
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
