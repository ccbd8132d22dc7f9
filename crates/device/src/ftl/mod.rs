//! Flash translation layers: they place logical pages on a chip that cannot overwrite.

mod chip;
mod log_block;
mod min_tree;
mod page_mapped;
#[cfg(test)]
mod tests;

use crate::Error;
use chip::{Chip, Meter};
use log_block::LogBlock;
use page_mapped::PageMapped;

pub use chip::Wear;

/// Collection needs a block to write to and one in reserve, and some slack to be worth doing.
const FEWEST_SPARE_BLOCKS: u64 = 4;

/// Which translation layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FtlKind {
    /// Page-mapped, with greedy garbage collection.
    Page,
    /// Block-mapped, with at most this many log blocks, each tied to one data block.
    LogBlock(u32),
    /// As `Page`, but a flash copy becomes invalid as soon as its page is dirtied in the buffer.
    SwapAware,
}

/// The size of a device.
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    logical_blocks: u64,
    spare_blocks: u64,
    pages_per_block: u32,
}

impl Geometry {
    /// A device with `spare_blocks`, but at least 4, on top of its logical blocks.
    pub fn new(logical_blocks: u64, spare_blocks: u64, pages_per_block: u32) -> Self {
        Self {
            logical_blocks,
            spare_blocks: spare_blocks.max(FEWEST_SPARE_BLOCKS),
            pages_per_block,
        }
    }

    /// About how much memory an [`Ftl`] of this size takes.
    #[doc(hidden)]
    pub fn bytes(&self) -> u64 {
        self.blocks().saturating_mul(8 * u64::from(self.pages_per_block) + 64)
    }

    /// A merge needs one free block to copy into.
    #[doc(hidden)]
    pub fn most_log_blocks(&self) -> u64 {
        self.spare_blocks - 1
    }

    fn blocks(&self) -> u64 {
        self.logical_blocks.saturating_add(self.spare_blocks)
    }
}

/// A translation layer whose logical pages have all been written once, uncounted.
pub struct Ftl {
    layer: Layer,
    meter: Meter,
}

impl Ftl {
    /// Fails if the device has no pages, or too many to number in 32 bits.
    pub fn new(kind: FtlKind, geometry: Geometry) -> Result<Self, Error> {
        let pages = geometry.blocks().saturating_mul(geometry.pages_per_block.into());
        if !(1..u32::MAX.into()).contains(&pages) {
            return Err(Error(format!(
                "the flash device would have {pages} pages; the model takes 1 to 2^32 - 2"
            )));
        }
        if kind == FtlKind::LogBlock(0) {
            return Err(Error("log-block needs at least 1 log block".into()));
        }
        Ok(Self {
            layer: Layer::new(kind, geometry),
            meter: Meter::new(geometry.blocks() as usize),
        })
    }

    /// The buffer writes a logical page back.
    ///
    /// # Panics
    /// If `page` is beyond the logical blocks.
    #[inline]
    pub fn write(&mut self, page: u32) {
        self.layer.write(page, &mut self.meter);
    }

    /// The buffer's copy of a logical page has become dirty. Only a swap-aware layer cares.
    #[inline]
    pub fn dirtied(&mut self, page: u32) {
        self.layer.dirtied(page);
    }

    /// The contents of a logical page are no longer needed. Only a swap-aware layer cares.
    #[doc(hidden)]
    #[inline]
    pub fn trim(&mut self, page: u32) {
        self.layer.dirtied(page);
    }

    /// The work done so far.
    pub fn wear(&self) -> Wear {
        self.meter.wear()
    }

    /// Ends the warm-up: counting starts again, and the device stays as it is.
    pub fn reset_wear(&mut self) {
        self.meter.reset();
    }
}

enum Layer {
    Page(PageMapped),
    LogBlock(LogBlock),
    SwapAware(PageMapped),
}

impl Layer {
    fn new(kind: FtlKind, geometry: Geometry) -> Self {
        match kind {
            FtlKind::Page => Self::Page(PageMapped::new(geometry)),
            FtlKind::LogBlock(logs) => Self::LogBlock(LogBlock::new(geometry, logs)),
            FtlKind::SwapAware => Self::SwapAware(PageMapped::new(geometry)),
        }
    }

    #[inline]
    fn write(&mut self, page: u32, chip: &mut impl Chip) {
        match self {
            Self::Page(layer) | Self::SwapAware(layer) => layer.write(page, chip),
            Self::LogBlock(layer) => layer.write(page, chip),
        }
    }

    #[inline]
    fn dirtied(&mut self, page: u32) {
        if let Self::SwapAware(layer) = self {
            layer.invalidate(page);
        }
    }
}
