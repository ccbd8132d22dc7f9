//! Studies of several traces: the leaderboard, joining, and the charts. Every expected value can
//! be worked out from the made-up rows.

use report::parts::{Canvas, Chart, ChartFormat, ChartSize, HeatMap, Metric, Plot, Shades};
use report::{LeaderboardEntry, RankBy, Report, Results, Row, TraceSummary, Unplaced};
use serde_json::{Value, json};

/// One row for each trace, policy, size and I/O time.
fn study(cells: &[(&str, &str, u64, f64)]) -> Results {
    let mut results = Results::new(json!({}));
    for &(trace, policy, size, time) in cells {
        let mut row = Row::default();
        row.trace = trace.into();
        row.policy = policy.into();
        row.seed = 1;
        row.size = size;
        row.io_time_us = time;
        results.rows.push(row);
    }
    results.offline_policies = vec!["opt".into()];
    results
}

fn summary(name: &str, distinct_pages: u64, digest: &str) -> TraceSummary {
    let mut summary = TraceSummary::default();
    summary.name = name.into();
    summary.seed = 1;
    summary.distinct_pages = distinct_pages;
    summary.digest = digest.into();
    summary
}

/// `new` has ratios of 1/4 and 1 on `a`, so 1/2 there, and 1/8 on `b`: 1/4 overall.
fn two_traces() -> Results {
    study(&[
        ("a", "lru", 1, 800.0),
        ("a", "lru", 2, 400.0),
        ("a", "new", 1, 200.0),
        ("a", "new", 2, 400.0),
        ("a", "opt", 1, 8.0),
        ("a", "opt", 2, 4.0),
        ("b", "lru", 1, 80.0),
        ("b", "new", 1, 10.0),
        ("b", "opt", 1, 0.8),
    ])
}

fn board(results: &Results) -> Vec<LeaderboardEntry> {
    Report::new(results, None).unwrap().leaderboard().to_vec()
}

fn chart(report: &Report, name: &str) -> String {
    let found = report.charts().into_iter().find(|chart| chart.file_name == name);
    found.unwrap_or_else(|| panic!("no {name}")).contents
}

#[track_caller]
fn assert_near(value: Option<f64>, expected: f64) {
    assert!((value.unwrap() / expected - 1.0).abs() < 1e-6, "{value:?} is not {expected}");
}

#[test]
fn the_leaderboard_matches_a_worked_example() {
    let [new, lru, opt] = &board(&two_traces())[..] else { panic!() };
    assert_eq!((new.label.as_str(), new.place, new.wins), ("new", Some(1), Some(3)));
    assert_near(new.ratio, 0.25);
    // The logarithms to base 2 are -1 and -3: a standard error of 1, and t is 12.706.
    assert_near(new.interval.map(|ends| ends[0]), 2_f64.powf(-2.0 - 12.706));
    assert_near(new.interval.map(|ends| ends[1]), 2_f64.powf(-2.0 + 12.706));
    assert_eq!(new.worst_ratio, Some(1.0));
    assert_eq!(new.worst_trace.as_deref(), Some("a"));
    assert_eq!(new.worst_size, Some(2));
    assert_eq!((lru.place, lru.ratio, lru.wins), (Some(2), Some(1.0), Some(1)));
    assert_eq!((opt.place, opt.unplaced, opt.wins), (None, Some(Unplaced::Offline), None));
    assert_near(opt.ratio, 0.01);
}

#[test]
fn the_leaderboard_opens_every_report() {
    let results = two_traces();
    let report = Report::new(&results, None).unwrap();
    assert!(report.terminal().starts_with("Leaderboard: I/O time against lru, over 2 traces"));
    for text in [report.markdown(), report.latex(), report.html()] {
        let at = |part: &str| text.find(part).unwrap_or_else(|| panic!("{part} in {text}"));
        assert!(at("Leaderboard") < at("opt (offline)") && at("opt (offline)") < at("hit ratio"));
        assert!(text.contains("0.250"));
    }
    let names: Vec<_> = report.charts().into_iter().map(|chart| chart.file_name).collect();
    assert!(
        names.ends_with(&["leaderboard-spread.svg", "leaderboard-heat-map.svg"].map(String::from))
    );
}

