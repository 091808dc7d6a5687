//! The peak of an observable's susceptibility, `factor (<B^2> - <B>^2)`. For an order parameter it
//! marks a transition of any order, also one that leaves no peak in the energy's variance.

use super::extremum::couplings_to_scan;
use crate::distribution::Distribution;
use crate::optimise::minimise;
use crate::reconstruct::Sample;
use crate::{DensityOfStates, Extremum};

/// An edge that cuts the distribution higher lowers the susceptibility, and could feign a peak.
const HIGHEST_EDGE: f64 = 0.02;
/// The peak must stand above both ends of the scan by so many errors.
const SIGNIFICANCE: f64 = 3.0;

impl DensityOfStates {
    /// The name of each observable that has a susceptibility, and the peak of that.
    pub(crate) fn susceptibility_peaks(&self) -> Vec<(String, Option<Extremum>)> {
        (self.observables.iter())
            .filter(|observable| observable.susceptibility_factor.is_some())
            .map(|observable| (observable.name.clone(), self.susceptibility_peak(&observable.name)))
            .collect()
    }

    /// The maximum of the susceptibility of the observable `name`. `None` if it has no
    /// susceptibility, or that has no significant peak among the couplings that the range covers.
    pub fn susceptibility_peak(&self, name: &str) -> Option<Extremum> {
        let index = self.observables.iter().position(|observable| observable.name == name)?;
        let factor = self.observables[index].susceptibility_factor?;
        let susceptibility = |sample: &Sample, beta: f64| {
            let at = Distribution::new(self.states(sample), beta);
            let [mean, square] =
                [0, 1].map(|power| at.average(|energy| sample.profile(2 * index + power, energy)));
            factor * (square - mean * mean)
        };
        let mut betas = couplings_to_scan(self.central_states());
        betas.retain(|&beta| {
            Distribution::new(self.central_states(), beta).edge_height() < HIGHEST_EDGE
        });
        let heights: Vec<f64> =
            betas.iter().map(|&beta| susceptibility(&self.central, beta)).collect();
        let top = (0..betas.len()).max_by(|&a, &b| heights[a].total_cmp(&heights[b]))?;
        // A resample's peak lies within the part of the curve that is at least half as high.
        let is_low = |&k: &usize| heights[k] < 0.5 * heights[top];
        let last = betas.len() - 1;
        let (lo, hi) =
            ((0..top).rfind(is_low).unwrap_or(0), (top..last).find(is_low).unwrap_or(last));
        let [beta, value, above_first, above_last] = self.estimates(|sample| {
            let beta = minimise(|beta| -susceptibility(sample, beta), betas[lo], betas[hi])?;
            let [value, first, last] =
                [beta, betas[0], betas[last]].map(|beta| susceptibility(sample, beta));
            Some([beta, value, value - first, value - last])
        })?;
        let stands_out = [above_first, above_last]
            .iter()
            .all(|excess| excess.value > SIGNIFICANCE * excess.error.unwrap_or(0.0));
        let clipped = self.clipping(beta.value).ok()?;
        (stands_out && 0 < top && top < last).then_some(Extremum { beta, value, clipped })
    }
}
