//! Alibaba's cloud block storage. Offsets and lengths are bytes.

use crate::read::sink::{Extent, Fault, Sink};
use crate::read::{fields, values};

pub(super) fn line(line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
    let fields = fields::cells(line);
    let [device, op, offset, length, time] = fields[..] else {
        return Err(values::wrong_fields(&fields, "device,op,offset,length,time"));
    };
    values::time(time)?;
    let device = values::number(device, "device")?.to_le_bytes();
    let extent = Extent {
        op: values::op_word(op)?,
        offset: values::number(offset, "offset")?,
        len: values::number(length, "length")?,
    };
    sink.block_io(&[&device], extent)
}
