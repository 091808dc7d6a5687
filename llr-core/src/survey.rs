//! What a multicanonical run has seen. These types are stored in checkpoints.

use serde::{Deserialize, Serialize};

use crate::exchange::Journey;
use crate::tally::add_scaled;
use crate::{Observable, Window};

/// Fine enough that reweighting by a bin's centre is exact for all purposes.
const FINE_BINS: usize = 512;
const FLATNESS_BINS: usize = 16;

/// The histograms of one walker, over equal bins of the [`Survey::range`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trail {
    /// The sweeps that ended in each bin.
    pub visits: Vec<f64>,
    /// For each bin: the number of measurements, then the sums of each observable and its square.
    pub measurements: Vec<Vec<f64>>,
    /// The sums over all sweeps of `x^k` for k = 0 to 2, `x` being the position in the range.
    pub positions: [f64; 3],
    /// Journeys from one end of the range to the other.
    pub crossings: u64,
    journey: Journey,
}

impl Trail {
    pub(crate) fn new(observables: usize) -> Self {
        Self {
            visits: vec![0.0; FINE_BINS],
            measurements: vec![vec![0.0; 1 + 2 * observables]; FINE_BINS],
            positions: [0.0; 3],
            crossings: 0,
            journey: Journey::default(),
        }
    }

    /// Books the energies after each sweep of a round, and the `values` measured after the last.
    pub(crate) fn extend(&mut self, range: Window, energies: &[f64], values: &[f64]) {
        let mut last_bin = None;
        for &energy in energies {
            let x = range.position(energy);
            add_scaled(&mut self.positions, &[1.0, x, x * x], 1.0);
            last_bin = (x.abs() < 1.0)
                .then(|| ((0.5 * (x + 1.0) * FINE_BINS as f64) as usize).min(FINE_BINS - 1));
            match last_bin {
                Some(bin) => self.visits[bin] += 1.0,
                None => self.crossings += u64::from(self.journey.reach(x > 0.0)),
            }
        }
        if let Some(bin) = last_bin {
            self.measurements[bin][0] += 1.0;
            add_scaled(&mut self.measurements[bin][1..], values, 1.0);
        }
    }

    /// The visits in the 16 coarse bins on which flatness is judged.
    pub fn histogram(&self) -> Vec<f64> {
        self.visits.chunks(FINE_BINS / FLATNESS_BINS).map(|bins| bins.iter().sum()).collect()
    }
}

/// The state of a [`Multicanonical`](crate::Multicanonical) run without its configurations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Survey {
    /// Where the weight is `1/rho`.
    pub range: Window,
    /// What the model measures.
    pub observables: Vec<Observable>,
    /// Completed rounds, the warm-up included.
    pub rounds: u64,
    /// One for each independent walker.
    pub trails: Vec<Trail>,
}

impl Survey {
    /// Journeys across the whole range and back, summed over walkers. The paper asks for 100.
    pub fn round_trips(&self) -> u64 {
        self.trails.iter().map(|trail| trail.crossings).sum::<u64>() / 2
    }

    /// The visits to 16 equal parts of the range, over their mean; `None` before the first.
    pub fn histogram(&self) -> Option<Vec<f64>> {
        let mut visits = vec![0.0; FLATNESS_BINS];
        self.trails.iter().for_each(|trail| add_scaled(&mut visits, &trail.histogram(), 1.0));
        let mean = visits.iter().sum::<f64>() / FLATNESS_BINS as f64;
        (mean > 0.0).then(|| visits.iter().map(|count| count / mean).collect())
    }

    /// The largest deviation of the [`histogram`](Self::histogram) from 1. The paper allows 0.2.
    pub fn flatness(&self) -> Option<f64> {
        self.histogram()?.iter().map(|height| (height - 1.0).abs()).reduce(f64::max)
    }
}
