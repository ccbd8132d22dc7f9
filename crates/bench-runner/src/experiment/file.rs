//! Experiment files, which result files hold too. docs/files.md has their keys.

use std::ops::Not;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Value, json};
use trace::{DEFAULT_PAGE_SIZE, Format, ReadOptions};

use super::runs::{PolicyText, Run};
use super::source::{Origin, Source, file_flags, files_read_for, folders_around};
use super::{Experiment, ExperimentBuilder, FtlName, Settings, WriteMiss, inline_workload};
use crate::files::input::{self, typed_text};

/// Where a key has several forms it is read as JSON first, so that an error can say which was meant.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredExperiment {
    format_version: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    traces: Value,
    policies: Option<Value>,
    sizes: Option<Value>,
    seed: Option<u64>,
    seeds: Option<u64>,
    warmup: Option<Value>,
    bounds: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tight_bounds: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    windows: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sample: Option<String>,
    write_miss: Option<WriteMiss>,
    device: Option<Value>,
    ftl: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    spare: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    log_blocks: Option<u32>,
    #[serde(default, skip_serializing_if = "Not::not")]
    trims: bool,
}

/// The long form of a trace.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct StoredTrace {
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    workload: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    #[serde(skip_serializing_if = "Not::not")]
    in_memory: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<String>,
    page_size: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    columns: Option<String>,
    #[serde(skip_serializing_if = "Not::not")]
    skip_bad: bool,
    #[serde(skip_serializing_if = "Vec::is_empty", alias = "volume", deserialize_with = "volumes")]
    volumes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    member: Option<String>,
}

/// Reads an experiment file, or the experiment in a result file.
pub(super) fn read(path: &Path) -> Result<Experiment> {
    let text = input::read_json_text(path)?;
    // A result file holds no more of a path than it must, so one under the current folder is
    // made relative.
    let folder = path.parent().unwrap_or(Path::new(""));
    let below_current =
        std::env::current_dir().ok().and_then(|current| folder.strip_prefix(current).ok());
    let mut experiment = parse(&text, below_current.unwrap_or(folder))
        .with_context(|| path.display().to_string())?;
    locate_traces(&mut experiment, path, None)?;
    Ok(experiment)
}

/// The experiment of the result file at `path`, with its traces found.
pub(crate) fn stored_in(
    stored: &Value,
    path: &Path,
    trace_folder: Option<&Path>,
) -> Result<Experiment> {
    let mut experiment = of_results(stored)?;
    locate_traces(&mut experiment, path, trace_folder)?;
    Ok(experiment)
}

/// Every file that may be a trace of a stored experiment. `results` is the file that holds it, if any.
pub(crate) fn trace_files(stored: &Value, results: Option<&Path>) -> Vec<PathBuf> {
    let folders = results.map_or(vec![PathBuf::new()], folders_around);
    let paths = items(&stored["traces"]).iter().filter_map(|trace| trace["file"].as_str());
    let places = paths.flat_map(|path| folders.iter().map(move |folder| folder.join(path)));
    places.filter(|place| place.is_file()).flat_map(|place| files_read_for(&place)).collect()
}

fn locate_traces(
    experiment: &mut Experiment,
    results: &Path,
    trace_folder: Option<&Path>,
) -> Result<()> {
    let replays = experiment.settings.iter_mut().filter(|settings| settings.is_replay);
    replays
        .flat_map(|settings| &mut settings.sources)
        .try_for_each(|source| source.locate(results, trace_folder))
}

pub(super) fn parse(text: &str, folder: &Path) -> Result<Experiment> {
    let value = input::versioned(text, input::EXPERIMENT_VERSION)?;
    if let (Some(stored), Some(_)) = (value.get("experiment"), value.get("rows")) {
        return of_results(stored);
    }
    let mut builder = Experiment::builder();
    builder.folder = folder.into();
    // From the text, as a key that is given twice is lost in the value.
    input::typed::<StoredExperiment>(&mut serde_json::Deserializer::from_str(text))?.build(builder)
}

fn of_results(stored: &Value) -> Result<Experiment> {
    input::check_version(stored, input::EXPERIMENT_VERSION)?;
    let mut builder = Experiment::builder();
    builder.is_replay = true;
    input::typed::<StoredExperiment>(stored)?.build(builder)
}

impl StoredExperiment {
    fn build(self, mut builder: ExperimentBuilder) -> Result<Experiment> {
        for item in items(&self.traces) {
            builder = match item {
                Value::String(text) => builder.input(text.trim(), &ReadOptions::default()),
                Value::Object(_) => builder.with(|builder| {
                    let source =
                        input::typed::<StoredTrace>(item).context("traces")?.source(builder)?;
                    builder.sources.push(source);
                    Ok(())
                }),
                _ => bail!("a trace is a name, a path or an object, not {item}"),
            };
        }
        let policy = |item: &Value| {
            if item.is_object() {
                input::typed(item)
            } else {
                Ok(PolicyText::new(&typed_text(item)))
            }
        };
        builder.policies =
            self.policies.map(|list| items(&list).iter().map(policy).collect()).transpose()?;
        builder.storage.write_miss = self.write_miss.unwrap_or_default();
        match self.device {
            Some(Value::String(name)) => builder = builder.device(&name),
            Some(profile) => builder.storage.profile = input::typed(profile).context("device")?,
            None => {}
        }
        let texts = |list: Value| items(&list).iter().map(typed_text).collect::<Vec<_>>();
        builder
            .maybe(self.name.as_deref(), ExperimentBuilder::name)
            .maybe(self.sizes.map(texts), ExperimentBuilder::sizes)
            .maybe(self.seed, ExperimentBuilder::seed)
            .maybe(self.seeds, ExperimentBuilder::seeds)
            .maybe(self.warmup.as_ref().map(typed_text).as_deref(), ExperimentBuilder::warmup)
            .bounds(self.bounds.unwrap_or(false))
            .maybe(self.tight_bounds, ExperimentBuilder::tight_bounds)
            .maybe(self.windows, ExperimentBuilder::windows)
            .maybe(self.sample.as_deref(), ExperimentBuilder::sample)
            .maybe(self.ftl.map(texts), ExperimentBuilder::ftl)
            .maybe(self.spare.as_deref(), ExperimentBuilder::spare)
            .maybe(self.log_blocks, ExperimentBuilder::log_blocks)
            .trims(self.trims)
            .build()
    }
}

