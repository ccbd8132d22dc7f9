//! An LRU stack that knows how deep each page lies, in logarithmic time.
//!
//! Each push takes the next slot of an array, so a page's depth is the number of live slots from
//! its own onward. Live slots are bits, and a Fenwick tree sums their words. When the slots run
//! out, the live ones are packed to the front, which keeps memory in step with the pages.

use trace::Page;

use super::PageMap;

const OUTSIDE: usize = usize::MAX;
const WORD: usize = u64::BITS as usize;
/// More slots make packing rarer and the tree taller.
const SLOTS_PER_PAGE: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct RankedStack {
    slot_of: PageMap<usize>,
    page_in: Box<[Page]>,
    live: Box<[u64]>,
    /// Entry `i`, from 1, sums the `i & -i` words up to word `i - 1`. A word is entered only when
    /// pushes have moved past it, so a push seldom touches the tree.
    tree: Box<[u32]>,
    next_slot: usize,
    len: usize,
}

impl RankedStack {
    /// A stack that will never hold more than `capacity` of the trace's `pages`.
    pub(crate) fn new(pages: usize, capacity: usize) -> Self {
        let words = (capacity * SLOTS_PER_PAGE).div_ceil(WORD) + 1;
        Self {
            slot_of: PageMap::new(pages, OUTSIDE),
            page_in: vec![Page::default(); words * WORD].into(),
            live: vec![0; words].into(),
            tree: vec![0; words + 1].into(),
            next_slot: 0,
            len: 0,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// 1 for the most recent page.
    #[inline]
    pub(crate) fn depth(&self, page: Page) -> Option<usize> {
        let slot = Some(self.slot_of[page]).filter(|&slot| slot != OUTSIDE)?;
        let mut older = (self.live[slot / WORD] & ((1 << (slot % WORD)) - 1)).count_ones();
        let mut entry = slot / WORD;
        while entry > 0 {
            older += self.tree[entry];
            entry &= entry - 1;
        }
        Some(self.len - older as usize)
    }

    /// The page at `depth`, which must be from 1 to the length.
    pub(crate) fn at_depth(&self, depth: usize) -> Page {
        let mut older = (self.len - depth) as u32;
        let (mut word, full_words) = (0, self.next_slot / WORD);
        for level in (0..=full_words.max(1).ilog2()).rev() {
            let entry = word + (1 << level);
            if entry <= full_words && self.tree[entry] <= older {
                older -= self.tree[entry];
                word = entry;
            }
        }
        let bits = (0..older).fold(self.live[word], |bits, _| bits & (bits - 1));
        self.page_in[word * WORD + bits.trailing_zeros() as usize]
    }

    /// Makes `page` the most recent.
    #[inline]
    pub(crate) fn touch(&mut self, page: Page) {
        self.remove(page);
        if self.next_slot == self.page_in.len() {
            self.pack();
        }
        self.push(page);
    }

    #[inline]
    pub(crate) fn remove(&mut self, page: Page) {
        let slot = std::mem::replace(&mut self.slot_of[page], OUTSIDE);
        if slot == OUTSIDE {
            return;
        }
        self.len -= 1;
        self.live[slot / WORD] &= !(1 << (slot % WORD));
        let mut entry = slot / WORD + 1;
        while entry <= self.next_slot / WORD {
            self.tree[entry] -= 1;
            entry += entry & entry.wrapping_neg();
        }
    }

    /// From the least recent to the most.
    pub(crate) fn iter(&self) -> impl Iterator<Item = Page> {
        (1..=self.len).rev().map(|depth| self.at_depth(depth))
    }

    #[inline]
    pub(crate) fn prefetch(&self, page: Page) {
        self.slot_of.prefetch(page);
    }

    #[inline]
    fn push(&mut self, page: Page) {
        let slot = self.next_slot;
        self.slot_of[page] = slot;
        self.page_in[slot] = page;
        self.live[slot / WORD] |= 1 << (slot % WORD);
        self.len += 1;
        self.next_slot += 1;
        if self.next_slot.is_multiple_of(WORD) {
            let entry = self.next_slot / WORD;
            let below: u32 =
                (0..entry.trailing_zeros()).map(|level| self.tree[entry - (1 << level)]).sum();
            self.tree[entry] = below + self.live[entry - 1].count_ones();
        }
    }

    #[cold]
    fn pack(&mut self) {
        (self.next_slot, self.len) = (0, 0);
        for word in 0..self.live.len() {
            let mut bits = std::mem::take(&mut self.live[word]);
            while bits != 0 {
                self.push(self.page_in[word * WORD + bits.trailing_zeros() as usize]);
                bits &= bits - 1;
            }
        }
    }
}
