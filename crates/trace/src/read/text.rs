//! Feeds a text format's parser, and deals with what all text formats share: blank lines,
//! comments, headings, odd spaces and overlong lines.

use std::io::Read;

use super::fields::{self, is_delimiter, is_padding};
use super::lines::{Line, Lines};
use super::sink::{Fault, Sink};
use super::source::describe;
use super::values::{is_scientific, named_op};
use crate::Error;
use crate::error::excerpt;
use crate::formats::Parser;

pub(crate) const MAX_FIELD: usize = 64 << 10;
pub(crate) const MOST_HEADINGS: usize = 10;

/// Parses all of `input` into `sink`, and returns the lines that were taken for a title or header.
pub(super) fn parse(
    name: &str,
    input: &mut dyn Read,
    parser: &mut dyn Parser,
    sink: &mut Sink,
) -> Result<Vec<Vec<u8>>, Error> {
    let mut feed = Feed { parser, sink, headings: Vec::new(), in_long_comment: false };
    let mut lines = Lines::new(input);
    let mut last_line = 0;
    while let Some(line) = lines.next().map_err(|error| Error::file(name, describe(error)))? {
        last_line = line.number;
        let unread = feed.take(&line).map_err(|fault| Error::Line {
            file: name.into(),
            line: line.number,
            text: fault.0.record.unwrap_or_else(|| excerpt(line.text)),
            cause: fault.0.cause,
        })?;
        lines.put_back(unread);
        if !feed.in_long_comment {
            let records_before = feed.sink.taken;
            let tidy = feed.parser.tidy_lines(lines.waiting(), feed.sink);
            let len = tidy.map_err(|fault| Error::file(name, fault.0.cause))?;
            lines.skip(len, feed.sink.taken - records_before);
        }
        if feed.sink.is_full() && feed.parser.may_stop_early() {
            break;
        }
    }
    let unfinished = |fault: Fault| {
        Error::file(name, format!("at its end (line {last_line}): {}", fault.0.cause))
    };
    feed.parser.finish().map_err(unfinished)?;
    Ok(feed.headings)
}

struct Feed<'a> {
    parser: &'a mut dyn Parser,
    sink: &'a mut Sink,
    headings: Vec<Vec<u8>>,
    in_long_comment: bool,
}

impl Feed<'_> {
    /// Returns how many bytes at the end of `line` belong with its next piece.
    #[inline]
    fn take(&mut self, line: &Line) -> Result<usize, Fault> {
        if line.text.len() > MAX_FIELD || self.in_long_comment {
            return self.take_long(line);
        }
        self.take_line(line.text, line.number).map(|()| 0)
    }

    #[cold]
    fn take_long(&mut self, line: &Line) -> Result<usize, Fault> {
        if self.in_long_comment || line.text.trim_ascii_start().starts_with(b"#") {
            self.in_long_comment = !line.ended;
            return Ok(0);
        }
        let separates = |&byte: &u8| is_delimiter(byte) || is_padding(byte);
        if line.text.split(separates).any(|field| field.len() > MAX_FIELD) {
            return Err(Fault::fatal("a field is over the limit of 64 KiB"));
        }
        let whole_records =
            if line.ended { Some(line.text.len()) } else { self.parser.cut(line.text) };
        let len =
            whole_records.ok_or_else(|| Fault::fatal("the line is over the limit of 1 MiB"))?;
        self.take_line(&line.text[..len], line.number)?;
        self.in_long_comment = !line.ended && line.text[..len].contains(&b'#');
        Ok(line.text.len() - len)
    }

    fn take_line(&mut self, raw: &[u8], number: u64) -> Result<(), Fault> {
        let cleaned;
        let text = if raw.is_ascii() {
            raw
        } else {
            cleaned = with_plain_spaces(raw);
            &cleaned
        };
        if self.parser.is_noise(text) || self.headings.last().is_some_and(|header| header == text) {
            return Ok(());
        }
        let at_top = self.sink.taken + self.sink.skipped + self.sink.bad == 0;
        if at_top && self.headings.len() < MOST_HEADINGS && is_heading(text) {
            return self.take_possible_heading(text, number);
        }
        self.parser.line(text, self.sink).or_else(|fault| self.sink.reject(fault))
    }

    fn take_possible_heading(&mut self, text: &[u8], number: u64) -> Result<(), Fault> {
        let skip_bad = std::mem::take(&mut self.sink.skip_bad);
        let parsed = self.parser.line(text, self.sink);
        self.sink.skip_bad = skip_bad;
        match parsed {
            Err(fault) if !fault.0.fatal => {
                self.sink
                    .note(format!("line {number} is taken for a heading: `{}`", excerpt(text)));
                self.headings.push(text.to_vec());
                Ok(())
            }
            parsed => parsed,
        }
    }
}

/// Whether a line that does not parse is a title or header rather than a damaged record: it has
/// nothing like a value in it, or its first cell reads as prose.
fn is_heading(line: &[u8]) -> bool {
    let is_number = |word: &[u8]| matches!(word, [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..]);
    let is_date = |word: &[u8]| {
        word.iter().filter(|byte| b"-/".contains(byte)).count() == 2 && is_number(word)
    };
    let is_word = |word: &[u8]| word.len() > 1 && !is_number(word) && named_op(word).is_none();
    let words = fields::words(line);
    let has_op = words.iter().any(|word| named_op(word).is_some());
    let first_cell = line.split(|&byte| is_delimiter(byte) || byte == b'\t').next().unwrap_or(line);
    let opening = fields::words(first_cell);
    let is_prose = match opening[..] {
        [first, second, ..]
            if (is_word(first) || named_op(first).is_some() && first.len() > 1)
                && is_word(second) =>
        {
            true
        }
        [first, ..] if first.ends_with(b":") => true,
        _ if has_op || opening.len() < words.len() => false,
        // "Trace 1", "2024-05-01", "2024 trace of my db".
        [[b'A'..=b'Z', b'a'..=b'z', ..], _, ..] => true,
        _ => {
            opening.iter().any(|word| is_date(word))
                || opening.iter().filter(|word| is_word(word)).count() > 1
        }
    };
    // A header may name a column `write`, but hardly `W`.
    let is_value = |word: &&[u8]| {
        is_number(word)
            || fields::starts_with_cell_error(word)
            || (word.len() == 1 && named_op(word).is_some())
    };
    !words.iter().any(is_value) || (is_prose && !words.iter().any(|word| is_scientific(word)))
}

/// Replaces no-break spaces, zero-width spaces and byte-order marks, and trims the result.
fn with_plain_spaces(mut rest: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(rest.len());
    loop {
        let (byte, len) = match rest {
            [] => return plain.trim_ascii().to_vec(),
            [0xc2, 0xa0, ..] => (b' ', 2),
            [0xef, 0xbb, 0xbf, ..] | [0xe2, 0x80, 0x8b | 0xaf, ..] => (b' ', 3),
            [byte, ..] => (*byte, 1),
        };
        plain.push(byte);
        rest = &rest[len..];
    }
}
