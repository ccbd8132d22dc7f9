//! What every format's parser gives: records, in batches.

use std::ops::{ControlFlow, Range};

use crate::device_name::DeviceName;
use crate::error::excerpt;
use crate::names::Names;
use crate::request::WHOLE_PAGE;
use crate::tally::Tally;
use crate::{Error, Op};

pub(crate) const SECTOR_BYTES: u64 = 512;
pub(crate) const MAX_REQUEST_BYTES: u64 = 1 << 30;

/// Why a record was not taken. Boxed, so that the usual `Ok` stays small.
#[derive(Debug)]
pub(crate) struct Fault(pub(crate) Box<FaultDetail>);

#[derive(Debug)]
pub(crate) struct FaultDetail {
    pub(crate) cause: String,
    /// The record, where it is not just its line.
    pub(crate) record: Option<String>,
    /// Dropping the record would not help.
    pub(crate) fatal: bool,
}

impl Fault {
    #[cold]
    pub(crate) fn bad(cause: impl Into<String>) -> Self {
        Self(Box::new(FaultDetail { cause: cause.into(), record: None, fatal: false }))
    }

    pub(crate) fn fatal(cause: impl Into<String>) -> Self {
        Self(Box::new(FaultDetail { cause: cause.into(), record: None, fatal: true }))
    }

    /// Names the record, unless a part of it has been named already.
    pub(crate) fn in_record(mut self, record: &[u8]) -> Self {
        self.0.record.get_or_insert_with(|| excerpt(record));
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// `start` is a page's number.
    Page,
    /// `start` is the number of a text id in the batch.
    Named,
    /// `len` bytes from `start`. A write dirties only the sectors that it covers.
    Block,
    /// The same, but a write dirties every page that it touches, whole.
    Memory,
    /// Bytes from `start` whose contents are no longer needed; see [`Record::trim`].
    Trim,
    /// The same for one page, which `start` gives as in `Page`, as in `Named`, or by a byte in it.
    TrimPage,
    TrimNamed,
    TrimAddress,
    /// Neither a read nor a write.
    Skipped,
    /// Dropped at the user's wish.
    Bad,
}

impl Kind {
    #[inline]
    pub(crate) fn is_trim(self) -> bool {
        matches!(self, Self::Trim | Self::TrimPage | Self::TrimNamed | Self::TrimAddress)
    }
}

/// Where the kernel's tracer saw an I/O, the closest to the application first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Stage {
    Queued,
    Dispatched,
    Completed,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub(crate) start: u64,
    pub(crate) len: u32,
    pub(crate) repeats: u32,
    /// The number of its name in the batch.
    pub(crate) device: u32,
    pub(crate) kind: Kind,
    pub(crate) op: Op,
    pub(crate) stage: Stage,
    /// For a page: the eighths of it that a write covers.
    pub(crate) sectors: u8,
}

impl Record {
    pub(crate) const SKIPPED: Self = Self { kind: Kind::Skipped, ..Self::page(0, Op::Read) };
    const BAD: Self = Self { kind: Kind::Bad, ..Self::SKIPPED };

    #[inline]
    pub(crate) const fn page(number: u64, op: Op) -> Self {
        Self {
            start: number,
            len: 0,
            repeats: 1,
            device: 0,
            kind: Kind::Page,
            op,
            stage: Stage::Queued,
            sectors: WHOLE_PAGE,
        }
    }

    #[inline]
    pub(crate) fn block(op: Op, offset: u64, len: u64) -> Result<Self, Fault> {
        Self::range(Kind::Block, op, offset, len)
    }

    #[inline]
    pub(crate) fn memory(op: Op, address: u64, len: u64) -> Result<Self, Fault> {
        Self::range(Kind::Memory, op, address, len)
    }

    #[inline]
    fn range(kind: Kind, op: Op, start: u64, len: u64) -> Result<Self, Fault> {
        if len == 0 {
            return Ok(Self::SKIPPED);
        }
        if len > MAX_REQUEST_BYTES || start.checked_add(len - 1).is_none() {
            return Err(impossible_range(len));
        }
        Ok(Self { kind, len: len as u32, ..Self::page(start, op) })
    }

