//! Help, notes and advice say what is so.

use crate::sandbox::{SMALL, Sandbox};

#[test]
fn help_offers_what_a_command_takes() {
    let sandbox = Sandbox::new();
    let line_of = |command: &str, flag: &str| {
        let help = sandbox.ok(&format!("{command} -h"));
        let after = help.split_once(flag).unwrap().1;
        after.split("  --").next().unwrap().to_owned()
    };
    assert!(!line_of("report", "--output <FILE>").contains(".json"));
    assert!(line_of("merge", "--output <FILE>").contains(".json"));
    for policy in sandbox.json("policies").as_array().unwrap() {
        let group = policy["family"].as_str().unwrap();
        assert!(line_of("sweep", "--policies <LIST>").contains(group), "{group}");
    }
}

#[test]
fn a_flags_word_is_spelt_as_freely_as_a_policy() {
    let sandbox = Sandbox::new();
    let sweep = format!("sweep {SMALL} --policies lru,arc --sizes 8 --charts c");
    assert_eq!(
        sandbox.ok(&format!("{sweep} --rank-by io_time --chart-metrics hit_ratio,IO_time --ftl log_block --write-miss no_read")),
        sandbox.ok(&format!("{sweep} --rank-by io-time --chart-metrics hit-ratio,io-time --ftl log-block --write-miss no-read"))
    );
    sandbox.refuses(&format!("{sweep} --rank-by time"), "possible values: io-time");
}
