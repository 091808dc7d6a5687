//! `--model su<N>` and `--model sp4`, and `--slopes`.

use llr_analysis::Estimate;
use llr_core::Plan;
use serde_json::Value;

use crate::harness::{Desk, assert_agrees, estimate};

/// The lowest and highest plaquette of a run's windows.
fn range(desk: &Desk, folder: &str, plaquettes: f64) -> [f64; 2] {
    let windows: Vec<[f64; 2]> =
        serde_json::from_value(desk.record(folder)["plan"]["windows"].take()).unwrap();
    [windows[0][0], windows[windows.len() - 1][1]].map(|energy| energy / plaquettes)
}

#[test]
fn su3_deconfines_at_the_peak_of_its_susceptibility_with_both_estimators() {
    let desk = Desk::new();
    let found = desk.json("run --model su3 --lattice 2x4^3 --rounds 64 --out run");
    assert_eq!(found["model"], "su3");
    let difference = estimate(&found["checks"]["force_minus_mean_shift"]["difference"]);
    let error = difference.error.unwrap();
    assert!(error < 0.03 && difference.value.abs() < 4.0 * error, "{difference}");

    let peak = estimate(&found["polyakov_beta_c"]);
    assert!(peak.error.unwrap() < 0.01, "{peak}");
    let betas = [-0.1, 0.0, 0.1].map(|offset| (peak.value + offset).to_string()).join(",");
    let around = desk.json(&format!("analyze run --beta {betas}"));
    let values = |key: &str| [0, 1, 2].map(|index| estimate(&around["at_beta"][index][key]).value);
    let [below, at, above] = values("polyakov_susceptibility");
    assert!(below < at && at > above);
    assert!((at / estimate(&found["polyakov_peak_susceptibility"]).value - 1.0).abs() < 1e-9);
    let [confined, _, deconfined] = values("polyakov");
    assert!(deconfined > 2.0 * confined);
    desk.ok("report run");
    assert!(desk.read("run/report.html").contains("polyakov beta_c"));
}

/// The traces of SU(3)'s Haar measure have `<|t|^2> = 1` and `<|t|^4> = 2`, as complex noise does.
#[test]
fn independent_polyakov_loops_have_the_cumulant_of_noise() {
    let desk = Desk::new();
    desk.write("free.toml", "model = 'su3'\nbeta = [0, 0.1]\n[schedule]\nsweeps = 2");
    let at = &desk.json("run free.toml --lattice 2x6 --rounds 500")["at_beta"][0];
    assert_agrees(&at["polyakov_squared"], &Estimate::new(1.0 / 54.0, None), 5e-4);
    assert_agrees(&at["polyakov_binder"], &Estimate::new(1.0 / 3.0, None), 0.025);
}

#[test]
fn sp4_resumes_to_the_same_bits_and_follows_a_table_of_slopes() {
    let desk = Desk::new();
    let table = |first: f64| -> String {
        let row = |k: u8| format!("{},{}\n", 5.0 + 0.1 * f64::from(k), first + 0.01 * f64::from(k));
        ["beta,plaq\n".to_owned()].into_iter().chain((0..8).map(row)).collect()
    };
    desk.write("table.csv", table(0.33));
    desk.write(
        "short.toml",
        "model = 'sp4'\n[windows]\ncount = 4\n[schedule]\nrobbins_monro = 2\nsweeps = 2",
    );
    let run = "run short.toml --lattice 3x4^3 --slopes table.csv --observables wilson_1x2";
    desk.ok(&format!("{run} --rounds 6 --out whole"));
    desk.ok(&format!("{run} --rounds 2 --out parts --threads 1"));
    std::fs::remove_file(desk.path("table.csv")).unwrap();
    desk.ok("run parts --rounds 6");
    assert_eq!(desk.record("parts"), desk.record("whole"));
    assert_eq!(desk.record("whole")["observables"][2]["name"], "wilson_1x2");

    let [lo, hi] = range(&desk, "whole", 1152.0);
    assert!((lo - 0.325).abs() < 1e-9 && (hi - 0.405).abs() < 1e-9, "{lo} to {hi}");
    // The first window's centre is 0.341, and the table is integrated on a grid.
    let first = desk.record("whole")["plan"]["first_slopes"][0].as_f64().unwrap();
    assert!((first + 5.11).abs() < 1e-3, "{first}");

    desk.write("far.csv", table(0.928));
    for (flags, words) in [
        ("--model su3 --slopes whole", &["sp4", "su3"][..]),
        ("--model sp4 --slopes table.csv", &["table.csv does not exist"]),
        ("--model sp4 --slopes far.csv", &["strictly between -1 and 1"]),
        ("--model sp4 --slopes whole --beta 5:6", &["cannot be used with"]),
        ("--model su9", &["su2 to su8"]),
        ("--model sp6", &["sp4"]),
        ("--model su3 --plaquette -0.6:0", &["unreachable"]),
        ("--model su2 --observables monopole_density", &["only U(1)"]),
    ] {
        desk.refused(&format!("run --lattice 2x4^3 --out refused {flags}"), words);
        assert!(!desk.path("refused").exists(), "{flags}");
    }
}

