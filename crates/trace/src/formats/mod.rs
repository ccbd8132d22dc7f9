//! One reader a file. docs/traces.md has each format's layout and units.

mod alibaba;
mod blkparse;
mod cloudphysics;
mod csv;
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

use crate::Format;
use crate::read::fields::{is_delimiter, is_padding};
use crate::read::roles::{Mapping, Role};
use crate::read::sink::{Fault, Sink};

/// A text format's reader.
pub(crate) trait Parser {
    /// Reads one line, which is neither blank nor a comment.
    fn line(&mut self, line: &[u8], sink: &mut Sink) -> Result<(), Fault>;

    /// A short cut: reads `line` and returns true if it is a record in the format's tidiest form.
    fn tidy_line(&mut self, _line: &[u8], _sink: &mut Sink) -> Result<bool, Fault> {
        Ok(false)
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

fn is_blank_or_comment(line: &[u8]) -> bool {
    let first = line.iter().find(|&&byte| !is_padding(byte) && !is_delimiter(byte));
    matches!(first, None | Some(b'#'))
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
