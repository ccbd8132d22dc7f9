//! Each field of a row, against sums worked out by hand from the definitions.

use serde_json::{Value, json};

use crate::sandbox::{EXAMPLE, Sandbox};

#[track_caller]
fn assert_row(trace: &str, flags: &str, expected: &Value) {
    let row = &Sandbox::new().with("t", trace).json(&format!("sweep t {flags}"))["rows"][0];
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(row.get(field), Some(value), "{field} with {flags}");
    }
}

#[test]
fn the_worked_example_fills_every_field() {
    // 7 reads and 4 writes take 7 × 25 + 4 × 250 µs, at 33 mW.
    let expected = json!({
        "trace": "t", "seed": 1, "policy": "lirs-wsr", "params": {"hir": 1}, "size": 3,
        "requests": 9, "hits": 2, "faults": 7, "reads": 7, "write_backs": 2, "flushed": 2, "writes": 4,
        "hit_ratio": 2.0 / 9.0, "warm_hit_ratio": 0.5, "io_time_us": 1175.0, "energy_uj": 38.775,
    });
    assert_eq!(
        Sandbox::new().with("t", EXAMPLE).json("sweep t --policies lirs-wsr:hir=1 --sizes 3")["rows"],
        json!([expected])
    );
}

#[test]
fn flags_change_the_worked_example_as_defined() {
    let with = |flags: &str, expected| {
        assert_row(EXAMPLE, &format!("--policies lirs-wsr:hir=1 --sizes 3 {flags}"), &expected)
    };
    with("--write-miss no-read", json!({"faults": 7, "reads": 3, "io_time_us": 1075.0}));
    with("--device nor", json!({"io_time_us": 7.0 * 20.0 + 4.0 * 28_000.0}));
    with("--device flash-dbsim", json!({"io_time_us": 975.0}));
    // Requests 5 to 9 have one hit, and pages 4 and 5 are new.
    with("--warmup 4", json!({"requests": 5, "hits": 1, "writes": 4, "warm_hit_ratio": 1.0 / 3.0}));
    with("--warmup 50%", json!({"requests": 5}));
    with("--limit 3", json!({"requests": 3, "hits": 0, "warm_hit_ratio": null}));
    // OPT faults only on the five first touches, and four pages are written.
    with(
        "--bounds",
        json!({"min_faults": 5, "min_writes": 4, "min_io_time_us": 1125.0, "excess_faults": 2, "excess_writes": 0, "excess_io_time_us": 50.0}),
    );
}

#[test]
fn gd_lru_is_priced_by_the_sector() {
    let trace = "1,h,0,Write,0,1024,1\n2,h,0,Write,512,1024,1\n3,h,0,Write,4096,4096,1\n";
    let expected = json!({"writes": 2, "sector_writes": 11, "io_time_us": 2.0 * 25.0 + 11.0 * 31.25, "min_io_time_us": 2.0 * 25.0 + 2.0 * 31.25});
    assert_row(trace, "--policies gd-lru --sizes 1 --bounds", &expected);
}

#[test]
fn hybrid_rows_count_loads_writes_and_migrations() {
    // 7 loads into PCM; the write moves it to DRAM; 8 loads into DRAM and pushes it back.
    let expected = json!({"pcm_writes": 2, "dram_writes": 4, "migrations": 2, "faults": 2});
    assert_row("0,7 1,7 1,8", "--policies clock-dwf --sizes 2", &expected);
}

#[test]
fn a_translation_layer_adds_its_copies_and_erases() {
    // With one log block, the flush of the second block merges the first: 64 copies and 2 erases.
    let expected = json!({
        "ftl": "log-block", "writes": 2, "programs": 66, "gc_copies": 64, "erases": 2, "write_amplification": 33.0,
        "max_block_erases": 1, "io_time_us": 66.0 * 25.0 + 66.0 * 250.0 + 2.0 * 2000.0,
    });
    assert_row(
        "1,5 1,900000000000",
        "--policies lru --sizes 4 --ftl log-block --log-blocks 1",
        &expected,
    );
    assert_row(
        "0,5 0,6",
        "--policies lru --sizes 4 --ftl page",
        &json!({"programs": 0, "write_amplification": null}),
    );
}

#[test]
fn sequential_overwrites_have_no_amplification_and_swap_awareness_saves_copies() {
    let sandbox = Sandbox::new();
    let sweep = |workload: &str| {
        format!(
            "sweep {workload}:pages=6400:requests=60k:write_ratio=1 --policies lru --sizes 2000 --ftl page,log-block,swap-aware"
        )
    };
    assert_eq!(sandbox.column(&sweep("loop"), "write_amplification"), json!([1.0, 1.0, 1.0]));
    let copies = sandbox.column(&sweep("random"), "gc_copies");
    assert!(
        copies[2].as_u64() < copies[0].as_u64() && copies[0].as_u64() < copies[1].as_u64(),
        "{copies}"
    );
}
