//! What a simulation leaves behind. These types are stored, in checkpoints and in results: a
//! new field needs a default, and any other change a new format version and a migration.

use serde::{Deserialize, Serialize};

use crate::{Error, Levels, LogDensity, Observable, Plan, Result, Start, Tally, Window};

/// What the next round of a simulation does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Finds the slopes roughly.
    NewtonRaphson,
    /// Refines them.
    RobbinsMonro,
    /// Measures at fixed slopes.
    Measuring,
}

/// One independent repeat.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Repeat {
    /// How its walkers began, unless they are `mixed`.
    pub start: Start,
    /// Whether they began with the model's [mixed start](crate::Model::mixed_start).
    #[serde(default)]
    pub mixed: bool,
    /// The latest iterate of each window's slope.
    pub slopes: Vec<f64>,
    /// Those slopes after every [`Record::history_stride`] rounds of the warm-up.
    pub history: Vec<Vec<f64>>,
    /// Consecutive stretches of [`Record::bin_rounds`] rounds, each with a tally for every window;
    /// the last may be shorter. They cover the measuring stage or, until that has completed a
    /// round, the Robbins-Monro stage.
    pub bins: Vec<Vec<Tally>>,
    /// For each pair of neighbouring windows, the exchanges tried and accepted.
    pub swaps: Vec<[u64; 2]>,
    /// Journeys of a walker from one end window to the other; two make a round trip.
    pub crossings: u64,
}

/// The state of a simulation without its configurations. Its size is bounded for any run length.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// What was asked for.
    pub plan: Plan,
    /// What the model measures.
    pub observables: Vec<Observable>,
    /// The model's levels, if it is discrete. The plan is then [on them](Plan::on_levels).
    #[serde(default)]
    pub levels: Option<Levels>,
    /// Completed rounds, of all stages.
    pub rounds: u64,
    /// The rounds of the warm-up, if [`epsilon`](crate::Schedule::epsilon) has ended it early.
    #[serde(default)]
    pub converged_after: Option<u64>,
    /// The rounds in one bin. It doubles whenever the bins grow too many.
    pub bin_rounds: u64,
    /// The rounds between two entries of a history: 1, unless that would take too much memory.
    pub history_stride: u64,
    /// The slopes at which all repeats measure: from the force seen during Robbins-Monro or,
    /// without one, the mean of the last iterates. Until then, the first slopes.
    pub fixed_slopes: Vec<f64>,
    /// Whether the run ended here because its error had become small enough. Such a stop favours
    /// moments at which the error is underestimated, which an analysis must allow for.
    #[serde(default)]
    pub stopped_at_target: bool,
    /// The independent repeats.
    pub repeats: Vec<Repeat>,
}

impl Record {
    /// The stage of the next round.
    pub fn stage(&self) -> Stage {
        let schedule = &self.plan.schedule;
        if self.rounds < schedule.newton_raphson as u64 {
            Stage::NewtonRaphson
        } else if self.rounds < self.warm_up_rounds() {
            Stage::RobbinsMonro
        } else {
            Stage::Measuring
        }
    }

    /// The rounds before measuring begins, as far as is known.
    pub fn warm_up_rounds(&self) -> u64 {
        self.converged_after.unwrap_or(self.plan.schedule.warm_up_rounds())
    }

    /// Completed rounds at fixed slopes.
    pub fn measured_rounds(&self) -> u64 {
        self.rounds.saturating_sub(self.warm_up_rounds())
    }

    /// The mean over repeats of the latest iterates.
    pub(crate) fn mean_iterates(&self) -> Vec<f64> {
        let mean = |window: usize| {
            let sum: f64 = self.repeats.iter().filter_map(|repeat| repeat.slopes.get(window)).sum();
            sum / self.repeats.len() as f64
        };
        (0..self.plan.windows.len()).map(mean).collect()
    }

