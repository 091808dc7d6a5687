//! The exact solution of 2d U(1) on a periodic lattice of `P` plaquettes: `Z = sum of I_n(beta)^P`.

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
