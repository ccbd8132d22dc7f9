//! Tells the format from the start of a file, by letting every reader try it.

use super::roles::{Mapping, Role};
use super::sink::Sink;
use super::source::Source;
use super::{fields, text, values};
use crate::error::excerpt;
use crate::formats::{self, oracle_general};
use crate::{Error, Format, native};

pub(super) const BINARY_SAMPLE: usize = oracle_general::RECORD_BYTES * 64;
/// The larger samples are read only if the smaller ones leave the format open.
const TEXT_SAMPLES: [usize; 3] = [16 << 10, 256 << 10, 4 << 20];

pub(super) fn binary(head: &[u8]) -> Option<Format> {
    if head.starts_with(native::MAGIC) {
        Some(Format::Native)
    } else {
        oracle_general::is_plausible(head).then_some(Format::OracleGeneral)
    }
}

pub(super) fn text(name: &str, source: &mut Source) -> Result<Format, Error> {
    let mut outcome = Err(Error::file(name, "the trace is empty"));
    for len in TEXT_SAMPLES {
        let sample = source.peek(len).map_err(|cause| Error::file(name, cause))?;
        let is_whole_file = sample.len() < len;
        let sample = if is_whole_file { sample } else { without_last_part(sample) };
        let attempts: Vec<_> = formats::text_formats().map(|f| Attempt::new(f, sample)).collect();
        let candidates = candidates(&attempts, sample);
        outcome = match candidates[..] {
            [format] => return Ok(format),
            [] => Err(no_fit(name, &attempts, sample)),
            _ => Err(Error::file(name, ambiguous(&candidates))),
        };
        let more_may_help =
            candidates.contains(&Format::PageOp) || attempts.iter().all(|a| a.good == 0);
        if is_whole_file || !more_may_help {
            break;
        }
    }
    outcome
}

/// Drops the line that the sample cuts short or, if that line is long, its last record.
fn without_last_part(sample: &[u8]) -> &[u8] {
    let near_end = |&at: &usize| sample.len() - at < 4096;
    let line_end = memchr::memrchr2(b'\n', b'\r', sample).filter(near_end);
    let end = line_end.or(memchr::memrchr(b' ', sample).filter(near_end));
    &sample[..end.unwrap_or(sample.len())]
}

/// How one reader fared on the sample.
struct Attempt {
    format: Format,
    good: u64,
    bad: u64,
    header: Option<Vec<u8>>,
}

impl Attempt {
    fn new(format: Format, sample: &[u8]) -> Self {
        let mut sink = Sink::counting(true);
        let headings = parse(format, "", sample, &mut sink);
        Self {
            format,
            good: sink.taken + sink.skipped,
            bad: sink.bad + u64::from(headings.is_err()),
            header: headings.ok().and_then(|mut headings| headings.pop()),
        }
    }

    fn fit(&self) -> f64 {
        self.good as f64 / (self.good + self.bad).max(1) as f64
    }

    /// Whether the file's header gives the columns other meanings than this format does. A line
    /// without delimiters may be a title, so it counts only if the file `is_table`.
    fn is_contradicted(&self, is_table: bool) -> bool {
        let Some(header) = self
            .header
            .as_ref()
            .filter(|header| is_table || fields::delimiter_of(header).is_some())
        else {
            return false;
        };
        let (layout, names) = (formats::layout(self.format), fields::cells(header));
        let expected = layout.iter().chain(std::iter::repeat(&Role::Other));
        let differs = |(name, expected): (&&[u8], &Role)| match (Role::of_column(name), *expected) {
            (Role::Other, _) => false,
            (Role::IsWrite, Role::Op) => is_table,
            (named, expected) => named != expected,
        };
        let has_more_columns =
            is_table && (1..=2).contains(&layout.len()) && names.len() > layout.len();
        has_more_columns || names.iter().zip(expected).any(differs)
    }
}

fn parse(
    format: Format,
    name: &str,
    mut sample: &[u8],
    sink: &mut Sink,
) -> Result<Vec<Vec<u8>>, Error> {
    text::parse(name, &mut sample, &mut *formats::parser(format, &Mapping::default()), sink)
}

