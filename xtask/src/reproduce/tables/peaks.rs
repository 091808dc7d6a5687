//! The positions of the two peaks of `P(u)`, and the latent heat from their limits.

use anyhow::Result;
use llr_analysis::Estimate;
use llr_analysis::fit::{self, Point};

use super::{Table, row};
use crate::published::{self, estimate};
use crate::reproduce::comparison::Comparisons;
use crate::reproduce::data::{Data, point};

const SIDES: [&str; 2] = ["lower", "upper"];

pub fn positions(data: &Data, compare: &mut Comparisons) -> Result<[Table; 2]> {
    let positions = data.peak_positions()?;
    let mut rows = Vec::new();
    let mut both = |place: &str, ours: [Option<&Estimate>; 2], theirs: [Option<Estimate>; 2]| {
        let cells = [0, 1].map(|side| {
            let label = format!("The {} peak at L = {place}", SIDES[side]);
            compare.cells(&label, ours[side], theirs[side].as_ref())
        });
        rows.push(row(place, cells));
    };
    for (length, [low, high]) in &positions {
        let paper = published::row("sizes.csv", *length)?;
        both(&length.to_string(), [Some(low), Some(high)], [paper.low_peak, paper.high_peak]);
    }
    let limits = Limits::of(&positions);
    let theirs = [published::LOW_PEAK, published::HIGH_PEAK].map(|value| Some(estimate(value)));
    both("infinity", limits.peaks.each_ref().map(Option::as_ref), theirs);

    let theirs = estimate(published::LATENT_HEAT_FROM_PEAKS);
    let gap = compare.cells("G from the peaks", limits.gap.as_ref(), Some(&theirs));
    let columns =
        "L|our lower peak|published lower|pull (lower)|our upper peak|published upper|pull (upper)";
    let title = "The peaks of P(u) at our beta_c(infinity), and their limits from eps + a exp(-bL)";
    Ok([
        Table::new("peak-positions", title, columns, rows).noted(limits.method),
        Table::new("peak-gap", "G as the distance of those limits", "ours|published|pull", [gap]),
    ])
}

struct Limits {
    peaks: [Option<Estimate>; 2],
    gap: Option<Estimate>,
    method: String,
}

impl Limits {
    fn of(positions: &[(usize, [Estimate; 2])]) -> Self {
        let series = |value: &dyn Fn(&[Estimate; 2]) -> Estimate| -> Vec<Point> {
            positions.iter().map(|(length, peaks)| point(*length as f64, &value(peaks))).collect()
        };
        let points = [0, 1].map(|side| series(&|peaks| peaks[side].clone()));
        let (side, fit) = match points.each_ref().map(|points| fit::exponential(points)) {
            [Ok(low), Ok(high)] => {
                return Self {
                    peaks: [Some(low.estimate(0)), Some(high.estimate(0))],
                    gap: Some(high.estimate(0).minus_independent(&low.estimate(0))),
                    method: format!(
                        "The fits have chi2_red = {:.2} and {:.2}.",
                        low.chi2_red, high.chi2_red
                    ),
                };
            }
            [Err(error), Err(_)] => {
                return Self {
                    peaks: [None, None],
                    gap: None,
                    method: format!("There are no limits: {error}."),
                };
            }
            [Ok(low), _] => (0, low),
            [_, Ok(high)] => (1, high),
        };
        let rate = fit.estimate(2);
        let mut peaks = points.each_ref().map(|points| limit_at_rate(points, &rate));
        peaks[side] = Some(fit.estimate(0));
        let gaps = series(&|[low, high]| high.combine(low, |high, low| high - low));
        let method = format!(
            "The {} peak's fit has chi2_red = {:.2} and b = {rate}. The {} peak's points are too noisy to \
             fix a rate of their own, so its limit and G assume the same b, and include its error.",
            SIDES[side],
            fit.chi2_red,
            SIDES[1 - side]
        );
        Self { peaks, gap: limit_at_rate(&gaps, &rate), method }
    }
}

/// `eps` for a given `b`. There is none if `b` may be zero.
fn limit_at_rate(points: &[Point], rate: &Estimate) -> Option<Estimate> {
    let limit = |b: f64| {
        // The form is linear in exp(-bL), as a finite-size fit is in 1/V.
        let paired: Vec<(Point, f64)> = points.iter().map(|&at| (at, (b * at.x).exp())).collect();
        let fits = fit::in_inverse_volume(&paired, Some(0.0), Some(1)).ok().filter(|_| b > 0.0)?;
        Some(fits.first()?.fit.estimate(0))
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
