//! Buffer sizes and warm-ups, which may depend on the trace.

use anyhow::{Context, Result, anyhow, bail, ensure};
use policies::Percent;
use report::parts::WHOLE;

use super::quantity;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Unit {
    Pages,
    Bytes,
    Share,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Add(u64),
    Multiply(u64),
}

/// One size, or a range of them, as one item of the list.
#[derive(Clone, Debug)]
struct Range {
    text: String,
    unit: Unit,
    first: u64,
    last: u64,
    step: Step,
}

/// One buffer size on one trace.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) pages: u64,
    /// If that is how it was given.
    pub(crate) share: Option<Percent>,
}

#[derive(Clone, Debug)]
pub(crate) struct Sizes(Vec<Range>);

impl Sizes {
    pub(super) const NONE: Self = Self(Vec::new());

    pub(crate) fn parse(list: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        let texts: Vec<_> = list.into_iter().collect();
        let parts = texts.iter().flat_map(|text| text.as_ref().split(',')).map(str::trim);
        let ranges = parts
            .map(|text| Range::parse(text).with_context(|| format!("bad size `{text}`")))
            .collect::<Result<Vec<_>>>()?;
        ensure!(!ranges.is_empty(), "the list of sizes is empty");
        Ok(Self(ranges))
    }

    /// The items as they were typed.
    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|range| range.text.as_str())
    }

    /// How many sizes there are before equal ones are dropped.
    pub(crate) fn most(&self) -> u64 {
        let count = |range: &Range| match range.step {
            Step::Add(step) => (range.last - range.first) / step + 1,
            Step::Multiply(_) => range.values().count() as u64,
        };
        self.0.iter().map(count).fold(0, u64::saturating_add)
    }

    /// The sizes in pages, in the order given.
    pub(crate) fn in_pages(&self, distinct_pages: u64, page_size: u64) -> Result<Vec<Size>> {
        let mut sizes = Vec::new();
        for range in &self.0 {
            for value in range.values() {
                let pages = match range.unit {
                    Unit::Pages => value,
                    Unit::Bytes => value / page_size,
                    Unit::Share => {
                        let pages =
                            u128::from(value) * u128::from(distinct_pages) / u128::from(WHOLE);
                        pages.clamp(1, u64::MAX.into()) as u64
                    }
                };
                ensure!(
                    pages > 0,
                    "the size {} is less than one page of {} bytes",
                    range.text,
                    page_size
                );
                let as_typed =
                    || format!("{}.{:06}%", value / (WHOLE / 100), value % (WHOLE / 100)).parse();
                sizes.push(Size {
                    pages,
                    share: (range.unit == Unit::Share).then(as_typed).transpose()?,
                });
            }
        }
        Ok(sizes)
    }
}

impl Range {
    fn parse(text: &str) -> Result<Self> {
        let Some((first, rest)) = text.split_once("..") else {
            let (unit, value) = amount(text)?;
            return Ok(Self {
                text: text.into(),
                unit,
                first: value,
                last: value,
                step: Step::Add(1),
            });
        };
        let (unit, first) = amount(first)?;
        let in_unit = |text: &str| {
            let (own_unit, value) = amount(text)?;
            ensure!(
                own_unit == unit,
                "the parts of a range must all be pages, all bytes or all percentages"
            );
            Ok(value)
        };
        let (last, step) = match (rest.split_once('+'), rest.split_once(['x', '*'])) {
            (Some((last, step)), _) => (last, Step::Add(in_unit(step).context("bad step")?)),
            (_, Some((last, factor))) => {
                let factor = factor.trim().parse().ok().filter(|&factor| factor > 1);
                (
                    last,
                    Step::Multiply(
                        factor.context("a range's factor must be a whole number above 1")?,
                    ),
                )
            }
            _ if unit == Unit::Pages => (rest, Step::Add(1)),
            _ => bail!("this range needs a step, as in 10%..50%+10% or 1MiB..1GiBx2"),
        };
        let last = in_unit(last)?;
        ensure!(first <= last, "a range must not end before it starts");
        Ok(Self { text: text.into(), unit, first, last, step })
    }

    fn values(&self) -> impl Iterator<Item = u64> {
        let next = |&value: &u64| match self.step {
            Step::Add(step) => value.checked_add(step),
            Step::Multiply(factor) => value.checked_mul(factor),
        };
        std::iter::successors(Some(self.first), next).take_while(|&value| value <= self.last)
    }
}

fn amount(text: &str) -> Result<(Unit, u64)> {
    let text = text.trim();
    let amount = if text.ends_with('%') {
        (Unit::Share, text.parse::<Percent>()?.of(WHOLE))
    } else if let Some(bytes) = quantity::bytes(text)? {
        (Unit::Bytes, bytes)
    } else {
        // In `1,024` the second item is no size of its own.
        ensure!(
            !matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]),
            "write sizes without thousands separators or leading zeros"
        );
        let expected = |_| {
            anyhow!(
                "expected pages (4096, 10k), bytes (64MiB), a share of the distinct pages (10%) or a range (512..4096+512)"
            )
        };
        (Unit::Pages, quantity::count(text).map_err(expected)?)
    };
    ensure!(amount.1 > 0, "it must be above 0; a buffer holds at least 1 page");
    Ok(amount)
}

/// The requests that are replayed but not counted.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Warmup {
    #[default]
    None,
    Requests(u64),
    Share(Percent),
}

impl Warmup {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let parsed = if text.trim().ends_with('%') {
            text.trim().parse().map(Self::Share).map_err(Into::into)
        } else {
            quantity::count(text).map(Self::Requests)
        };
        parsed.context("bad warm-up")
    }

    pub(crate) fn in_requests(self, total: u64) -> Result<u64> {
        let requests = match self {
            Self::None => 0,
            Self::Requests(requests) => requests,
            Self::Share(share) => share.of(total),
        };
        ensure!(
            requests < total,
            "a warm-up of {requests} requests leaves none of the {total} to count"
        );
        Ok(requests)
    }
}

impl std::fmt::Display for Warmup {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::None => f.write_str("0"),
            Self::Requests(requests) => requests.fmt(f),
            Self::Share(share) => share.fmt(f),
        }
    }
}
