//! The lower bounds against a search of every possible sequence of victims.

use policies::Bounds;
use proptest::prelude::*;

use crate::fixtures::{seeded, whole_pages};

/// The fewest faults, read faults and writes, each over all choices, from `buffer` onward.
fn fewest(
    requests: &[(u64, bool)],
    buffer: &[(u64, bool)],
    size: usize,
    warmup: usize,
) -> [u64; 3] {
    let Some((&(page, write), rest)) = requests.split_first() else {
        return [0, 0, buffer.iter().filter(|(_, dirty)| *dirty).count() as u64];
    };
    let after = |replaced: usize, dirty: bool, cost: [bool; 3]| {
        let mut buffer = buffer.to_vec();
        buffer.resize(buffer.len().max(replaced + 1), (page, dirty));
        buffer[replaced] = (page, dirty);
        let later = fewest(rest, &buffer, size, warmup.saturating_sub(1));
        [0, 1, 2].map(|at| later[at] + u64::from(cost[at] && warmup == 0))
    };
    if let Some(at) = buffer.iter().position(|(resident, _)| *resident == page) {
        return after(at, write || buffer[at].1, [false; 3]);
    }
    if buffer.len() < size {
        return after(buffer.len(), write, [true, !write, false]);
    }
    let choices = (0..size).map(|victim| after(victim, write, [true, !write, buffer[victim].1]));
    choices.reduce(|a, b| [0, 1, 2].map(|at| a[at].min(b[at]))).unwrap()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn bounds_are_never_above_the_best_possible(
        requests in prop::collection::vec((0..5_u64, any::<bool>()), 1..11),
        size in 1..4_u64,
        warmup in prop_oneof![Just(0), 0..6_usize],
    ) {
        let [faults, reads, writes] = fewest(&requests, &[], size as usize, warmup);
        let bounds = Bounds::new(&whole_pages(requests), warmup, false).unwrap();
        let found = [bounds.faults(size).unwrap(), bounds.reads(size).unwrap().unwrap(), bounds.writes(size).unwrap()];
        prop_assert!(found[0] <= faults && found[1] <= reads && found[2] <= writes);
        if warmup == 0 {
            prop_assert_eq!([found[0], found[1]], [faults, reads]);
        }
    }
}

#[test]
fn the_write_bound_is_opt_on_the_writes_alone() {
    // Writes 1 2 3 1 2 in two frames: 1, 2 and 3 fault, 3 displaces 2, 1 hits, 2 faults.
    let requests = [(1, true), (9, false), (2, true), (3, true), (8, false), (1, true), (2, true)];
    assert_eq!(Bounds::new(&whole_pages(requests), 0, true).unwrap().writes(2).unwrap(), 4);
}
