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

/// Whether the first column holds addresses rather than page numbers, a few of them mistyped.
pub(crate) fn looks_hexadecimal(sample: &[u8]) -> bool {
    let words = sample.split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let before_ops =
        words.clone().zip(words.skip(1)).filter(|(_, op)| values::named_op(op).is_some());
    let numbers: Vec<_> = before_ops
        .map(|(word, _)| word)
        .filter(|word| values::hex(word, "address").is_ok())
        .collect();
    let is_address = |word: &&&[u8]| match word {
        [b'0', b'x' | b'X', ..] | [b'0', _, _, _, ..] => true,
        _ => word.len() >= 4 && values::digits(word, 10).is_none(),
    };
    3 * numbers.iter().filter(is_address).count() > numbers.len()
}
