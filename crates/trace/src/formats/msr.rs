//! MSR Cambridge. Offsets and sizes are bytes, and a device is a host and a disk.

use crate::read::sink::{Extent, Fault, Sink};
use crate::read::{fields, values};

pub(super) fn line(line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
    let fields = fields::cells(line);
    let [time, host, disk, op, offset, size, _latency] = fields[..] else {
        return Err(values::wrong_fields(&fields, "time,host,disk,op,offset,size,latency"));
    };
    values::time(time)?;
    let disk = values::number(disk, "disk")?.to_le_bytes();
    let extent = Extent {
        op: values::op_word(op)?,
        offset: values::number(offset, "offset")?,
        len: values::number(size, "size")?,
    };
    sink.block_io(&[host, &disk], extent)
}
