//! `1,8575`: the dissertation's form. Records are separated by line ends or by spaces.

use super::Parser;
use crate::Op;
use crate::read::fields::{self, is_delimiter, is_padding};
use crate::read::sink::{Fault, Sink};
use crate::read::values;

pub(super) struct OpPage;

impl Parser for OpPage {
    fn line(&mut self, line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
        let mut rest = &line[..memchr::memchr(b'#', line).unwrap_or(line.len())];
        while !rest.is_empty() && !sink.is_full() {
            let (text, after) = rest.split_at(first_record_len(rest));
            if !self.tidy_line(text.trim_ascii_end(), sink)? {
                record(text, sink).or_else(|fault| sink.reject(fault.in_record(text)))?;
            }
            rest = after;
        }
        Ok(())
    }

    #[inline]
    fn tidy_line(&mut self, line: &[u8], sink: &mut Sink) -> Result<bool, Fault> {
        if let [op @ (b'0' | b'1'), b',', page @ ..] = line
            && let Some(page) = values::digits(page, 10)
        {
            return sink.page(page, Op::write_if(*op == b'1')).map(|()| true);
        }
        Ok(false)
    }

    fn cut(&self, piece: &[u8]) -> Option<usize> {
        let mut len = 0;
        loop {
            let next = len + first_record_len(&piece[len..]);
            if next == piece.len() {
                return (len > 0).then_some(len);
            }
            len = next;
        }
    }
}

fn record(text: &[u8], sink: &mut Sink) -> Result<(), Fault> {
    let fields = fields::words(text);
    let [op, page] = fields[..] else {
        return Err(values::wrong_fields(&fields, "op,page"));
    };
    let op = values::op(op)?;
    sink.page(values::number(page, "page")?, op)
}

/// A record ends where, after its delimiter and its page, spaces lead straight to another value.
fn first_record_len(text: &[u8]) -> usize {
    let (mut delimited, mut after_value, mut spaced) = (false, false, false);
    for (at, &byte) in text.iter().enumerate() {
        if is_delimiter(byte) {
            (delimited, after_value) = (true, false);
        } else if is_padding(byte) {
            spaced = true;
        } else if after_value && spaced {
            return at;
        } else {
            (after_value, spaced) = (delimited, false);
        }
    }
    text.len()
}