#[test]
fn the_headline_is_the_overall_winner_and_not_that_of_the_smallest_size() {
    let results = study(&[
        ("t", "lru", 1, 100.0),
        ("t", "lru", 2, 100.0),
        ("t", "lucky", 1, 99.96),
        ("t", "lucky", 2, 300.0),
        ("t", "good", 1, 100.0),
        ("t", "good", 2, 64.0),
    ]);
    let page = Report::new(&results, None).unwrap().html();
    assert_eq!(page.matches("class=\"lead\"").count(), 1);
    assert!(page.contains("class=\"lead\">good has the lowest") && page.contains("0.800 of lru"));
}

#[test]
fn missing_cases_and_zeros_are_handled_and_said() {
    let results = study(&[
        ("a", "lru", 1, 8.0),
        ("a", "lru", 2, 8.0),
        ("a", "lru", 3, 0.0),
        ("a", "zero", 1, 0.0),
        ("a", "zero", 2, 8.0),
        ("a", "zero", 3, 5.0),
        ("a", "part", 1, 1.0),
        ("b", "zero", 1, 9.0),
    ]);
    let [zero, _, part] = &board(&results)[..] else { panic!() };
    // The square root of 0.5/8 times 1.
    assert_near(zero.ratio, 0.25);
    assert_eq!((part.place, part.unplaced, part.cases), (None, Some(Unplaced::Incomplete), 1));
    let text = Report::new(&results, None).unwrap().markdown();
    for note in ["part has 1 case", "1 case that lru lacks", "1 case where lru has 0", "as 0.5"] {
        assert!(text.contains(note), "{note}");
    }
}

#[test]
fn the_measure_decides_the_leaderboard_and_the_rankings() {
    let mut results = study(&[("t", "lru", 1, 100.0), ("t", "new", 1, 50.0)]);
    results.rows[0].writes = 10;
    results.rows[1].writes = 30;
    let report = Report::ranked_by(&results, None, RankBy::Writes).unwrap();
    assert_near(report.leaderboard()[1].ratio, 3.0);
    assert!(report.markdown().contains("lru wins at 1 page, with writes 66.67% below new"));
    let error = Report::ranked_by(&results, None, RankBy::Erases).err().unwrap();
    assert!(error.to_string().contains("no translation layer"));
}

#[test]
fn equal_settings_are_ranked_once() {
    let mut results =
        study(&[("t", "cf-lru", 1, 5.0), ("t", "cf-lru", 1, 5.0), ("t", "cf-lru", 1, 7.0)]);
    results.rows[1].params.insert("window".into(), "50%".into());
    results.rows[2].params.insert("window".into(), "10%".into());
    results.experiment = json!({"policies": [{"policy": "cf-lru", "defaults": {"window": "50%"}}]});
    let report = Report::new(&results, Some("cf-lru:window=50%")).unwrap();
    let labels: Vec<_> = report.leaderboard().iter().map(|entry| &entry.label).collect();
    assert_eq!(labels, ["cf-lru", "cf-lru:window=10%"]);
    assert!(report.markdown().contains("cf-lru wins at") && !report.markdown().contains("Means"));
    assert!(chart(&report, "t-io-time-by-window.svg").contains(">50%<"));
}

#[test]
fn sizes_show_as_they_were_typed() {
    for (typed, pages, ticks) in [
        (json!(["1%", "2.5%"]), [10, 25], [">1%<", ">2.5%<"]),
        (json!(["10%..20%+10%"]), [100, 200], [">10%<", ">20%<"]),
        (json!(["512KiB..1MiBx2"]), [64, 128], [">512KiB<", ">1MiB<"]),
        (json!([7, "64MiB"]), [7, 8192], [">7<", ">64MiB<"]),
    ] {
        let mut results = study(&pages.map(|size| ("t", "lru", size, 5.0)));
        results.traces = vec![summary("t", 1000, "")];
        results.experiment = json!({"sizes": typed, "traces": [{"name": "t", "page_size": 8192}]});
        let svg = chart(&Report::new(&results, None).unwrap(), "t-io-time.svg");
        assert!(ticks.iter().all(|tick| svg.contains(tick)), "{typed}");
    }
    let mut results = study(&[("t", "lru", 3, 5.0), ("t", "new", 3, 4.0)]);
    results.rows.iter_mut().for_each(|row| row.size_share = Some("5%".into()));
    assert!(Report::new(&results, None).unwrap().markdown().contains(" at 5% |"));
}

