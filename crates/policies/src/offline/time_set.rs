//! A set of positions in a trace that gives up its largest in a few steps.

const WORD: usize = u64::BITS as usize;

/// A bit for each position, and above them levels with a bit for each word that is not 0.
pub(super) struct TimeSet {
    bits: Box<[u64]>,
    /// From the finest to a single word.
    summaries: Vec<Box<[u64]>>,
    /// No member is larger.
    ceiling: usize,
}

impl TimeSet {
    pub(super) fn new(positions: usize) -> Self {
        let words = positions.div_ceil(WORD).max(1);
        let coarser = |&words: &usize| (words > 1).then(|| words.div_ceil(WORD));
        let summaries = std::iter::successors(coarser(&words), coarser);
        Self {
            bits: vec![0; words].into(),
            summaries: summaries.map(|words| vec![0; words].into()).collect(),
            ceiling: 0,
        }
    }

    #[inline(always)]
    pub(super) fn ceiling(&self) -> usize {
        self.ceiling
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, position: usize) {
        self.ceiling = self.ceiling.max(position);
        let mut word = position / WORD;
        if self.bits[word] == 0 {
            for level in &mut self.summaries {
                level[word / WORD] |= 1 << (word % WORD);
                word /= WORD;
            }
        }
        self.bits[position / WORD] |= 1 << (position % WORD);
    }

    /// The set must not be empty.
    #[inline(always)]
    pub(super) fn pop_largest(&mut self) -> usize {
        let highest = |word: usize, level: &[u64]| word * WORD + level[word].ilog2() as usize;
        let mut word = self.ceiling / WORD;
        if self.bits[word] == 0 {
            word = self.summaries.iter().rev().fold(0, |word, level| highest(word, level));
        }
        self.ceiling = highest(word, &self.bits);
        self.bits[word] ^= 1 << (self.ceiling % WORD);
        if self.bits[word] == 0 {
            for level in &mut self.summaries {
                level[word / WORD] ^= 1 << (word % WORD);
                word /= WORD;
                if level[word] != 0 {
                    break;
                }
            }
        }
        self.ceiling
    }

    /// The members from `first` on, largest first. It scans, so it is for display only.
    pub(super) fn descending(&self, first: usize) -> impl Iterator<Item = usize> {
        let words =
            self.bits.iter().enumerate().skip(first / WORD).rev().filter(|(_, word)| **word != 0);
        let members = words.flat_map(|(at, &word)| {
            (0..WORD).rev().filter(move |bit| word >> bit & 1 == 1).map(move |bit| at * WORD + bit)
        });
        members.filter(move |&position| position >= first)
    }
}
