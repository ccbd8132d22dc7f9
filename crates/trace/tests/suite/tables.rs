//! The `csv` format's columns and ids.

use trace::Format;

use crate::fixtures::{detect, read_as, read_with, show};

fn mapped(columns: &str, text: &str) -> Result<String, String> {
    read_with(text, |options| options.columns = Some(columns.into()))
        .map(|loaded| show(&loaded.trace))
}

#[test]
fn page_ids_may_be_any_text_and_never_collide_with_numbers() {
    let trace =
        detect("Page ID,op\nuser 7,W\n\"a,b\",R\n0,R\nuser 7,R\n\"#tag\",R\n").unwrap().trace;
    assert_eq!(show(&trace), "Wuser 7 Ra,b R0 Ruser 7 R#tag");
    assert_eq!(trace.distinct_pages(), 4);
}

#[test]
fn keys_are_opaque_where_pages_are_checked() {
    let ids = "7\n007\n-7\n99999999999999999999999\n";
    assert_eq!(detect(format!("key\n{ids}")).unwrap().trace.distinct_pages(), 4);
    assert!(
        read_as(Format::Csv, format!("page\n{ids}"))
            .unwrap_err()
            .contains("line 4: the page `-7` is negative")
    );
}

#[test]
fn a_quoted_cell_may_span_lines() {
    let loaded =
        read_as(Format::Csv, "page,note,op\n1,\"two\n\n# lines\",W\n2,5\" disk,R\n").unwrap();
    assert_eq!(show(&loaded.trace), "W1 R2");
    assert!(
        read_as(Format::Csv, "page,note\n1,\"open\n2,x\n")
            .unwrap_err()
            .contains("quote is left open")
    );
}

#[test]
fn columns_can_be_mapped() {
    let text = "page,blk,n,kind\n99,8,16,W\n";
    assert_eq!(mapped("lba=blk,sectors=n,op=Kind", text).unwrap(), "W1 W2");
    assert!(mapped("page=blok", text).unwrap_err().contains("did you mean `blk`"));
    assert!(mapped("ofset=blk", text).unwrap_err().contains("did you mean `offset`"));
}

#[test]
fn a_damaged_page_number_does_not_pass_quietly_for_a_name() {
    assert!(
        detect("page,op\n1,R\n2,R\nNaN,R\n").unwrap_err().contains("line 4: the page is `NaN`")
    );
    assert!(
        read_as(Format::Csv, "page,op\n1,R\n2 000,R\n").unwrap().notes[0]
            .contains("from `2 000` on")
    );
}

#[test]
fn ignored_columns_are_named_and_a_stray_quote_swallows_nothing() {
    let loaded = detect("#,offset,octets,LUN,op\n1,0,65536,0,R\n").unwrap();
    assert!(loaded.notes[0].starts_with("no size column"));
    assert_eq!(
        loaded.notes[1],
        "using the columns offset=offset,op=op,device=LUN; ignoring #, octets"
    );
    let swallowed = detect("page,op,note\n5,R,\"a\n6,W,b\n7,W,\"c\n8,R,d\n");
    assert!(swallowed.unwrap_err().contains("line 4: a quote is left open"));
}

#[test]
fn doubtful_headers_are_refused_or_noted() {
    assert!(read_as(Format::Csv, "page,op,type\n1,R,W\n").unwrap_err().contains("columns 2 and 3"));
    assert!(read_as(Format::Csv, "a,b\n1,R\n").unwrap_err().contains("--columns"));
    assert!(
        read_as(Format::Csv, "page,kind\n1,W\n").unwrap().notes[0]
            .contains("every request is a read")
    );
}
