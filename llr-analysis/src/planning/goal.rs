//! When to stop, and how to share the sweeps. If window `w` adds `s_w^2 / n_w` to the squared error
//! in `n_w` sweeps, a given total of sweeps is best spent as `n_w ~ s_w`.
//!
//! Every decision here depends on the record alone, so it is the same on any number of threads
//! and after any interruption.

use llr_core::{Model, Record, Simulation, Stage};

use crate::reconstruct::{Influence, Pool, TARGET_STOP_FACTOR, Watched};
use crate::{DensityOfStates, Error, Estimator, Result};

/// No error is trusted before this many rounds of measuring.
const FIRST_REVIEW: u64 = 32;
/// Even windows that hardly move `beta_c` matter for other quantities, and pass walkers on.
const LEAST_SHARE: f64 = 0.07;

/// When a simulation is finished: at the first of its limits. With none it never is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Goal {
    /// The measuring rounds to make.
    pub rounds: Option<u64>,
    /// The error wanted on `beta_c`. Where the variance has no peak, it is wanted on the mean of
    /// `a`, and on the coupling at which an observable's susceptibility peaks.
    pub target_error: Option<f64>,
    /// The estimator whose error counts.
    pub estimator: Estimator,
    /// Whether to share the sweeps among windows by their part in that error, and to spare those
    /// of the warm-up that a run which goes on to measure does not need.
    pub balance: bool,
}

impl Default for Goal {
    fn default() -> Self {
        Self { rounds: None, target_error: None, estimator: Estimator::Auto, balance: true }
    }
}

/// The outcome of [`Goal::review`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Review {
    /// Whether the goal is reached.
    pub finished: bool,
    /// The present error, in those rounds in which it is computed: four for each doubling.
    pub error: Option<f64>,
}

impl Goal {
    /// Advances the simulation until the goal is reached.
    pub fn pursue<M: Model>(&self, simulation: &mut Simulation<M>) -> Result<()> {
        if self.rounds.is_none() && !self.target_error.is_some_and(|target| target > 0.0) {
            return Err(Error::Data(
                "the goal has no end: set its rounds or a positive target error".into(),
            ));
        }
        while !self.review(simulation)?.finished {
            simulation.advance(&|| false)?;
        }
        Ok(())
    }

    /// Call this before every round. Now and then it adjusts the effort and checks the error.
    pub fn review<M: Model>(&self, simulation: &mut Simulation<M>) -> Result<Review> {
        let levels = simulation.record().levels;
        self.estimator.suited_to(levels)?;
        if levels.is_some() && self.rounds == Some(0) {
            return Err(Error::Data(
                "this model's energy is discrete, and its levels are counted only in measuring \
                 rounds: give rounds a positive number"
                    .into(),
            ));
        }
        // The paper's estimator needs every window's own iterates.
        if self.balance && self.rounds != Some(0) && self.estimator != Estimator::Plain {
            simulation.economise_warm_up();
        }
        let record = simulation.record();
        let rounds = record.measured_rounds();
        let done =
            record.stage() == Stage::Measuring && self.rounds.is_some_and(|limit| rounds >= limit);
        let mut review = Review { finished: done, error: None };
        if done || rounds < FIRST_REVIEW / 2 || rounds >> rounds.trailing_zeros() > 7 {
            return Ok(review);
        }
        let pool = match Pool::new(&[record], self.estimator) {
            Err(Error::TooEarly) if levels.is_some() => return Ok(review),
            other => other?,
        };
        let watched = Watched::new(&pool, 1.0);
        let error = watched.coupling.error(None);
        review.error = Some(error);
        if let Some(target) = self.target_error
            && rounds >= FIRST_REVIEW
            && TARGET_STOP_FACTOR * error <= target
            && watched.shortage().is_none()
            && let Some(quoted) = self.quoted_error(record)?
        {
            review.finished = quoted <= target;
            review.error = Some(if review.finished { error } else { quoted });
        }
        if self.balance && rounds.is_power_of_two() {
            let effort = share_effort(&watched.coupling, record.plan.schedule.sweeps);
            simulation.set_effort(effort)?;
        }
        if review.finished {
            simulation.stop_at_target();
        }
        Ok(review)
    }

    /// The error from the bootstrap, which is what the user sees; `None` if it is not yet reliable.
    fn quoted_error(&self, record: &Record) -> Result<Option<f64>> {
        let mut record = record.clone();
        record.stopped_at_target = true;
        let density = DensityOfStates::from_records(&[&record], self.estimator, 1.0)?;
        if let Some(peak) = density.variance_peak() {
            return Ok(peak.beta.error);
        }
        let mut peaks =
            density.susceptibility_peaks().into_iter().filter_map(|(_, peak)| peak).peekable();
        // An observable may be frozen for good, so it holds up only a run that is about it.
        if peaks.peek().is_some() && density.diagnostics.has_too_short_blocks() {
            return Ok(None);
        }
        let mean_slope = density.estimate(|density| Some(density.mean_slope()));
        let answers = peaks.map(|peak| peak.beta).chain(mean_slope);
        Ok(answers.filter_map(|answer| answer.error).reduce(f64::max))
    }
}

fn share_effort(influence: &Influence, mean_sweeps: usize) -> Vec<usize> {
    let totals = &influence.pool.totals;
    let need = |window: usize| influence.error(Some(window)) * totals[window].sweeps.sqrt();
    let needs: Vec<f64> = (0..totals.len()).map(need).collect();
    // Overlapping neighbours stand in for one another; unsmoothed, every other one would starve.
    let smooth = |k: usize| {
        needs[k.saturating_sub(1)] + 2.0 * needs[k] + needs[(k + 1).min(needs.len() - 1)]
    };
    let least = LEAST_SHARE * (0..needs.len()).map(smooth).fold(f64::MIN_POSITIVE, f64::max);
    let shares: Vec<f64> = (0..needs.len()).map(|k| smooth(k).max(least)).collect();
    let mean_share = crate::statistics::mean(&shares);
    shares
        .iter()
        .map(|share| ((share / mean_share * mean_sweeps as f64).round() as usize).max(1))
        .collect()
}
