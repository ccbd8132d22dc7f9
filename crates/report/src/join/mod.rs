//! Several result files as one study: other traces, other sizes, or other policies.

mod checks;

use indexmap::IndexMap;
use serde_json::Value;

use crate::json::{bare, items};
use crate::{Error, Results, Row};
use checks::refusal;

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
        checks::check(&parts)?;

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

fn rows(parts: &[Part]) -> Result<Vec<Row>, Error> {
    let mut rows: IndexMap<_, (&String, &Row)> = IndexMap::new();
    for (name, part) in parts {
        for row in &part.rows {
            let key = (&row.trace, row.seed, row.label(), row.size, row.first_seed_size, &row.ftl);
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
