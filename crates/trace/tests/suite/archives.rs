//! Compression and archives, nested as people ship them, whole and damaged.

use crate::fixtures::{compressed, detect, gzip, read_with, show, shown, tar, zip};

const TRACE: &[u8] = b"1,7\n0,9\n0,7\n";
const README: (&str, &[u8]) = ("set/README.txt", b"Lines look like\n1,5\n0,6\n");

#[test]
fn an_archive_with_one_trace_is_that_trace() {
    let sizes: (&str, &[u8]) = ("set/device_size.csv", b"20,536870912\n21,536870912\n");
    for pack in [tar, zip] {
        let archive =
            pack(&[README, ("set/t.gz", &gzip(TRACE)), sizes, ("__MACOSX/set/._t", b"\0\x05")]);
        for (kind, bytes) in compressed(&archive) {
            assert_eq!(shown(bytes).as_deref(), Ok("W7 R9 R7"), "{kind}");
        }
        let notes = detect(zip(&[("inner", &archive)])).unwrap().notes;
        assert_eq!(
            notes,
            [
                "the archive's one trace is inner/set/t.gz",
                "inner/set/device_size.csv fits no format, and is passed over"
            ]
        );
    }
}

#[test]
fn an_archive_with_several_lists_them_and_one_can_be_named() {
    for pack in [tar, zip] {
        let archive = pack(&[README, ("a", TRACE), ("old/a", b"5\n"), ("five", b"1,16,8,1,7\n")]);
        let message = shown(&archive).unwrap_err();
        assert!(
            message.ends_with("`--member a` or `--member old/a` or `--member five`"),
            "{message}"
        );
        let member = |name: &str| read_with(&archive, |options| options.member = Some(name.into()));
        assert_eq!(show(&member("old/a").unwrap().trace), "R5");
        assert!(member("five").unwrap_err().starts_with("t/five: the format is ambiguous"));
        assert!(member("old/b").unwrap_err().contains("did you mean `old/a`"));
        assert!(shown(pack(&[README])).unwrap_err().contains("no file in the archive is a trace"));
    }
}

#[test]
fn joined_streams_are_read_to_their_end() {
    for ((kind, first), (_, second)) in compressed(TRACE).into_iter().zip(compressed(b"1,3\n")) {
        if kind != "lzma" {
            assert_eq!(shown([first, second].concat()).as_deref(), Ok("W7 R9 R7 W3"), "{kind}");
        }
    }
}

#[test]
fn every_truncation_is_an_error() {
    let plain = tar(&[("t", TRACE)]);
    let mut wholes = compressed(TRACE).to_vec();
    wholes.extend(compressed(&plain));
    wholes.push(("zip", zip(&[("t", TRACE)])));
    // A tar has ended with its first block of zeros.
    wholes.push(("tar", plain[..3 * 512].into()));
    for (kind, whole) in wholes {
        assert!(detect(&whole).is_ok(), "{kind}");
        for len in 2..whole.len() {
            assert!(detect(&whole[..len]).is_err(), "{kind} cut to {len} of {}", whole.len());
        }
    }
}

#[test]
fn a_changed_byte_never_gives_another_trace_where_there_is_a_checksum() {
    let [gzip, _, xz, _, bzip2] = compressed(&tar(&[("t", TRACE), README]));
    for (kind, whole) in [gzip, xz, bzip2, ("zip", zip(&[("t", TRACE)]))] {
        for at in 0..whole.len() {
            let mut damaged = whole.clone();
            damaged[at] ^= 4;
            assert!(
                shown(damaged).ok().is_none_or(|trace| trace == "W7 R9 R7"),
                "{kind}, byte {at}"
            );
        }
    }
}

