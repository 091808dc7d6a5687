//! The latent heat as the distance of the two peaks of `P(u)`, each of which approaches its limit as
//! `u(L) = eps + a exp(-b L)` (arXiv:1509.08391, section 3.4).

use super::linear::least_squares;
use super::{Fit, Point, exponential};
use crate::import::FitRow;
use crate::{Error, Estimate};

const NAMES: [&str; 2] = ["low_peak", "high_peak"];

/// The positions of one peak, and their limit.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Peak {
    /// By rising length.
    pub points: Vec<Point>,
    /// The [`exponential`] fit, if the points fix a rate `b` of their own.
    pub fit: Option<Fit>,
    /// From that fit, or else at the other peak's rate and with its error.
    pub limit: Option<Estimate>,
}

/// The lower and the upper peak, and the distance of their limits.
pub(super) fn extrapolate(
    rows: &[&FitRow],
    warnings: &mut Vec<String>,
) -> ([Peak; 2], Option<Estimate>) {
    let series = |value: fn(&FitRow) -> Option<Estimate>| -> Vec<Point> {
        rows.iter().filter_map(|row| Some(Point::of(row.length?, &value(row)?))).collect()
    };
    let points = [series(|row| row.low_peak.clone()), series(|row| row.high_peak.clone())];
    let mut fits = points.each_ref().map(|points| exponential(points));
    let are_curved =
        [0, 1].map(|side| fits[side].as_ref().is_ok_and(|fit| is_curved(fit, &points[side])));
    for side in [0, 1] {
        if fits[side].is_ok() && !are_curved[side] && are_curved[1 - side] {
            fits[side] = Err(Error::Singular("the points lie on a nearly straight line"));
        }
    }
    let rate = fits.iter().flatten().next().map(|fit| fit.estimate(2));
    let peaks = [0, 1].map(|side| {
        let (name, points) = (NAMES[side], points[side].clone());
        let limit = match &fits[side] {
            Ok(fit) => Some(fit.estimate(0)),
            Err(_) if points.is_empty() => None,
            Err(error) => {
                let borrowed = rate.as_ref().and_then(|b| Some((limit_at_rate(&points, b)?, b)));
                warnings.push(match &borrowed {
                    Some((_, rate)) => format!(
                        "{name} fixes no rate of its own, so its limit and G from the peaks assume \
                         the other peak's b = {rate}"
                    ),
                    None => format!("{name} was not fitted: {error}"),
                });
                borrowed.map(|(limit, _)| limit)
            }
        };
        Peak { points, fit: fits[side].as_ref().ok().cloned(), limit }
    });
    let distance = match &fits {
        [Ok(low), Ok(high)] => Some(high.estimate(0).minus_independent(&low.estimate(0))),
        // A shared rate moves both limits, so the distance is extrapolated as one quantity.
        _ => rate.and_then(|rate| limit_at_rate(&series(distance), &rate)),
    };
    (peaks, distance)
}

/// Whether the points cover half of the way to their limit. If not, they are all but a straight
/// line, and the limit may lie anywhere.
fn is_curved(fit: &Fit, points: &[Point]) -> bool {
    let span = points[points.len() - 1].x - points[0].x;
    fit.parameters[2] * span >= std::f64::consts::LN_2
}

fn distance(row: &FitRow) -> Option<Estimate> {
    let (low, high) = (row.low_peak.as_ref()?, row.high_peak.as_ref()?);
    let correlated = high.combine(low, |high, low| high - low);
    Some(if correlated.error.is_some() { correlated } else { high.minus_independent(low) })
}

/// `eps` for a given `b`. There is none if `b` may be zero.
fn limit_at_rate(points: &[Point], rate: &Estimate) -> Option<Estimate> {
    let limit = |b: f64| {
        let fit = least_squares(points, 2, |row, term| (-b * points[row].x * term as f64).exp());
        Some(fit.ok().filter(|_| b > 0.0)?.estimate(0))
    };
    let (b, error) = (rate.value, rate.error?);
    let (central, spread) = (limit(b)?, 0.5 * (limit(b + error)?.value - limit(b - error)?.value));
    Some(Estimate::new(central.value, Some(central.error?.hypot(spread))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_given_rate_finds_the_limit_and_adds_its_own_error() {
        let points = [12.0, 14.0, 16.0, 18.0, 20.0].map(|x: f64| Point {
            x,
            y: 0.6 - 0.02 * (-0.2 * x).exp(),
            error: 1e-5,
        });
        let limit = |error| limit_at_rate(&points, &Estimate::new(0.2, Some(error)));
        let (sharp, loose) = (limit(0.0).unwrap(), limit(0.05).unwrap());
        assert!((sharp.value - 0.6).abs() < 1e-12);
        assert!(loose.error.unwrap() > 10.0 * sharp.error.unwrap());
        assert_eq!(limit(0.3), None);
    }
}
