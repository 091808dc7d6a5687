//! The double peak. Where `ln rho` dips below its concave hull, the chord of the hull touches it at
//! two energies: these are the peaks of `P_beta` at the coupling where they are equally high.

use std::ops::Range;

use llr_core::LogDensity;

use crate::distribution::Distribution;
use crate::optimise::root;
use crate::spectrum::States;
use crate::{DensityOfStates, Estimate, Warning};

/// Stricter than usual, because the deepest of all dips that noise makes is the one tested.
const SIGNIFICANCE: f64 = 5.0;
/// Near a ground state even and odd levels alternate, which makes narrower dips than phases do.
const MIN_LEVELS_APART: usize = 8;
/// Nor are the crests of the ripples that single moves leave in `ln g` two phases.
const MIN_PERIODS_APART: usize = 3;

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
        let central = self.significant_dip()?;
        let [equal_height_beta, equal_weight_beta, low_peak, high_peak, barrier] =
            self.estimates(|sample| {
                let (states, density) = (self.states(sample), &sample.density);
                let dip = central.again_in(states)?;
                let beta = dip.beta(density);
                let [low, high] = dip.peaks(states, beta)?.map(|energy| energy / self.size);
                Some([beta, dip.equal_weight_beta(states)?, low, high, dip.depth(density)])
            })?;
        Some(Coexistence {
            clipped: self.clipping(equal_height_beta.value).ok()?,
            latent_heat: high_peak.combine(&low_peak, |high, low| high - low),
            equal_height_beta,
            equal_weight_beta,
            low_peak,
            high_peak,
            barrier: self.diagnostics.adjust(barrier, self.diagnostics.barrier.as_ref()),
        })
    }

    /// The positions of the lower and the upper peak at `beta`, if the phases coexist and both
    /// peaks survive at that coupling.
    pub fn peak_positions(&self, beta: f64) -> Option<[Estimate; 2]> {
        self.coexistence()?;
        let central = self.significant_dip()?;
        self.estimates(|sample| {
            let states = self.states(sample);
            Some(central.again_in(states)?.peaks(states, beta)?.map(|energy| energy / self.size))
        })
    }

    /// The dip under the peak of the variance comes before the deepest, which a rough tail may
    /// have made.
    fn significant_dip(&self) -> Option<Dip> {
        let (states, density) = (self.central_states(), self.log_density());
        let dips = Dip::all(states);
        let under_peak = self.peak_coupling(&self.central).and_then(|beta| {
            let node =
                (Distribution::new(states, beta).mean - density.range().lo()) / density.step();
            dips.iter().find(|dip| (dip.low as f64..dip.high as f64).contains(&node))
        });
        let stands_out = |dip: &&Dip| {
            self.stands_out(SIGNIFICANCE, dip.beta(density), |states| dip.depth(states.density))
        };
        // Where `a(E)` is steep, the seam of two windows can leave a ripple on a single peak.
        let is_no_ripple = |dip: &&Dip| {
            let spread = Distribution::new(states, dip.beta(density)).variance.sqrt();
            (dip.high - dip.low) as f64 * density.step() > spread
        };
        under_peak.into_iter().chain(dips.first().filter(is_no_ripple)).find(stands_out).copied()
    }
}

/// The depth of the dip that spans `energy`, and its derivative with respect to each node.
pub(crate) fn barrier_response(states: States, energy: f64) -> Option<(f64, Vec<f64>)> {
    let density = states.density;
    let node = ((energy - density.range().lo()) / density.step()) as usize;
    let dip = Dip::all(states).into_iter().find(|dip| dip.spans(node))?;
    let fraction = (dip.valley - dip.low) as f64 / (dip.high - dip.low) as f64;
    let mut response = vec![0.0; density.nodes().len()];
    (response[dip.low], response[dip.valley], response[dip.high]) =
        (1.0 - fraction, -1.0, fraction);
    Some((dip.depth(density), response))
}

/// The nodes of two peaks and of the valley between them.
#[derive(Clone, Copy)]
struct Dip {
    low: usize,
    valley: usize,
    high: usize,
}

