//! What a file on disk is, by its contents.

use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{Result, bail};
use trace::ReadOptions;
use trace::stages::{Input, Likeness, Met};

use super::{input, output};

/// Refuses to put results or a report in the place of a trace. In `-o one.csv two.csv`, the
/// output's name was forgotten.
pub(crate) fn check_not_mistaken(path: &Path) -> Result<()> {
    if output::is_stream(path) || !output::has_contents(path) {
        return Ok(());
    }
    let what = match output::ending(path).as_deref() {
        None if input::read_results(path).is_err() => "has no ending and is not a result file",
        Some("csv") if !is_own_table(path) && is_plainly_trace(path) => "is a trace",
        Some("json") if input::read_workload(path).is_ok() => "describes a workload",
        _ => return Ok(()),
    };
    bail!(
        "cannot write {}: it {what}, so it would be lost; give -o another name, or remove it",
        path.display()
    )
}

/// Whether it is a report in CSV.
pub(crate) fn is_own_table(path: &Path) -> bool {
    const HEADING: &[u8] = b"trace,seed,policy,";
    let mut start = [0; HEADING.len()];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == HEADING
}

/// A trace that can be read in several ways counts too.
fn is_plainly_trace(path: &Path) -> bool {
    let mut is_trace = false;
    let looked = Input::file(path).meet(&ReadOptions::default(), &mut |_, met| {
        is_trace = match met {
            Met::Trace(_) => true,
            Met::Refused(refusal) => refusal.likeness == Likeness::Trace,
            Met::Aside => false,
        };
        if is_trace { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    looked.is_ok() && is_trace
}
