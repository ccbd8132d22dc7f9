//! One reader a file. docs/traces.md has each format's layout and units.

mod alibaba;
mod blkparse;
mod cloudphysics;
mod csv;
mod csv_columns;
mod disksim;
mod fio;
mod fiu;
mod lackey;
pub(crate) mod memory;
mod msr;
mod op_page;
pub(crate) mod oracle_general;
mod page_op;
mod pages;
mod spc;
mod tencent;

use crate::read::fields::{is_delimiter, is_padding, starts_comment};
use crate::read::roles::{Mapping, Role};
use crate::read::sink::{Fault, Sink};
use crate::{Format, Op};

/// A text format's reader.
pub(crate) trait Parser {
    /// Reads one line, which is neither blank nor a comment.
    fn line(&mut self, line: &[u8], sink: &mut Sink) -> Result<(), Fault>;

    /// A short cut, several times faster: reads the whole lines at the start of `text` that are in
    /// the format's tidiest form, and returns their length. Each must be one record.
    fn tidy_lines(&mut self, _text: &[u8], _sink: &mut Sink) -> Result<usize, Fault> {
        Ok(0)
    }

    /// Whether `line` carries nothing.
    fn is_noise(&self, line: &[u8]) -> bool {
        is_blank_or_comment(line)
    }

    /// For formats with many records a line: the length of the whole ones at the start of `piece`.
    fn cut(&self, _piece: &[u8]) -> Option<usize> {
        None
    }

    /// Whether later lines can no longer change what was read so far.
    fn may_stop_early(&self) -> bool {
        true
    }

    /// Called at the end of the input.
    fn finish(&mut self) -> Result<(), Fault> {
        Ok(())
    }
}

/// Most formats keep no state, and are just a function.
impl<F: Fn(&[u8], &mut Sink) -> Result<(), Fault>> Parser for F {
    fn line(&mut self, line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
        self(line, sink)
    }
}

/// The work of `tidy_lines`, for lines that are a prefix and a page number. `split_op` gives the
/// operation and what follows the prefix.
#[inline]
fn tidy_page_lines(
    text: &[u8],
    sink: &mut Sink,
    split_op: impl Fn(&[u8]) -> Option<(Op, &[u8])>,
) -> Result<usize, Fault> {
    /// Any more could overflow.
    const MOST_DIGITS: usize = 19;
    let mut rest = text;
    while let Some((op, number)) = split_op(rest).filter(|_| !sink.is_full()) {
        let digits = number.iter().take(MOST_DIGITS).take_while(|byte| byte.is_ascii_digit());
        let (len, page) = digits
            .fold((0, 0), |(len, page), digit| (len + 1, page * 10 + u64::from(digit - b'0')));
        match &number[len..] {
            [b'\n', after @ ..] | [b'\r', b'\n', after @ ..] if len > 0 => rest = after,
            _ => break,
        }
        sink.page(page, op)?;
    }
    Ok(text.len() - rest.len())
}

fn is_blank_or_comment(line: &[u8]) -> bool {
    let first = line.iter().position(|&byte| !is_padding(byte) && !is_delimiter(byte));
    first.is_none_or(|at| starts_comment(&line[at..]))
}

/// Whether the csv reader would take `line` for its header, whatever became of the rows.
pub(crate) fn is_table_header(line: &[u8]) -> bool {
    csv_columns::Columns::new(line, &Mapping::default()).err().is_none_or(|fault| fault.0.fatal)
}

pub(crate) fn text_formats() -> impl Iterator<Item = Format> {
    let all = Format::ALL.iter().copied();
    all.filter(|format| !matches!(format, Format::OracleGeneral | Format::Native))
}

pub(crate) fn parser(format: Format, mapping: &Mapping) -> Box<dyn Parser> {
    match format {
        Format::OpPage => Box::new(op_page::OpPage),
        Format::PageOp => Box::new(page_op::line),
        Format::Pages => Box::new(pages::Pages),
        Format::Memory => Box::new(memory::line),
        Format::Lackey => Box::new(lackey::line),
        Format::Msr => Box::new(msr::line),
        Format::Spc => Box::new(spc::line),
        Format::Fiu => Box::new(fiu::line),
        Format::Blkparse => Box::new(blkparse::Blkparse::default()),
        Format::Fio => Box::new(fio::Fio::default()),
        Format::Alibaba => Box::new(alibaba::line),
        Format::Tencent => Box::new(tencent::line),
        Format::Disksim => Box::new(disksim::line),
        Format::Cloudphysics => Box::new(cloudphysics::line),
        Format::Csv => Box::new(csv::Csv::new(mapping.clone())),
        Format::OracleGeneral | Format::Native => unreachable!("{format} is not a text format"),
    }
}

/// The roles of a format's columns, to hold against a header row.
pub(crate) fn layout(format: Format) -> &'static [Role] {
    use Role::{Device, Lba, Offset, Op, Other, Page, Size, Time};
    match format {
        Format::OpPage => &[Op, Page],
        Format::PageOp => &[Page, Op],
        Format::Pages => &[Page],
        Format::Memory => &[Offset, Op],
        Format::Lackey => &[Op, Offset, Size],
        Format::Msr => &[Time, Device, Device, Op, Offset, Size],
        Format::Spc => &[Device, Lba, Size, Op, Time],
        Format::Fiu => &[Time, Other, Other, Lba, Size, Op],
        Format::Alibaba => &[Device, Op, Offset, Size, Time],
        Format::Tencent => &[Time, Offset, Size, Op, Device],
        Format::Disksim => &[Time, Device, Lba, Size],
        Format::Cloudphysics => &[Other, Time, Op, Size, Lba],
        _ => &[],
    }
}