impl Dip {
    /// One for each chord of the hull, the deepest first.
    fn all(states: States) -> Vec<Self> {
        let (density, smooth) = (states.density, states.smooth_nodes());
        let last = density.nodes().len() - 1;
        let least = if smooth.len() <= last { MIN_LEVELS_APART } else { 0 };
        let least = least.max(MIN_PERIODS_APART * states.spectrum.period());
        let has_valley = |dip: &Self| {
            dip.valley > smooth.start && dip.valley + 1 < smooth.end && dip.high - dip.low >= least
        };
        let chords = |nodes: Range<usize>| {
            Self::under_hull(density, nodes, &smooth).into_iter().filter(has_valley)
        };
        let mut dips: Vec<Self> = chords(smooth.clone())
            .filter(|dip| dip.low > smooth.start && dip.high + 1 < smooth.end)
            .collect();
        if states.spectrum.is_discrete() {
            // On a small lattice the ordered phase peaks among the ragged levels, or on the last.
            let [low_cuts, high_cuts] = states.spectrum.cut_factors().map(|factor| factor > 0.0);
            let is_cut = |dip: &Self| (low_cuts && dip.low == 0) || (high_cuts && dip.high == last);
            let is_new = |dip: &Self| !dips.iter().any(|known| known.spans(dip.valley));
            let ragged: Vec<Self> =
                chords(0..last + 1).filter(|dip| !is_cut(dip) && is_new(dip)).collect();
            dips.extend(ragged);
        }
        dips.sort_by(|a, b| b.depth(density).total_cmp(&a.depth(density)));
        dips
    }

    /// The deepest of the nodes `valleys` under each chord of the hull of `nodes`.
    fn under_hull(density: &LogDensity, nodes: Range<usize>, valleys: &Range<usize>) -> Vec<Self> {
        let mut hull: Vec<usize> = Vec::new();
        for high in nodes {
            while let [.., low, valley] = hull[..]
                && (Self { low, valley, high }).depth(density) >= 0.0
            {
                hull.pop();
            }
            hull.push(high);
        }
        let deepest = |chord: &[usize]| {
            ((chord[0] + 1).max(valleys.start)..chord[1].min(valleys.end))
                .map(|valley| Self { low: chord[0], valley, high: chord[1] })
                .max_by(|a, b| a.depth(density).total_cmp(&b.depth(density)))
        };
        // Straight stretches of ln rho dip by rounding errors.
        hull.windows(2).filter_map(deepest).filter(|dip| dip.depth(density) > 1e-6).collect()
    }

    fn spans(self, node: usize) -> bool {
        (self.low..self.high).contains(&node)
    }

    /// The same dip in a resample.
    fn again_in(self, states: States) -> Option<Self> {
        Self::all(states).into_iter().find(|dip| self.spans(dip.valley))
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
    /// Among ragged levels it is the likeliest one.
    fn peaks(self, states: States, beta: f64) -> Option<[f64; 2]> {
        let (density, smooth) = (states.density, states.smooth_nodes());
        let ln_p = |node: usize| density.nodes()[node] + beta * density.step() * node as f64;
        let higher = |a: &usize, b: &usize| ln_p(*a).total_cmp(&ln_p(*b));
        let smooth_peak = |side: Range<usize>| {
            let maxima =
                side.filter(|&node| ln_p(node) >= ln_p(node - 1) && ln_p(node) > ln_p(node + 1));
            let node = maxima.max_by(higher)?;
            let (rise, fall) = (ln_p(node) - ln_p(node - 1), ln_p(node) - ln_p(node + 1));
            Some(node as f64 + 0.5 * (rise - fall) / (rise + fall))
        };
        let likeliest = |side: Range<usize>| side.max_by(higher).map(|node| node as f64);
        let low = match self.low > smooth.start {
            true => smooth_peak(smooth.start + 1..self.valley),
            false => likeliest(0..self.valley),
        };
        let high = match self.high + 1 < smooth.end {
            true => smooth_peak(self.valley + 1..smooth.end - 1),
            false => likeliest(self.valley + 1..density.nodes().len()),
        };
        Some([low?, high?].map(|node| density.range().lo() + density.step() * node))
    }

    fn equal_weight_beta(self, states: States) -> Option<f64> {
        let density = states.density;
        let excess = |beta: f64| {
            let weights = Distribution::new(states, beta).weights;
            weights[..self.valley].iter().sum::<f64>() + 0.5 * weights[self.valley] - 0.5
        };
        let reach = 20.0 / ((self.high - self.low) as f64 * density.step());
        root(excess, self.beta(density) - reach, self.beta(density) + reach)
    }
}