#[test]
fn estimates_are_marked_everywhere_with_their_sampling_error() {
    let mut results = two_traces();
    results.experiment = json!({"sample": "10%"});
    let first_seed = results.rows.clone();
    for row in &mut results.rows {
        row.seed = 2;
        row.writes = 200;
        row.hit_ratio = 0.02;
    }
    results.rows.extend(first_seed);
    results.rows.iter_mut().for_each(|row| row.estimate = true);
    let report = Report::new(&results, None).unwrap();
    for text in [report.markdown(), report.html(), report.latex().replace(r"$\pm$", "±")] {
        assert!(text.contains("Leaderboard: estimated") && text.contains("the sampling error"));
        // Two values have a margin of 12.706 times half their distance.
        assert!(text.contains("100 ± 1,271") && text.contains("1.00 ± 12.71"));
    }
    assert!(report.terminal().contains("(estimates)") && report.csv().contains(",estimate"));
    assert_eq!(report.leaderboard_json().matches("\"estimate\":true").count(), 3);
    for chart in report.charts_of(&Metric::MAIN) {
        let untitled = chart.svg(Canvas { size: ChartSize::Column, has_titles: false });
        assert!(untitled.split_once("<rect").unwrap().1.contains("stimated"), "{}", chart.slug);
    }
}

#[test]
fn captions_give_every_condition() {
    let mut results = two_traces();
    results.rows.iter_mut().for_each(|row| row.ftl = Some("page".into()));
    results.experiment = json!({"spare": "7%", "sample": "10%", "traces": [
        {"name": "a", "page_size": 8192, "limit": 500, "volumes": ["x", "y"], "member": "m.csv"},
        {"name": "b", "page_size": 8192},
    ]});
    let report = Report::new(&results, None).unwrap();
    for text in [report.markdown(), report.html(), report.latex().replace('\\', "")] {
        let own = "spare 7%, page size 8KiB, limit 500, volumes x + y, member m.csv, sample 10%";
        assert!(text.contains(own) && text.contains("8KiB, limit differing by trace"));
    }
}

#[test]
fn a_shard_counts_the_seeds_that_its_cells_have() {
    let mut results = study(&[1, 2, 1, 2, 1].map(|size| ("t", "lru", size, 5.0)));
    (1..).zip(&mut results.rows).for_each(|(seed, row)| row.seed = seed);
    assert!(Report::new(&results, None).unwrap().markdown().contains("Means of 2 to 3 seeds"));
}

#[test]
fn a_bound_for_single_sectors_is_not_everyones() {
    let mut results = study(&[("t", "gd-lru", 1, 9000.0), ("t", "lru", 1, 9000.0)]);
    results.rows[0].sector_writes = Some(1);
    for (row, bound) in results.rows.iter_mut().zip([1000.0, 8000.0]) {
        row.min_faults = Some(0);
        row.min_io_time_us = Some(bound);
    }
    let text = Report::new(&results, None).unwrap().markdown();
    let bound = text.lines().find(|line| line.starts_with("| (bound)")).unwrap();
    assert!(bound.contains("8.000") && text.contains("gd-lru can write single sectors"), "{text}");
}

#[test]
fn a_chart_of_nothing_but_zeros_is_not_drawn() {
    let results = study(&[("t", "lru", 1, 5.0), ("t", "same", 1, 5.0)]);
    let charts = Report::new(&results, None).unwrap().charts();
    assert_eq!(charts.iter().map(|chart| &chart.file_name).collect::<Vec<_>>(), ["t-io-time.svg"]);
}

#[test]
fn a_thousand_traces_give_a_short_answer_and_a_small_page() {
    let names: Vec<_> = (0..1000).map(|n| format!("t{n}")).collect();
    let mut cells = Vec::new();
    for (time, name) in (500..).zip(&names) {
        cells.extend([(name.as_str(), "lru", 1, 1000.0), (name, "new", 1, f64::from(time))]);
    }
    let results = study(&cells);
    let report = Report::new(&results, None).unwrap();
    assert!(report.terminal().lines().count() < 80);
    assert!(report.html().len() < 1 << 20 && report.html().contains("<td class=\"words\">t999<"));
}

