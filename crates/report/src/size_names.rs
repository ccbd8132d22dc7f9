//! Buffer sizes as they were typed. Rows hold pages, so the rest is worked out from the experiment.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::json::{bare, items};

/// Shares are counted in these parts of the whole, which holds any typed percentage exactly.
pub const WHOLE: u64 = 100_000_000;
const BYTE_UNITS: [&str; 5] = ["B", "KiB", "MiB", "GiB", "TiB"];
/// The sizes of a longer range are shown in pages.
const MOST_SIZES: usize = 10_000;

#[derive(Clone, Copy)]
enum Unit {
    Share,
    Bytes,
}

/// The sizes of an experiment that were not given in pages, each with its name.
pub(crate) struct TypedSizes(Vec<(Unit, u64, String)>);

impl TypedSizes {
    pub(crate) fn of(experiment: &Value) -> Self {
        let texts: Vec<_> = items(&experiment["sizes"]).iter().map(bare).collect();
        let parts = texts.iter().flat_map(|text| text.split(','));
        Self(parts.filter_map(|part| expand(part.trim())).flatten().collect())
    }

    /// The names for one trace, by pages. Of two sizes that come out equal, the first is kept.
    pub(crate) fn names(&self, distinct: Option<u64>, page_size: u64) -> BTreeMap<u64, String> {
        let mut names = BTreeMap::new();
        for (unit, amount, name) in &self.0 {
            let pages = match unit {
                Unit::Bytes => amount.checked_div(page_size),
                Unit::Share => distinct.and_then(|distinct| {
                    let pages = u128::from(*amount) * u128::from(distinct) / u128::from(WHOLE);
                    pages.max(1).try_into().ok()
                }),
            };
            if let Some(pages) = pages {
                names.entry(pages).or_insert_with(|| name.clone());
            }
        }
        names
    }
}

/// `64MiB`, in the largest unit that holds it exactly.
pub(crate) fn bytes(count: u64) -> String {
    let power = (count.trailing_zeros() as usize / 10).min(BYTE_UNITS.len() - 1);
    format!("{}{}", count >> (10 * power), BYTE_UNITS[power])
}

/// One size or a range; none if it is in pages.
fn expand(text: &str) -> Option<Vec<(Unit, u64, String)>> {
    let Some((first, rest)) = text.split_once("..") else {
        let (unit, value) = amount(text)?;
        return Some(vec![(unit, value, text.into())]);
    };
    let (unit, first) = amount(first)?;
    let (last, factor, step) = if let Some((last, step)) = rest.split_once('+') {
        (last, 1, amount(step)?.1)
    } else {
        let (last, factor) = rest.split_once(['x', '*'])?;
        (last, factor.trim().parse().ok()?, 0)
    };
    let last = amount(last)?.1;
    let next = |value: &u64| value.checked_mul(factor)?.checked_add(step);
    let name = |value: u64| match unit {
        Unit::Share => format!("{}%", value as f64 / (WHOLE / 100) as f64),
        Unit::Bytes => bytes(value),
    };
    let values = std::iter::successors(Some(first), next).take_while(|&value| value <= last);
    Some(values.take(MOST_SIZES).map(|value| (unit, value, name(value))).collect())
}

fn amount(text: &str) -> Option<(Unit, u64)> {
    let text = text.trim().replace('_', "");
    if let Some(percent) = text.strip_suffix('%') {
        let parts = percent.trim().parse::<f64>().ok()? * (WHOLE / 100) as f64;
        return Some((Unit::Share, parts.round() as u64));
    }
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let power = BYTE_UNITS.iter().position(|name| name.eq_ignore_ascii_case(unit))?;
    let bytes = number.trim().parse::<f64>().ok()? * (1_u64 << (10 * power)) as f64;
    Some((Unit::Bytes, bytes as u64))
}
