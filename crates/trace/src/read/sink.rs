//! Receives records from the format readers and cuts them into page requests.

use foldhash::HashMap;

use super::{Loaded, ReadOptions};
use crate::error::excerpt;
use crate::request::WHOLE_PAGE;
use crate::{Address, DEFAULT_PAGE_SIZE, Error, Format, Op, TraceBuilder, memory};

pub(crate) const MAX_REQUEST_BYTES: u64 = 1 << 30;

/// Why a record was not taken. Boxed, so that the usual `Ok` stays in a register.
#[derive(Debug)]
pub(crate) struct Fault(pub(crate) Box<FaultDetail>);

#[derive(Debug)]
pub(crate) struct FaultDetail {
    pub(crate) cause: String,
    /// The record, where it is only a part of its line.
    pub(crate) record: Option<String>,
    /// Dropping the record would not help.
    pub(crate) fatal: bool,
}

impl Fault {
    pub(crate) fn bad(cause: impl Into<String>) -> Self {
        Self(Box::new(FaultDetail { cause: cause.into(), record: None, fatal: false }))
    }

    pub(crate) fn fatal(cause: impl Into<String>) -> Self {
        Self(Box::new(FaultDetail { cause: cause.into(), record: None, fatal: true }))
    }

    pub(crate) fn in_record(mut self, record: &[u8]) -> Self {
        self.0.record = Some(excerpt(record));
        self
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::fatal(error.to_string())
    }
}

/// The fields that together name a device; none for formats that have only one.
pub(crate) type DeviceName<'a> = &'a [&'a [u8]];

/// A request for `len` bytes from `offset`.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) op: Op,
    pub(crate) offset: u64,
    pub(crate) len: u64,
}

pub(crate) struct Sink {
    builder: TraceBuilder,
    page_size: u64,
    /// Page requests beyond this are not stored. Detection sets it to 0.
    limit: u64,
    devices: HashMap<Vec<u8>, u32>,
    /// Scratch space for a key of `devices`.
    device_key: Vec<u8>,
    /// For each device whose pages are named by text, the numbers given to the names.
    names: HashMap<u32, HashMap<Box<[u8]>, u64>>,
    pub(super) skip_bad: bool,
    pub(super) taken: u64,
    pub(super) skipped: u64,
    pub(super) bad: u64,
    notes: Vec<String>,
}

impl Sink {
    pub(super) fn new(options: &ReadOptions) -> Self {
        let page_size = options.page_size.unwrap_or(DEFAULT_PAGE_SIZE);
        Self {
            builder: TraceBuilder::with_page_size(page_size),
            page_size,
            limit: options.limit.unwrap_or(u64::MAX),
            devices: HashMap::default(),
            device_key: Vec::new(),
            names: HashMap::default(),
            skip_bad: options.skip_bad,
            taken: 0,
            skipped: 0,
            bad: 0,
            notes: Vec::new(),
        }
    }

    /// A sink that counts good and bad records and stores none.
    pub(super) fn counting(skip_bad: bool) -> Self {
        Self::new(&ReadOptions { limit: Some(0), skip_bad, ..ReadOptions::default() })
    }

