//! The result file. docs/files.md defines each field.

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};

use crate::{Error, Window, json};

/// An experiment and all that came of it.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[non_exhaustive]
pub struct Results {
    /// All that is needed to replay it, in the form of an experiment file.
    pub experiment: Value,
    /// Set if the rows are only one shard of the experiment.
    #[serde(default)]
    pub shard: Option<Shard>,
    /// The policies that see the future, which rankings leave out.
    #[serde(default)]
    pub offline_policies: Vec<String>,
    /// The policies that ran under a rule corrected since their first release.
    #[serde(default)]
    pub corrected_policies: Vec<String>,
    /// One for each trace and seed.
    pub traces: Vec<TraceSummary>,
    /// In the order trace, seed, policy, size, translation layer.
    pub rows: Vec<Row>,
    /// If they were asked for: the windows of each row, in the order of the rows.
    #[serde(default)]
    pub windows: Vec<Window>,
}

/// Which part of an experiment a result file holds: every `count`-th row, from the `index`-th.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shard {
    /// From 1 to `count`.
    pub index: u64,
    /// How many shards there are.
    pub count: u64,
    /// The rows of the whole experiment.
    pub total_rows: u64,
}

/// What identifies a trace.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TraceSummary {
    /// The name that rows refer to.
    pub name: String,
    /// The seed that it was generated from or, for a file, that the policies got.
    pub seed: u64,
    /// Page requests, the warm-up included.
    pub requests: u64,
    /// Those that are writes.
    pub write_requests: u64,
    /// Different pages requested.
    pub distinct_pages: u64,
    /// A hash of the requests, in hexadecimal.
    pub digest: String,
    /// In a sample: the requests that were kept. The digest is theirs, and `distinct_pages` is
    /// an estimate.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sampled_requests: Option<u64>,
    /// In a sample: the pages that were kept.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sampled_pages: Option<u64>,
}

/// One policy at one size on one trace. Counts leave out the warm-up.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The trace's name.
    pub trace: String,
    /// The seed.
    pub seed: u64,
    /// The policy's name.
    pub policy: String,
    /// The parameters that were set. The experiment has the defaults of the others.
    pub params: Map<String, Value>,
    /// The buffer size in pages.
    pub size: u64,
    /// If the size was given as a share of the trace's distinct pages: that share, as in `5%`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub size_share: Option<String>,
    /// If the size is a share of the trace and came out differently for the first seed: that size.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_seed_size: Option<u64>,
    /// Whether the counts are scaled up from a sample of the pages.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub estimate: bool,
    /// Page requests.
    pub requests: u64,
    /// Requests whose page was resident.
    pub hits: u64,
    /// The other requests.
    pub faults: u64,
    /// Device reads.
    pub reads: u64,
    /// Dirty pages evicted.
    pub write_backs: u64,
    /// Pages still dirty at the end.
    pub flushed: u64,
    /// `write_backs + flushed`.
    pub writes: u64,
    /// `hits / requests`.
    pub hit_ratio: f64,
    /// `hits / (requests - distinct pages)`; none if no page repeats.
    pub warm_hit_ratio: Option<f64>,
    /// The device's busy time, in microseconds.
    pub io_time_us: f64,
    /// Its energy, in microjoules.
    pub energy_uj: f64,
    /// Sectors written, for a policy that writes only the dirty ones.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sector_writes: Option<u64>,
    /// The translation layer, if there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ftl: Option<String>,
    /// With a translation layer: `writes + gc_copies`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub programs: Option<u64>,
    /// With a translation layer: pages that it copied.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gc_copies: Option<u64>,
    /// With a translation layer: blocks erased.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub erases: Option<u64>,
    /// With a translation layer: `programs / writes`, or `Some(None)` if nothing was written.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "present")]
    pub write_amplification: Option<Option<f64>>,
    /// With a translation layer: the erases of the most worn block.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_block_erases: Option<u64>,
    /// In hybrid memory: loads, write requests and migrations into PCM.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pcm_writes: Option<u64>,
    /// In hybrid memory: the same for DRAM.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dram_writes: Option<u64>,
    /// In hybrid memory: pages moved between the two.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub migrations: Option<u64>,
    /// With bounds: no policy has fewer faults.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_faults: Option<u64>,
    /// With bounds: no policy has fewer writes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_writes: Option<u64>,
    /// With bounds: no policy takes less time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_io_time_us: Option<f64>,
    /// With bounds: `faults - min_faults`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub excess_faults: Option<u64>,
    /// With bounds: `writes - min_writes`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub excess_writes: Option<u64>,
    /// With bounds: `io_time_us - min_io_time_us`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub excess_io_time_us: Option<f64>,
}

