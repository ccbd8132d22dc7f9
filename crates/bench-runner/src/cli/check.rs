//! `check` and `diff`. Each returns whether everything was the same.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use report::parts::counted;

use super::{Context, Threads};
use crate::Experiment;
use crate::compare::differences;
use crate::experiment::Plan;
use crate::files::{input, output};
use crate::sweep::Sweep;

#[derive(clap::Args)]
pub(super) struct CheckArgs {
    /// Result files
    #[arg(required = true, value_name = "RESULTS.json")]
    results: Vec<PathBuf>,
    /// Another folder to look for trace files in
    #[arg(long, value_name = "DIR")]
    trace_dir: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
}

#[derive(clap::Args)]
pub(super) struct DiffArgs {
    /// The earlier result file
    #[arg(value_name = "OLD.json")]
    old: PathBuf,
    /// The later one
    #[arg(value_name = "NEW.json")]
    new: PathBuf,
}

impl CheckArgs {
    pub(super) fn run(self, context: &Context) -> Result<bool> {
        self.results.iter().try_fold(true, |same, path| Ok(self.check(path, context)? && same))
    }

    fn check(&self, path: &Path, context: &Context) -> Result<bool> {
        let stored = input::read_results(path)?;
        let replay = || {
            let mut plan = Plan::new(
                &Experiment::from_json(&stored.experiment.to_string())?,
                context.registry,
                &context.console,
            )?;
            plan.locate_traces(path, self.trace_dir.as_deref())?;
            let mut sweep = Sweep::new(&plan, &context.console);
            (sweep.shard, sweep.recorded) = (stored.shard, &stored.traces);
            self.threads.install(|| sweep.run())
        };
        let replayed = replay().with_context(|| format!("cannot check {}", path.display()))?;
        let lines = differences(&stored, &replayed, ["the file", "the replay"]);
        conclude(&lines, &path.display().to_string(), "stored -> replayed", stored.rows.len())
    }
}

impl DiffArgs {
    pub(super) fn run(self, context: &Context) -> Result<bool> {
        let (old, new) = (input::read_results(&self.old)?, input::read_results(&self.new)?);
        if old.experiment != new.experiment {
            context.console.note("the two files describe different experiments");
        }
        let [old_name, new_name] = [&self.old, &self.new].map(|path| path.display().to_string());
        let lines = differences(&old, &new, [&old_name, &new_name]);
        conclude(&lines, &format!("{old_name} and {new_name}"), "old -> new", old.rows.len())
    }
}

fn conclude(lines: &[String], subject: &str, direction: &str, rows: usize) -> Result<bool> {
    let verdict = match lines.len() {
        0 => format!("{subject}: no difference in {}", counted(rows as u64, "row")),
        count => {
            format!("{subject}: {}, shown as {direction}", counted(count as u64, "difference"))
        }
    };
    output::print(
        &lines.iter().chain([&verdict]).map(|line| format!("{line}\n")).collect::<String>(),
    )?;
    Ok(lines.is_empty())
}
