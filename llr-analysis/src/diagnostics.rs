//! Checks that a run has converged and that its errors can be trusted. Each statistical test
//! raises a false alarm in about one run of 2000.

use llr_core::{Record, Repeat, Start};
use serde::Serialize;

use crate::reconstruct::{Influence, Pool};
use crate::statistics::{TTest, mean};
use crate::{Estimate, Estimator, Result, Warning};

/// A mean position beyond this, with -1 and 1 at the walls, starves one side of the window.
const PRESSED_TO_WALL: f64 = 0.6;

/// Two determinations of `beta_c` (or, without a peak, of the mean of `-a`) that should agree.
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

/// The checks on the input of a [`DensityOfStates`](crate::DensityOfStates).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostics {
    /// The estimator that was used; never [`Estimator::Auto`].
    pub estimator: Estimator,
    /// The integrated autocorrelation time of `beta_c` in rounds, or an upper bound where it is
    /// shorter than a bin.
    pub autocorrelation_rounds: Option<f64>,
    /// The force estimator against the mean shift.
    pub force_minus_mean_shift: Option<Agreement>,
    /// Repeats that began hot against those that began cold.
    pub hot_minus_cold: Option<Agreement>,
    pub(crate) warnings: Vec<Warning>,
}

impl Diagnostics {
    pub(crate) fn of_table(warning: Option<Warning>) -> Self {
        Self {
            estimator: Estimator::Plain,
            autocorrelation_rounds: None,
            force_minus_mean_shift: None,
            hot_minus_cold: None,
            warnings: warning.into_iter().collect(),
        }
    }

    pub(crate) fn of_bins(records: &[&Record], influence: &Influence) -> Result<Self> {
        let pool = influence.pool;
        let mut warnings = Vec::new();
        warnings.extend(
            influence.shortage().map(|independent| Warning::BlocksTooShort { independent }),
        );

        let windows = 0..pool.windows.len();
        let pressed = |window: usize| {
            pool.totals[window].position().is_some_and(|(x, _)| x.abs() > PRESSED_TO_WALL)
        };
        let drifts = |window: usize| {
            let test = compare(influence, Some(window), |_, block, blocks| 2 * block < blocks);
            test.is_some_and(|(test, _)| test.is_significant(windows.len()))
        };
        let index_in_run =
            |window: usize| pool.runs.iter().find_map(|run| run.clone().position(|w| w == window));
        let troubled = windows.clone().filter(|&window| pressed(window) || drifts(window));
        warnings.extend(not_converged(troubled.filter_map(index_in_run).collect()));

        let starts =
            |window: Option<usize>| compare(influence, window, |start, _, _| start == Start::Hot);
        let overall = starts(None);
        let by_window = windows.clone().filter_map(|window| starts(Some(window)));
        let tests = overall
            .iter()
            .map(|&(test, _)| (test, 1))
            .chain(by_window.map(|(test, _)| (test, windows.len())));
        warnings.extend(starts_disagree(tests));

        let force_minus_mean_shift = compare_estimators(records, influence)?;
        let disagreement =
            force_minus_mean_shift.as_ref().filter(|agreement| agreement.pull.abs() > 4.0);
        warnings.extend(
            disagreement.map(|agreement| Warning::EstimatorsDisagree { pull: agreement.pull }),
        );

        let bin_rounds = records.iter().map(|record| record.bin_rounds).max().unwrap_or(1);
        Ok(Self {
            estimator: pool.estimator,
            autocorrelation_rounds: influence.tau.map(|tau| tau * bin_rounds as f64),
            force_minus_mean_shift,
            hot_minus_cold: overall
                .and_then(|(test, difference)| Agreement::new(difference, difference / test.pull)),
            warnings,
        })
    }
}

/// Splits the blocks in two by `in_first(start, block, blocks)`, and tests whether both parts give
/// the same answer. Also returns the difference.
fn compare(
    influence: &Influence,
    window: Option<usize>,
    in_first: impl Fn(Start, usize, usize) -> bool,
) -> Option<(TTest, f64)> {
    let mut parts: [Vec<f64>; 2] = Default::default();
    for (chain, blocks) in influence.pool.chains.iter().zip(influence.blocks(window)) {
        for (block, &shift) in blocks.iter().enumerate() {
            parts[usize::from(!in_first(chain.start, block, blocks.len()))].push(shift);
        }
    }
    let mut test = TTest::between(&parts[0], &parts[1])?;
    test.pull /= influence.inflation();
    Some((test, (mean(&parts[0]) - mean(&parts[1])) * (parts[0].len() + parts[1].len()) as f64))
}

fn compare_estimators(records: &[&Record], force: &Influence) -> Result<Option<Agreement>> {
    if force.pool.estimator != Estimator::Force
        || records.iter().any(|record| record.measured_rounds() == 0)
    {
        return Ok(None);
    }
    let pool = Pool::new(records, Estimator::MeanShift)?;
    let shift = force.on(&pool);
    let pairs = force.blocks(None).concat().into_iter().zip(shift.blocks(None).concat());
    let differences: Vec<f64> = pairs.map(|(force, shift)| force - shift).collect();
    Ok(Agreement::new(force.answer() - shift.answer(), shift.error_of(&differences)))
}

/// The checks for runs that end with Robbins-Monro, which all have the same windows.
pub(crate) fn of_iterates(records: &[&Record]) -> Vec<Warning> {
    let repeats = || records.iter().flat_map(|record| &record.repeats);
    let windows = records[0].plan.windows.len();
    let drifts = |window: &usize| {
        let change = |repeat: &Repeat| {
            Some(
                repeat.slopes[*window] - repeat.history.get(repeat.history.len() * 2 / 3)?[*window],
            )
        };
        let changes: Vec<f64> = repeats().filter_map(change).collect();
        TTest::against_zero(&changes).is_some_and(|test| test.is_significant(windows))
    };
    let mean_slopes = |start: Start| -> Vec<f64> {
        repeats()
            .filter(|repeat| repeat.start == start)
            .map(|repeat| -mean(&repeat.slopes))
            .collect()
    };
    let starts = TTest::between(&mean_slopes(Start::Hot), &mean_slopes(Start::Cold));
    let drifting = not_converged((0..windows).filter(drifts).collect());
    drifting.into_iter().chain(starts_disagree(starts.into_iter().map(|test| (test, 1)))).collect()
}

fn not_converged(mut windows: Vec<usize>) -> Option<Warning> {
    windows.sort_unstable();
    windows.dedup();
    (!windows.is_empty()).then_some(Warning::NotConverged { windows })
}

/// Takes tests, each with the number of trials that it is one of.
fn starts_disagree(mut tests: impl Iterator<Item = (TTest, usize)>) -> Option<Warning> {
    let (test, _) = tests.find(|&(test, trials)| test.is_significant(trials))?;
    Some(Warning::StartsDisagree { pull: test.pull })
}
