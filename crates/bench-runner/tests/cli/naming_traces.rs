//! What the traces that are typed stand for, and what they are called.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// Volume 7 has one request, 8 has two, and 9 has four.
const VOLUMES: &str = "device,op,page\n7,W,1\n8,R,1\n8,R,2\n9,W,1\n9,W,2\n9,R,3\n9,R,4\n";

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

#[test]
fn an_option_that_is_repeated_or_empty_is_refused() {
    let sandbox = Sandbox::new().with("t", VOLUMES);
    for (trace, cause) in [
        ("t:limit=5:limit=9", "`limit` is given twice"),
        ("t:volume=7:volumes=9", "`volume` is given twice"),
        ("zipf:name=a:name=b", "`name` is given twice"),
        ("t:name=", "`name` needs a value"),
        ("zipf:name=", "`name` needs a value"),
        ("t:volume=", "`volume` needs a value"),
    ] {
        sandbox.refuses(&format!("sweep {trace}"), cause);
    }
}

#[test]
fn a_workload_takes_a_name_and_a_limit() {
    let sandbox = Sandbox::new();
    let traces = "loop:name=short:pages=3:limit=5 zipf:limit=7";
    assert_eq!(column(&sandbox, traces, "trace"), json!(["short", "zipf:limit=7"]));
    assert_eq!(column(&sandbox, traces, "requests"), json!([5, 7]));
    sandbox.refuses("gen zipf:limit=5", "use --limit");
}

#[test]
fn volume_and_volumes_are_one_option() {
    let sandbox = Sandbox::new().with("t", VOLUMES);
    assert_eq!(column(&sandbox, "t:volumes=7,9 t:volume=8", "requests"), json!([5, 2]));
    for (option, requests) in [
        (r#""volumes": ["7", "9"]"#, 5),
        (r#""volume": ["8"]"#, 2),
        (r#""volume": "8,9""#, 6),
        (r#""volume": 9"#, 4),
    ] {
        let experiment =
            format!(r#"{{"traces": {{"file": "t", {option}}}, "policies": "lru", "sizes": 1}}"#);
        sandbox.write("e.json", experiment);
        assert_eq!(sandbox.column("run e.json", "requests"), json!([requests]), "{option}");
    }
}

#[test]
fn a_report_selects_a_name_with_a_comma() {
    let sandbox = Sandbox::new().with("t", VOLUMES);
    sandbox.ok("sweep t:volume=7 t:volume=7,9 t:volume=8 --policies lru --sizes 1 -o r.json");
    sandbox.ok("report r.json --traces t:volume=7,9,t:volume=8 -o r.csv");
    let table = sandbox.read("r.csv");
    let rows: Vec<_> = table.lines().skip(1).collect();
    assert!(rows.len() == 2 && rows[0].starts_with("\"t:volume=7,9\","), "{table}");
    sandbox.refuses("report r.json --traces t:volume=8,u", "unknown trace `u`");
}