    /// Each window's tally, summed over all bins and repeats.
    pub fn totals(&self) -> Vec<Tally> {
        let mut totals = vec![Tally::default(); self.plan.windows.len()];
        for bin in self.repeats.iter().flat_map(|repeat| &repeat.bins) {
            totals.iter_mut().zip(bin).for_each(|(total, tally)| total.add(tally, 1.0));
        }
        totals
    }

    /// The paper's slope of each window, refined by the measuring stage if there was one.
    pub fn window_slopes(&self) -> Vec<f64> {
        if self.measured_rounds() == 0 {
            return self.mean_iterates();
        }
        let refined = |((&slope, tally), &window): ((&f64, Tally), &Window)| {
            tally.mean_shift_slope(window, slope).unwrap_or(slope)
        };
        self.fixed_slopes.iter().zip(self.totals()).zip(&self.plan.windows).map(refined).collect()
    }

    /// `ln rho` from the [`window_slopes`](Self::window_slopes), accurate to `O(delta_E^2)`.
    /// The `llr-analysis` crate removes that bias, resolves any levels, and adds error bars.
    pub fn log_density(&self) -> Result<LogDensity> {
        let centres = self.plan.windows.iter().map(|window| window.centre());
        let points: Vec<[f64; 2]> = centres.zip(self.window_slopes()).map(Into::into).collect();
        LogDensity::from_points(self.validate()?, 16 * points.len(), &points)
    }

    /// Joins the bins in pairs, which halves the record's size and loses only time resolution.
    pub fn merge_bins(&mut self) {
        self.bin_rounds *= 2;
        for repeat in &mut self.repeats {
            let mut old = std::mem::take(&mut repeat.bins).into_iter();
            while let Some(mut first) = old.next() {
                first
                    .iter_mut()
                    .zip(old.next().unwrap_or_default())
                    .for_each(|(sum, tally)| sum.add(&tally, 1.0));
                repeat.bins.push(first);
            }
        }
    }

    /// Checks that the parts fit together, as they may not in a file that was edited, and returns
    /// the energies covered.
    pub fn validate(&self) -> Result<Window> {
        let range = self.plan.validate()?;
        let windows = self.plan.windows.len();
        let on_levels =
            self.levels.map(|levels| self.plan.clone().on_levels(&levels)).transpose()?;
        let fits = |repeat: &Repeat| {
            repeat.slopes.len() == windows
                && repeat.swaps.len() == windows - 1
                && repeat.history.iter().all(|slopes| slopes.len() == windows)
                && repeat.bins.len() == self.repeats[0].bins.len()
                && repeat.bins.iter().all(|bin| {
                    bin.len() == windows
                        && bin.iter().zip(&self.plan.windows).all(|(own, &at)| self.holds(own, at))
                })
        };
        let holds = self.repeats.len() == self.plan.schedule.repeats
            && self.repeats.iter().all(fits)
            && self.fixed_slopes.len() == windows
            && on_levels.is_none_or(|plan| plan.windows == self.plan.windows)
            && self.bin_rounds > 0
            && self.history_stride > 0;
        let remedy = "its tables do not match its plan; restore the file as it was written";
        Error::require(holds, "record", format!("seed {}", self.plan.seed), remedy)?;
        Ok(range)
    }

    /// Whether a tally has the form of this record's in that window.
    pub(crate) fn holds(&self, tally: &Tally, window: Window) -> bool {
        let fits = |sums: usize, wanted: usize| sums == 0 || sums == wanted;
        let count = self.levels.map(|levels| levels.within(window).len());
        let levels_fit = tally.levels.as_ref().is_none_or(|own| {
            own.measurements.iter().chain([&own.visits]).all(|row| Some(row.len()) == count)
                && own.visits.iter().all(|visits| (0.0..f64::INFINITY).contains(visits))
                && fits(own.measurements.len(), 1 + 2 * self.observables.len())
        });
        levels_fit
            && fits(tally.force.sums.len(), 2)
            && fits(tally.observables.sums.len(), 2 * self.observables.len())
    }
}
