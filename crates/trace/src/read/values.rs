//! Parses single fields, and says what is wrong with one that does not parse.

use super::sink::Fault;
use crate::Op;
use crate::error::excerpt;

const SECTOR_BYTES: u64 = 512;

/// A whole decimal number.
#[inline]
pub(crate) fn number(field: &[u8], what: &str) -> Result<u64, Fault> {
    // Data frames write whole numbers as `7.0`.
    let whole = field.strip_suffix(b".0").unwrap_or(field);
    digits(whole, 10).ok_or_else(|| not_a_number(field, what, "a whole number"))
}

/// A hexadecimal number, with or without `0x`.
pub(crate) fn hex(field: &[u8], what: &str) -> Result<u64, Fault> {
    let bare = after_hex_prefix(field).unwrap_or(field);
    digits(bare, 16)
        .ok_or_else(|| not_a_number(field, what, "a hexadecimal number of up to 64 bits"))
}

/// A decimal number, or a hexadecimal one marked with `0x`.
pub(crate) fn number_or_hex(field: &[u8], what: &str) -> Result<u64, Fault> {
    if after_hex_prefix(field).is_some() { hex(field, what) } else { number(field, what) }
}

/// A count of sectors, in bytes.
pub(crate) fn sectors(field: &[u8], what: &str) -> Result<u64, Fault> {
    let bytes = number(field, what)?.checked_mul(SECTOR_BYTES);
    bytes.ok_or_else(|| Fault::bad(format!("the {what} `{}` is too large", excerpt(field))))
}

/// Checks the shape of a time. Its value is not used, so rounding by a spreadsheet does no harm.
pub(crate) fn time(field: &[u8]) -> Result<(), Fault> {
    match field {
        [b'0'..=b'9' | b'.', ..] => Ok(()),
        _ => Err(not_a_number(field, "time", "a number")),
    }
}

/// `R`, `W`, `read` or `write`, in any case.
pub(crate) fn op_word(field: &[u8]) -> Result<Op, Fault> {
    named_op(field).ok_or_else(|| unexpected("operation", field, "R, W, Read or Write"))
}

/// As [`op_word`], or 0 for a read and 1 for a write.
pub(crate) fn op(field: &[u8]) -> Result<Op, Fault> {
    match field {
        b"0" | b"0.0" => Ok(Op::Read),
        b"1" | b"1.0" => Ok(Op::Write),
        _ => named_op(field)
            .ok_or_else(|| unexpected("operation", field, "0 or R (read), 1 or W (write)")),
    }
}

pub(crate) fn named_op(field: &[u8]) -> Option<Op> {
    let write = is_one_of(field, &["w", "write"]);
    (write || is_one_of(field, &["r", "read"])).then_some(Op::write_if(write))
}

pub(crate) fn is_one_of(field: &[u8], names: &[&str]) -> bool {
    names.iter().any(|name| field.eq_ignore_ascii_case(name.as_bytes()))
}

pub(crate) fn unexpected(what: &str, field: &[u8], expected: &str) -> Fault {
    Fault::bad(match field {
        b"" => format!("the {what} is missing; expected {expected}"),
        _ => format!("the {what} is `{}`; expected {expected}", excerpt(field)),
    })
}

pub(crate) fn wrong_fields(found: &[&[u8]], layout: &str) -> Fault {
    // A decimal comma splits a rounded number in two, and that is the real cause.
    match found.iter().find(|field| is_scientific(field)) {
        Some(field) => not_a_number(field, "value", "a whole number"),
        None => Fault::bad(format!("found {} field(s); expected `{layout}`", found.len())),
    }
}

/// What is wrong with a field that was meant as a number, if that can be told from the field alone.
pub(crate) fn damage(field: &[u8]) -> Option<&'static str> {
    let all_digits = |text: &[u8]| !text.is_empty() && text.iter().all(u8::is_ascii_digit);
    if is_scientific(field) {
        Some(
            "is in scientific notation, so digits were lost, probably in a spreadsheet; export the column as text",
        )
    } else if super::fields::starts_with_cell_error(field) {
        Some("is a spreadsheet's error value")
    } else if field
        .strip_prefix(b"-")
        .is_some_and(|rest| rest.splitn(2, |&byte| byte == b'.').all(all_digits))
    {
        Some("is negative")
    } else if all_digits(field) && digits(field, 10).is_none() {
        Some("is too large for 64 bits")
    } else {
        None
    }
}

pub(crate) fn is_scientific(field: &[u8]) -> bool {
    let Some(at) = field.iter().position(|byte| byte.eq_ignore_ascii_case(&b'e')) else {
        return false;
    };
    let (mantissa, exponent) = (&field[..at], &field[at + 1..]);
    // Without a point or a sign, `12e45` could be a hexadecimal id.
    let marked = mantissa.contains(&b'.') || exponent.starts_with(b"+");
    let exponent = exponent.strip_prefix(b"+").unwrap_or(exponent);
    marked
        && !mantissa.is_empty()
        && mantissa.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b','))
        && digits(exponent, 10).is_some()
}

#[cold]
fn not_a_number(field: &[u8], what: &str, expected: &str) -> Fault {
    match damage(field) {
        Some(damage) => {
            Fault::bad(format!("the {what} `{}` {damage}; expected {expected}", excerpt(field)))
        }
        None => unexpected(what, field, expected),
    }
}

fn after_hex_prefix(field: &[u8]) -> Option<&[u8]> {
    field.strip_prefix(b"0x").or_else(|| field.strip_prefix(b"0X"))
}

#[inline]
pub(crate) fn digits(field: &[u8], radix: u32) -> Option<u64> {
    if field.is_empty() {
        return None;
    }
    field.iter().try_fold(0_u64, |value, &byte| {
        let digit = char::from(byte).to_digit(radix)?;
        value.checked_mul(radix.into())?.checked_add(digit.into())
    })
}
