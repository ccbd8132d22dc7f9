//! A set of positions in a trace that gives up its largest in a few steps.

const WORD: usize = u64::BITS as usize;

/// A bit for each position, and above it levels with a bit for each word that is not 0.
pub(super) struct TimeSet {
    /// From the finest level to a single word.
    levels: Vec<Box<[u64]>>,
}

impl TimeSet {
    pub(super) fn new(positions: usize) -> Self {
        let first = positions.div_ceil(WORD).max(1);
        let words =
            std::iter::successors(Some(first), |&words| (words > 1).then(|| words.div_ceil(WORD)));
        Self { levels: words.map(|words| vec![0; words].into()).collect() }
    }

    #[inline]
    pub(super) fn insert(&mut self, mut position: usize) {
        for level in &mut self.levels {
            level[position / WORD] |= 1 << (position % WORD);
            position /= WORD;
        }
    }

    /// The set must not be empty.
    #[inline]
    pub(super) fn pop_largest(&mut self) -> usize {
        let descend = |word: usize, level: &[u64]| word * WORD + level[word].ilog2() as usize;
        let largest = self.levels.iter().rev().fold(0, |word, level| descend(word, level));
        let (mut position, mut emptied) = (largest, true);
        for level in &mut self.levels {
            let word = &mut level[position / WORD];
            *word ^= u64::from(emptied) << (position % WORD);
            emptied = *word == 0;
            position /= WORD;
        }
        largest
    }

    /// The members from `first` on, largest first. It scans, so it is for display only.
    pub(super) fn descending(&self, first: usize) -> impl Iterator<Item = usize> {
        let words = self.levels[0]
            .iter()
            .enumerate()
            .skip(first / WORD)
            .rev()
            .filter(|(_, word)| **word != 0);
        let members = words.flat_map(|(at, &word)| {
            (0..WORD).rev().filter(move |bit| word >> bit & 1 == 1).map(move |bit| at * WORD + bit)
        });
        members.filter(move |&position| position >= first)
    }
}
