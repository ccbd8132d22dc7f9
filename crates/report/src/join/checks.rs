//! Whether result files can be compared.

use std::collections::HashMap;

use serde_json::Value;

use super::Part;
use crate::Error;
use crate::conditions::DEFAULT_PAGE_SIZE;
use crate::json::{bare, items};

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

pub(super) fn check(parts: &[Part]) -> Result<(), Error> {
    for part in parts {
        check_whole(part)?;
        check_settings(&parts[0], part)?;
    }
    check_traces(parts)?;
    check_page_sizes(parts)?;
    check_windows(parts)?;
    check_namesakes(parts)?;
    check_defaults(parts)?;
    check_corrections(parts)?;
    check_bounds(parts)
}

pub(super) fn refusal(name: &str, other: &str, cause: &str) -> Error {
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
    let named = |item: &Value| match bare(item.get("name").unwrap_or(item)) {
        nothing if nothing == "0%" => "0".into(),
        name => name,
    };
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

/// A trace of page numbers has the same digest at any page size, but sizes in bytes differ.
fn check_page_sizes(parts: &[Part]) -> Result<(), Error> {
    let mut seen = HashMap::new();
    for (name, part) in parts {
        for source in items(&part.experiment["traces"]) {
            let Some(trace) = source["name"].as_str() else { continue };
            let page_size = source["page_size"].as_u64().unwrap_or(DEFAULT_PAGE_SIZE);
            let (other, known) = *seen.entry(trace).or_insert((name, page_size));
            if known != page_size {
                let cause = format!("its page size for `{trace}` is {page_size}, not {known}");
                return Err(refusal(name, other, &cause));
            }
        }
    }
    Ok(())
}

/// Charts average a cell's seeds window by window.
fn check_windows(parts: &[Part]) -> Result<(), Error> {
    let mut counts =
        parts.iter().filter_map(|(name, part)| Some((name, part.experiment["windows"].as_u64()?)));
    let Some((other, known)) = counts.next() else { return Ok(()) };
    match counts.find(|&(_, count)| count != known) {
        Some((name, count)) => {
            Err(refusal(name, other, &format!("its number of windows is {count}, not {known}")))
        }
        None => Ok(()),
    }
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
