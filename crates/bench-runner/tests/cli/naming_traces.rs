//! What the traces that are typed stand for, and what they are called.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

fn column(sandbox: &Sandbox, traces: &str, field: &str) -> Value {
    sandbox.column(&format!("sweep {traces} --policies lru --sizes 1"), field)
}

#[test]
fn a_capture_is_one_trace_for_each_way_of_reading_it() {
    let sandbox = Sandbox::new().with_capture("d/c");
    for (traces, names) in [
        ("d", json!(["c.blktrace.0"])),
        ("d:name=all", json!(["all/c.blktrace.0"])),
        ("d/c.blktrace.0 ./d/c.blktrace.1", json!(["c.blktrace.0"])),
        ("d d/c.blktrace.0:name=mine", json!(["mine"])),
        (
            "d/c.blktrace.0:name=four d/c.blktrace.0:name=eight:page-size=8192",
            json!(["four", "eight"]),
        ),
        ("d/c.blktrace.0 d/c.blktrace.1:limit=1", json!(["c.blktrace.0", "c.blktrace.1"])),
    ] {
        assert_eq!(column(&sandbox, traces, "trace"), names, "{traces}");
    }
}

#[test]
#[cfg(unix)]
fn a_link_that_leads_nowhere_or_in_a_circle_does_not_fail_its_folder() {
    let sandbox = Sandbox::new().with("d/a", "7\n");
    for (link, target) in
        [("d/gone", "nothing"), ("d/.hidden", "nothing"), ("d/self", "self"), ("d/up", ".")]
    {
        std::os::unix::fs::symlink(target, sandbox.path(link)).unwrap();
    }
    assert_eq!(column(&sandbox, "d", "trace"), json!(["a"]));
    for traces in ["d", "d/[ag]*"] {
        let notes = sandbox.run(&format!("stats {traces}")).err;
        assert!(notes.contains("d/gone: skipped, as it is a link to nothing"), "{notes}");
        assert!(!notes.contains("hidden"), "{notes}");
    }
    sandbox.refuses("sweep d/gone", "cannot read d/gone");
}
