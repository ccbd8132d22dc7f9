//! Several result files as one study: other traces, other sizes, or other policies.

use std::collections::HashMap;

use indexmap::IndexMap;
use serde_json::Value;

use crate::json::{bare, items};
use crate::{Error, Results, Row};

/// What must be equal for rows to be comparable: the key, its name, and its value if absent.
const SETTINGS: [(&str, &str, &str); 8] = [
    ("device", "device", "nand"),
    ("warmup", "warm-up", "0"),
    ("write_miss", "write-miss setting", "read"),
    ("sample", "sample", "none"),
    ("ftl", "translation layer", "none"),
    ("spare", "spare room", "none"),
    ("log_blocks", "number of log blocks", "none"),
    ("trims", "trims setting", "false"),
];

/// A result file and its name.
type Part = (String, Results);

impl Results {
    /// Joins results for a report. Each comes with a name for errors, such as its file's. Rows that
    /// are repeated count once, and results that cannot be compared are refused.
    pub fn join(mut parts: Vec<(String, Self)>) -> Result<Self, Error> {
        if parts.len() < 2 {
            let only = parts.pop().map(|(_, results)| results);
            return only.ok_or_else(|| Error("there are no results to join".into()));
        }
        for part in &parts {
            check_whole(part)?;
            check_settings(&parts[0], part)?;
        }
        check_traces(&parts)?;
        check_namesakes(&parts)?;
        check_defaults(&parts)?;
        check_corrections(&parts)?;
        check_bounds(&parts)?;

        let mut joined = Self::new(experiment(&parts));
        joined.rows = rows(&parts)?;
        let mut summaries = IndexMap::new();
        for (_, part) in parts {
            for summary in part.traces {
                summaries.entry((summary.name.clone(), summary.seed)).or_insert(summary);
            }
            joined.offline_policies.extend(part.offline_policies);
            joined.corrected_policies.extend(part.corrected_policies);
            // Charts take the last of a row's windows that are repeated.
            joined.windows.extend(part.windows);
        }
        joined.traces = summaries.into_values().collect();
        for names in [&mut joined.offline_policies, &mut joined.corrected_policies] {
            names.sort();
            names.dedup();
        }
        Ok(joined)
    }
}

fn refusal(name: &str, other: &str, cause: &str) -> Error {
    Error(format!("{name} cannot be compared with {other}: {cause}"))
}

fn check_whole((name, part): &Part) -> Result<(), Error> {
    match part.shard {
        Some(shard) => Err(Error(format!(
            "{name} is shard {} of {}; join shards with `flashsweep merge` first",
            shard.index, shard.count
        ))),
        None => Ok(()),
    }
}

fn check_settings((first_name, first): &Part, (name, part): &Part) -> Result<(), Error> {
    for (key, setting, absent) in SETTINGS {
        let values = [part, first].map(|results| &results.experiment[key]);
        let [own, expected] = values.map(|value| described(value).unwrap_or(absent.into()));
        let cause = if own != expected {
            format!("its {setting} is {own}, not {expected}")
        } else if values.iter().all(|value| value.is_object()) && values[0] != values[1] {
            format!("its {setting} {own} is {}, not {}", values[0], values[1])
        } else {
            continue;
        };
        return Err(refusal(name, first_name, &cause));
    }
    Ok(())
}

/// A setting in words: a device by its name, and a list in any order.
fn described(value: &Value) -> Option<String> {
    let named = |item: &Value| bare(item.get("name").unwrap_or(item));
    let mut words: Vec<_> = items(value).iter().map(named).collect();
    words.sort();
    (!words.is_empty()).then(|| words.join(" and "))
}

fn check_traces(parts: &[Part]) -> Result<(), Error> {
    let mut first_seeds = HashMap::new();
    let mut digests = HashMap::new();
    for (name, part) in parts {
        let first_seed = part.experiment["seed"].as_u64().unwrap_or(1);
        for summary in &part.traces {
            let (trace, digest) = (&summary.name, &summary.digest);
            // Sizes that are shares are lined up by the first seed's.
            let (other, seed) = *first_seeds.entry(trace).or_insert((name, first_seed));
            if seed != first_seed {
                let cause = format!("its first seed for `{trace}` is {first_seed}, not {seed}");
                return Err(refusal(name, other, &cause));
            }
            let (other, known) = *digests.entry((trace, summary.seed)).or_insert((name, digest));
            if known != digest {
                let cause = format!(
                    "two different traces are called `{trace}`: its digest is {digest}, not {known}"
                );
                return Err(refusal(name, other, &cause));
            }
        }
    }
    Ok(())
}

