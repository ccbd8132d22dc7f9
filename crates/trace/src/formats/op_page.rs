//! `1,8575`: the dissertation's form. Records are separated by line ends or by spaces.

use super::{Parser, tidy_page_lines};
use crate::Op;
use crate::read::fields::{self, is_delimiter, is_padding};
use crate::read::sink::{Fault, Sink};
use crate::read::values;

pub(super) struct OpPage;

impl Parser for OpPage {
    fn line(&mut self, line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
        let starts_word =
            |at: usize| at == 0 || is_padding(line[at - 1]) || is_delimiter(line[at - 1]);
        let comment = memchr::memchr_iter(b'#', line)
            .find(|&at| starts_word(at) && fields::starts_comment(&line[at..]));
        let mut rest = &line[..comment.unwrap_or(line.len())];
        while !rest.is_empty() && !sink.is_full() {
            let (text, after) = rest.split_at(first_record_len(rest));
            record(text, sink).or_else(|fault| sink.reject(fault.in_record(text)))?;
            rest = after;
        }
        Ok(())
    }

    fn tidy_lines(&mut self, text: &[u8], sink: &mut Sink) -> Result<usize, Fault> {
        tidy_page_lines(text, sink, split_tidy_op)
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

#[inline]
fn split_tidy_op(text: &[u8]) -> Option<(Op, &[u8])> {
    match text {
        [op @ (b'0' | b'1'), b',', rest @ ..] => Some((Op::write_if(*op == b'1'), rest)),
        _ => None,
    }
}

fn record(text: &[u8], sink: &mut Sink) -> Result<(), Fault> {
    if let Some((op, rest)) = split_tidy_op(text)
        && let Some(page) = values::digits(rest.trim_ascii_end(), 10)
    {
        return sink.page(page, op);
    }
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
