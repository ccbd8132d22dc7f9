//! Which lines may be a table's header. Every way of finding the columns starts from these.

use crate::text::fields;
use crate::text::heading::{MOST_HEADINGS, is_heading};
use crate::text::sample::{Line, Sample};

/// The rows down to the first that is no title, and then the comments above them, the lowest first.
/// A record is never a header, and neither is a line below one.
pub(super) fn candidates<'s>(
    sample: &'s Sample<'s>,
    is_record: impl Fn(&[u8]) -> bool + Copy,
) -> impl Iterator<Item = &'s Line<'s>> {
    let top = sample.rows.iter().take(MOST_HEADINGS);
    let titles = top.take_while(|row| is_heading(&row.text)).count();
    let rows = sample.rows.iter().take(titles + 1).take_while(move |row| !is_record(&row.text));
    rows.chain(sample.comments.iter().rev().filter(move |comment| !is_record(&comment.text)))
}

/// Whether `line` has a name for each of `width` columns. Only an index, the first, may lack one.
pub(super) fn names_each_column(line: &[u8], width: usize) -> bool {
    let names = fields::names(line);
    names.len() == width && names.iter().skip(1).all(|name| !name.is_empty()) && is_heading(line)
}

/// pandas calls its index nothing, and columns without names 0, 1 and so on.
pub(super) fn is_numbered_frame(names: &[&[u8]]) -> bool {
    let is_numbered = |(number, name): (usize, &&[u8])| *name == number.to_string().as_bytes();
    matches!(names, [b"", rest @ ..] if !rest.is_empty() && rest.iter().enumerate().all(is_numbered))
}
