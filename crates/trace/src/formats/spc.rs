//! Storage Performance Council. The address is in sectors, but the size is in bytes.

use crate::read::sink::{Extent, Fault, Sink};
use crate::read::{fields, values};

pub(super) fn line(line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
    let fields = fields::cells(line);
    let [unit, lba, size, op, time, ..] = fields[..] else {
        return Err(values::wrong_fields(&fields, "ASU,LBA,size,op,time"));
    };
    values::time(time)?;
    let unit = values::number(unit, "ASU")?.to_le_bytes();
    let extent = Extent {
        offset: values::sectors(lba, "LBA")?,
        len: values::number(size, "size")?,
        op: values::op_word(op)?,
    };
    sink.block_io(&[&unit], extent)
}
