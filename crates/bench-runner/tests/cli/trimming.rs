//! `--trims`.

use serde_json::json;

use crate::sandbox::Sandbox;

const DEVICE: &str = r#"{"read_us": 1, "program_us": 9, "pages_per_block": 4}"#;

/// It writes page 0 of each of 40 blocks, three times over. Before that, it discards the other pages.
fn log(line: fn(&str, u64, u64) -> String) -> String {
    let trims = (0..40).map(|block| line("trim", 32 * block + 1, 31));
    trims.chain((0..120).map(|step| line("write", 32 * (step % 40), 8))).collect()
}

/// With only one page of each block in use, there is always a block with nothing to copy.
#[test]
fn discarded_pages_are_never_copied() {
    let fio =
        log(|action, sector, count| format!("/d {action} {} {}\n", sector * 512, count * 512));
    let blkparse = log(|action, sector, count| {
        format!(
            "8,0 0 1 0.1 7 Q {} {sector} + {count} [x]\n",
            if action == "trim" { "DS" } else { "W" }
        )
    });
    let table = log(|action, sector, count| format!("{action},{sector},{count}\n"));
    let pages = log(|action, sector, count| {
        let whole_pages = sector.div_ceil(8)..(sector + count) / 8;
        whole_pages.map(|page| format!("{page},{action}\n")).collect()
    });
    for trace in [
        format!("fio version 2 iolog\n{fio}"),
        blkparse,
        format!("op,lba,sectors\n{table}"),
        format!("page,op\n{pages}"),
    ] {
        let sandbox = Sandbox::new().with("t", trace).with("d.json", DEVICE);
        let sweep = "sweep t --policies lru --sizes 1 --device d.json --ftl page,swap-aware";
        let (without, with) =
            (sandbox.json(sweep), sandbox.json(&format!("{sweep} --trims -o r.json")));
        assert_eq!(with["rows"][0], without["rows"][0]);
        assert!(without["rows"][1]["gc_copies"].as_u64() > Some(0));
        assert_eq!([&with["rows"][1]["gc_copies"], &with["rows"][1]["writes"]], [0, 120]);
        assert_eq!([&without["format_version"], &with["format_version"]], [1, 2]);
        sandbox.ok("check r.json");
    }
}

#[test]
fn exits_free_pages_only_when_asked_to() {
    let sandbox = Sandbox::new();
    let sweep = "sweep exits:requests=100k --policies lru --sizes 500 --ftl swap-aware";
    let erases = |flag: &str| sandbox.column(&format!("{sweep} {flag}"), "erases")[0].as_u64();
    assert!(erases("--trims") < erases(""));
    assert_eq!(
        sandbox.column(&format!("{sweep} --trims"), "writes"),
        sandbox.column(sweep, "writes")
    );
    assert!(
        sandbox
            .run("sweep scan --sizes 9 --policies lru --ftl swap-aware --trims")
            .err
            .contains("has no discards")
    );
    sandbox.refuses("sweep exits --ftl page --trims", "only with --ftl swap-aware");
    sandbox.refuses("sweep exits:live=64", "room for one more process");
    assert_eq!(
        sandbox.json("stats exits:requests=2000:live=1:process_pages=4")["distinct_pages"],
        json!(4)
    );
}
