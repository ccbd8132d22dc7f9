//! Any table with a header. Columns are found by name, or by the user's mapping.

use super::csv_columns::Columns;
use super::{Parser, is_blank_or_comment};
use crate::read::fields;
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
    unfinished: Vec<u8>,
}

impl Csv {
    pub(super) fn new(mapping: Mapping) -> Self {
        Self {
            mapping,
            columns: None,
            complaint: None,
            lines_above_header: 0,
            unfinished: Vec::new(),
        }
    }

    fn header(&mut self, line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
        match Columns::new(line, &self.mapping) {
            Ok(columns) => {
                if columns.op.is_none() {
                    sink.note("no operation column, so every request is a read; name one with --columns op=NAME".into());
                }
                self.columns = Some(columns);
                Ok(())
            }
            Err(cause) => {
                let cells = fields::cells(line).len();
                let likelier = self.complaint.take().filter(|(most, _)| *most >= cells);
                let (_, cause) = self.complaint.insert(likelier.unwrap_or((cells, cause)));
                self.lines_above_header += 1;
                let fault =
                    if self.lines_above_header > MOST_HEADINGS { Fault::fatal } else { Fault::bad };
                Err(fault(cause.clone()))
            }
        }
    }
}

impl Parser for Csv {
    fn line(&mut self, line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
        let Some(columns) = &mut self.columns else {
            return self.header(line, sink);
        };
        let Some(delimiter) = columns.delimiter else {
            return columns.row(line, sink);
        };
        if self.unfinished.is_empty()
            && !(line.contains(&b'"') && fields::ends_in_quotes(line, delimiter))
        {
            return columns.row(line, sink);
        }
        self.unfinished.extend_from_slice(line);
        if !fields::ends_in_quotes(&self.unfinished, delimiter) {
            return columns.row(&std::mem::take(&mut self.unfinished), sink);
        }
        self.unfinished.push(b'\n');
        if self.unfinished.len() > MAX_FIELD {
            return Err(Fault::fatal(
                "a quoted field is over the limit of 64 KiB; is a quote left open?",
            )
            .in_record(&self.unfinished));
        }
        Ok(())
    }

    fn is_noise(&self, line: &[u8]) -> bool {
        // Below the header, quotes let a page id start with `#`.
        let quoted_id = self.columns.is_some() && line.starts_with(b"\"#");
        self.unfinished.is_empty() && !quoted_id && is_blank_or_comment(line)
    }

    fn finish(&mut self) -> Result<(), Fault> {
        match (&self.columns, self.complaint.take()) {
            (None, Some((_, cause))) => Err(Fault::fatal(cause)),
            _ if !self.unfinished.is_empty() => Err(Fault::fatal("a quote is left open")),
            _ => Ok(()),
        }
    }
}
