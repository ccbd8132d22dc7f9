//! CloudPhysics. The operation is a SCSI code, the size is in bytes and the address in sectors.

use crate::Op;
use crate::read::sink::{Extent, Fault, Sink};
use crate::read::{fields, values};

/// The 6-, 10-, 12- and 16-byte commands.
const READS: [u64; 4] = [0x08, 0x28, 0xa8, 0x88];
/// The same, then the three forms of "write and verify".
const WRITES: [u64; 7] = [0x0a, 0x2a, 0xaa, 0x8a, 0x2e, 0xae, 0x8e];
/// Status, inquiry, mode, reservation, verify, cache-sync and unmap commands.
const NO_PAGE_DATA: [u64; 23] = [
    0x00, 0x03, 0x12, 0x15, 0x16, 0x17, 0x1a, 0x1b, 0x1e, 0x25, 0x2f, 0x35, 0x42, 0x4d, 0x55, 0x5a,
    0x5e, 0x5f, 0x8f, 0x91, 0x9e, 0xa0, 0xa3,
];

pub(super) fn line(line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
    let fields = fields::cells(line);
    let [version, time, op, size, lbn] = fields[..] else {
        return Err(values::wrong_fields(&fields, "version,time,op,size,lbn"));
    };
    values::number(version, "version")?;
    values::time(time)?;
    let (len, offset) = (values::number(size, "size")?, values::sectors(lbn, "lbn")?);
    let op = match values::hex(op, "operation")? {
        code if READS.contains(&code) => Op::Read,
        code if WRITES.contains(&code) => Op::Write,
        code if NO_PAGE_DATA.contains(&code) => return sink.skip(),
        _ => {
            return Err(values::unexpected(
                "operation",
                op,
                "a SCSI code such as 28 (read) or 2a (write)",
            ));
        }
    };
    sink.block_io(&[], Extent { op, offset, len })
}
