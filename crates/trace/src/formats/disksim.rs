//! DiskSim and MQSim. Blocks and sizes are sectors, and a flag with bit 0 set is a *read*.

use crate::Op;
use crate::read::sink::{Extent, Fault, Sink};
use crate::read::{fields, values};

pub(super) fn line(line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
    let fields = fields::words(line);
    let [time, device, block, size, flags] = fields[..] else {
        return Err(values::wrong_fields(&fields, "time device block size flags"));
    };
    values::time(time)?;
    let device = values::number(device, "device")?.to_le_bytes();
    let extent = Extent {
        offset: values::sectors(block, "block")?,
        len: values::sectors(size, "size")?,
        op: Op::write_if(values::hex(flags, "flags field")? & 1 == 0),
    };
    sink.block_io(&[&device], extent)
}
