//! What the paper's plain estimator gives without noise, if a known density of states is the truth.
//! It tells the discretisation error of a run from its statistical one.

use anyhow::{Context, Result};
use llr_analysis::{DensityOfStates, SlopeTable};
use llr_core::{LogDensity, Window};

use crate::exact;

const NODES: usize = 256;
/// Newton's method starts close to the root, and needs about four.
const ITERATIONS: usize = 12;
/// A table without errors would be judged by its roughness, and coarse steps are rough.
const NOMINAL_ERROR: f64 = 1e-9;

/// The peak variance from equal, contiguous `windows`.
pub fn plain_peak_variance(truth: &DensityOfStates, windows: &[Window]) -> Result<f64> {
    let table = SlopeTable::with_errors(
        windows.iter().map(|window| window.centre()).collect(),
        windows.iter().map(|&window| plain_slope(truth.log_density(), window)).collect(),
        vec![NOMINAL_ERROR; windows.len()],
    )?;
    let density = DensityOfStates::from_table(&table.stepwise(), truth.size())?;
    Ok(density.variance_peak().context("the plain estimator shows no peak")?.value.value)
}

/// The same by the paper's printed sum, which has one term for each window, at its midpoint.
pub fn midpoint_peak_variance(truth: &DensityOfStates, windows: &[Window]) -> Result<f64> {
    let mut ln_rho_at_edge = 0.0;
    let midpoint = |&window: &Window| {
        let rise = window.width() * plain_slope(truth.log_density(), window);
        ln_rho_at_edge += rise;
        (window.centre(), ln_rho_at_edge - 0.5 * rise)
    };
    let terms: Vec<(f64, f64)> = windows.iter().map(midpoint).collect();
    let near = truth.variance_peak().context("the density shows no peak")?.beta.value;
    let [_, variance] = exact::variance_peak(&terms, near);
    Ok(variance / truth.size().powi(2))
}

/// The root of `<<Delta E>>(a) = 0`.
fn plain_slope(truth: &LogDensity, window: Window) -> f64 {
    let (centre, chord) =
        (window.centre(), (truth.ln_rho(window.hi()) - truth.ln_rho(window.lo())) / window.width());
    (0..ITERATIONS).fold(chord, |slope: f64, _| {
        let mut sums = [0.0; 3];
        for node in 0..NODES {
            let offset = window.at((node as f64 + 0.5) / NODES as f64) - centre;
            let weight =
                (truth.ln_rho(centre + offset) - truth.ln_rho(centre) - slope * offset).exp();
            (0..).zip(&mut sums).for_each(|(power, sum)| *sum += weight * offset.powi(power));
        }
        let mean = sums[1] / sums[0];
        slope + mean / (sums[2] / sums[0] - mean * mean)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_plain_slope_is_off_by_the_second_derivative_times_a_fortieth_of_the_squared_width() {
        let range = Window::new(-1.0, 1.0).unwrap();
        let truth = LogDensity::from_slope(range, 1 << 16, |e| -1.0 + 0.3 * e * e).unwrap();
        let found = plain_slope(&truth, Window::new(-0.25, 0.25).unwrap());
        let expected = 0.6 * 0.5_f64.powi(2) / 40.0;
        assert!(((found + 1.0) / expected - 1.0).abs() < 1e-3, "{found}");
    }
}
