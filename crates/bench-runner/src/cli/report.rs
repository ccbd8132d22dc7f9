//! `report` and `merge`: the commands that turn result files into other files.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use policies::Registry;
use report::{Results, Row};
use trace::spelling;

use super::Context;
use super::outputs::{Outputs, labels};
use crate::files::{input, output};
use crate::merge::merge;

#[derive(clap::Args)]
pub(super) struct ReportArgs {
    /// A result file, or - for standard input. Without -o or --charts, its tables are printed
    #[arg(value_name = "RESULTS.json")]
    results: PathBuf,
    /// Show only these policies or groups (comma-separated)
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    policies: Vec<String>,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(clap::Args)]
pub(super) struct MergeArgs {
    /// Every shard, in any order. Without -o, the result file is printed
    #[arg(required = true, value_name = "PART.json")]
    parts: Vec<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
}

impl ReportArgs {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let mut results = input::read_results(&self.results)?;
        if !self.policies.is_empty() {
            keep_only(&mut results, &self.policies, context.registry)?;
        }
        self.outputs.check(&[&self.results], &labels(&results))?;
        ensure!(!self.outputs.writes_json(), "a report is a .html, .md, .csv or .tex file");
        if self.outputs.is_empty() {
            return output::print(&self.outputs.report(&results)?.terminal());
        }
        self.outputs.write(&results, context)
    }
}

/// Names are those of `sweep`, and a bare one keeps the policy at all its settings. A policy that
/// this program does not know is matched by its text.
fn keep_only(results: &mut Results, wanted: &[String], registry: &Registry) -> Result<()> {
    let matches = |row: &Row, names: &[String]| {
        names
            .iter()
            .any(|name| spelling::same(&row.policy, name) || spelling::same(&row.label(), name))
    };
    let mut kept = Vec::new();
    for text in wanted {
        let names: Vec<_> = registry.expand(text).map_or(vec![text.clone()], |policies| {
            policies.iter().map(ToString::to_string).collect()
        });
        if !results.rows.iter().any(|row| matches(row, &names)) {
            bail!("the results have no `{text}`; they have {}", labels(results).join(", "));
        }
        kept.extend(names);
    }
    results.rows.retain(|row| matches(row, &kept));
    Ok(())
}

impl MergeArgs {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let read = |path: &PathBuf| Ok((path.display().to_string(), input::read_results(path)?));
        let whole = merge(&self.parts.iter().map(read).collect::<Result<Vec<_>>>()?)?;
        self.outputs
            .check(&self.parts.iter().map(PathBuf::as_path).collect::<Vec<_>>(), &labels(&whole))?;
        if self.outputs.is_empty() {
            return output::print(&whole.to_json());
        }
        self.outputs.write(&whole, context)
    }
}
