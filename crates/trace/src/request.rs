//! Pages and requests.

use bytemuck::{Pod, Zeroable};

/// A page of a trace. Pages are numbered from 0 in order of first appearance, so they index arrays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Page(u32);

impl Page {
    /// The page with this index.
    #[inline]
    pub const fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// A number below the trace's count of distinct pages.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where a page lies, as the trace's source gave it. Addresses sort by device, then by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address {
    /// Devices are numbered from 0 in order of first appearance.
    pub device: u32,
    /// The page's number on that device.
    pub number: u64,
}

/// What a request does to its page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Reads it.
    Read,
    /// Writes it.
    Write,
}

impl Op {
    /// A write if `write` is true, otherwise a read.
    #[inline]
    pub const fn write_if(write: bool) -> Self {
        if write { Self::Write } else { Self::Read }
    }
}

/// A page and an operation, packed into four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Request(u32);

impl Request {
    #[inline]
    pub(crate) const fn new(page: Page, op: Op) -> Self {
        Self(page.0 << 1 | matches!(op, Op::Write) as u32)
    }

    /// The page asked for.
    #[inline]
    pub const fn page(self) -> Page {
        Page(self.0 >> 1)
    }

    /// Whether the request writes its page.
    #[inline]
    pub const fn is_write(self) -> bool {
        self.0 & 1 == 1
    }
}

/// The sector mask of a write that covers its whole page.
pub(crate) const WHOLE_PAGE: u8 = u8::MAX;
