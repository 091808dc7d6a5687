use llr_core::LogDensity;

use crate::canonical::OUT_OF_RANGE;
use crate::distribution::Distribution;
use crate::optimise::minimise;
use crate::{DensityOfStates, Estimate, Warning};

const SCAN_POINTS: usize = 40;

/// Where a canonical quantity peaks or dips.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extremum {
    /// The coupling.
    pub beta: Estimate,
    /// The quantity there.
    pub value: Estimate,
    /// Set if the distribution there reaches the edge of the range. Pass it on to the user.
    pub clipped: Option<Warning>,
}

impl DensityOfStates {
    /// The maximum of `var(u)`, whose coupling is `beta_c`. `None` if there is none in the range,
    /// apart from those that noise or the range's edges feign.
    pub fn variance_peak(&self) -> Option<Extremum> {
        let beta = variance_peak(self.log_density())?;
        let sharpness =
            |density: &LogDensity, beta: f64| -Distribution::new(density, beta).curvature();
        // The first test misses a strong peak that is narrower than the error of its place.
        let is_strong = Distribution::new(self.log_density(), beta).peak_is_strong();
        let at_own_peak = |density: &LogDensity| {
            variance_peak(density).map_or(0.0, |beta| sharpness(density, beta))
        };
        let significant = self.stands_out(4.0, |density| sharpness(density, beta))
            || (is_strong && self.stands_out(4.0, at_own_peak));
        if !significant {
            return None;
        }
        self.extremum(variance_peak, |at| at.variance / self.size.powi(2))
    }

    /// The minimum of the Binder cumulant that goes with the peak of the variance.
    pub fn binder_minimum(&self, peak: &Extremum) -> Option<Extremum> {
        let at_peak = Distribution::new(self.log_density(), peak.beta.value);
        let reach = 2.0 / at_peak.variance.sqrt() + 5.0 * peak.beta.error.unwrap_or(0.0);
        let (lo, hi) = (peak.beta.value - reach, peak.beta.value + reach);
        let search = |density: &LogDensity| {
            let beta = minimise(|beta| Distribution::new(density, beta).binder(), lo, hi)?;
            ((beta - peak.beta.value).abs() < 0.99 * reach).then_some(beta)
        };
        self.extremum(search, |at| at.binder())
    }

    fn extremum(
        &self,
        search: impl Fn(&LogDensity) -> Option<f64> + Sync,
        quantity: impl Fn(&Distribution) -> f64 + Sync,
    ) -> Option<Extremum> {
        let [beta, value] = self.estimates(|sample| {
            let beta = search(&sample.density)?;
            Some([beta, quantity(&Distribution::new(&sample.density, beta))])
        })?;
        Some(Extremum { clipped: self.clipping(beta.value).ok()?, beta, value })
    }
}

/// The coupling of the highest true maximum of the variance.
pub(crate) fn variance_peak(density: &LogDensity) -> Option<f64> {
    let variance = |beta: f64| Distribution::new(density, beta).variance;
    // The slopes at even steps of energy crowd together just where the variance is large.
    let energy = |index: usize| density.range().at((index as f64 + 0.5) / SCAN_POINTS as f64);
    let mut betas: Vec<f64> = (0..SCAN_POINTS).map(|index| -density.slope(energy(index))).collect();
    betas.sort_by(f64::total_cmp);
    betas.dedup_by(|a, b| (*a - *b) * density.range().width() < 1e-3);
    let scan: Vec<(f64, f64)> = betas.into_iter().map(|beta| (beta, variance(beta))).collect();
    let brackets = scan.windows(3).filter(|three| three[1].1 >= three[0].1.max(three[2].1));
    brackets
        .filter_map(|three| minimise(|beta| -variance(beta), three[0].0, three[2].0))
        .map(|beta| (beta, Distribution::new(density, beta)))
        .filter(|(_, at)| at.edge_height() < OUT_OF_RANGE && !at.peak_is_feigned())
        .max_by(|a, b| a.1.variance.total_cmp(&b.1.variance))
        .map(|(beta, _)| beta)
}
