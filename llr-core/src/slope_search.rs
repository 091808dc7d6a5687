//! The two iterations that solve `<<Delta E>>(a) = 0` under the weight `exp(-a E)`.

use crate::{Tally, Window};

/// The Newton-Raphson step `<<Delta E>> / var(E)`, with a guard.
///
/// The plain step overshoots wildly when the walker is pressed against a wall, or has not yet
/// crossed the window. So it is limited to the step that is exact for a linear `ln rho`, whose mean
/// position is the Langevin function of the slope's error.
pub(crate) fn newton_raphson_step(tally: &Tally, window: Window) -> f64 {
    let Some((mean, variance)) = tally.position() else { return 0.0 };
    let distance = mean.abs().min(0.98);
    let inverse_langevin = distance * (3.0 - distance.powi(2)) / (1.0 - distance.powi(2));
    (distance / variance.max(1e-12)).min(inverse_langevin).copysign(mean) / (0.5 * window.width())
}

/// The step `12 <<Delta E>> / (delta_E^2 (n + 1))` of iteration `n`, counted from zero.
/// The paper's Algorithm 1 prints it with a minus sign, which diverges.
pub(crate) fn robbins_monro_step(tally: &Tally, window: Window, iteration: u64) -> f64 {
    let Some((mean, _)) = tally.position() else { return 0.0 };
    6.0 * mean / window.width() / (iteration + 1) as f64
}
