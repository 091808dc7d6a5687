//! TELOS HDF5 files. `fixtures/telos/write.py` states their truth.

use serde_json::Value;

use crate::harness::{Desk, estimate};

fn assert_true_coupling(json: &Value, length: f64) {
    let found = estimate(&json["equal_height_beta"]);
    assert!((found.value - (7.34 - 8.0 / length.powi(3))).abs() < 1e-7, "{length}: {found}");
}

#[test]
fn a_damaged_unsorted_file_gives_its_last_iterates() {
    let found = Desk::with("telos").json("analyze run/unsorted.hdf5");
    assert_eq!(found["lattice"], "4x20x20x20");
    assert_true_coupling(&found, 20.0);
    assert!(found["recognised"].to_string().contains("scatter of 2 repeats"));
    let warnings = found["warnings"].to_string();
    assert!(warnings.contains("2 is left out: only 11 replicas"), "{warnings}");
    assert!(warnings.contains("3 is left out: it stopped at iteration 2"), "{warnings}");
}

#[test]
fn the_lattices_of_a_file_are_analysed_all_or_by_choice() {
    let desk = Desk::with("telos");
    let all = desk.json("analyze run/release.hdf5 --out all");
    for (index, length) in [20.0, 24.0, 28.0].into_iter().enumerate() {
        assert_true_coupling(&all[index], length);
    }
    assert_eq!(estimate(&all[3]["beta_c"]).error, None);
    assert!(desk.path("all/4x24x24x24-12-replicas/density.csv").exists());
    for choice in [" --lattice 4x24^3", "/4x24_12replicas", "/4x24*"] {
        assert_eq!(desk.json(&format!("analyze run/release.hdf5{choice}")), all[1]);
    }
    desk.refused("analyze run/release.hdf5 --lattice 4x48^3", &["no run of 4x48", "4x20x20x20"]);
    desk.refused("analyze run/release.hdf5/5x20", &["no run of that file", "4x20_12replicas"]);
}

#[test]
fn a_file_is_fitted_and_reported_without_the_run_that_has_no_errors() {
    let desk = Desk::with("telos");
    let fits = desk.json("fit run/release.hdf5");
    let limit = estimate(&fits["equal_weight_beta_infinity"]);
    assert!((limit.value - 7.34).abs() < 1e-6 && limit.error.unwrap() < 1e-3, "{limit}");
    assert_eq!(fits["volume"]["nt"], 4.0);
    assert!(fits["warnings"].to_string().contains("4x32x32x32 is left out"));
    desk.ok("report run/release.hdf5");
    let page = desk.read("report.html");
    assert!(page.contains(&limit.to_string()) && page.contains("4x32x32x32, 12 replicas"));
    desk.refused("fit run/release.hdf5/4x32*", &["two or more repeats"]);
}

#[test]
fn a_file_that_was_cut_or_is_given_twice_is_refused() {
    let desk = Desk::with("telos");
    let whole = std::fs::read(desk.path("run/unsorted.hdf5")).unwrap();
    desk.write("cut.h5", &whole[..whole.len() / 2]);
    desk.refused("analyze cut.h5", &["cut.h5", "damaged or incomplete"]);
    desk.write("copy.h5", &whole);
    desk.refused("analyze run/unsorted.hdf5 copy.h5", &["not independent"]);
}
