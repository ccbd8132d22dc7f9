//! The default output of `blkparse`, in sectors.
//!
//! One I/O shows under several actions. Q (queued) is the application's view, so it is the one
//! taken; a file without any Q is read by D (dispatched).

use super::Parser;
use crate::Op;
use crate::read::sink::{Extent, Fault, Sink};
use crate::read::{fields, values};

const LAYOUT: &str = "major,minor cpu sequence time pid action RWBS sector + count [process]";

#[derive(Default)]
pub(super) struct Blkparse {
    has_queued: bool,
    in_summary: bool,
}

impl Parser for Blkparse {
    fn line(&mut self, line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
        let fields = fields::words(line);
        match fields[..] {
            [b"Input", b"file", ..] => return Ok(()),
            [[b'C', b'P', b'U', ..] | b"Total", [b'(', ..], ..] | [b"Throughput", ..] => {
                self.in_summary = true
            }
            [[b'0'..=b'9', ..], ..] => self.in_summary = false,
            _ => {}
        }
        if self.in_summary {
            return Ok(());
        }
        let [major, minor, _cpu, _sequence, time, _pid, action, flags, ref rest @ ..] = fields[..]
        else {
            return Err(values::wrong_fields(&fields, LAYOUT));
        };
        let major = values::number(major, "major number")?.to_le_bytes();
        let minor = values::number(minor, "minor number")?.to_le_bytes();
        values::time(time)?;
        if action.len() > 2 || !action.iter().all(u8::is_ascii_alphabetic) {
            return Err(values::unexpected("action", action, "a letter such as Q, D or C"));
        }
        if action == b"Q" && !self.has_queued {
            self.has_queued = true;
            sink.start_over();
        }
        if action != if self.has_queued { b"Q" } else { b"D" } {
            return sink.skip();
        }
        match (operation(flags)?, rest) {
            (Some(op), [sector, b"+", count, ..]) => {
                let (offset, len) =
                    (values::sectors(sector, "sector")?, values::sectors(count, "count")?);
                sink.block_io(&[&major, &minor], Extent { op, offset, len })
            }
            // A flush or a pass-through command has no range: the process or the command follows.
            (None, _) | (_, [[b'[' | b'(', ..], ..] | [_, [b'[' | b'(', ..], ..]) => sink.skip(),
            _ => Err(values::wrong_fields(&fields, LAYOUT)),
        }
    }

    fn may_stop_early(&self) -> bool {
        self.has_queued
    }
}

/// The operation in an RWBS field; none for a discard, an erase or a bare flush.
fn operation(flags: &[u8]) -> Result<Option<Op>, Fault> {
    let has = |letter: u8| flags.iter().any(|flag| flag.eq_ignore_ascii_case(&letter));
    if let Some(op) = values::named_op(flags) {
        Ok(Some(op))
    } else if flags.is_empty()
        || !flags.iter().all(|flag| b"RWDNFBSAMEU".contains(&flag.to_ascii_uppercase()))
    {
        Err(values::unexpected("operation", flags, "RWBS letters such as R, W or WS"))
    } else if has(b'D') || has(b'E') {
        Ok(None)
    } else {
        Ok((has(b'W') || has(b'R')).then_some(Op::write_if(has(b'W'))))
    }
}
