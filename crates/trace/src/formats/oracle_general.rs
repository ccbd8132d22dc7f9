//! libCacheSim's binary records: u32 time, u64 id, u32 size, i64 next use, all little-endian.
//! Each id is one page, and every request is a read.

use std::io::{self, Read, Write};

use crate::read::sink::{Fault, Sink};
use crate::read::source::describe;
use crate::{Op, Trace};

pub(crate) const RECORD_BYTES: usize = 24;

struct Record {
    id: u64,
    size: u32,
    next_use: i64,
}

impl Record {
    fn new(bytes: &[u8; RECORD_BYTES]) -> Self {
        Self {
            id: u64::from_le_bytes(bytemuck::pod_read_unaligned(&bytes[4..12])),
            size: u32::from_le_bytes(bytemuck::pod_read_unaligned(&bytes[12..16])),
            next_use: i64::from_le_bytes(bytemuck::pod_read_unaligned(&bytes[16..24])),
        }
    }

    /// The format has no signature, but no text has such a next use. Writers differ on "never".
    fn is_plausible(&self) -> bool {
        (-2..1 << 48).contains(&self.next_use) || self.next_use == i64::MAX
    }
}

pub(crate) fn is_plausible(head: &[u8]) -> bool {
    let (records, _) = head.as_chunks();
    let mut records = records.iter().map(Record::new);
    records.clone().any(|record| record.size > 0) && records.all(|record| record.is_plausible())
}

pub(crate) fn read(input: &mut dyn Read, sink: &mut Sink) -> Result<(), String> {
    let mut buffer = Vec::new();
    let mut count = 0_u64;
    loop {
        buffer.clear();
        input.take(RECORD_BYTES as u64 * 4096).read_to_end(&mut buffer).map_err(describe)?;
        let (records, remainder) = buffer.as_chunks();
        for record in records.iter().map(Record::new) {
            count += 1;
            let taken = if !record.is_plausible() {
                sink.reject(Fault::bad("the next use is impossible; is this oracle-general?"))
            } else if record.size == 0 {
                sink.skip()
            } else {
                sink.page(record.id, Op::Read)
            };
            taken.map_err(|fault| format!("record {count}: {}", fault.0.cause))?;
            if sink.is_full() {
                return Ok(());
            }
        }
        if !remainder.is_empty() {
            let (record, bytes) = (count + 1, remainder.len());
            return Err(format!(
                "the file is truncated: record {record} has {bytes} of its {RECORD_BYTES} bytes"
            ));
        }
        if records.is_empty() {
            return Ok(());
        }
    }
}

/// Times and next uses count requests from 1, and -1 means never.
pub(crate) fn write(trace: &Trace, ids: &[u64], out: &mut impl Write) -> io::Result<()> {
    for ((time, request), &next) in (1_u32..).zip(trace.requests()).zip(trace.next_uses()) {
        let next_use = if next == Trace::NEVER { -1 } else { i64::from(next) + 1 };
        out.write_all(&time.to_le_bytes())?;
        out.write_all(&ids[request.page().index()].to_le_bytes())?;
        out.write_all(&(trace.page_size() as u32).to_le_bytes())?;
        out.write_all(&next_use.to_le_bytes())?;
    }
    Ok(())
}
