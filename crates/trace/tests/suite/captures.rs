//! Which files are the parts of a `blktrace` capture.

use trace::{Format, Loaded, ReadOptions};

use crate::fixtures::{detect, read_with, sample, show, shown, tar};

/// Reads the first of the files from a folder, and as a member of an archive.
fn on_disk_and_packed(files: &[(&str, &[u8])]) -> [Loaded; 2] {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let first = files[0].0;
    [
        trace::read_file(folder.path().join(first), &ReadOptions::default()).unwrap(),
        read_with(tar(files), |options| options.member = Some(first.into())).unwrap(),
    ]
}

#[test]
fn text_files_are_no_capture_whatever_their_names() {
    let files = [("run.blktrace.1", &b"1,5\n"[..]), ("run.blktrace.2", b"0,6\n")];
    for loaded in on_disk_and_packed(&files) {
        assert_eq!((show(&loaded.trace).as_str(), loaded.notes.len()), ("W5", 0));
    }
    assert!(detect(tar(&files)).unwrap_err().contains("holds 2 traces"));
}

#[test]
fn any_part_stands_for_the_capture_and_missing_cpus_are_named() {
    let whole = sample(Format::Blktrace);
    let (first, second) = whole.split_at(4 * 48);
    let files = [
        ("sda.blktrace.3", second),
        ("sda.blktrace.0", first),
        ("sda.blktrace.4", b"0,6\n"),
        ("sda.blktrace.5", b""),
    ];
    for loaded in on_disk_and_packed(&files) {
        assert_eq!(Ok(show(&loaded.trace)), shown(&whole));
        assert!(loaded.notes[0].starts_with("the 3 files of this capture"));
        assert!(loaded.notes[1].contains("no file for CPU 1 to 2, 4,"), "{:?}", loaded.notes);
    }
    let by_name = read_with(tar(&files), |options| options.member = Some("sda.blktrace".into()));
    assert_eq!(Ok(show(&by_name.unwrap().trace)), shown(&whole));
}
