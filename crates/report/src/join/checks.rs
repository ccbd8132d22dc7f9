//! Whether result files can be compared.

use std::collections::HashMap;
use std::hash::Hash;

use serde_json::Value;

use super::Part;
use crate::conditions::DEFAULT_PAGE_SIZE;
use crate::json::{bare, items};
use crate::{Error, Results};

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
    check_first_seeds(parts)?;
    check_digests(parts)?;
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

/// Holds each value that `values_of` finds in a part against the first one found for its key.
/// `clash` gets the key, the value and that first one, and says why they do not go together.
fn check_each<'p, K: Copy + Eq + Hash, V: Copy, I: IntoIterator<Item = (K, V)>>(
    parts: &'p [Part],
    values_of: impl Fn(&'p Results) -> I,
    clash: impl Fn(K, V, V) -> Option<String>,
) -> Result<(), Error> {
    let mut firsts = HashMap::new();
    for (name, part) in parts {
        for (key, value) in values_of(part) {
            let (other, first) = *firsts.entry(key).or_insert((name, value));
            if let Some(cause) = clash(key, value, first) {
                return Err(refusal(name, other, &cause));
            }
        }
    }
    Ok(())
}

/// The entries of one of the experiment's lists, each with the text under its `key`.
fn entries<'p>(part: &'p Results, list: &str, key: &str) -> Vec<(&'p str, &'p Value)> {
    let entries = items(&part.experiment[list]).iter();
    entries.filter_map(|entry| Some((entry[key].as_str()?, entry))).collect()
}

/// Sizes that are shares are lined up by the first seed's.
fn check_first_seeds(parts: &[Part]) -> Result<(), Error> {
    check_each(
        parts,
        |part| {
            let first_seed = part.experiment["seed"].as_u64().unwrap_or(1);
            part.traces.iter().map(move |trace| (&trace.name, first_seed))
        },
        |trace, own, first| {
            (own != first).then(|| format!("its first seed for `{trace}` is {own}, not {first}"))
        },
    )
}

fn check_digests(parts: &[Part]) -> Result<(), Error> {
    check_each(
        parts,
        |part| part.traces.iter().map(|trace| ((&trace.name, trace.seed), &trace.digest)),
        |(trace, _), own, first| {
            (own != first).then(|| {
                format!(
                    "two different traces are called `{trace}`: its digest is {own}, not {first}"
                )
            })
        },
    )
}

/// A trace of page numbers has the same digest at any page size, but sizes in bytes differ.
fn check_page_sizes(parts: &[Part]) -> Result<(), Error> {
    let page_size = |source: &Value| source["page_size"].as_u64().unwrap_or(DEFAULT_PAGE_SIZE);
    check_each(
        parts,
        |part| entries(part, "traces", "name"),
        |trace, own, first| {
            let (own, first) = (page_size(own), page_size(first));
            (own != first).then(|| format!("its page size for `{trace}` is {own}, not {first}"))
        },
    )
}

/// Charts average a cell's seeds window by window.
fn check_windows(parts: &[Part]) -> Result<(), Error> {
    check_each(
        parts,
        |part| part.experiment["windows"].as_u64().map(|count| ((), count)),
        |(), own, first| {
            (own != first).then(|| format!("its number of windows is {own}, not {first}"))
        },
    )
}

/// A Python class may have the name of a built-in policy.
fn check_namesakes(parts: &[Part]) -> Result<(), Error> {
    check_each(
        parts,
        |part| {
            entries(part, "policies", "policy").into_iter().map(|(label, entry)| {
                (label.split(':').next().unwrap_or(label), entry["in_python"] == true)
            })
        },
        |policy, own, first| {
            (own != first).then(|| format!("`{policy}` is a Python class in only one of them"))
        },
    )
}

fn check_defaults(parts: &[Part]) -> Result<(), Error> {
    check_each(
        parts,
        |part| entries(part, "policies", "policy"),
        |label, own, first| {
            let (own, first) = (&own["defaults"], &first["defaults"]);
            // A file from before a parameter was added ran with its default.
            let differs = |(key, value)| first.get(key).is_some_and(|other| other != value);
            let any_differs = own.as_object().into_iter().flatten().any(differs);
            any_differs.then(|| format!("its defaults for {label} are {own}, not {first}"))
        },
    )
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
