//! FIU. Addresses and sizes are sectors, and a device is a major and a minor number.

use crate::read::sink::{Extent, Fault, Sink};
use crate::read::{fields, values};

pub(super) fn line(line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
    let fields = fields::words(line);
    // A process name may hold spaces, so the later fields are counted from the end.
    let [time, _pid, _process, .., lba, size, op, major, minor, _hash] = fields[..] else {
        return Err(values::wrong_fields(&fields, "time pid process lba size op major minor hash"));
    };
    values::time(time)?;
    let extent = Extent {
        offset: values::sectors(lba, "LBA")?,
        len: values::sectors(size, "size")?,
        op: values::op_word(op)?,
    };
    let major = values::number(major, "major number")?.to_le_bytes();
    let minor = values::number(minor, "minor number")?.to_le_bytes();
    sink.block_io(&[&major, &minor], extent)
}