    /// A discard may cover a whole disk, so `repeats` holds the upper half of its length. Discards
    /// are seldom used, so one whose range is damaged is only skipped.
    pub(crate) fn trim(offset: Option<u64>, len: Option<u64>) -> Self {
        match offset.zip(len).filter(|&(offset, len)| len > 0 && offset.checked_add(len).is_some())
        {
            Some((offset, len)) => Self {
                kind: Kind::Trim,
                len: len as u32,
                repeats: (len >> 32) as u32,
                ..Self::page(offset, Op::Read)
            },
            None => Self::SKIPPED,
        }
    }

    /// The same, from sectors.
    pub(crate) fn trim_sectors(sector: Option<u64>, count: Option<u64>) -> Self {
        let bytes = |sectors: Option<u64>| sectors?.checked_mul(SECTOR_BYTES);
        Self::trim(bytes(sector), bytes(count))
    }

    pub(crate) fn trimmed_bytes(&self) -> Range<u64> {
        self.start..self.start + (u64::from(self.repeats) << 32 | u64::from(self.len))
    }

    #[inline]
    pub(crate) fn on(self, device: u32) -> Self {
        Self { device, ..self }
    }

    #[inline]
    pub(crate) fn is_range(&self) -> bool {
        matches!(self.kind, Kind::Block | Kind::Memory)
    }
}

#[cold]
fn impossible_range(len: u64) -> Fault {
    if len > MAX_REQUEST_BYTES {
        return Fault::bad(format!("a request of {len} bytes is over the limit of 1 GiB"));
    }
    Fault::bad("the request runs past the largest 64-bit offset")
}

/// A count of sectors, in bytes.
#[inline]
pub(crate) fn sectors_in_bytes(sectors: u64, what: &str) -> Result<u64, Fault> {
    let bytes = sectors.checked_mul(SECTOR_BYTES);
    bytes.ok_or_else(|| Fault::bad(format!("the {what} `{sectors}` is too large")))
}

/// The records of one part of a file. It stands alone, so that parts can be parsed side by side.
pub(crate) struct Batch {
    pub(crate) records: Vec<Record>,
    /// Number 0 is the one device of a format that names none.
    pub(crate) devices: Names,
    pub(crate) ids: Names,
    pub(crate) tally: Tally,
    skip_bad: bool,
}

impl Batch {
    pub(crate) fn new(skip_bad: bool) -> Self {
        let mut batch = Self {
            records: Vec::new(),
            devices: Names::default(),
            ids: Names::default(),
            tally: Tally::default(),
            skip_bad,
        };
        batch.clear();
        batch
    }

    pub(crate) fn clear(&mut self) {
        self.records.clear();
        self.tally = Tally::default();
        self.ids.clear();
        self.devices.clear();
        self.devices.number_of(b"");
    }

    #[inline]
    pub(crate) fn push(&mut self, record: Record) {
        self.records.push(record);
    }

    /// The device that is named by these numbers, such as a major and a minor one.
    pub(crate) fn numbered_device(&mut self, numbers: &[u64]) -> u32 {
        let mut name = DeviceName::default();
        numbers.iter().for_each(|&number| name.add_number(number));
        self.devices.number_of(name.bytes())
    }

    /// Drops a bad record if the user asked for that, and otherwise passes the fault on.
    pub(crate) fn reject(&mut self, fault: Fault) -> Result<(), Fault> {
        if fault.0.fatal || !self.skip_bad {
            return Err(fault);
        }
        self.push(Record::BAD);
        Ok(())
    }

    pub(crate) fn bad_records(&self) -> usize {
        self.records.iter().filter(|record| record.kind == Kind::Bad).count()
    }
}

/// Is given each batch in the file's order, and says whether more are wanted.
pub(crate) type Take<'a> = dyn FnMut(&Batch) -> Result<ControlFlow<()>, Error> + Send + 'a;
