//! `0041f7a0 R`: a hexadecimal byte address and an operation.

use crate::read::sink::{Extent, Fault, Sink};
use crate::read::{fields, values};

pub(super) fn line(line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
    let fields = fields::words(line);
    let [address, op] = fields[..] else {
        return Err(values::wrong_fields(&fields, "address R|W"));
    };
    let (offset, op) = (values::hex(address, "address")?, values::op_word(op)?);
    sink.memory_access(&[], Extent { op, offset, len: 1 })
}

/// Whether any address in `sample` could not just as well be a plain page number.
pub(crate) fn looks_hexadecimal(sample: &[u8]) -> bool {
    let words = sample.split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.clone().zip(words.skip(1)).any(|(address, op)| {
        values::named_op(op).is_some()
            && values::hex(address, "address").is_ok()
            && (matches!(address, [b'0', _, ..]) || values::digits(address, 10).is_none())
    })
}
