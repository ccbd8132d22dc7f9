//! The `csv` format's columns and ids.

use trace::Format;

use crate::fixtures::{detect, mapped, read_as, show, shown};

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
        read_as(Format::Csv, "page,kind\n1,big\n").unwrap().notes[0]
            .contains("every request is a read")
    );
}

#[test]
fn columns_can_be_given_by_position_with_or_without_a_header() {
    let rows = "9 W 8 16\n9 R 8 8\n";
    for top in ["", "My trace\n", "when how where count\n", "# when how where count\n"] {
        assert_eq!(
            mapped("op=2,lba=3,sectors=4", &format!("{top}{rows}")).unwrap(),
            "W1 W2 R1",
            "{top}"
        );
    }
    assert_eq!(mapped("is_read=2,page=1", "5;1\n6;0\n").unwrap(), "R5 W6");
    assert_eq!(mapped("key=1,op=2", "a,get\nb,set\n").unwrap(), "Ra Wb");
    assert_eq!(mapped("key=1", "key\na\n").unwrap(), "Ra");
    assert_eq!(mapped("op=2,page=3", ",0,1\n0,1,5\n1,0,6\n").unwrap(), "W5 R6");
    assert_eq!(mapped("op=0,page=1", "0,1\n1,5\n0,6\n").unwrap(), "W5 R6");
    for (columns, text, cause) in [
        ("page=5", rows, "there is no column 5"),
        ("page=0", rows, "numbered from 1"),
        ("page=3,size=3", rows, "two roles"),
        ("op=2", rows, "page, key, offset or lba"),
        ("op=2,page=3", "9 W 8\n9 W 8\n9 a b W 8\n", "line 3: found 5 field"),
    ] {
        assert!(mapped(columns, text).unwrap_err().contains(cause), "{columns}");
    }
}

#[test]
fn a_column_of_operations_is_used_or_refused() {
    assert_eq!(shown("when,how,page\n1,WS,5\n2,RA,6\n3,D,7\n").unwrap(), "W5 R6");
    assert_eq!(mapped("page=2", "W,5\nR,6\n").unwrap(), "W5 R6");
    assert_eq!(mapped("page=page,ignore=how", "how,page\nW,5\nR,6\n").unwrap(), "R5 R6");
    for text in ["page,hit\n5,1\n6,0\n", "time,page,hit\n1,5,True\n2,6,False\n"] {
        let message = shown(text).unwrap_err();
        for reading in ["is_write=hit", "is_read=hit", "ignore=hit"] {
            assert!(message.contains(&format!("`--columns page=page,{reading}`")), "{message}");
        }
    }
    assert!(shown("page,a,b\n5,R,W\n").unwrap_err().contains("op=b"));
    assert!(mapped("page=1", "5,1\n6,0\n").unwrap_err().contains("is_write=2"));
}

#[test]
fn headers_of_other_programs_are_known() {
    for (text, expected) in [
        (",op,page\n0,1,5\n1,0,6\n", "W5 R6"),
        (",page\n0,5\n1,6\n", "R5 R6"),
        (",0\n0,5\n1,6\n", "R5 R6"),
        ("#time,page\n0,5\n1,6\n", "R5 R6"),
        ("# made today\n# page is_read\n5 1\n6 0\n", "R5 W6"),
        ("lba,pages,is_write\n8,3,1\n", "W1"),
        (
            "VolumeID,Size,Host,Offset,IOType,Timestamp\n7,8,a,16,1,2018-10-01\n7,8,b,16,0,2018-10-01\n",
            "W2 R2",
        ),
        ("lbn,size,op,time,version\n16,4096,28,1,1\n", "R2"),
        (
            "op_time,key,op,op_count\n1,5,GET_LEASE,2\n1,6,DELETE,1\n1,6,incr,1\n1,7,GET,0\n",
            "R5 R5 W6",
        ),
    ] {
        assert_eq!(shown(text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn a_blank_operation_is_skipped_but_a_row_that_is_cut_short_is_not() {
    assert_eq!(detect("time,page,op\n1,5,W\n2,6,\n").unwrap().skipped_records, 1);
    assert!(detect("time,page,op\n1,5,W\n2,6\n").unwrap_err().contains("line 3: found 2 field"));
}

#[test]
fn a_missing_value_is_neither_a_page_nor_an_operation() {
    for missing in ["NA", "None", "<NA>"] {
        let message = shown(format!("page,op\n1,R\n{missing},W\n3,W\n")).unwrap_err();
        assert!(message.contains(&format!("line 3: the page is `{missing}`")), "{message}");
        let message = shown(format!("page,op\n1,R\n2,{missing}\n3,W\n")).unwrap_err();
        assert!(message.contains(&format!("line 3: the operation is `{missing}`")), "{message}");
    }
    assert_eq!(shown("page,op\nmz,R\nna,W\n").unwrap(), "Rmz Wna");
    assert_eq!(shown("key,op\nEU,R\nNA,W\n").unwrap(), "REU WNA");
}

#[test]
fn an_unnamed_column_of_0_and_1_is_refused_however_late_it_shows() {
    for (usual, late) in [("0", "1"), ("1", "0"), ("False", "True")] {
        let rows = format!("a,{usual}\n").repeat(30_000);
        let message = shown(format!("key,flag\n{rows}key,flag\n{rows}b,{late}\n")).unwrap_err();
        assert!(message.contains("`--columns key=key,is_write=flag`"), "{message}");
    }
    let seconds: String = (0..3).map(|second| format!("5,{second}\n").repeat(30_000)).collect();
    assert_eq!(detect(format!("key,second\n{seconds}")).unwrap().trace.requests().len(), 90_000);
}