#[test]
fn endless_nesting_and_foreign_kinds_are_refused_by_name() {
    let nested = |pack: fn(&[u8]) -> Vec<u8>| (0..12).fold(TRACE.to_vec(), |inner, _| pack(&inner));
    for (bytes, cause) in [
        (nested(gzip), "more than 8 times"),
        (nested(|inner| tar(&[("t", inner)])), "over 8 deep"),
        (b"\x04\x22\x4d\x18\x64\x40".into(), "lz4 -dc"),
        (b"7z\xbc\xaf\x27\x1c\0\x04".into(), "7z x -so"),
        (b"Rar!\x1a\x07\x01\0".into(), "unrar"),
        (zip(&[("xl/workbook.xml", b"<x/>")]), "workbook"),
    ] {
        assert!(shown(bytes).unwrap_err().contains(cause), "{cause}");
    }
}

/// A zip archive whose first file is marked as encrypted, in its own header and in the index.
fn zip_with_first_locked(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip(members);
    let index = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    archive[6] |= 1;
    archive[index + 8] |= 1;
    archive
}

#[test]
fn a_member_that_is_not_wanted_is_not_opened() {
    let good = |archive: &[u8], path: &str| {
        read_with(archive, |o| o.member = Some(path.into())).map(|loaded| show(&loaded.trace))
    };
    for pack in [tar, zip] {
        let archive =
            pack(&[("bad.gz", &gzip(TRACE)[..15]), ("good", TRACE), ("z", b"PK\x03\x04")]);
        assert_eq!(good(&archive, "good").unwrap(), "W7 R9 R7");
        assert_eq!(good(&pack(&[("inner", &archive)]), "inner/good").unwrap(), "W7 R9 R7");
        assert!(shown(&archive).unwrap_err().starts_with("t/bad.gz: the file is truncated"));
    }
    assert_eq!(shown(zip_with_first_locked(&[README, ("good", TRACE)])).unwrap(), "W7 R9 R7");
    let locked = zip_with_first_locked(&[("locked", TRACE), ("good", TRACE)]);
    assert_eq!(good(&locked, "good").unwrap(), "W7 R9 R7");
    assert!(shown(&locked).unwrap_err().starts_with("t/locked: cannot read the zip archive"));
}

#[test]
fn only_a_whole_name_shows_that_a_file_is_no_trace() {
    for name in ["notice_day1.csv", "makefile.trace", "readme-server.txt"] {
        let archive = tar(&[(name, TRACE), ("NOTICE", TRACE), ("License.txt.gz", TRACE)]);
        assert_eq!(detect(archive).unwrap().notes, [format!("the archive's one trace is {name}")]);
    }
}

#[test]
fn a_link_is_passed_over_with_a_note() {
    for kind in [tar::EntryType::Link, tar::EntryType::Symlink] {
        let mut header = tar::Header::new_gnu();
        header.set_entry_type(kind);
        header.set_size(0);
        let mut link = tar::Builder::new(Vec::new());
        link.append_link(&mut header, "again", "good").unwrap();
        let archive = [&link.get_ref()[..], &tar(&[("good", TRACE)])].concat();
        assert_eq!(detect(&archive).unwrap().notes[1], "again is a link, and is passed over");
        let chosen = read_with(&archive, |options| options.member = Some("again".into()));
        assert!(chosen.unwrap_err().starts_with("t/again: this is a link"));
    }
}

#[test]
fn zeros_may_pad_a_compressed_file_but_not_lie_within_it() {
    let [gzip, _, xz, _, bzip2] = compressed(TRACE);
    for (kind, whole) in [&gzip, &xz, &bzip2] {
        let padded = [&whole[..], whole, &[0; 512]].concat();
        assert_eq!(shown(padded).as_deref(), Ok("W7 R9 R7 W7 R9 R7"), "{kind}");
    }
    for (kind, whole) in [&gzip, &bzip2] {
        let holed = [&whole[..], &[0; 512], whole].concat();
        assert!(shown(holed).unwrap_err().contains("data follows its end"), "{kind}");
        assert!(
            shown([&whole[..], &whole[..5]].concat()).unwrap_err().contains("truncated"),
            "{kind}"
        );
    }
}
