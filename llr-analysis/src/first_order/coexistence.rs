//! The double peak. Where `ln rho` dips below its concave hull, the chord of the hull touches it at
//! two energies: these are the peaks of `P_beta` at the coupling where they are equally high.

use std::ops::Range;

use llr_core::LogDensity;

use crate::distribution::Distribution;
use crate::optimise::root;
use crate::{DensityOfStates, Estimate, Warning};

/// Stricter than usual, because the deepest of all dips that noise makes is the one tested.
const SIGNIFICANCE: f64 = 5.0;

/// Two phases in the energy distribution. Positions are energies over the size.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coexistence {
    /// The coupling at which both peaks are equally high.
    pub equal_height_beta: Estimate,
    /// The coupling at which both sides of the valley are equally probable.
    pub equal_weight_beta: Estimate,
    /// The lower peak, at equal height.
    pub low_peak: Estimate,
    /// The upper peak, at equal height.
    pub high_peak: Estimate,
    /// Their distance.
    pub latent_heat: Estimate,
    /// `ln(P_max / P_min)` at equal height.
    pub barrier: Estimate,
    /// Set if the distribution reaches the edge of the range. Pass it on to the user.
    pub clipped: Option<Warning>,
}

impl Coexistence {
    /// The barrier over the area of the two interfaces that a periodic box holds, each of `area`.
    /// It tends to the interface tension in large volumes.
    pub fn interface_tension(&self, area: f64) -> Estimate {
        self.barrier.map(|barrier| barrier / (2.0 * area))
    }
}

impl DensityOfStates {
    /// The two phases, if the valley between them is deeper than five times its noise.
    pub fn coexistence(&self) -> Option<Coexistence> {
        let dip = Dip::deepest(self.log_density())?;
        if !self.stands_out(SIGNIFICANCE, |density| dip.depth(density)) {
            return None;
        }
        let [equal_height_beta, equal_weight_beta, low_peak, high_peak, barrier] =
            self.estimates(|sample| {
                let (density, dip) = (&sample.density, Dip::deepest(&sample.density)?);
                let beta = dip.beta(density);
                let [low, high] = dip.peaks(density, beta)?.map(|energy| energy / self.size);
                Some([beta, dip.equal_weight_beta(density)?, low, high, dip.depth(density)])
            })?;
        Some(Coexistence {
            clipped: self.clipping(equal_height_beta.value).ok()?,
            latent_heat: high_peak.combine(&low_peak, |high, low| high - low),
            equal_height_beta,
            equal_weight_beta,
            low_peak,
            high_peak,
            barrier,
        })
    }

    /// The positions of the lower and the upper peak at `beta`, if the phases coexist and both
    /// peaks survive at that coupling.
    pub fn peak_positions(&self, beta: f64) -> Option<[Estimate; 2]> {
        self.coexistence()?;
        self.estimates(|sample| {
            let peaks = Dip::deepest(&sample.density)?.peaks(&sample.density, beta)?;
            Some(peaks.map(|energy| energy / self.size))
        })
    }
}

/// The nodes of two peaks and of the valley between them.
#[derive(Clone, Copy)]
struct Dip {
    low: usize,
    valley: usize,
    high: usize,
}

impl Dip {
    fn deepest(density: &LogDensity) -> Option<Self> {
        let last = density.nodes().len() - 1;
        let mut hull: Vec<usize> = Vec::new();
        for high in 0..=last {
            while let [.., low, valley] = hull[..]
                && (Self { low, valley, high }).depth(density) >= 0.0
            {
                hull.pop();
            }
            hull.push(high);
        }
        let chords = hull.windows(2).filter(|chord| chord[0] > 0 && chord[1] < last);
        let dips = chords.flat_map(|chord| {
            (chord[0] + 1..chord[1]).map(|valley| Self { low: chord[0], valley, high: chord[1] })
        });
        // Straight stretches of ln rho dip by rounding errors.
        dips.filter(|dip| dip.depth(density) > 1e-6)
            .max_by(|a, b| a.depth(density).total_cmp(&b.depth(density)))
    }

    fn beta(self, density: &LogDensity) -> f64 {
        let nodes = density.nodes();
        (nodes[self.low] - nodes[self.high]) / ((self.high - self.low) as f64 * density.step())
    }

    fn depth(self, density: &LogDensity) -> f64 {
        let nodes = density.nodes();
        nodes[self.low]
            - nodes[self.valley]
            - self.beta(density) * (self.valley - self.low) as f64 * density.step()
    }

    /// The highest local maximum of `P_beta` on each side of the valley, between the nodes.
    fn peaks(self, density: &LogDensity, beta: f64) -> Option<[f64; 2]> {
        let ln_p = |node: usize| density.nodes()[node] + beta * density.step() * node as f64;
        let peak = |side: Range<usize>| {
            let maxima =
                side.filter(|&node| ln_p(node) >= ln_p(node - 1) && ln_p(node) > ln_p(node + 1));
            let node = maxima.max_by(|&a, &b| ln_p(a).total_cmp(&ln_p(b)))?;
            let (rise, fall) = (ln_p(node) - ln_p(node - 1), ln_p(node) - ln_p(node + 1));
            Some(
                density.range().lo()
                    + density.step() * (node as f64 + 0.5 * (rise - fall) / (rise + fall)),
            )
        };
        Some([peak(1..self.valley)?, peak(self.valley + 1..density.nodes().len() - 1)?])
    }

    fn equal_weight_beta(self, density: &LogDensity) -> Option<f64> {
        let excess = |beta: f64| {
            let weights = Distribution::new(density, beta).weights;
            weights[..self.valley].iter().sum::<f64>() + 0.5 * weights[self.valley] - 0.5
        };
        let reach = 20.0 / ((self.high - self.low) as f64 * density.step());
        root(excess, self.beta(density) - reach, self.beta(density) + reach)
    }
}
