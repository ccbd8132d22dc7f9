//! Reading, reporting and writing results.

use std::ffi::OsString;
use std::path::Path;

use anyhow::Result;
use report::{Report, Results};

use super::{Commands, parse};
use crate::cli::outputs::{Outputs, inputs_of, labels};
use crate::files::input;

/// A result file.
pub fn load(path: &Path) -> Result<Results> {
    input::read_results(path)
}

/// The report that `--baseline` and `--rank-by` ask for.
pub fn report<'a>(results: &'a Results, flags: &[OsString]) -> Result<Report<'a>> {
    parse::<Outputs>(flags)?.report(results)
}

impl Commands<'_> {
    /// Writes what `-o` and `--charts` ask for, but never over one of the results' traces.
    pub fn save(&self, results: &Results, flags: &[OsString]) -> Result<()> {
        let outputs: Outputs = parse(flags)?;
        outputs.check(&inputs_of(results, None), &labels(results))?;
        outputs.write(results, &self.0)
    }
}