/// Tells a null from a missing field.
fn present<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Option<f64>>, D::Error> {
    Option::deserialize(input).map(Some)
}

impl Row {
    /// The policy as a user would type it: `cf-lru:window=10%`.
    pub fn label(&self) -> String {
        self.label_without("")
    }

    pub(crate) fn label_without(&self, key: &str) -> String {
        let others = self.params.iter().filter(|(name, _)| *name != key);
        others.fold(self.policy.clone(), |label, (name, value)| {
            format!("{label}:{name}={}", json::bare(value))
        })
    }

    /// `name`, with the row's translation layer if it has one: `zipf, page FTL`.
    #[doc(hidden)]
    pub fn with_layer(&self, name: &str) -> String {
        self.ftl.as_ref().map_or(name.into(), |ftl| format!("{name}, {ftl} FTL"))
    }

    /// The fields that the row has in a result file, in order.
    #[doc(hidden)]
    pub fn fields(&self) -> Map<String, Value> {
        match json::value(self) {
            Value::Object(fields) => fields,
            _ => Map::new(),
        }
    }
}

impl Results {
    /// The newest format version that this release reads. It writes the oldest that will do.
    pub const FORMAT_VERSION: u64 = 2;

    /// Results of `experiment` that have no traces or rows yet.
    pub fn new(experiment: Value) -> Self {
        Self {
            experiment,
            shard: None,
            offline_policies: Vec::new(),
            corrected_policies: Vec::new(),
            traces: Vec::new(),
            rows: Vec::new(),
            windows: Vec::new(),
        }
    }

    /// Parses a result file.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            format_version: u64,
        }
        let malformed =
            |error: serde_json::Error| Error(format!("not a valid result file: {error}"));
        match serde_json::from_str::<Versioned>(text).map_err(malformed)?.format_version {
            1..=Self::FORMAT_VERSION => serde_json::from_str(text).map_err(malformed),
            0 => Err(Error("not a valid result file: there is no format version 0".into())),
            newer => Err(Error(format!(
                "the result file has format version {newer}, and this flashsweep reads up to {}; use a newer flashsweep",
                Self::FORMAT_VERSION
            ))),
        }
    }

    /// The result file, with one row a line so that diffs read well.
    pub fn to_json(&self) -> String {
        // Whatever needs version 2 in the rows is asked for in the experiment.
        let version = self.experiment["format_version"].as_u64().unwrap_or(1);
        let mut members = vec![
            ("format_version", version.clamp(1, Self::FORMAT_VERSION).to_string()),
            ("experiment", json::layout(&self.experiment).replace('\n', "\n  ")),
        ];
        members.extend(self.shard.map(|shard| ("shard", json::compact(&shard))));
        if !self.offline_policies.is_empty() {
            members.push(("offline_policies", json::compact(&self.offline_policies)));
        }
        if !self.corrected_policies.is_empty() {
            members.push(("corrected_policies", json::compact(&self.corrected_policies)));
        }
        members.extend([
            ("traces", json::one_a_line(&self.traces)),
            ("rows", json::one_a_line(&self.rows)),
        ]);
        if !self.windows.is_empty() {
            members.push(("windows", json::one_a_line(&self.windows)));
        }
        json::object(members) + "\n"
    }
}