impl StoredTrace {
    /// `source`, with what reading it has found out.
    pub(crate) fn new(source: &Source, format: Option<Format>, page_size: Option<u64>) -> Self {
        let options = source.options.clone();
        let mut stored = Self {
            name: Some(source.name.clone()),
            format: format.map(|format| format.to_string()),
            page_size,
            limit: options.limit,
            columns: options.columns,
            skip_bad: options.skip_bad,
            volumes: options.volumes,
            member: options.member,
            ..Self::default()
        };
        match &source.origin {
            Origin::Generated(workload, _) => stored.workload = Some(json!(workload)),
            Origin::File { path, .. } => stored.file = Some(path.clone()),
            Origin::Memory(_) => stored.in_memory = true,
        }
        stored
    }

    fn source(self, builder: &ExperimentBuilder) -> Result<Source> {
        let mut options = ReadOptions::default();
        options.format = self.format.as_deref().map(str::parse).transpose()?;
        // A stored experiment spells out the format and its usual page size, which must not pass
        // for the user's wish. To arc and native, and so to a file of unknown format, it is not usual.
        let is_usual =
            options.format.is_some_and(|format| !matches!(format, Format::Arc | Format::Native));
        options.page_size = self.page_size.filter(|&size| !(is_usual && size == DEFAULT_PAGE_SIZE));
        options.limit = self.limit;
        options.columns = self.columns;
        options.skip_bad = self.skip_bad;
        options.volumes = self.volumes;
        options.member = self.member;
        let source = match (self.workload, self.file) {
            _ if self.in_memory => bail!(
                "the trace `{}` was in a program's memory, so only that program can run it again",
                self.name.unwrap_or_default()
            ),
            (Some(description), None) => {
                ensure!(
                    file_flags(&options).is_empty(),
                    "format, columns, skip_bad, volumes and member apply to a file, not to a workload"
                );
                let workload = description
                    .as_str()
                    .map_or_else(|| input::typed(&description), inline_workload::parse)?;
                Source::generated(
                    description.as_str().unwrap_or("workload"),
                    workload,
                    None,
                    &options,
                )?
            }
            (None, Some(file)) => Source::on_disk(&file, &builder.folder, &options)?,
            _ => bail!("a trace needs either a workload or a file"),
        };
        Ok(source.named(self.name))
    }

    fn needs_version_2(&self) -> bool {
        self.in_memory || !self.volumes.is_empty() || self.member.is_some()
    }
}

/// The experiment as a result file stores it, with every default filled in.
pub(crate) fn to_json(settings: &Settings, runs: &[Run], traces: &[StoredTrace]) -> Value {
    let storage = &settings.storage;
    let has_exits = |source: &Source| matches!(&source.origin, Origin::Generated(workload, _) if workload.has_exits());
    let needs_version_2 = storage.trims
        || settings.sources.iter().any(has_exits)
        || runs.iter().any(|run| run.policy.entry().in_python)
        || settings.sample.is_some()
        || settings.windows.is_some()
        || settings.tight_bounds
        || traces.iter().any(StoredTrace::needs_version_2);
    json!(StoredExperiment {
        format_version: Some(if needs_version_2 { 2 } else { 1 }),
        name: settings.name.clone(),
        traces: json!(traces),
        policies: Some(runs.iter().map(|run| json!(run.spelt_out())).collect()),
        sizes: Some(settings.sizes.texts().map(number_or_text).collect()),
        seed: Some(*settings.seeds.start()),
        seeds: Some(settings.seed_count()),
        warmup: Some(number_or_text(&settings.warmup.to_string())),
        bounds: Some(settings.bounds),
        tight_bounds: settings.tight_bounds.then_some(true),
        windows: settings.windows,
        sample: settings.sample.map(|share| share.to_string()),
        write_miss: Some(storage.write_miss),
        device: Some(json!(storage.profile)),
        ftl: Some(json!(storage.ftls)),
        spare: (!storage.ftls.is_empty()).then(|| storage.spare.to_string()),
        log_blocks: storage.ftls.contains(&FtlName::LogBlock).then_some(storage.log_blocks),
        trims: storage.trims,
    })
}

/// A list, or a single item without the brackets.
fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

/// A list of names, or what `--volume` takes.
fn volumes<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<String>, D::Error> {
    let name = |item: &Value| match item {
        Value::String(name) => Ok(name.clone()),
        Value::Number(number) => Ok(number.to_string()),
        _ => Err(D::Error::custom(format!("a volume is a name or a number, not {item}"))),
    };
    match Value::deserialize(input)? {
        Value::String(names) => Ok(names.split(',').map(Into::into).collect()),
        list => items(&list).iter().map(name).collect(),
    }
}

/// The reverse of `typed_text`.
fn number_or_text(text: &str) -> Value {
    text.parse::<u64>().map_or_else(|_| text.into(), Value::from)
}
