//! Tencent's cloud block storage. Offsets and sizes are sectors, and type 1 is a write.

use crate::read::sink::{Extent, Fault, Sink};
use crate::read::{fields, values};

pub(super) fn line(line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
    let fields = fields::cells(line);
    let [time, offset, size, kind, volume] = fields[..] else {
        return Err(values::wrong_fields(&fields, "time,offset,size,type,volume"));
    };
    values::time(time)?;
    let extent = Extent {
        offset: values::sectors(offset, "offset")?,
        len: values::sectors(size, "size")?,
        op: values::op(kind)?,
    };
    sink.block_io(&[&values::number(volume, "volume")?.to_le_bytes()], extent)
}
