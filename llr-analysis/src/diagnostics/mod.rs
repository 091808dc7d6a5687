//! Checks that a run has converged and that its errors can be trusted. Each statistical test
//! raises a false alarm in about one run of 2000.

mod contrast;
mod iterates;
mod watch;

use llr_core::Record;
use serde::Serialize;

use crate::reconstruct::{Influence, Pool, Watched};
use crate::{Estimate, Estimator, Result, Warning};
use contrast::{Contrast, Split};
pub(crate) use iterates::of_iterates;
pub use watch::Watch;
use watch::{COUPLING, starts_disagree, watch};

/// A mean position beyond this, with -1 and 1 at the walls, starves one side of the window.
const PRESSED_TO_WALL: f64 = 0.6;

/// Two determinations of one result that should agree.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Agreement {
    /// The first minus the second.
    pub difference: Estimate,
    /// That over its error.
    pub pull: f64,
}

impl Agreement {
    fn new(difference: f64, error: f64) -> Option<Self> {
        let pull = difference / error;
        pull.is_finite().then(|| Self { difference: Estimate::new(difference, Some(error)), pull })
    }
}

/// The checks on the input of a [`DensityOfStates`](crate::DensityOfStates). Where the variance has
/// no peak, the mean of `-a` over the range stands for `beta_c`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostics {
    /// The estimator that was used; never [`Estimator::Auto`].
    pub estimator: Estimator,
    /// The integrated autocorrelation time of `beta_c` in rounds, or an upper bound where it is
    /// shorter than a bin.
    pub autocorrelation_rounds: Option<f64>,
    /// `beta_c` from the force estimator against that from the mean shift.
    pub force_minus_mean_shift: Option<Agreement>,
    /// `beta_c` from repeats that began hot against that from those that began cold.
    pub hot_minus_cold: Option<Agreement>,
    /// All the checks on `beta_c`.
    pub beta_c: Watch,
    /// Those on the peak variance, if there is a peak.
    pub peak_variance: Option<Watch>,
    /// Those on the barrier, if there is one.
    pub barrier: Option<Watch>,
    pub(crate) warnings: Vec<Warning>,
}

impl Diagnostics {
    pub(crate) fn of_table(warning: Option<Warning>) -> Self {
        Self {
            estimator: Estimator::Plain,
            autocorrelation_rounds: None,
            force_minus_mean_shift: None,
            hot_minus_cold: None,
            beta_c: Watch::default(),
            peak_variance: None,
            barrier: None,
            warnings: warning.into_iter().collect(),
        }
    }

    pub(crate) fn of_bins(records: &[&Record], watched: &Watched) -> Result<Self> {
        let (coupling, pool) = (&watched.coupling, watched.coupling.pool);
        let mut warnings = Vec::new();
        warnings
            .extend(watched.shortage().map(|independent| Warning::BlocksTooShort { independent }));
        warnings.extend(not_converged(troubled_windows(coupling)));

        let several = if records.len() > 1 { records } else { &[] };
        let runs: Vec<Pool> =
            several.iter().map(|run| Pool::new(&[run], pool.estimator)).collect::<Result<_>>()?;
        let mut watch =
            |name, influence| watch(name, influence, &runs, &pool.density, &mut warnings);
        let beta_c = watch(COUPLING, coupling);
        let peak_variance =
            watched.peak_variance.as_ref().map(|own| watch("the peak variance", own));
        let barrier = watched.barrier.as_ref().map(|own| watch("the barrier", own));
        let is_of_starts = |warning: &Warning| {
            matches!(warning, Warning::StartsDisagree { .. } | Warning::StartsDisagreeOn { .. })
        };
        if !warnings.iter().any(is_of_starts) {
            warnings.extend(starts_disagree_in_a_window(coupling));
        }

        let force_minus_mean_shift = compare_estimators(records, coupling)?;
        let disagreement =
            force_minus_mean_shift.as_ref().filter(|agreement| agreement.pull.abs() > 4.0);
        warnings.extend(
            disagreement.map(|agreement| Warning::EstimatorsDisagree { pull: agreement.pull }),
        );
        if peak_variance.is_some() && exchanges_in_vain(records) {
            warnings.push(Warning::ExchangeTooSlow);
        }
        Ok(Self {
            estimator: pool.estimator,
            autocorrelation_rounds: beta_c.autocorrelation_rounds,
            force_minus_mean_shift,
            hot_minus_cold: beta_c.hot_minus_cold.clone(),
            beta_c,
            peak_variance,
            barrier,
            warnings,
        })
    }

    pub(crate) fn has_too_short_blocks(&self) -> bool {
        self.warnings.iter().any(|warning| matches!(warning, Warning::BlocksTooShort { .. }))
    }

    /// The bootstrap is widened for `beta_c`. This gives a result with a `watch` its own factor.
    pub(crate) fn adjust(&self, estimate: Estimate, watch: Option<&Watch>) -> Estimate {
        match watch {
            Some(watch) => estimate.widened(watch.inflation / self.beta_c.inflation),
            None => estimate,
        }
    }
}

/// Those whose slope drifts or whose walker is pressed against a wall, by their index in their run.
fn troubled_windows(influence: &Influence) -> Vec<usize> {
    let (pool, windows) = (influence.pool, influence.pool.windows.len());
    let is_troubled = |&(_, window): &(usize, usize)| {
        pool.totals[window].position().is_some_and(|(x, _)| x.abs() > PRESSED_TO_WALL)
            || Contrast::new(influence, Some(window), Split::EarlyMinusLate)
                .is_some_and(|drift| drift.test.is_significant(windows))
    };
    let all = pool.runs.iter().flat_map(|run| run.clone().enumerate());
    all.filter(is_troubled).map(|(index, _)| index).collect()
}

fn starts_disagree_in_a_window(influence: &Influence) -> Option<Warning> {
    let windows = influence.pool.windows.len();
    [Split::HotMinusCold, Split::MixedMinusHomogeneous].into_iter().find_map(|split| {
        (0..windows)
            .filter_map(|window| Contrast::new(influence, Some(window), split))
            .find(|contrast| contrast.test.is_significant(windows))
            .map(|contrast| starts_disagree(COUPLING, split, contrast))
    })
}

fn compare_estimators(records: &[&Record], force: &Influence) -> Result<Option<Agreement>> {
    if force.pool.estimator != Estimator::Force
        || records.iter().any(|record| record.measured_rounds() == 0)
    {
        return Ok(None);
    }
    let pool = Pool::new(records, Estimator::MeanShift)?;
    let shift = Influence::new(&pool, &force.response);
    let pairs = force.blocks(None).concat().into_iter().zip(shift.blocks(None).concat());
    let differences: Vec<f64> = pairs.map(|(force, shift)| force - shift).collect();
    Ok(Agreement::new(force.value() - shift.value(), shift.error_of(&differences)))
}

/// Whether walkers do trade windows, but none has come from one end of the range to the other and back.
fn exchanges_in_vain(records: &[&Record]) -> bool {
    let repeats = || records.iter().flat_map(|record| &record.repeats);
    repeats().flat_map(|repeat| &repeat.swaps).any(|[_, accepted]| *accepted > 0)
        && repeats().map(|repeat| repeat.crossings).sum::<u64>() < 2
}

fn not_converged(mut windows: Vec<usize>) -> Option<Warning> {
    windows.sort_unstable();
    windows.dedup();
    (!windows.is_empty()).then_some(Warning::NotConverged { windows })
}
