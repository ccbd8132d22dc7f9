//! Splits a stream at LF, CRLF or CR, in a buffer of fixed size.

use std::io::{self, Read};

/// No format but `op-page` has a use for longer lines.
pub(super) const MAX_LINE: usize = 1 << 20;

pub(super) struct Line<'a> {
    pub(super) text: &'a [u8],
    pub(super) number: u64,
    /// False if the line filled the buffer and goes on in the next piece.
    pub(super) ended: bool,
}

pub(super) struct Lines<'a> {
    input: &'a mut dyn Read,
    buffer: Vec<u8>,
    /// The bytes not yet handed out are `buffer[start..end]`.
    start: usize,
    end: usize,
    number: u64,
    after_cr: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(input: &'a mut dyn Read) -> Self {
        Self { input, buffer: vec![0; MAX_LINE], start: 0, end: 0, number: 1, after_cr: false }
    }

    #[inline]
    pub(super) fn next(&mut self) -> io::Result<Option<Line<'_>>> {
        let mut searched = 0;
        let (len, ending) = loop {
            let waiting = &self.buffer[self.start..self.end];
            if self.after_cr && !waiting.is_empty() {
                self.after_cr = false;
                self.start += usize::from(waiting[0] == b'\n');
            } else if let Some(at) = line_end(&waiting[searched..]) {
                break (searched + at, Some(waiting[searched + at]));
            } else if waiting.len() == MAX_LINE {
                break (MAX_LINE, None);
            } else {
                searched = waiting.len();
                match (self.refill()?, searched) {
                    (0, 0) => return Ok(None),
                    (0, _) => break (searched, None),
                    _ => {}
                }
            }
        };
        let line = Line {
            text: &self.buffer[self.start..self.start + len],
            number: self.number,
            ended: len < MAX_LINE,
        };
        self.start += len + usize::from(ending.is_some());
        self.number += u64::from(ending.is_some());
        self.after_cr = ending == Some(b'\r');
        Ok(Some(line))
    }

    /// What has been read beyond the last line, for a parser to take whole lines from.
    pub(super) fn waiting(&mut self) -> &[u8] {
        if self.after_cr && self.buffer[self.start..self.end].starts_with(b"\n") {
            (self.start, self.after_cr) = (self.start + 1, false);
        }
        if self.after_cr { &[] } else { &self.buffer[self.start..self.end] }
    }

    /// Moves past `lines` whole lines of what is waiting, which are `len` bytes long.
    pub(super) fn skip(&mut self, len: usize, lines: u64) {
        self.start += len;
        self.number += lines;
    }

    /// Hands the last `len` bytes of an unended piece out again, at the start of the next.
    pub(super) fn put_back(&mut self, len: usize) {
        self.start -= len;
    }

    #[cold]
    fn refill(&mut self) -> io::Result<usize> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        loop {
            match self.input.read(&mut self.buffer[self.end..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => return read.inspect(|len| self.end += len),
            }
        }
    }
}

#[inline]
fn line_end(bytes: &[u8]) -> Option<usize> {
    memchr::memchr2(b'\n', b'\r', bytes)
}
