//! Any logical page can be anywhere. Writes fill one open block; when only the reserve is left,
//! the block with the fewest valid pages is copied into it and erased.

use std::collections::VecDeque;

use super::Geometry;
use super::chip::Chip;
use super::min_tree::MinTree;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct Block {
    valid: u32,
    erases: u32,
}

pub(super) struct PageMapped {
    pages_per_block: u32,
    /// By logical page: where its valid copy is, or `NONE`.
    physical: Vec<u32>,
    /// By physical page: whose valid copy it holds, or `NONE`.
    logical: Vec<u32>,
    blocks: Vec<Block>,
    /// Blocks that are neither free nor open, by valid pages and then by erases.
    closed: MinTree,
    free: VecDeque<u32>,
    open: u32,
    /// Pages programmed in the open block.
    filled: u32,
}

impl PageMapped {
    pub(super) fn new(geometry: Geometry) -> Self {
        let Geometry { pages_per_block, .. } = geometry;
        let (in_use, blocks) = (geometry.logical_blocks as u32, geometry.blocks() as u32);
        let physical: Vec<_> = (0..in_use * pages_per_block).collect();
        let mut logical = physical.clone();
        logical.resize((blocks * pages_per_block) as usize, NONE);
        let mut layer = Self {
            pages_per_block,
            physical,
            logical,
            blocks: vec![Block::default(); blocks as usize],
            closed: MinTree::new(blocks as usize),
            free: (in_use + 1..blocks).collect(),
            open: in_use,
            filled: 0,
        };
        for block in 0..in_use {
            layer.blocks[block as usize].valid = pages_per_block;
            layer.rank(block);
        }
        layer
    }

    pub(super) fn write(&mut self, page: u32, chip: &mut impl Chip) {
        self.invalidate(page);
        if self.filled == self.pages_per_block {
            self.rank(self.open);
            self.open = self.free.pop_front().expect("one block is always in reserve");
            self.filled = 0;
            if self.free.is_empty() {
                self.collect(chip);
            }
        }
        chip.program(self.place(page));
    }

    pub(super) fn invalidate(&mut self, page: u32) {
        let old = std::mem::replace(&mut self.physical[page as usize], NONE);
        if old == NONE {
            return;
        }
        let block = old / self.pages_per_block;
        self.logical[old as usize] = NONE;
        self.blocks[block as usize].valid -= 1;
        if block != self.open {
            self.rank(block);
        }
    }

    #[cfg(test)]
    pub(super) fn locate(&self, page: u32) -> Option<u32> {
        Some(self.physical[page as usize]).filter(|&at| at != NONE)
    }

    /// The spare blocks leave some closed block short of full, so the open one keeps a free page.
    fn collect(&mut self, chip: &mut impl Chip) {
        let victim = self.closed.lowest();
        self.closed.remove(victim);
        for from in victim * self.pages_per_block..(victim + 1) * self.pages_per_block {
            let page = std::mem::replace(&mut self.logical[from as usize], NONE);
            if page != NONE {
                chip.copy(from, self.place(page));
            }
        }
        chip.erase(victim);
        let block = &mut self.blocks[victim as usize];
        *block = Block { valid: 0, erases: block.erases.saturating_add(1) };
        self.free.push_back(victim);
    }

    /// Gives `page` the next place in the open block.
    fn place(&mut self, page: u32) -> u32 {
        let at = self.open * self.pages_per_block + self.filled;
        self.filled += 1;
        self.blocks[self.open as usize].valid += 1;
        self.physical[page as usize] = at;
        self.logical[at as usize] = page;
        at
    }

    fn rank(&mut self, block: u32) {
        let Block { valid, erases } = self.blocks[block as usize];
        self.closed.set(block, u64::from(valid) << 32 | u64::from(erases));
    }
}
