//! The positions of the two peaks of `P(u)`, and the latent heat from their limits.

use anyhow::Result;
use llr_analysis::Estimate;
use llr_analysis::fit::Peak;

use super::{Table, row};
use crate::published::{self, estimate};
use crate::reproduce::comparison::Comparisons;
use crate::reproduce::data::Data;

const SIDES: [&str; 2] = ["lower", "upper"];

pub fn positions(data: &Data, compare: &mut Comparisons) -> Result<[Table; 2]> {
    let peaks = &data.limits.peaks;
    let mut rows = Vec::new();
    let mut both = |place: &str, ours: [Option<Estimate>; 2], theirs: [Option<Estimate>; 2]| {
        let cells = [0, 1].map(|side| {
            let label = format!("The {} peak at L = {place}", SIDES[side]);
            compare.cells(&label, ours[side].as_ref(), theirs[side].as_ref())
        });
        rows.push(row(place, cells));
    };
    for (low, high) in peaks[0].points.iter().zip(&peaks[1].points) {
        let paper = published::PAPER.row(low.x as usize)?;
        let ours = [low, high].map(|point| Some(Estimate::new(point.y, Some(point.error))));
        both(&low.x.to_string(), ours, [paper.low_peak, paper.high_peak]);
    }
    let theirs = [published::LOW_PEAK, published::HIGH_PEAK].map(|value| Some(estimate(value)));
    both("infinity", peaks.each_ref().map(|peak| peak.limit.clone()), theirs);

    let (ours, theirs) =
        (&data.limits.latent_heat_from_peaks, estimate(published::LATENT_HEAT_FROM_PEAKS));
    let gap = compare.cells("G from the peaks", ours.as_ref(), Some(&theirs));
    let columns =
        "L|our lower peak|published lower|pull (lower)|our upper peak|published upper|pull (upper)";
    let title = "The peaks of P(u) at our beta_c(infinity), and their limits from eps + a exp(-bL)";
    let methods = [0, 1].map(|side| method(SIDES[side], &peaks[side]));
    Ok([
        Table::new("peak-positions", title, columns, rows).noted(methods.join(" ")),
        Table::new("peak-gap", "G as the distance of those limits", "ours|published|pull", [gap]),
    ])
}

fn method(side: &str, peak: &Peak) -> String {
    match (&peak.fit, &peak.limit) {
        (Some(fit), _) => {
            format!(
                "The {side} peak's fit has chi2_red = {:.2} and b = {}.",
                fit.chi2_red,
                fit.estimate(2)
            )
        }
        (None, Some(_)) => format!(
            "The {side} peak's points are too noisy to fix a rate of their own, so its limit and G assume \
             the other peak's b, and include its error."
        ),
        (None, None) => format!("The {side} peak's points give no limit."),
    }
}
