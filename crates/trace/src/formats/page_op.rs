//! `1758 1`: Flash-DBSim's form.

use crate::read::sink::{Fault, Sink};
use crate::read::{fields, values};

pub(super) fn line(line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
    let fields = fields::words(line);
    let [page, op] = fields[..] else {
        return Err(values::wrong_fields(&fields, "page op"));
    };
    sink.page(values::number(page, "page")?, values::op(op)?)
}
