//! The couplings of a finite lattice at which the transition shows most
//! (arXiv:1509.08391, section 3.4, for the first):
//!
//! ```text
//! beta_c:  the maximum of  var(u) = <u^2> - <u>^2
//! Binder:  the minimum of  1 - <u^4> / (3 <u^2>^2)
//! ```

use crate::canonical::OUT_OF_RANGE;
use crate::distribution::Distribution;
use crate::optimise::minimise;
use crate::reconstruct::Sample;
use crate::spectrum::States;
use crate::{DensityOfStates, Estimate, Warning};

const SCAN_POINTS: usize = 40;
/// A peak counts if its curvature exceeds its noise so many times.
const SIGNIFICANCE: f64 = 4.0;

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
    /// apart from those that noise or the range's edges feign. Of two alike, as a ferromagnet
    /// and its antiferromagnet have, it is the one at positive coupling.
    pub fn variance_peak(&self) -> Option<Extremum> {
        let beta = self.peak_coupling(&self.central)?;
        let sharpness = |states: States, beta: f64| -Distribution::new(states, beta).curvature();
        // The first test misses a strong peak that is narrower than the error of its place.
        let is_strong = Distribution::new(self.central_states(), beta).peak_is_strong();
        let at_own_peak =
            |states: States| variance_peak(states).map_or(0.0, |beta| sharpness(states, beta));
        let significant = self.stands_out(SIGNIFICANCE, beta, |states| sharpness(states, beta))
            || (is_strong && self.stands_out(SIGNIFICANCE, beta, at_own_peak));
        if !significant {
            return None;
        }
        let height = |at: &Distribution| at.variance / self.size.powi(2);
        let peak = self.extremum(|sample| self.peak_coupling(sample), height)?;
        let checks = &self.diagnostics;
        Some(Extremum { value: checks.adjust(peak.value, checks.peak_variance.as_ref()), ..peak })
    }

    /// The minimum of the Binder cumulant that goes with the peak of the variance.
    pub fn binder_minimum(&self, peak: &Extremum) -> Option<Extremum> {
        let at_peak = Distribution::new(self.central_states(), peak.beta.value);
        let reach = 2.0 / at_peak.variance.sqrt() + 5.0 * peak.beta.error.unwrap_or(0.0);
        let (lo, hi) = (peak.beta.value - reach, peak.beta.value + reach);
        let search = |sample: &Sample| {
            let states = self.states(sample);
            let beta = minimise(|beta| Distribution::new(states, beta).binder(), lo, hi)?;
            ((beta - peak.beta.value).abs() < 0.99 * reach).then_some(beta)
        };
        self.extremum(search, |at| at.binder())
    }

    pub(super) fn peak_coupling(&self, sample: &Sample) -> Option<f64> {
        *sample.peak_coupling.get_or_init(|| variance_peak(self.states(sample)))
    }

    fn extremum(
        &self,
        search: impl Fn(&Sample) -> Option<f64> + Sync,
        quantity: impl Fn(&Distribution) -> f64 + Sync,
    ) -> Option<Extremum> {
        let [beta, value] = self.estimates(|sample| {
            let beta = search(sample)?;
            Some([beta, quantity(&Distribution::new(self.states(sample), beta))])
        })?;
        Some(Extremum { clipped: self.clipping(beta.value).ok()?, beta, value })
    }
}

/// The coupling of the highest true maximum of the variance.
pub(crate) fn variance_peak<'a>(states: impl Into<States<'a>>) -> Option<f64> {
    let states = states.into();
    let variance = |beta: f64| Distribution::new(states, beta).variance;
    let scan: Vec<(f64, f64)> =
        couplings_to_scan(states).into_iter().map(|beta| (beta, variance(beta))).collect();
    // Noise must not choose between the twin peaks of a symmetric spectrum.
    let rank = |beta: f64, at: &Distribution| at.variance * if beta < 0.0 { 0.5 } else { 1.0 };
    let brackets = scan.windows(3).filter(|three| three[1].1 >= three[0].1.max(three[2].1));
    brackets
        .filter_map(|three| minimise(|beta| -variance(beta), three[0].0, three[2].0))
        .map(|beta| (beta, Distribution::new(states, beta)))
        .filter(|(_, at)| at.edge_height() < OUT_OF_RANGE && !at.peak_is_feigned())
        .max_by(|a, b| rank(a.0, &a.1).total_cmp(&rank(b.0, &b.1)))
        .map(|(beta, _)| beta)
}

/// The slopes at even steps of energy, which crowd together just where the variance is large.
pub(super) fn couplings_to_scan(states: States) -> Vec<f64> {
    let States { density, spectrum } = states;
    let energy = |place: f64| density.range().at(place / SCAN_POINTS as f64);
    let slope = |place: f64| match spectrum.is_discrete() {
        // From one level to the next, the slope is mostly noise.
        true => states.secant(energy(place), energy(place + 1.0)),
        false => density.slope(energy(place + 0.5)),
    };
    let mut betas: Vec<f64> = (0..SCAN_POINTS).map(|index| -slope(index as f64)).collect();
    betas.sort_by(f64::total_cmp);
    if spectrum.is_discrete() {
        // On a small lattice the ground state takes over only beyond the last slope.
        let (lo, hi) = (betas[0], betas[SCAN_POINTS - 1]);
        let reach = (hi - lo).max(4.0 / density.range().width());
        betas.extend([0.1, 0.3, 1.0].iter().flat_map(|k| [lo - k * reach, hi + k * reach]));
        betas.sort_by(f64::total_cmp);
    }
    betas.dedup_by(|a, b| (*a - *b) * density.range().width() < 1e-3);
    betas
}
