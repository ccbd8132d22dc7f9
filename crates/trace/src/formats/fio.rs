//! fio's I/O log. Offsets and lengths are bytes, and each file is a device.

use super::Parser;
use crate::read::sink::{Extent, Fault, Sink};
use crate::read::values::is_one_of;
use crate::read::{fields, values};

const FILE_ACTIONS: &[&str] = &["add", "open", "close"];
const NO_PAGE_DATA: &[&str] = &["trim", "sync", "datasync", "sync_file_range", "wait"];

#[derive(Default)]
pub(super) struct Fio {
    /// Known from the header: version 3 starts each line with a time.
    timed: Option<bool>,
}

impl Parser for Fio {
    fn line(&mut self, line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
        let fields = fields::words(line);
        let record = match (&fields[..], self.timed) {
            ([b"fio", b"version", version @ (b"2" | b"3"), b"iolog"], _) => {
                self.timed = Some(*version == b"3");
                return Ok(());
            }
            (_, None) => {
                return Err(Fault::bad(
                    "expected the header `fio version 2 iolog` or `fio version 3 iolog`",
                ));
            }
            ([time, record @ ..], Some(true)) => values::time(time).map(|()| record)?,
            (record, _) => record,
        };
        match *record {
            [_, .., action]
                if is_one_of(action, FILE_ACTIONS) || is_one_of(action, NO_PAGE_DATA) =>
            {
                sink.skip()
            }
            [_, .., action, _, _] if is_one_of(action, NO_PAGE_DATA) => sink.skip(),
            [_, .., action, offset, length] => {
                let unknown = || {
                    values::unexpected(
                        "action",
                        action,
                        "read, write, trim, sync, datasync or wait",
                    )
                };
                let extent = Extent {
                    op: values::named_op(action).ok_or_else(unknown)?,
                    offset: values::number(offset, "offset")?,
                    len: values::number(length, "length")?,
                };
                sink.block_io(&record[..record.len() - 3], extent)
            }
            _ => Err(values::wrong_fields(&fields, "[time] file action offset length")),
        }
    }
}
