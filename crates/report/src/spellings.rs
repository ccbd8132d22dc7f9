//! Labels that mean the same: `cf-lru` and `cf-lru:window=50%`, if that is the default.

use std::collections::{BTreeMap, HashMap};

use indexmap::IndexMap;

use crate::Results;
use crate::json::{bare, items};

/// Every parameter's value, whether it was set or left to its default.
pub(crate) type Settings = BTreeMap<String, String>;

/// For each label of the rows: the first label that has the same settings, and those.
pub(crate) fn first_spellings(results: &Results) -> IndexMap<String, (String, Settings)> {
    let stored = items(&results.experiment["policies"]).iter();
    let defaults: HashMap<_, _> = stored
        .filter_map(|entry| Some((entry["policy"].as_str()?, entry["defaults"].as_object()?)))
        .collect();
    let mut by_settings = HashMap::new();
    let mut firsts = IndexMap::new();
    for row in &results.rows {
        firsts.entry(row.label()).or_insert_with_key(|label| {
            let unset = defaults.get(label.as_str()).copied().into_iter().flatten();
            let settings: Settings =
                unset.chain(&row.params).map(|(name, value)| (name.clone(), bare(value))).collect();
            let first = by_settings.entry((&row.policy, settings.clone())).or_insert(label.clone());
            (first.clone(), settings)
        });
    }
    firsts
}
