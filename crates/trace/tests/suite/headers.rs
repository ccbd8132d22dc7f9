//! No record is lost to a header or a comment without a word.

use trace::Format;

use crate::fixtures::{detect, mapped, read_as, read_with, show, shown};

#[test]
fn a_row_is_no_header_though_its_cells_could_name_columns() {
    for (columns, text, expected) in [
        ("key=1,op=2", "a,read\nb,write\na,read\nc,read\na,read\n", "Ra Wb Ra Rc Ra"),
        ("key=1,op=2", "id,read\nb,write\nid,read\n", "Rid Wb Rid"),
        ("key=1,op=2", "a,write\n", "Wa"),
        ("op=1,key=2", "Read,/a\nWrite,/b\nRead,/a\n", "R/a W/b R/a"),
        ("key=1", "a,red\nb,blue\na,red\n", "Ra Rb Ra"),
        ("key=1", "a\nkey\nb\n", "Ra Rkey Rb"),
        ("op=2,offset=3,size=4", "Mon Jan 5,read,4096,4096\nMon Jan 5,write,0,4096\n", "R1 W0"),
    ] {
        assert_eq!(mapped(columns, text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn a_header_above_positions_is_still_found_and_is_named() {
    for text in ["page,write\n5,1\n6,0\n", "page,op\n5,write\n6,read\n", "where,how\n5,W\n6,R\n"] {
        let loaded = read_with(text, |o| o.columns = Some("page=1,op=2".into())).unwrap();
        assert_eq!(show(&loaded.trace), "W5 R6", "{text}");
        assert!(loaded.notes[0].starts_with("line 1 is taken for the header"), "{text}");
    }
}

#[test]
fn where_a_header_parses_as_a_row_its_names_or_the_numbers_below_tell_it() {
    for (text, expected) in [
        ("blk\n5\n6\n", "R5 R6"),
        ("blk,colour\n5,red\n6,blue\n", "R5 R6"),
        ("what,when\na,10\nb,20\n", "Ra Rb"),
        ("what,op\na,W\nb,R\n", "Wa Rb"),
    ] {
        assert_eq!(mapped("page=1", text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn a_bad_row_below_a_good_one_is_no_header() {
    let message = mapped("key=1,op=2", "a1,get\nb1,touch\nc1,set\nb1,touch\nd1,get\n").unwrap_err();
    assert!(message.contains("line 2: the operation is `touch`"), "{message}");
}

#[test]
fn a_record_of_a_known_format_is_no_header() {
    let fiu = "10 311 id 16 8 W 8 0 abc\n11 311 cat 24 8 R 8 0 abc\n12 311 cat 32 16 R 8 0 abc\n";
    for (format, text, expected) in [
        (Format::Fiu, fiu, "W2 R3 R4 R5"),
        (Format::Msr, "1,object,0,Write,0,4096,1\n2,object,0,Read,4096,4096,1\n", "W0 R1"),
        (Format::Fio, "fio version 2 iolog\nkey add\nkey write 0 4096\nkey read 0 4096\n", "W0 R0"),
    ] {
        let loaded = detect(text).unwrap();
        assert_eq!((loaded.format, show(&loaded.trace).as_str()), (format, expected));
        assert!(read_as(Format::Csv, text).unwrap_err().contains("expected a header"), "{format}");
    }
    assert_eq!(shown("page,op,2024\n5,W,1\n").unwrap(), "W5");
}

#[test]
fn a_first_row_whose_key_is_a_columns_name_is_refused_with_its_positions() {
    let message = shown("id,get\nb,set\nc,get\n").unwrap_err();
    assert!(message.ends_with("`--columns key=1,op=2`"), "{message}");
}

#[test]
fn a_missing_value_is_no_heading() {
    for missing in ["nan", "NaN", "NA", "<NA>", "None", "null"] {
        let text = "?\n5\n6\n?\n7\n?\n8\n".replace('?', missing);
        assert!(shown(&text).unwrap_err().contains("line 1: the page is"), "{missing}");
        let lenient = read_with(&text, |o| o.skip_bad = true).unwrap();
        assert_eq!((show(&lenient.trace).as_str(), lenient.bad_records), ("R5 R6 R7 R8", 3));
    }
    assert!(shown("write,nan\nread,5\nwrite,6\n").unwrap_err().contains("line 1:"));
    assert_eq!(shown("Filter,None\n1,5\n0,6\n").unwrap(), "W5 R6");
}

#[test]
fn repeats_of_a_header_are_counted() {
    for header in ["op,page", "op,key", "# op,key", "My trace"] {
        let loaded = detect(format!("{header}\nW,5\n").repeat(101)).unwrap();
        assert_eq!(loaded.trace.requests().len(), 101, "{header}");
        assert_eq!(loaded.notes.last().unwrap(), "dropped 100 line(s) that repeat the header");
    }
}

#[test]
fn comments_that_could_be_rows_are_counted() {
    for text in [
        "tag,page,op\n#a,1,R\nb,2,W\n# a remark\n#c,3,W\n",
        "page,op\n#a,R\n2,W\n# 3,W\n",
        "key\n#a\nb\n# remark\n####\n#c\n",
        "key op\n#a R\nb W\n# a remark\n#c W\n",
    ] {
        let notes = detect(text).unwrap().notes;
        assert!(notes.last().unwrap().starts_with("took 2 line(s) that start with `#`"), "{text}");
    }
    let by_position = read_with("#a,get\nb,set\n", |o| o.columns = Some("key=1,op=2".into()));
    assert!(by_position.unwrap().notes[0].starts_with("took 1 line(s)"));
    assert!(detect("# made,today\nkey,op\n5,W\n# the end\n").unwrap().notes.is_empty());
    // The note's advice holds.
    assert_eq!(shown("page,op\n\"#a\",R\n2,W\n").unwrap(), "R#a W2");
    assert_eq!(mapped("key=1,op=2", "\"#a\",get\nb,set\n").unwrap(), "R#a Wb");
}

#[test]
fn a_header_may_be_longer_than_the_first_look_at_a_file() {
    // With these, the first 16 KiB end in the first row, just below the header, and in the header.
    for columns in [1000, 1450, 2000] {
        let names: String = (0..columns).map(|column| format!("extra_{column:04},")).collect();
        let cells = "1234567,".repeat(columns);
        let rows = format!("x,{cells}5,W\nx,{cells}6,R\n").repeat(20);
        for op in ["op", "how"] {
            let text = format!("id,{names}page,{op}\n{rows}");
            assert_eq!(shown(text).unwrap(), ["W5 R6"; 20].join(" "), "{columns}, {op}");
        }
    }
}
