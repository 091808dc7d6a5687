//! The exactly restricted heat bath.
//!
//! With `U S = |S| exp(i theta)`, the angle has the density `exp(beta |S| cos theta)`, and the
//! window confines `cos theta` to an interval. Only angles inside are drawn.

use std::f64::consts::PI;

use llr_core::{Random, Walk};
use num_complex::Complex64;
use rand::RngExt;

pub(super) fn draw(link: Complex64, staples: Complex64, walk: &mut Walk) -> Complex64 {
    let strength = staples.norm_sqr().sqrt();
    let proposal = if strength < 1e-15 {
        Complex64::cis(walk.random().random_range(-PI..PI))
    } else {
        // For negative beta, measure the angle from the opposite direction.
        let sign = 1.0_f64.copysign(walk.beta());
        let present = (link * staples).re;
        let [a, b] = walk.room().map(|room| (sign * (present + room) / strength).clamp(-1.0, 1.0));
        let angle =
            truncated_von_mises(walk.beta().abs() * strength, a.min(b), a.max(b), walk.random());
        let side = if walk.random().random() { 1.0 } else { -1.0 };
        Complex64::cis(side * angle) * staples.conj() * (sign / strength)
    };
    if walk.admit(((proposal - link) * staples).re) { proposal } else { link }
}

/// An angle in `[0, pi]` with the density `exp(kappa cos)` between the given cosines.
///
/// The density falls with the angle, so a two-step staircase encloses it. The step sits where it
/// has fallen by `e (1 + kappa)`, which keeps rejections few for every `kappa` and interval.
fn truncated_von_mises(kappa: f64, cos_min: f64, cos_max: f64, random: &mut Random) -> f64 {
    let cos_step = (cos_max - (1.0 + kappa.ln_1p()) / kappa).max(cos_min);
    let [first, step, last] = [cos_max, cos_step, cos_min].map(f64::acos);
    let tail_height = (kappa * (cos_step - cos_max)).exp();
    let (head, tail) = (step - first, (last - step) * tail_height);
    loop {
        let area = (head + tail) * random.random::<f64>();
        let (angle, cos_top) = match area <= head {
            true => (first + area, cos_max),
            false => (step + (area - head) / tail_height, cos_step),
        };
        // Written so that a NaN coupling ends the loop too.
        let rejected = random.random::<f64>() > (kappa * (angle.cos() - cos_top)).exp();
        if !rejected {
            return angle;
        }
    }
}
