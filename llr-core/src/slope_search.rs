//! The two iterations that solve `<<Delta E>>(a) = 0` under the weight `exp(-a E)`.

use crate::{Tally, Window};

/// The Newton-Raphson step `<<Delta E>> / var(E)`, limited to `1 / sd(E)`.
///
/// Far from the root the walker is pressed against a wall, where the plain step overshoots wildly
/// and the limit is the exact answer.
pub(crate) fn newton_raphson_step(tally: &Tally, window: Window) -> f64 {
    let Some((mean, variance)) = tally.position() else { return 0.0 };
    // A walker that hardly moved says little about the variance.
    let spread = variance.max(1e-3).sqrt();
    (mean / spread).clamp(-1.0, 1.0) / spread / (0.5 * window.width())
}

/// The step `12 <<Delta E>> / (delta_E^2 (n + 1))` of iteration `n`, counted from zero.
/// The paper's Algorithm 1 prints it with a minus sign, which diverges.
pub(crate) fn robbins_monro_step(tally: &Tally, window: Window, iteration: u64) -> f64 {
    let Some((mean, _)) = tally.position() else { return 0.0 };
    6.0 * mean / window.width() / (iteration + 1) as f64
}
