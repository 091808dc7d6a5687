//! Finds where an order parameter `m` sets in, among probes at fixed energies.
//!
//! Below the transition `m` stays at the level of its noise, whatever the energy's variance does.
//! Above, it may go on to grow by far more than its jump, but never again by so large a factor. So
//! the steepest rise of `ln m` finds the transition from afar. Nearby, the rise of `m` itself is
//! steepest where its susceptibility peaks.

use crate::{Error, Result};

/// In standard deviations of the energy. In a small volume `m` leaves its noise long before the
/// peak, so this is as wide as a whole range.
const NEARBY: f64 = 14.0;
/// A range holds an onset only if the order parameter grows across it by this factor.
const LEAST_GROWTH: f64 = 1.5;

/// The order parameter, among the `means` of a probe.
pub(super) fn order(means: &[f64], observable: usize) -> Result<f64> {
    means.get(observable).copied().filter(|&order| order > 0.0).ok_or_else(|| {
        Error::Data(format!(
            "the model is to be searched by its observable number {observable}, which must exist \
             and be positive"
        ))
    })
}

/// The energy of the onset, from `[energy, m]` by rising energy, and from the canonical standard
/// deviation of the energy around a given one.
pub(super) fn energy(orders: &[[f64; 2]], spread: impl Fn(f64) -> f64) -> Option<f64> {
    // Over two steps, since a probe may lie in the middle of the rise.
    let factor = |three: &[[f64; 2]]| three[2][1] / three[0][1];
    let steepest = orders.windows(3).max_by(|a, b| factor(a).total_cmp(&factor(b)))?;
    let reach = NEARBY * spread(steepest[1][0]);
    let near = steepest[0][0] - reach..=steepest[2][0] + reach;
    let (mut sum, mut weights) = (0.0, 0.0);
    for three in orders.windows(3).filter(|three| near.contains(&three[1][0])) {
        let weight = (three[2][1] - three[0][1]).max(0.0).powi(2);
        (sum, weights) = (sum + weight * three[1][0], weights + weight);
    }
    Some(if weights > 0.0 { sum / weights } else { steepest[1][0] })
}

/// Fails unless the order parameter is clearly larger in the upper third than in the lower.
pub(super) fn confirm(orders: &[[f64; 2]]) -> Result<()> {
    let third = orders.len() / 3;
    let sum = |orders: &[[f64; 2]]| orders.iter().map(|[_, order]| order).sum::<f64>();
    if sum(&orders[orders.len() - third..]) > LEAST_GROWTH * sum(&orders[..third]) {
        return Ok(());
    }
    Err(Error::Data(
        "the order parameter rises nowhere clearly above its noise, so this lattice shows no \
         transition: use a larger volume, or give the range yourself"
            .into(),
    ))
}
