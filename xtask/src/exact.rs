//! Exact solutions on periodic lattices in two dimensions.
//!
//! U(1) on `P` plaquettes has `Z = sum of I_n(beta)^P`. The Ising model on `m x n` sites has, after Kaufman,
//!
//! ```text
//! Z = (2 sinh 2 beta)^(m n / 2) / 2 * sum over l even or odd, and f = cosh or sinh, of product over l < 2n of 2 f(m gamma_l / 2),
//! cosh gamma_l = cosh 2 beta coth 2 beta - cos(pi l / n),      gamma_0 = 2 beta + ln tanh beta.
//! ```

use std::f64::consts::PI;

/// `I_n(beta) / I_0(beta)`. The midpoint rule is exact to rounding for so smooth a periodic function.
fn bessel_ratio(order: i32, beta: f64) -> f64 {
    let angles = (0..200).map(|step| PI * (f64::from(step) + 0.5) / 200.0);
    let integral = |order: i32| -> f64 {
        angles.clone().map(|t| (beta * t.cos()).exp() * (f64::from(order) * t).cos()).sum()
    };
    integral(order) / integral(0)
}

/// The Wilson loop of this area. That of area 1 is the plaquette.
pub fn wilson_loop(beta: f64, plaquettes: i32, area: i32) -> f64 {
    let term = |n: i32, inside: i32| {
        bessel_ratio(n, beta).powi(plaquettes - inside) * bessel_ratio(n + 1, beta).powi(inside)
    };
    let sum = |inside: i32| -> f64 { (-30..=30).map(|n| term(n, inside)).sum() };
    sum(area) / sum(0)
}

/// The variance of the plaquette: its derivative with respect to beta, over `P`.
pub fn variance(beta: f64, plaquettes: i32) -> f64 {
    const STEP: f64 = 1e-4;
    (wilson_loop(beta + STEP, plaquettes, 1) - wilson_loop(beta - STEP, plaquettes, 1))
        / (2.0 * STEP * f64::from(plaquettes))
}

/// `ln Z` of the Ising model, for a positive `beta`.
fn ising_ln_z(beta: f64, [m, n]: [usize; 2]) -> f64 {
    let half_angle = |l: usize| {
        let cosh = (2.0 * beta).cosh() / (2.0 * beta).tanh() - (PI * l as f64 / n as f64).cos();
        0.5 * m as f64 * if l == 0 { 2.0 * beta + beta.tanh().ln() } else { cosh.acosh() }
    };
    // The logarithm of the product with cosh, and the ratio of that with sinh to it.
    let [(even, even_ratio), (odd, odd_ratio)] = [0, 1].map(|parity| {
        let angles = (parity..2 * n).step_by(2).map(half_angle);
        let ln_cosh = |x: f64| x.abs() + (-2.0 * x.abs()).exp().ln_1p();
        (angles.clone().map(ln_cosh).sum::<f64>(), angles.map(f64::tanh).product::<f64>())
    });
    let sum = 1.0 + odd_ratio + (even - odd).exp() * (1.0 + even_ratio);
    0.5 * (m * n) as f64 * (2.0 * (2.0 * beta).sinh()).ln() + odd + (0.5 * sum).ln()
}

/// The mean and the variance of the Ising model's energy per site, by five-point differences.
pub fn ising(beta: f64, extents: [usize; 2]) -> [f64; 2] {
    const STEP: f64 = 1e-3;
    let [a, b, c, d, e] = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|k| ising_ln_z(beta + k * STEP, extents));
    let scale = STEP * (extents[0] * extents[1]) as f64;
    [
        (a - e + 8.0 * (d - b)) / (12.0 * scale),
        (16.0 * (b + d) - a - e - 30.0 * c) / (12.0 * scale * scale),
    ]
}

/// The canonical variance of the energy, from pairs of an energy and its `ln g`.
pub fn variance_over(levels: &[(f64, f64)], beta: f64) -> f64 {
    let top = levels.iter().map(|(energy, ln_g)| ln_g + beta * energy).fold(f64::MIN, f64::max);
    let sum = |power: i32| -> f64 {
        levels.iter().map(|(e, ln_g)| e.powi(power) * (ln_g + beta * e - top).exp()).sum()
    };
    sum(2) / sum(0) - (sum(1) / sum(0)).powi(2)
}

/// The coupling at which that variance peaks, and its height. The peak must be within
/// `1 / sqrt(var(E))` of `near`.
pub fn variance_peak(levels: &[(f64, f64)], near: f64) -> [f64; 2] {
    let variance = |beta: f64| variance_over(levels, beta);
    let reach = variance(near).sqrt().recip();
    let beta = peak(variance, near - reach, near + reach);
    [beta, variance(beta)]
}

/// Where a function with one maximum between `lo` and `hi` has it.
pub fn peak(function: impl Fn(f64) -> f64, mut lo: f64, mut hi: f64) -> f64 {
    while hi - lo > 1e-7 {
        let (left, right) = (lo + (hi - lo) / 3.0, hi - (hi - lo) / 3.0);
        (lo, hi) = if function(left) < function(right) { (left, hi) } else { (lo, right) };
    }
    0.5 * (lo + hi)
}
