//! Any table with a header. Columns are found by name, or by the user's mapping.

use super::csv_columns::Columns;
use super::{Parser, is_blank_or_comment};
use crate::read::fields::{self, Quotes};
use crate::read::roles::Mapping;
use crate::read::sink::{Fault, Sink};
use crate::read::text::{MAX_FIELD, MOST_HEADINGS};

pub(super) struct Csv {
    mapping: Mapping,
    columns: Option<Columns>,
    /// Why the likeliest header so far was not accepted, and how many cells it had.
    complaint: Option<(usize, String)>,
    lines_above_header: usize,
    /// The start of a row whose quoted cell runs over a line end.
    unfinished: Option<(Vec<u8>, Quotes)>,
}

impl Csv {
    pub(super) fn new(mapping: Mapping) -> Self {
        Self { mapping, columns: None, complaint: None, lines_above_header: 0, unfinished: None }
    }

    fn header(&mut self, line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
        let fault = match Columns::new(line, &self.mapping) {
            Ok(columns) => {
                self.columns.insert(columns).notes().into_iter().for_each(|note| sink.note(note));
                return Ok(());
            }
            Err(fault) if fault.0.fatal => return Err(fault),
            Err(fault) => fault,
        };
        let cells = fields::cells(line).len();
        let likelier = self.complaint.take().filter(|(most, _)| *most >= cells);
        let (_, cause) = self.complaint.insert(likelier.unwrap_or((cells, fault.0.cause)));
        self.lines_above_header += 1;
        let fault = if self.lines_above_header > MOST_HEADINGS { Fault::fatal } else { Fault::bad };
        Err(fault(cause.clone()))
    }
}

impl Parser for Csv {
    fn line(&mut self, line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
        let Some(columns) = &mut self.columns else {
            return self.header(line, sink);
        };
        let Some(delimiter) =
            columns.delimiter.filter(|_| self.unfinished.is_some() || line.contains(&b'"'))
        else {
            return columns.row(line, sink);
        };
        let (mut row, mut quotes) =
            self.unfinished.take().unwrap_or_else(|| (Vec::new(), Quotes::new(delimiter)));
        quotes.follow(line);
        let has_swallowed_lines = quotes.has_stray && !row.is_empty();
        row.extend_from_slice(line);
        if has_swallowed_lines {
            return Err(Fault::fatal("a quote is left open on an earlier line").in_record(&row));
        }
        if !quotes.open {
            return columns.row(&row, sink);
        }
        if row.len() > MAX_FIELD {
            return Err(Fault::fatal(
                "a quoted field is over the limit of 64 KiB; is a quote left open?",
            )
            .in_record(&row));
        }
        row.push(b'\n');
        self.unfinished = Some((row, quotes));
        Ok(())
    }

    fn is_noise(&self, line: &[u8]) -> bool {
        // A header may call its first column `#`, and below it quotes let a page id start so.
        let is_data = match line {
            [b'#', b',' | b';', next, ..] => self.columns.is_none() && next.is_ascii_alphabetic(),
            [b'"', b'#', next, ..] => self.columns.is_some() && *next != b' ',
            _ => false,
        };
        self.unfinished.is_none() && !is_data && is_blank_or_comment(line)
    }

    fn finish(&mut self) -> Result<(), Fault> {
        match (&self.columns, self.complaint.take()) {
            (None, Some((_, cause))) => Err(Fault::fatal(cause)),
            _ if self.unfinished.is_some() => Err(Fault::fatal("a quote is left open")),
            _ => Ok(()),
        }
    }
}
