//! One page number a line, all reads: the form of the LIRS paper's traces.

use super::{Parser, tidy_page_lines};
use crate::Op;
use crate::read::sink::{Fault, Sink};
use crate::read::{fields, values};

pub(super) struct Pages;

impl Parser for Pages {
    fn line(&mut self, line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
        let fields = fields::words(line);
        match fields[..] {
            [b"*"] => sink.skip(),
            [page] => sink.page(values::number(page, "page")?, Op::Read),
            _ => Err(values::wrong_fields(&fields, "page")),
        }
    }

    fn tidy_lines(&mut self, text: &[u8], sink: &mut Sink) -> Result<usize, Fault> {
        tidy_page_lines(text, sink, |line| Some((Op::Read, line)))
    }
}