    /// Whether reading further would be wasted.
    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.limit > 0 && self.builder.len() >= self.limit
    }

    /// A request for a whole page, in a format without devices.
    #[inline(always)]
    pub(crate) fn page(&mut self, number: u64, op: Op) -> Result<(), Fault> {
        self.taken += 1;
        self.store(Address { device: 0, number }, op, WHOLE_PAGE)
    }

    pub(crate) fn page_on(
        &mut self,
        device: DeviceName,
        number: u64,
        op: Op,
        sectors: u8,
    ) -> Result<(), Fault> {
        self.taken += 1;
        let device = self.device(device, false);
        self.store(Address { device, number }, op, sectors)
    }

    /// A request for a page named by text. Such pages get a device of their own, where they
    /// cannot collide with numbered ones.
    pub(crate) fn named_page(
        &mut self,
        device: DeviceName,
        name: &[u8],
        op: Op,
        sectors: u8,
    ) -> Result<(), Fault> {
        self.taken += 1;
        let device = self.device(device, true);
        let names = self.names.entry(device).or_default();
        let number = names.get(name).copied().unwrap_or(names.len() as u64);
        if number == names.len() as u64 {
            if number.is_power_of_two() {
                memory::ensure("the table of page ids", number * (name.len() as u64 + 96))?;
            }
            names.insert(name.into(), number);
        }
        self.store(Address { device, number }, op, sectors)
    }

    /// Block I/O: a write dirties only the sectors that it covers.
    pub(crate) fn block_io(&mut self, device: DeviceName, extent: Extent) -> Result<(), Fault> {
        self.extent(device, extent, true)
    }

    /// A memory access: a write dirties every page that it touches, whole.
    pub(crate) fn memory_access(
        &mut self,
        device: DeviceName,
        extent: Extent,
    ) -> Result<(), Fault> {
        self.extent(device, extent, false)
    }

    /// A record that is neither a read nor a write.
    pub(crate) fn skip(&mut self) -> Result<(), Fault> {
        self.skipped += 1;
        Ok(())
    }

    /// Drops a bad record if the user asked for that, and otherwise passes the fault on.
    pub(crate) fn reject(&mut self, fault: Fault) -> Result<(), Fault> {
        if fault.0.fatal || !self.skip_bad {
            return Err(fault);
        }
        self.bad += 1;
        Ok(())
    }

    /// Forgets the requests so far, and counts their records as skipped.
    pub(crate) fn start_over(&mut self) {
        self.builder = TraceBuilder::with_page_size(self.page_size);
        self.devices.clear();
        self.skipped += std::mem::take(&mut self.taken);
    }

    pub(crate) fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    pub(super) fn finish(mut self, format: Format) -> Result<Loaded, String> {
        if self.builder.len() == 0 {
            return Err(format!(
                "the trace is empty: read as {format}, it has no requests ({} records skipped, {} bad)",
                self.skipped, self.bad
            ));
        }
        for (device, names) in self.names {
            let mut labels = vec![Box::default(); names.len()];
            for (name, number) in names {
                labels[number as usize] = excerpt(&name).into();
            }
            self.builder.label_device(device, labels);
        }
        Ok(Loaded {
            trace: self.builder.finish(),
            format,
            skipped_records: self.skipped,
            bad_records: self.bad,
            notes: self.notes,
        })
    }

    fn extent(&mut self, device: DeviceName, extent: Extent, partial: bool) -> Result<(), Fault> {
        let Extent { op, offset, len } = extent;
        if len == 0 {
            return self.skip();
        }
        if len > MAX_REQUEST_BYTES {
            return Err(Fault::bad(format!("a request of {len} bytes is over the limit of 1 GiB")));
        }
        let Some(last_byte) = offset.checked_add(len - 1) else {
            return Err(Fault::bad("the request runs past the largest 64-bit offset"));
        };
        self.taken += 1;
        let device = self.device(device, false);
        let size = self.page_size;
        let (first, last) = (offset / size, last_byte / size);
        let room = self.limit - self.builder.len();
        for number in (first..=last).take(room.try_into().unwrap_or(usize::MAX)) {
            let mut sectors = WHOLE_PAGE;
            if partial && number == first {
                sectors &= WHOLE_PAGE << (offset % size * 8 / size);
            }
            if partial && number == last {
                sectors &= WHOLE_PAGE >> (7 - (last_byte % size * 8 + 7) / size);
            }
            self.store(Address { device, number }, op, sectors)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn store(&mut self, address: Address, op: Op, sectors: u8) -> Result<(), Fault> {
        if self.builder.len() < self.limit {
            self.builder.push_part(address, op, sectors)?;
        }
        Ok(())
    }

    fn device(&mut self, name: DeviceName, named_pages: bool) -> u32 {
        self.device_key.clear();
        self.device_key.push(named_pages.into());
        for part in name {
            self.device_key.extend_from_slice(part);
            self.device_key.push(b'\n');
        }
        if let Some(&device) = self.devices.get(&self.device_key) {
            return device;
        }
        let device = self.devices.len() as u32;
        self.devices.insert(self.device_key.clone(), device);
        device
    }
}
