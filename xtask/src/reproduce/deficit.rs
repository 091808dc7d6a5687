//! Why our peak heights lie below the published ones. The deficit `1 - ours / published` is
//!
//! ```text
//! 0                   if both are var(u),
//! 1 - 1 / beta_c^2    if the published heights have the factor beta^2 of a specific heat,
//! ```
//!
//! or some constant, which is fitted, if they differ for an unknown reason.

use std::rc::Rc;

use anyhow::Result;
use llr_analysis::Estimate;
use llr_core::Window;

use super::analysed::Run;
use super::prediction::midpoint_peak_variance;
use crate::published::{self, Source};
use crate::statistics::{ChiSquared, weighted_mean};

/// A hypothesis with a smaller p-value is rejected: that of three errors.
const REJECTED_BELOW: f64 = 0.003;

pub struct Deficit {
    pub length: usize,
    pub beta: f64,
    /// In percent.
    pub measured: Estimate,
}

/// Those against one source.
pub struct Deficits {
    pub name: String,
    pub lattices: Vec<Deficit>,
}

/// The deficit that a factor `beta^2` makes, in percent.
pub fn of_beta_squared(beta: f64) -> f64 {
    100.0 * (1.0 - beta.powi(-2))
}

impl Deficit {
    fn new(length: usize, beta: f64, ours: &Estimate, theirs: &Estimate) -> Self {
        let ratio = ours.value / theirs.value;
        let gap = theirs.map(|theirs| theirs * ratio).minus_independent(ours);
        let error = gap.error.map(|error| 100.0 * error / theirs.value);
        Self { length, beta, measured: Estimate::new(100.0 * (1.0 - ratio), error) }
    }
}

impl Deficits {
    /// Against the paper, against the paper in its own range, and against Arnold et al.
    pub fn all(sizes: &[Rc<Run>]) -> Result<[Self; 3]> {
        let whole = |run: &Run| Ok(run.peak.value.clone());
        Ok([
            Self::new(sizes, published::PAPER, "", whole)?,
            Self::new(sizes, published::PAPER, ", in its range", in_range_of_paper)?,
            Self::new(sizes, published::ARNOLD, "", whole)?,
        ])
    }

    fn new(
        sizes: &[Rc<Run>],
        source: Source,
        qualifier: &str,
        height: impl Fn(&Run) -> Result<Estimate>,
    ) -> Result<Self> {
        let mut lattices = Vec::new();
        for run in sizes {
            if let Some(theirs) = source.row(run.length)?.peak_variance {
                lattices.push(Deficit::new(
                    run.length,
                    run.peak.beta.value,
                    &height(run)?,
                    &theirs,
                ));
            }
        }
        Ok(Self { name: format!("{}{qualifier}", source.name), lattices })
    }

    pub fn mean(&self) -> Estimate {
        weighted_mean(self.lattices.iter().map(|lattice| &lattice.measured))
    }

    /// Each hypothesis, and how well it fits.
    pub fn tests(&self) -> [(String, ChiSquared); 3] {
        let test = |expected: &dyn Fn(f64) -> f64, parameters: usize| {
            let pull = |lattice: &Deficit| {
                lattice.measured.pull(&Estimate::new(expected(lattice.beta), None))
            };
            ChiSquared::of(self.lattices.iter().filter_map(pull), parameters)
        };
        let mean = self.mean();
        [
            ("no deficit".into(), test(&|_| 0.0, 0)),
            ("a factor beta^2".into(), test(&of_beta_squared, 0)),
            (format!("a constant {mean}%"), test(&|_| mean.value, 1)),
        ]
    }

    /// A sentence on which hypotheses stand.
    pub fn verdict(&self) -> String {
        let tests = self.tests();
        let list = |rejected: bool| {
            let chosen = tests.iter().filter(|(_, test)| (test.p() < REJECTED_BELOW) == rejected);
            let names: Vec<String> = chosen.map(|(name, _)| format!("'{name}'")).collect();
            if names.is_empty() { "nothing".into() } else { names.join(" and ") }
        };
        format!("Against {}, the data reject {}, and allow {}.", self.name, list(true), list(false))
    }
}

/// Our height if `P(u)` ends where the paper's windows do.
fn in_range_of_paper(run: &Run) -> Result<Estimate> {
    let Some(theirs) = published::parameters(run.length) else { return Ok(run.peak.value.clone()) };
    let ((lo, hi), size) = (theirs.plaquettes, run.density.size());
    let windows = Window::new(lo * size, hi * size)?.split(theirs.windows, 0.0)?;
    Ok(Estimate::new(midpoint_peak_variance(&run.density, &windows)?, run.peak.value.error))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::published::estimate;

    fn verdict(factor: fn(f64) -> f64) -> String {
        let lattice = |beta: f64| {
            Deficit::new(8, beta, &estimate((2.0, 8e-4)), &estimate((2.0 * factor(beta), 6e-4)))
        };
        Deficits { name: "X".into(), lattices: [1.007, 1.009, 1.011].map(lattice).into() }.verdict()
    }

    #[test]
    fn precise_heights_tell_the_hypotheses_apart() {
        assert_eq!(
            verdict(|_| 1.0),
            "Against X, the data reject 'a factor beta^2', and allow 'no deficit' and 'a constant 0.000(29)%'."
        );
        assert!(verdict(|beta| beta * beta).ends_with("and allow 'a factor beta^2'."));
        assert!(verdict(|_| 1.018).ends_with("and allow 'a constant 1.768(28)%'."));
    }
}