/// A Python class may have the name of a built-in policy.
fn check_namesakes(parts: &[Part]) -> Result<(), Error> {
    let mut seen = HashMap::new();
    for (name, part) in parts {
        for entry in items(&part.experiment["policies"]) {
            let Some(label) = entry["policy"].as_str() else { continue };
            let policy = label.split(':').next().unwrap_or(label);
            let in_python = entry["in_python"] == true;
            let (other, known) = *seen.entry(policy).or_insert((name, in_python));
            if known != in_python {
                let cause = format!("`{policy}` is a Python class in only one of them");
                return Err(refusal(name, other, &cause));
            }
        }
    }
    Ok(())
}

fn check_defaults(parts: &[Part]) -> Result<(), Error> {
    let mut seen = HashMap::new();
    for (name, part) in parts {
        for entry in items(&part.experiment["policies"]) {
            let Some(label) = entry["policy"].as_str() else { continue };
            let defaults = &entry["defaults"];
            let (other, known) = *seen.entry(label).or_insert((name, defaults));
            // A file from before a parameter was added ran with its default.
            let differs = |(key, value)| known.get(key).is_some_and(|other| other != value);
            if defaults.as_object().into_iter().flatten().any(differs) {
                let cause = format!("its defaults for {label} are {defaults}, not {known}");
                return Err(refusal(name, other, &cause));
            }
        }
    }
    Ok(())
}

fn check_corrections(parts: &[Part]) -> Result<(), Error> {
    for (other, corrected) in parts {
        for (name, part) in parts {
            let is_older = |policy: &&String| {
                !part.corrected_policies.contains(policy)
                    && part.rows.iter().any(|row| row.policy == **policy)
            };
            if let Some(policy) = corrected.corrected_policies.iter().find(is_older) {
                let cause = format!(
                    "its {policy} is from before that policy was corrected; `run` it again"
                );
                return Err(refusal(name, other, &cause));
            }
        }
    }
    Ok(())
}

fn check_bounds(parts: &[Part]) -> Result<(), Error> {
    let with_bounds = |are_tight: bool| {
        parts.iter().find(|(_, part)| {
            part.experiment["bounds"] == true
                && (part.experiment["tight_bounds"] == true) == are_tight
        })
    };
    match with_bounds(false).zip(with_bounds(true)) {
        Some(((name, _), (other, _))) => {
            Err(refusal(name, other, "its bounds are plain, not tight"))
        }
        None => Ok(()),
    }
}

fn rows(parts: &[Part]) -> Result<Vec<Row>, Error> {
    let mut rows: IndexMap<_, (&String, &Row)> = IndexMap::new();
    for (name, part) in parts {
        for row in &part.rows {
            let key = (&row.trace, row.seed, row.label(), row.size, &row.ftl);
            let (other, known) = rows.entry(key).or_insert((name, row));
            if let Some(clash) = clash(row, known) {
                let cause = format!(
                    "their rows for {} on `{}` at size {}, seed {}, clash: {clash}",
                    row.label(),
                    row.trace,
                    row.size,
                    row.seed
                );
                return Err(refusal(name, other, &cause));
            }
            if known.min_faults.is_none() && row.min_faults.is_some() {
                *known = row;
            }
        }
    }
    Ok(rows.into_values().map(|(_, row)| row.clone()).collect())
}

/// The first count that both rows have and that differs. How a size was typed is no count.
fn clash(row: &Row, known: &Row) -> Option<String> {
    if row == known {
        return None;
    }
    let known = known.fields();
    row.fields().iter().filter(|(field, _)| *field != "size_share").find_map(|(field, value)| {
        let other = known.get(field).filter(|&other| other != value)?;
        Some(format!("{field} is {value}, not {other}"))
    })
}

/// The smallest experiment that has every row: all the policies and sizes on all the traces.
fn experiment(parts: &[Part]) -> Value {
    let all = |key: &'static str| parts.iter().map(move |(_, part)| &part.experiment[key]);
    let mut joined = parts[0].1.experiment.as_object().cloned().unwrap_or_default();
    for (key, identity) in [("traces", "name"), ("policies", "policy"), ("sizes", "")] {
        let mut union = IndexMap::new();
        for item in all(key).flat_map(items) {
            union.entry(bare(item.get(identity).unwrap_or(item))).or_insert(item);
        }
        joined.insert(key.into(), union.into_values().cloned().collect());
    }
    for key in ["format_version", "seeds", "windows"] {
        if let Some(most) = all(key).filter_map(Value::as_u64).max() {
            joined.insert(key.into(), most.into());
        }
    }
    for key in ["bounds", "tight_bounds"] {
        if all(key).any(|is_on| is_on == true) {
            joined.insert(key.into(), true.into());
        }
    }
    if all("name").any(|name| name != &parts[0].1.experiment["name"]) {
        joined.shift_remove("name");
    }
    joined.into()
}
