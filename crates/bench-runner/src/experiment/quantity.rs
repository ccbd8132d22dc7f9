//! Counts and byte sizes as users type them.

use anyhow::{Result, anyhow, bail};

/// `5000`, `5_000`, `5k`, `10M` or `1G`, in powers of 1000.
pub(crate) fn count(text: &str) -> Result<u64> {
    let (digits, unit) = split_unit(text);
    let multiple = [("", 1), ("k", 1_000), ("m", 1_000_000), ("g", 1_000_000_000)]
        .into_iter()
        .find(|(name, _)| *name == unit);
    let value =
        multiple.and_then(|(_, multiple)| digits.parse::<u64>().ok()?.checked_mul(multiple));
    value.ok_or_else(|| anyhow!("`{text}` is not a count such as 5000 or 10M"))
}

/// `512B`, `4KiB`, `1.5GiB`; none if `text` does not end in a unit of bytes.
pub(crate) fn bytes(text: &str) -> Result<Option<u64>> {
    let (number, unit) = split_unit(text);
    if let Some(prefix) =
        unit.strip_suffix('b').filter(|prefix| ["k", "m", "g", "t"].contains(prefix))
    {
        bail!(
            "`{text}` could mean powers of 1000 or of 1024; write {number}{}iB, or bytes",
            prefix.to_uppercase()
        );
    }
    let Some(power) = ["b", "kib", "mib", "gib", "tib"].iter().position(|name| *name == unit)
    else {
        return Ok(None);
    };
    let bytes = number.parse::<f64>().ok().map(|number| number * (1_u64 << (10 * power)) as f64);
    let bytes = bytes.filter(|bytes| (0.0..1e19).contains(bytes));
    bytes
        .map(|bytes| Some(bytes as u64))
        .ok_or_else(|| anyhow!("`{text}` is not a size such as 64MiB"))
}

/// A page size: bytes, with or without a unit.
pub(crate) fn page_size(text: &str) -> Result<u64> {
    bytes(text)?
        .or(text.trim().parse().ok())
        .ok_or_else(|| anyhow!("`{text}` is not a page size such as 4096 or 8KiB"))
}

/// The number without underscores, and the letters after it in lower case.
fn split_unit(text: &str) -> (String, String) {
    let text = text.trim();
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    (number.trim().replace('_', ""), text[number.len()..].to_lowercase())
}
