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