fn candidates(attempts: &[Attempt], sample: &[u8]) -> Vec<Format> {
    let has_table_rows = attempts.iter().any(|a| a.format == Format::Csv && a.good > 0);
    let is_table = has_table_rows
        || records(sample)
            .take(text::MOST_HEADINGS)
            .any(|(_, line)| formats::is_table_header(line));
    let eligible = attempts.iter().filter(|attempt| {
        attempt.format != Format::Csv
            && attempt.fit() >= 0.5
            && !attempt.is_contradicted(is_table)
            && (attempt.format != Format::Memory || formats::memory::looks_hexadecimal(sample))
    });
    let best_fit = eligible.clone().map(Attempt::fit).fold(0.0, f64::max);
    let best: Vec<_> = eligible.filter(|attempt| attempt.fit() == best_fit).collect();
    let table_fit = attempts.iter().find(|a| a.format == Format::Csv).map_or(0.0, Attempt::fit);
    let mut formats: Vec<_> = best.iter().map(|attempt| attempt.format).collect();

    if best.iter().any(|a| a.format == Format::Cloudphysics && a.header.is_some()) {
        formats = vec![Format::Cloudphysics];
    } else if formats.contains(&Format::Tencent) || formats.contains(&Format::Disksim) {
        // Five bare numbers: that one reading fails proves nothing, as the file may be damaged.
        formats.retain(|format| !matches!(format, Format::Tencent | Format::Disksim));
        formats.extend([Format::Tencent, Format::Disksim]);
        formats.extend(is_table.then_some(Format::Csv));
    } else if is_table
        && (formats.len() != 1 || (table_fit > best_fit && formats[0] != Format::Pages))
    {
        formats = vec![Format::Csv];
    }
    formats
}

/// The lines that are neither blank nor comments, with their numbers.
fn records(sample: &[u8]) -> impl Iterator<Item = (u64, &[u8])> {
    let ending = if sample.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines = sample.split(move |&byte| byte == ending).map(<[u8]>::trim_ascii);
    (1..).zip(lines).filter(|(_, line)| !fields::words(line).is_empty())
}

fn ambiguous(candidates: &[Format]) -> String {
    let names: Vec<_> = candidates.iter().map(|format| format.name()).collect();
    format!(
        "the format is ambiguous: this could be {}, which read the same digits differently; \
         choose one with --format",
        names.join(" or ")
    )
}

/// The most telling reason why no reader took the sample.
fn no_fit(name: &str, attempts: &[Attempt], sample: &[u8]) -> Error {
    const ADVICE: &str = "name the format with --format, or a table's columns with --columns";
    if let Some(header) = attempts
        .iter()
        .find(|a| a.bad == 0 && a.good > 0 && a.is_contradicted(false))
        .and_then(|a| a.header.as_ref())
    {
        return Error::file(
            name,
            format!(
                "the header `{}` does not fit the format that the rows suggest; {ADVICE}",
                excerpt(header)
            ),
        );
    }
    let closest = attempts.iter().filter(|a| a.good > 0).max_by(|a, b| a.fit().total_cmp(&b.fit()));
    if let Some(format) = closest.map(|attempt| attempt.format)
        && let Err(Error::Line { file, line, text, cause }) =
            parse(format, name, sample, &mut Sink::counting(false))
    {
        let cause = format!("no format fits ({ADVICE}); read as {format}, {cause}");
        return Error::Line { file, line, text, cause };
    }
    let at_line = |(line, text): (u64, &[u8]), cause: String| Error::Line {
        file: name.into(),
        line,
        text: excerpt(text),
        cause,
    };
    for record in records(sample).take(20) {
        for field in fields::words(record.1) {
            if field.len() > text::MAX_FIELD {
                return at_line(record, "a field is over the limit of 64 KiB".into());
            }
            if let Some(damage) = values::damage(field) {
                return at_line(record, format!("`{}` {damage}", excerpt(field)));
            }
        }
    }
    match records(sample).next() {
        Some(record) => at_line(record, format!("found no requests in any known format; {ADVICE}")),
        None => Error::file(name, "the trace is empty"),
    }
}
