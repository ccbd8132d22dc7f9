//! `valgrind --tool=lackey --trace-mem=yes`: a kind of access, a hexadecimal address and a size.

use crate::Op;
use crate::read::sink::{Extent, Fault, Sink};
use crate::read::{fields, values};

pub(super) fn line(line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
    let fields = fields::words(line);
    let (kind, address, size) = match fields[..] {
        [[b'=', b'=', ..], ..] => return Ok(()),
        [kind, address, size] => (kind, address, size),
        _ => return Err(values::wrong_fields(&fields, "I|L|S|M address,size")),
    };
    let ops: &[Op] = match kind {
        b"I" | b"i" | b"L" | b"l" => &[Op::Read],
        b"S" | b"s" => &[Op::Write],
        b"M" | b"m" => &[Op::Read, Op::Write],
        _ => return Err(values::unexpected("operation", kind, "I, L, S or M")),
    };
    let (offset, len) = (values::hex(address, "address")?, values::number(size, "size")?);
    if len == 0 {
        return sink.skip();
    }
    ops.iter().try_for_each(|&op| sink.memory_access(&[], Extent { op, offset, len }))
}
