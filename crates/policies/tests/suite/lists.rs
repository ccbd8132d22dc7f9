//! The shared linked lists against vectors.

use policies::{Lists, Page};
use proptest::prelude::*;

use crate::fixtures::seeded;

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn lists_behave_as_vectors(operations in prop::collection::vec((0..4_u8, 0..3_usize, 0..8_usize), 0..120)) {
        let mut lists = Lists::<3>::new(8);
        let mut vectors: [Vec<Page>; 3] = Default::default();
        for (operation, list, page) in operations {
            let page = Page::new(page);
            if operation < 3 {
                vectors.iter_mut().for_each(|vector| vector.retain(|&member| member != page));
            }
            match operation {
                0 => {
                    lists.append(list, page);
                    vectors[list].push(page);
                }
                1 => {
                    lists.prepend(list, page);
                    vectors[list].insert(0, page);
                }
                2 => lists.remove(page),
                _ if vectors[list].is_empty() => {}
                _ => prop_assert_eq!(lists.pop_oldest(list), vectors[list].remove(0)),
            }
            prop_assert_eq!(lists.list_of(page), vectors.iter().position(|vector| vector.contains(&page)));
            for (list, vector) in vectors.iter().enumerate() {
                prop_assert_eq!(&lists.iter(list).collect::<Vec<_>>(), vector);
                prop_assert_eq!((lists.len(list), lists.newest(list)), (vector.len(), vector.last().copied()));
            }
        }
    }
}
