//! Turns addresses into dense page numbers as requests arrive.

use foldhash::HashMap;

use crate::request::WHOLE_PAGE;
use crate::trace::Contents;
use crate::{Address, DEFAULT_PAGE_SIZE, Error, Op, Page, Request, Trace, memory};

/// A request spends one of its 32 bits on the operation.
pub(crate) const MAX_PAGES: u64 = 1 << 31;
/// Positions and times are 32-bit, with one value kept for "never".
pub(crate) const MAX_REQUESTS: u64 = u32::MAX as u64 - 1;
/// Page numbers below this are looked up in an array, which is several times faster than hashing.
const SMALL_NUMBERS: u64 = 1 << 22;
/// An address, a hash table entry, and the table's slack while it doubles.
const BYTES_PER_PAGE: u64 = 64;

/// Collects requests into a [`Trace`].
///
/// ```
/// use trace::{Op, TraceBuilder};
///
/// let mut builder = TraceBuilder::default();
/// builder.push(9000, Op::Write)?;
/// builder.push(9000, Op::Read)?;
/// let trace = builder.finish();
/// assert_eq!(trace.requests()[1].page().index(), 0);
/// # Ok::<(), trace::Error>(())
/// ```
#[derive(Debug)]
pub struct TraceBuilder {
    requests: Vec<Request>,
    /// All but the requests.
    contents: Contents,
    /// For small numbers on device 0: the page's index plus 1, or 0 if it has not been seen.
    small: Vec<u32>,
    others: HashMap<Address, Page>,
}

impl Default for TraceBuilder {
    fn default() -> Self {
        Self::with_page_size(DEFAULT_PAGE_SIZE)
    }
}

impl TraceBuilder {
    /// A builder for a trace whose pages hold `page_size` bytes.
    pub fn with_page_size(page_size: u64) -> Self {
        Self {
            requests: Vec::new(),
            contents: Contents { page_size, ..Contents::default() },
            small: Vec::new(),
            others: HashMap::default(),
        }
    }

    /// Makes room for `more` requests, or says why they cannot fit.
    pub fn reserve(&mut self, more: u64) -> Result<(), Error> {
        let total = more.saturating_add(self.len());
        let what = format!("a trace of {total} requests");
        memory::ensure(&what, more.saturating_mul(4))?;
        if total > MAX_REQUESTS {
            return Err(Error::Limit(format!("{what} is over the limit of {MAX_REQUESTS}")));
        }
        let reserved = self.requests.try_reserve_exact(more as usize);
        reserved.map_err(|_| Error::Limit(format!("{what} does not fit in memory")))
    }

    /// Adds a request for the whole of page `number` on device 0.
    #[inline]
    pub fn push(&mut self, number: u64, op: Op) -> Result<(), Error> {
        self.push_part(Address { device: 0, number }, op, WHOLE_PAGE)
    }

    #[inline(always)]
    pub(crate) fn push_part(&mut self, address: Address, op: Op, sectors: u8) -> Result<(), Error> {
        if self.requests.len() == self.requests.capacity() {
            // Growing by a quarter keeps the memory check close to what is really needed.
            let room = MAX_REQUESTS - self.len();
            self.reserve((self.len() / 4).max(1024).min(room).max(1))?;
        }
        let page = self.page_at(address)?;
        let sectors = if op == Op::Write { sectors } else { WHOLE_PAGE };
        let masks = &mut self.contents.sectors;
        if sectors != WHOLE_PAGE || !masks.is_empty() {
            masks.resize(self.requests.len(), WHOLE_PAGE);
            masks.push(sectors);
        }
        self.requests.push(Request::new(page, op));
        Ok(())
    }

    /// The finished trace.
    pub fn finish(self) -> Trace {
        self.contents.seal(self.requests)
    }

    pub(crate) fn len(&self) -> u64 {
        self.requests.len() as u64
    }

    pub(crate) fn label_device(&mut self, device: u32, names: Vec<Box<str>>) {
        self.contents.labels.push((device, names));
    }

    #[inline(always)]
    fn page_at(&mut self, address: Address) -> Result<Page, Error> {
        match usize::try_from(address.number).ok().and_then(|number| self.small.get(number)) {
            Some(&known) if known > 0 && address.device == 0 => Ok(Page::new(known as usize - 1)),
            _ => self.new_or_hashed_page(address),
        }
    }

    fn new_or_hashed_page(&mut self, address: Address) -> Result<Page, Error> {
        if address.device == 0 && address.number < SMALL_NUMBERS {
            let slot = address.number as usize;
            if slot >= self.small.len() {
                self.small.resize((slot + 1).next_power_of_two(), 0);
            }
            let page = self.new_page(address)?;
            self.small[slot] = page.index() as u32 + 1;
            return Ok(page);
        }
        if let Some(&page) = self.others.get(&address) {
            return Ok(page);
        }
        let page = self.new_page(address)?;
        self.others.insert(address, page);
        Ok(page)
    }

    fn new_page(&mut self, address: Address) -> Result<Page, Error> {
        let pages = self.contents.numbers.len();
        if pages as u64 == MAX_PAGES {
            return Err(Error::Limit("the trace has over 2^31 distinct pages".into()));
        }
        if pages.is_power_of_two() {
            let what = format!("the table of over {pages} distinct pages");
            memory::ensure(&what, pages as u64 * BYTES_PER_PAGE)?;
        }
        self.contents.numbers.push(address.number);
        self.contents.devices.push(address.device);
        Ok(Page::new(pages))
    }
}
