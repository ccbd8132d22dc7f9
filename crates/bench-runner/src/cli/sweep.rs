//! `sweep` and `run`: the same work, described by flags or by a file.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use report::Shard;
use serde_json::{Value, json};

use super::outputs::Outputs;
use super::trace_flags::{TRACE_HELP, TraceFlags};
use super::{Context, Threads};
use crate::Experiment;
use crate::experiment::{Description, FtlName, Plan, WriteMiss};
use crate::files::{input, output};
use crate::sweep::Sweep;

#[derive(clap::Args)]
pub(super) struct SweepArgs {
    #[arg(required = true, value_name = "TRACE", help = TRACE_HELP)]
    traces: Vec<String>,
    /// Comma-separated: name, name:key=value, name:key=a/b/c, or all, classic, flash, hybrid
    #[arg(long, value_name = "LIST")]
    policies: Vec<String>,
    /// Comma-separated: pages (4096), bytes (64MiB), shares of the distinct pages (10%), ranges (512..4096+512, 64..4096x2)
    #[arg(long, value_name = "LIST", allow_negative_numbers = true)]
    sizes: Vec<String>,
    /// The first seed, for workloads and random policies
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many seeds, counting up from the first
    #[arg(long, value_name = "N", default_value_t = 1)]
    seeds: u64,
    /// Replay this many requests, or this percentage, before counting
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    warmup: Option<String>,
    /// Add the lower bounds on faults, writes and I/O time, and each row's distance from them
    #[arg(long)]
    bounds: bool,
    /// nand, nor, flash-dbsim, or a JSON file [default: nand]
    #[arg(long, value_name = "D", help_heading = "Device")]
    device: Option<String>,
    /// Whether a write fault reads its page [default: read]
    #[arg(long, value_name = "HOW", help_heading = "Device")]
    write_miss: Option<WriteMiss>,
    /// Send the writes through a flash translation layer, or through each of several (comma-separated)
    #[arg(long, value_name = "F", value_delimiter = ',', help_heading = "Device")]
    ftl: Vec<FtlName>,
    /// The layer's room on top of the logical space [default: 25%]
    #[arg(long, value_name = "PERCENT", help_heading = "Device", allow_hyphen_values = true)]
    spare: Option<String>,
    /// Log blocks for --ftl log-block, as far as the spare room allows [default: 8]
    #[arg(long, value_name = "N", help_heading = "Device")]
    log_blocks: Option<u32>,
    #[command(flatten)]
    execution: Execution,
    #[command(flatten)]
    reading: TraceFlags,
}

#[derive(clap::Args)]
pub(super) struct RunArgs {
    /// An experiment file, a result file to run again, or - for standard input
    #[arg(value_name = "EXPERIMENT.json")]
    experiment: PathBuf,
    #[command(flatten)]
    execution: Execution,
}

#[derive(clap::Args)]
struct Execution {
    #[command(flatten)]
    threads: Threads,
    /// Run only the K-th of N parts, for `merge` to join
    #[arg(long, value_name = "K/N", value_parser = shard)]
    shard: Option<Shard>,
    /// Print the result file instead of tables
    #[arg(long, help_heading = "Output")]
    json: bool,
    #[command(flatten)]
    outputs: Outputs,
}

impl SweepArgs {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let if_given = |list: &[String]| (!list.is_empty()).then(|| json!(list));
        let experiment = Experiment::described(Description {
            traces: self
                .traces
                .iter()
                .map(|trace| json!(self.reading.stored(trace, context)))
                .collect(),
            policies: if_given(&self.policies),
            sizes: if_given(&self.sizes),
            seed: Some(self.seed),
            seeds: Some(self.seeds),
            warmup: self.warmup.map(Value::from),
            bounds: Some(self.bounds),
            write_miss: self.write_miss,
            device: self.device.map(Value::from),
            ftl: Some(json!(self.ftl)),
            spare: self.spare,
            log_blocks: self.log_blocks,
            ..Description::default()
        });
        self.execution.run(
            &Plan::new(&experiment, context.registry, &context.console)?,
            None,
            context,
        )
    }
}

impl RunArgs {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let (path, text) = (self.experiment.as_path(), input::read_json_text(&self.experiment)?);
        let in_file = || path.display().to_string();
        let experiment = Experiment::from_json(&text).with_context(in_file)?;
        if experiment.is_from_results {
            let mut plan =
                Plan::new(&experiment, context.registry, &context.console).with_context(in_file)?;
            plan.locate_traces(path, None)?;
            // Results may be written over themselves: that is how they are brought up to date.
            return self.execution.run(&plan, None, context);
        }
        let plan = Plan::new(&experiment.relative_to(path), context.registry, &context.console)
            .with_context(in_file)?;
        self.execution.run(&plan, Some(path), context)
    }
}

impl Execution {
    fn run(&self, plan: &Plan, experiment_file: Option<&Path>, context: &Context) -> Result<()> {
        let inputs = [plan.input_files(), experiment_file.into_iter().collect()].concat();
        self.outputs
            .check(&inputs, &plan.runs.iter().map(|run| run.label.clone()).collect::<Vec<_>>())?;
        let mut sweep = Sweep::new(plan, &context.console);
        sweep.shard = self.shard;
        let results = self.threads.install(|| sweep.run())?;
        self.outputs.write(&results, context)?;
        if self.outputs.takes_stdout() {
            return Ok(());
        }
        output::print(&if self.json {
            results.to_json()
        } else {
            self.outputs.report(&results)?.terminal()
        })
    }
}

fn shard(text: &str) -> Result<Shard> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    let mut shard = Shard::default();
    (shard.index, shard.count) = numbers.context("expected K/N, such as 2/8")?;
    ensure!((1..=shard.count).contains(&shard.index), "shards are numbered from 1 to N");
    Ok(shard)
}