#[test]
fn joined_parts_give_the_whole_and_repeated_rows_count_once() {
    let whole = two_traces();
    let part = |keep: fn(&Row) -> bool| {
        let mut part = whole.clone();
        part.rows.retain(keep);
        (String::new(), part)
    };
    let parts = vec![
        part(|row| row.trace == "a"),
        part(|row| row.policy != "opt"),
        part(|row| row.policy == "opt"),
    ];
    assert_eq!(Results::join(parts).unwrap().rows, whole.rows);
}

#[test]
fn a_join_keeps_a_share_and_a_count_that_meet_at_one_seed() {
    let mut part = study(&[("a", "lru", 7, 1.0), ("a", "lru", 7, 1.0)]);
    part.rows[0].first_seed_size = Some(8);
    let joined = Results::join(vec![(String::new(), part.clone()), (String::new(), part.clone())]);
    assert_eq!(joined.unwrap().rows, part.rows);
}

#[test]
fn a_join_needs_equal_windows_and_page_sizes_however_they_are_written() {
    let refusal = |experiments: [Value; 2]| {
        let parts = experiments.map(|experiment| (String::new(), Results::new(experiment)));
        Results::join(parts.into()).err().map_or(String::new(), |error| error.to_string())
    };
    let at = |page_size: Value| json!({"traces": [{"name": "a", "page_size": page_size}]});
    assert_eq!(refusal([at(Value::Null), at(json!(4096))]), "");
    assert!(refusal([at(Value::Null), at(json!(8192))]).ends_with("for `a` is 8192, not 4096"));
    assert_eq!(refusal([json!({"windows": 4}), json!({"warmup": "0%"})]), "");
    assert!(refusal([json!({"windows": 4}), json!({"windows": 40})]).ends_with("is 40, not 4"));
}

