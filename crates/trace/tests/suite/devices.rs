//! Which records count: a device's best stage, and the devices that are asked for.

use trace::stages::{Input, Splitter};
use trace::{Format, ReadOptions};

use crate::fixtures::{detect, read_with, sample, show};

/// Each event is `minor action page`.
fn blkparse(events: &str) -> String {
    let line = |event: &str| {
        let [minor, action, page] = event.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{event}")
        };
        format!("8,{minor} 0 1 0.5 77 {action} R {} + 8 [demo]\n", page.parse::<u64>().unwrap() * 8)
    };
    events.split(", ").map(line).collect()
}

#[test]
fn each_device_is_read_at_the_earliest_stage_that_it_shows() {
    let text = blkparse("0 C 1, 1 C 2, 2 D 3, 0 D 4, 1 C 5, 0 Q 6, 2 C 3, 0 D 6, 2 D 7, 0 Q 8");
    let loaded = detect(&text).unwrap();
    assert_eq!(show(&loaded.trace), "R0:2 R1:3 R0:5 R2:6 R1:7 R2:8");
    assert_eq!(
        (loaded.volumes, loaded.skipped_records),
        (["8:1", "8:2", "8:0"].map(String::from).into(), 4)
    );
    for limit in 1..=6 {
        let first = read_with(&text, |options| options.limit = Some(limit)).unwrap().trace;
        assert_eq!(first.digest(), loaded.trace.clone().truncated(limit).digest(), "{limit}");
    }
}

#[test]
fn only_the_named_volumes_are_kept() {
    for (format, volume) in [
        (Format::Msr, "web:1"),
        (Format::Msr, "web_1"),
        (Format::Alibaba, "9"),
        (Format::Blktrace, "8:16"),
        (Format::Fio, "/data/b"),
        (Format::Csv, "logs"),
        (Format::Native, "1"),
    ] {
        let loaded = read_with(sample(format), |options| options.volumes = vec![volume.into()]);
        assert_eq!(show(&loaded.unwrap().trace), "W2/0c", "{format}");
    }
    let missing = read_with(sample(Format::Csv), |options| {
        options.volumes = vec!["data".into(), "log".into()]
    });
    assert!(missing.unwrap_err().contains("unknown device `log`; did you mean `logs`?"));
}

#[test]
fn a_device_with_numbers_and_text_ids_is_not_split_in_two() {
    let text = "disk,key,op\na,abc,get\nb,0,get\na,0,set\nc,x,get\nb,y,set\na,abc,get\n";
    let mut splitter = Splitter::new(tempfile::tempfile().unwrap());
    let input = Input::stream("t", text.as_bytes());
    let summary = input.feed(&ReadOptions::default(), &mut splitter).unwrap();
    assert_eq!(summary.volumes, ["a", "b", "c"]);
    for (device, (requests, pages)) in [(3, 2), (2, 2), (1, 1)].into_iter().enumerate() {
        let part = splitter.trace(device, 4096).unwrap();
        assert_eq!((part.requests().len(), part.distinct_pages()), (requests, pages));
        let selected = read_with(text, |o| o.volumes = vec![summary.volumes[device].clone()]);
        assert_eq!(part.digest(), selected.unwrap().trace.digest());
    }
}
