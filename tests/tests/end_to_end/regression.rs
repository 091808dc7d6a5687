//! Simulates afresh, with default settings, and holds the results against the published values.

use crate::harness::{Desk, assert_agrees};
use crate::published;

fn matches_the_paper(length: usize) {
    let lattice = vec![length.to_string(); 4].join("x");
    let found = Desk::new().json(&format!("run --lattice {lattice} --seed 1 --target-error 6e-5"));
    let published = published::row("sizes.csv", length).unwrap();
    let variance = published.peak_variance.unwrap();
    assert_agrees(&found["beta_c"], &published.beta_c.unwrap(), 6e-5);
    assert_agrees(&found["peak_variance"], &variance, 0.04 * variance.value);
    assert_eq!(found["warnings"], serde_json::json!([]));
}

#[test]
fn beta_c_of_8x8x8x8_matches_the_published_value() {
    matches_the_paper(8);
}

#[test]
fn beta_c_of_10x10x10x10_matches_the_published_value() {
    matches_the_paper(10);
}
