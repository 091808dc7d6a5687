//! Simulates afresh, with default settings, and holds the results against the published values.

use llr_analysis::Estimate;

use crate::harness::{Desk, assert_agrees, estimate};
use crate::published;

/// Returns our peak variance and the published one.
fn matches_the_paper(length: usize, target: f64, largest_variance_error: f64) -> [Estimate; 2] {
    let found =
        Desk::new().json(&format!("run --lattice {length}^4 --seed 1 --target-error {target}"));
    let published = published::PAPER.row(length).unwrap();
    let variance = published.peak_variance.unwrap();
    println!("L = {length}: {found:#}");
    assert_agrees(&found["beta_c"], &published.beta_c.unwrap(), target);
    assert_agrees(&found["peak_variance"], &variance, largest_variance_error * variance.value);
    // From about 10^4 on, a run of this length sees no round trip, and rightly says so.
    let mut warnings = found["warnings"].as_array().unwrap().clone();
    warnings.retain(|warning| !warning.as_str().unwrap().contains("round trip"));
    assert!(warnings.is_empty(), "{warnings:?}");
    [estimate(&found["peak_variance"]), variance]
}

/// The variance is cheapest here. With errors of at most 0.75%, and the paper's 0.36%, four
/// combined errors are at most 3.3%, and a variance 5% off lies two more errors out.
#[test]
fn the_peak_of_8x8x8x8_matches_the_published_one() {
    let [ours, theirs] = matches_the_paper(8, 2.2e-5, 0.0075);
    for factor in [0.95, 1.05] {
        let pull = ours.map(|variance| factor * variance).pull(&theirs).unwrap();
        assert!(pull.abs() > 4.0, "{ours} times {factor} would pass");
    }
}

#[test]
fn the_peak_of_10x10x10x10_matches_the_published_one() {
    matches_the_paper(10, 6e-5, 0.04);
}
