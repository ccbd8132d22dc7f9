//! The differences between two sets of results, a line for each trace or cell.

use std::collections::{HashMap, VecDeque};

use report::parts::plain;
use report::{Results, Row, TraceSummary, Window};
use serde_json::{Map, Value, json};

/// `names` are what to call the two sides.
pub(crate) fn differences(old: &Results, new: &Results, names: [&str; 2]) -> Vec<String> {
    let trace = |summary: &TraceSummary| format!("trace {}, seed {}", summary.name, summary.seed);
    let cell = |row: &Row| {
        let Row { trace, seed, size, .. } = row;
        row.with_layer(&format!("{trace}, seed {seed}, {}, size {size}", row.label()))
    };
    let mut lines = compare(&old.traces, &new.traces, names, trace, fields_of);
    lines.extend(compare(&counts_of(old), &counts_of(new), names, cell, Row::fields));
    let window = |window: &Window| format!("{}, window {}", cell(&window.cell()), window.window);
    lines.extend(compare(&old.windows, &new.windows, names, window, fields_of));
    lines.iter().map(|line| plain(line)).collect()
}

/// A default that only one of them stores is no difference: the other predates the parameter.
pub(crate) fn is_same_experiment(old: &Value, new: &Value) -> bool {
    with_defaults_known_to(new, old) == with_defaults_known_to(old, new)
}

/// `experiment`, without the defaults of parameters that `other` has none for.
fn with_defaults_known_to(other: &Value, experiment: &Value) -> Value {
    let mut experiment = experiment.clone();
    let policies = experiment.get_mut("policies").and_then(Value::as_array_mut);
    for (at, policy) in policies.into_iter().flatten().enumerate() {
        let Some(policy) = policy.as_object_mut() else { continue };
        let mut defaults =
            policy.get("defaults").and_then(Value::as_object).cloned().unwrap_or_default();
        defaults.retain(|name, _| other["policies"][at]["defaults"].get(name).is_some());
        policy.insert("defaults".into(), defaults.into());
    }
    experiment
}

/// A size's share only repeats the experiment, and older files lack it.
fn counts_of(results: &Results) -> Vec<Row> {
    let mut rows = results.rows.clone();
    rows.iter_mut().for_each(|row| row.size_share = None);
    rows
}

fn fields_of<T: serde::Serialize>(item: &T) -> Map<String, Value> {
    json!(item).as_object().cloned().unwrap_or_default()
}

fn compare<T: PartialEq>(
    old: &[T],
    new: &[T],
    names: [&str; 2],
    key: impl Fn(&T) -> String,
    fields: impl Fn(&T) -> Map<String, Value>,
) -> Vec<String> {
    let mut positions: HashMap<String, VecDeque<usize>> = HashMap::new();
    for (position, item) in new.iter().enumerate() {
        positions.entry(key(item)).or_default().push_back(position);
    }
    let mut lines = Vec::new();
    for item in old {
        let key = key(item);
        match positions.get_mut(&key).and_then(VecDeque::pop_front).map(|position| &new[position]) {
            None => lines.push(format!("{key}: only in {}", names[0])),
            Some(other) if other != item => {
                lines.push(format!("{key}: {}", changed_fields(&fields(item), &fields(other))))
            }
            Some(_) => {}
        }
    }
    let mut unmatched: Vec<_> = positions.into_values().flatten().collect();
    unmatched.sort_unstable();
    lines.extend(
        unmatched
            .into_iter()
            .map(|position| format!("{}: only in {}", key(&new[position]), names[1])),
    );
    lines
}

fn changed_fields(old: &Map<String, Value>, new: &Map<String, Value>) -> String {
    let show = |value: Option<&Value>| value.map_or("none".into(), Value::to_string);
    let names = old.keys().chain(new.keys().filter(|name| !old.contains_key(*name)));
    let changed = names.filter(|name| old.get(*name) != new.get(*name));
    changed
        .map(|name| format!("{name} {} -> {}", show(old.get(name)), show(new.get(name))))
        .collect::<Vec<_>>()
        .join(", ")
}