#[test]
fn a_default_dram_that_is_spelt_out_is_the_same_dram() {
    let mut results =
        study(&[("t", "a", 1, 1.0), ("t", "b", 1, 1.0), ("t", "c", 1, 1.0), ("t", "d", 1, 1.0)]);
    let defaults = json!({"dram": "20%"});
    results.experiment["policies"] =
        json!([{"policy": "a", "defaults": defaults}, {"policy": "b", "defaults": defaults}]);
    results.rows[2].params.insert("dram".into(), "20%".into());
    results.rows[3].params.insert("dram".into(), "50%".into());
    for (row, pcm_writes) in results.rows.iter_mut().zip([40, 30, 20, 10]) {
        row.pcm_writes = Some(pcm_writes);
    }
    let report = Report::ranked_by(&results, None, RankBy::PcmWrites).unwrap();
    let order: Vec<_> = report.leaderboard().iter().map(|e| (&*e.policy, e.unplaced)).collect();
    assert_eq!(order, [("c", None), ("b", None), ("a", None), ("d", Some(Unplaced::OtherDram))]);
    assert!(report.markdown().contains("c:dram=20% wins"));
    assert!(report.leaderboard_json().contains(r#""unplaced":"other-dram""#));

    let error = Report::ranked_by(&two_traces(), None, RankBy::PcmWrites).err().unwrap();
    assert!(error.to_string().ends_with("lru, is not a hybrid policy"));
}

#[test]
fn the_worst_case_names_a_row() {
    let mut results = two_traces();
    results.rows.iter_mut().for_each(|row| row.ftl = Some("page".into()));
    let LeaderboardEntry { worst_trace, worst_ftl, .. } = board(&results).remove(0);
    assert_eq!((worst_trace.as_deref(), worst_ftl.as_deref()), (Some("a"), Some("page")));
}

#[test]
fn the_same_counts_are_promised_only_where_the_command_can_give_them() {
    let promises = |trace: Value| {
        let mut results = two_traces();
        results.experiment["traces"] = json!([trace]);
        Report::new(&results, None).unwrap().html().contains("gets the same counts")
    };
    assert!(promises(json!({"name": "a", "file": "a.csv"})));
    assert!(!promises(json!({"name": "a", "file": "-"})));
    assert!(!promises(json!({"name": "a", "in_memory": true})));
}

#[test]
fn files_of_other_releases_join_unless_a_count_means_something_else() {
    let part = |experiment: Value, corrected: &[&str]| {
        let mut part = two_traces();
        part.experiment = experiment;
        part.corrected_policies = corrected.iter().map(|&name| name.into()).collect();
        (String::new(), part)
    };
    let refusal =
        |first, second| Results::join(vec![first, second]).err().map(|error| error.to_string());
    let with = |defaults: Value| json!({"policies": [{"policy": "new", "defaults": defaults}]});
    assert_eq!(
        refusal(part(with(json!({"k": 1})), &[]), part(with(json!({"k": 1, "later": 2})), &[])),
        None
    );
    let corrected = refusal(part(json!({}), &["lru"]), part(json!({}), &[]));
    assert!(corrected.unwrap().contains("before that policy was corrected"));
    let (plain, tight) = (json!({"bounds": true}), json!({"bounds": true, "tight_bounds": true}));
    assert!(
        refusal(part(plain, &[]), part(tight.clone(), &[])).unwrap().contains("plain, not tight")
    );
    assert_eq!(refusal(part(json!({}), &[]), part(tight, &[])), None);
}

#[test]
fn results_that_cannot_be_compared_are_refused_with_the_cause() {
    let mut first = two_traces();
    first.traces = vec![summary("a", 9, "aaaa")];
    first.experiment = json!({
        "device": {"name": "nand", "read_us": 25},
        "policies": [{"policy": "new", "defaults": {"k": 1}}],
    });
    let refusal = |change: &dyn Fn(&mut Results)| {
        let mut second = first.clone();
        change(&mut second);
        let parts = vec![("1.json".into(), first.clone()), ("2.json".into(), second)];
        Results::join(parts).unwrap_err().to_string()
    };
    let settings: [(&str, Value, &str); 11] = [
        ("trims", json!(true), "its trims setting is true, not false"),
        ("device", json!({"name": "nor"}), "its device is nor, not nand"),
        ("device", json!({"name": "nand", "read_us": 1}), "\"read_us\":1}"),
        ("warmup", json!("10%"), "its warm-up is 10%, not 0"),
        ("write_miss", json!("no-read"), "write-miss setting is no-read"),
        ("sample", json!("10%"), "its sample is 10%, not none"),
        ("ftl", json!(["page"]), "translation layer is page"),
        ("spare", json!("7%"), "spare room is 7%"),
        ("log_blocks", json!(2), "log blocks is 2"),
        ("seed", json!(2), "first seed for `a` is 2"),
        ("policies", json!([{"policy": "new", "defaults": {"k": 2}}]), "defaults for new"),
    ];
    for (key, value, cause) in settings {
        let error = refusal(&|second| second.experiment[key] = value.clone());
        assert!(error.starts_with("2.json cannot be compared with 1.json"), "{error}");
        assert!(error.contains(cause), "{error}");
    }
    assert!(refusal(&|second| second.traces[0].digest = "bbbb".into()).contains("digest is bbbb"));
    assert!(refusal(&|second| second.rows[0].writes = 3).contains("clash: writes is 3, not 0"));
    assert!(refusal(&|second| second.shard = Some(Default::default())).contains("merge"));
}

#[test]
fn a_heat_map_is_drawn_without_results_in_every_format() {
    let chart = Chart {
        slug: "map".into(),
        title: "<漢>".into(),
        subtitle: String::new(),
        plot: Plot::HeatMap(HeatMap {
            x_label: "Request".into(),
            y_label: "Address".into(),
            key_label: "Requests".into(),
            columns: vec!["0".into(), String::new()],
            rows: vec!["1GiB".into()],
            is_continuous: true,
            values: vec![vec![Some(3.0), None]],
            shades: Shades::Sequential,
            edges: [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0],
            decimals: 0,
        }),
    };
    let canvas = Canvas { size: ChartSize::Column, has_titles: true };
    roxmltree::Document::parse(&chart.svg(canvas)).unwrap();
    let pdf = chart.render(ChartFormat::Pdf, canvas).unwrap();
    assert!(pdf.starts_with(b"%PDF") && String::from_utf8_lossy(&pdf).contains("/FontFile2"));
    // A PNG file has its width at byte 16; 3 1/3 inches at 300 an inch are 1,000 pixels.
    assert_eq!(chart.render(ChartFormat::Png, canvas).unwrap()[16..20], 1000_u32.to_be_bytes());
}
