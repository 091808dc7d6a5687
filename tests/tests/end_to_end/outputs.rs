use serde_json::json;

use crate::harness::{Desk, estimate};

#[test]
fn a_run_folder_holds_plain_tables_and_plots_and_the_json_has_its_keys() {
    let desk = Desk::new();
    let found = desk.json("run small.toml");
    for key in [
        "lattice",
        "beta_c",
        "peak_variance",
        "equal_height_beta",
        "latent_heat",
        "cpu_seconds",
        "warnings",
        "at_beta",
    ] {
        assert!(found.get(key).is_some(), "{key}");
    }
    assert_eq!(desk.json("analyze runs/4x4x4x4"), found);
    for table in ["density", "canonical", "distribution", "windows", "history"] {
        let text = desk.read(&format!("runs/4x4x4x4/{table}.csv"));
        let (header, body) = text.split_once('\n').unwrap();
        let is_numbers = |line: &str| {
            line.split(',').filter(|cell| cell.parse::<f64>().is_ok()).count()
                == header.split(',').count()
        };
        assert!(body.lines().count() >= 9 && body.lines().all(is_numbers), "{table}");
    }
    for plot in ["slope", "distribution", "variance"] {
        assert!(desk.read(&format!("runs/4x4x4x4/{plot}.svg")).contains("<polyline"));
    }

    let beyond = desk.json("analyze runs/4x4x4x4 --beta 1,3");
    assert!(beyond["at_beta"][0]["polyakov_susceptibility"]["error"].is_f64());
    assert_eq!(
        (&beyond["at_beta"][1]["plaquette"], &beyond["at_beta"][1]["polyakov"]),
        (&json!(null), &json!(null))
    );
    assert!(beyond["warnings"].to_string().contains("beta = 3"));
}

#[test]
fn an_imported_table_is_analysed_without_invented_errors_and_its_name_stays_text() {
    let desk = Desk::new();
    let row = |u: f64| format!("{},{u}\n", 7.34 + 3e5 * (u - 0.571) * (u - 0.572) * (u - 0.573));
    desk.write(
        "<b>.txt",
        format!(
            "beta,plaq\n{}",
            (0..61).map(|k| row(0.566 + 2e-4 * f64::from(k))).collect::<String>()
        ),
    );
    let (stdout, stderr) = desk.ok("analyze <b>.txt --lattice 4x20x20x20 --json");
    assert!(stderr.contains("the slopes are beta = -a") && stderr.contains("192000 plaquettes"));
    let found: serde_json::Value = serde_json::from_str(&stdout).unwrap();
    let (coupling, jump) = (estimate(&found["equal_height_beta"]), estimate(&found["latent_heat"]));
    assert!(
        (coupling.value - 7.34).abs() < 1e-6 && (jump.value - 0.002).abs() < 3e-5,
        "{coupling} {jump}"
    );
    assert_eq!((coupling.error, jump.error), (None, None));
    assert!(desk.path("runs/<b>-analysis/swallow-tail.svg").exists());

    desk.ok("report <b>.txt --lattice 4x20x20x20");
    let page = desk.read("report.html");
    assert!(page.contains("&lt;b&gt;.txt") && !page.contains("<b>"));
}

#[test]
fn a_report_of_several_sizes_is_self_contained_with_warnings_first() {
    let desk = Desk::new();
    for last in [4, 6, 8] {
        desk.ok(&format!(
            "run --lattice 4x4x4x{last} --plaquette 0.47:0.7 --rounds 25 --out {last}"
        ));
    }
    desk.ok("verify 4 --max-time 1s");
    desk.ok("report 8 4 6 --out out/sizes.html");
    let page = desk.read("out/sizes.html");
    assert!(page.find("reaches the edge").unwrap() < page.find("<table").unwrap());
    assert!(
        page.contains("beta_c at infinite volume") && page.contains("Multicanonical verification")
    );
    for attribute in [" src=\"", " href=\""] {
        assert!(page.split(attribute).skip(1).all(|rest| rest.starts_with("data:")));
    }
    for figure in [
        "fits/beta-c-fit",
        "4x4x4x4/convergence",
        "4x4x4x4/multicanonical",
        "4x4x4x8/exchange",
        "4x4x4x8/binder",
    ] {
        let read = |extension| {
            std::fs::read(desk.path(&format!("out/sizes-figures/{figure}.{extension}"))).unwrap()
        };
        assert!(
            read("png").starts_with(b"\x89PNG")
                && read("svg").starts_with(b"<svg")
                && read("csv").starts_with(b"series,")
        );
    }
    assert!(desk.json("fit 4 6 8")["beta_c_infinity"]["error"].is_f64());
}

#[test]
fn bench_help_and_completions_answer() {
    let desk = Desk::new();
    let times = &desk.json("bench --lattice 4x4x4x4")["ns_per_link"];
    assert!(
        times["thermal"].as_f64().unwrap() > 0.0 && times["overrelaxation"].as_f64().unwrap() > 0.0
    );
    for command in ["run", "analyze", "verify", "fit", "status", "merge", "report", "bench"] {
        assert!(desk.ok(&format!("{command} --help")).0.contains(&format!("  llr {command} ")));
    }
    assert!(desk.ok("completions bash").0.contains("--target-error"));
}
