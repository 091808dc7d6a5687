//! The peak of the variance from a multicanonical run on the scalar `f64` kernel. It shares no
//! arithmetic with the SIMD kernel, and needs no windows, no force and none of `llr-analysis`.
//!
//! With the visits `H(E)` under the weight `W(E)` (arXiv:1509.08391, section 2.6),
//!
//! ```text
//! P_beta(E) ~ H(E) exp(beta E) / W(E),
//! ```
//!
//! whatever `W` is. Errors come from a jackknife over the independent walkers.

mod simulation;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use llr_analysis::Estimate;
use llr_core::{LogDensity, Start};
use serde::{Deserialize, Serialize};

use crate::exact;
use crate::statistics::jackknife;
pub use simulation::simulate;

/// The lattice is the hypercube of this length.
pub const LENGTH: usize = 8;
const VERSION: u32 = 1;
/// A bin then adds 4e-5 of the variance to it.
const BINS: usize = 256;

/// This type is stored.
#[derive(Serialize, Deserialize)]
pub struct ScalarCheck {
    version: u32,
    plan: Plan,
    walkers: Vec<Histogram>,
}

#[derive(Serialize, Deserialize)]
struct Plan {
    plaquettes: f64,
    /// Walker `n` has this seed plus `n`.
    seed: u64,
    /// Thermal sweeps of each walker, after the discarded ones.
    sweeps: usize,
    discarded: usize,
    overrelaxation: usize,
    /// `-ln W`.
    inverse_weight: LogDensity,
}

/// What one walker saw, in equal bins of the weight's range.
#[derive(Serialize, Deserialize)]
struct Histogram {
    start: Start,
    cpu_seconds: f64,
    visits: Vec<u32>,
}

pub struct Peak {
    pub beta: Estimate,
    pub variance: Estimate,
}

impl ScalarCheck {
    fn file(records: &Path) -> PathBuf {
        records.join(format!("scalar-check-{LENGTH}.json"))
    }

    pub fn load(records: &Path) -> Result<Self> {
        let path = Self::file(records);
        let read = || -> Result<Self> {
            let check: Self = serde_json::from_slice(&std::fs::read(&path)?)?;
            ensure!(check.version == VERSION, "it has the unknown version {}", check.version);
            let is_whole = |walker: &Histogram| walker.visits.len() == BINS;
            ensure!(check.walkers.iter().all(is_whole), "a histogram does not have {BINS} bins");
            Ok(check)
        };
        read().with_context(|| format!("cannot read {}", path.display()))
    }

    pub fn walkers(&self) -> usize {
        self.walkers.len()
    }

    pub fn cpu_seconds(&self) -> f64 {
        self.walkers.iter().map(|walker| walker.cpu_seconds).sum()
    }

    /// Of the walkers with this start, or of all.
    pub fn peak(&self, start: Option<Start>) -> Peak {
        let is_chosen = |walker: &&Histogram| start.is_none_or(|start| walker.start == start);
        let chosen: Vec<&Histogram> = self.walkers.iter().filter(is_chosen).collect();
        let [beta, variance] = jackknife(&chosen, |walkers| self.plan.peak(walkers));
        Peak { beta, variance }
    }
}

impl Plan {
    /// The coupling at the peak, and `var(u)` there.
    fn peak(&self, walkers: &[&Histogram]) -> [f64; 2] {
        let range = self.inverse_weight.range();
        let level = |bin: usize| {
            let energy = range.at((bin as f64 + 0.5) / BINS as f64);
            let visits: f64 = walkers.iter().map(|walker| f64::from(walker.visits[bin])).sum();
            (energy, visits.ln() + self.inverse_weight.ln_rho(energy))
        };
        let levels: Vec<(f64, f64)> = (0..BINS).map(level).collect();
        let [beta, variance] = exact::variance_peak(&levels, -self.inverse_weight.mean_slope());
        [beta, variance / self.plaquettes.powi(2)]
    }
}

#[cfg(test)]
mod tests {
    use llr_core::Window;
    use llr_lattice::{Kernel, U1, Update};

    use super::*;

    /// In two dimensions the plaquettes are as good as independent. So the variance peaks at
    /// `beta = 0`, where `cos` has the variance 1/2.
    #[test]
    fn a_skewed_weight_gives_the_exact_peak_in_two_dimensions() {
        let model = U1::with_kernel("4x4".parse().unwrap(), Kernel::Scalar, Update::Metropolis);
        let (model, range) = (model.unwrap(), Window::new(-16.0, 16.0).unwrap());
        let inverse_weight = LogDensity::from_slope(range, 64, |e| 0.1 - 0.05 * e).unwrap();
        let plan = Plan {
            plaquettes: 16.0,
            seed: 1,
            sweeps: 5000,
            discarded: 100,
            overrelaxation: 1,
            inverse_weight,
        };
        let walkers = (0..32).map(|index| plan.walk(&model, index).unwrap()).collect();
        let peak = ScalarCheck { version: VERSION, plan, walkers }.peak(None);
        for (found, exact, cap) in [(peak.beta, 0.0, 0.06), (peak.variance, 1.0 / 32.0, 3e-4)] {
            let error = found.error.unwrap();
            assert!(error < cap && (found.value - exact).abs() < 4.0 * error, "{found}");
        }
    }
}