#[test]
fn su2_passes_its_verification_and_gives_its_slopes_to_a_larger_lattice() {
    let desk = Desk::new();
    let small = desk.json("run --model su2 --lattice 2x4^3 --rounds 100 --out small");
    let verified = desk.json("verify small");
    assert_eq!(verified["verdict"], "passed");
    assert!(verified.to_string().contains("polyakov_binder"));

    let (_, notes) =
        desk.ok("run --model su2 --lattice 2x4x4x6 --slopes small --rounds 1 --out large");
    assert!(!notes.contains("pilot"), "{notes}");
    let ends = range(&desk, "small", 768.0).into_iter().zip(range(&desk, "large", 1152.0));
    assert!(ends.into_iter().all(|(small, large)| (small - large).abs() < 1e-9));
    assert!(estimate(&small["polyakov_beta_c"]).error.unwrap() < 0.02);
    // The columns `u` and `a`, at points so close that the nearest is within 0.005 in `a`.
    let known: Vec<Vec<f64>> = (desk.read("small/density.csv").lines().skip(1))
        .map(|row| row.split(',').take(2).map(|number| number.parse().unwrap()).collect())
        .collect();
    let plan: Plan = serde_json::from_value(desk.record("large")["plan"].take()).unwrap();
    for (window, slope) in plan.windows.iter().zip(plan.first_slopes) {
        let distance = |row: &&Vec<f64>| (row[0] - window.centre() / 1152.0).abs();
        let nearest = known.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
        assert!((slope - nearest[1]).abs() < 0.01, "{slope} against {nearest:?}");
    }
}

#[test]
fn the_pilot_passes_the_bulk_crossover_of_su2() {
    let desk = Desk::new();
    desk.write("short.toml", "[schedule]\nrepeats = 1\nnewton_raphson = 0\nrobbins_monro = 1");
    desk.ok("run short.toml --model su2 --lattice 4x8^3 --rounds 1 --out run");
    let slopes: Vec<f64> =
        serde_json::from_value(desk.record("run")["plan"]["first_slopes"].take()).unwrap();
    // Published: the crossover is near 2.2, and Nt = 4 deconfines at 2.30.
    let middle = -slopes[slopes.len() / 2];
    assert!((middle - 2.30).abs() < 0.05, "{middle}");
}

#[test]
fn sigma_over_t3_has_its_finite_size_term() {
    let desk = Desk::new();
    // A loop whose valley is 0.25 * 5e4 * 0.002^4 deep, for each plaquette.
    let row = |k: i32| {
        let x = 1e-4 * f64::from(k);
        format!("{},{}\n", 7.34 + 5e4 * x * (x * x - 4e-6), 0.572 + x)
    };
    desk.write(
        "loop.csv",
        ["beta,plaq\n".to_owned()].into_iter().chain((-80..=80).map(row)).collect::<String>(),
    );
    let found = desk.json("analyze loop.csv --lattice 4x48^3");
    let barrier = 2e-7 * 24.0 * 48.0_f64.powi(3);
    let expected = (0.5 * barrier + 0.25 * 48.0_f64.ln()) / 144.0;
    assert!((estimate(&found["sigma_over_t3"]).value / expected - 1.0).abs() < 1e-3);
    assert_eq!(desk.json("analyze loop.csv --lattice 24x48x48x8")["sigma_over_t3"], Value::Null);
}

#[test]
fn the_benchmark_times_a_gauge_group() {
    let timed = Desk::new().json("bench --model su4 --lattice 2x4^3");
    assert!(timed["model"] == "su4" && timed["ns_per_link"]["overrelaxation"].as_f64() > Some(0.0));
}

#[test]
fn the_fit_extrapolates_the_peak_of_the_polyakov_loop_in_the_spatial_volume() {
    let desk = Desk::new();
    for length in [12_u32, 16, 20, 24] {
        let at = |shift: f64| serde_json::json!({"value": 5.69 + shift / f64::from(length.pow(3)), "error": 1e-4});
        let summary = serde_json::json!({
            "format": "llr-summary", "version": 1, "model": "su3", "lattice": format!("4x{length}^3"),
            "beta_c": at(-4.0), "polyakov_beta_c": at(3.0), "warnings": [],
        });
        desk.write(&format!("{length}/summary.json"), summary.to_string());
    }
    let fits = desk.json("fit 12 16 20 24 --l-min 12 --k-max 1");
    assert!((estimate(&fits["polyakov_beta_c_infinity"]).value - 5.69).abs() < 1e-9);
    let rise = fits["polyakov_beta_c_fits"]["best"]["parameters"][1].as_f64().unwrap();
    assert!((rise - 3.0).abs() < 1e-6, "{rise}");
}
