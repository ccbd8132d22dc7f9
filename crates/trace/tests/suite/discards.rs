//! A table's discards, whichever way it gives its pages.

use std::ops::Range;

use crate::fixtures::{detect, read_with};

/// Each discard's position, device and pages.
fn discards(text: &str) -> Vec<(u64, u32, Range<u64>)> {
    let trace = read_with(text, |options| options.trims = true).unwrap().trace;
    assert_eq!(trace.digest(), detect(text).unwrap().trace.digest(), "{text}");
    trace.trims().iter().map(|trim| (trim.position, trim.device, trim.numbers.clone())).collect()
}

#[test]
fn a_discard_may_name_its_page_in_any_way_that_a_request_may() {
    for text in [
        "page,op\n3,W\n3,trim\n1,W\n",
        "page,op,sector_mask\n3,W,1\n3,Discard,\n1,W,1\n",
        "key,op\n3,W\n3,unmap\n1,W\n",
        "offset,op\n12288,W\n12300,DS\n0,W\n",
        "lba,op\n24,W\n24,D\n0,W\n",
        "offset,size,op\n12288,1,W\n12288,4096,trim\n0,1,W\n",
    ] {
        assert_eq!(discards(text), [(1, 0, 3..4)], "{text}");
    }
}

#[test]
fn a_discard_of_a_text_id_frees_that_id_alone() {
    let text = "key,op\n1,set\nnew,trim\na,set\nb,set\nb,trim\n1,trim\nnew,set\n";
    assert_eq!(discards(text), [(3, 1, 1..2), (3, 0, 1..2)]);
}

#[test]
fn a_padded_discard_counts_and_a_damaged_one_is_skipped() {
    let rows = "W,0,4096\ntrim, 0, 4096\ntrim,x,4096\n".repeat(50);
    assert_eq!(discards(&format!("op,offset,size\n{rows}")).len(), 50);
}
