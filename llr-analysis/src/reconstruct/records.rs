//! The block bootstrap over the records of simulations. A resample draws `N` of a run's `N` blocks,
//! block `b` a number `n_b` of times, and gives it the weight
//!
//! ```text
//! w_b = 1 + (n_b - 1) sqrt(N / (N - 1)).
//! ```
//!
//! Its distance from the central result is then widened, as docs/method.md says under "Errors".

use llr_core::{Record, Stage, Tally};
use rayon::prelude::*;

use super::profiles::Profiler;
use super::{Estimator, Pool, RESAMPLES, Sample, Watched, bootstrap_weights, from_table};
use crate::{DensityOfStates, Diagnostics, Error, Result, SlopeTable, Warning, diagnostics};

/// An error from 40 blocks is itself uncertain by a ninth, so a run that stops when it first falls
/// below a target stops on a low one. This is the measured ratio of the true error to that one.
pub(crate) const TARGET_STOP_FACTOR: f64 = 1.04;

pub(crate) fn from_records(
    records: &[&Record],
    estimator: Estimator,
    size: f64,
) -> Result<DensityOfStates> {
    check(records)?;
    let estimator = estimator.suited_to(records[0].levels)?;
    let measured = records.iter().all(|record| record.measured_rounds() > 0);
    let warming_up = records.iter().any(|record| record.stage() != Stage::Measuring);
    // The force, alone among the estimators, does not need the slope to stand still.
    let has_force =
        || records.iter().flat_map(|record| record.totals()).all(|t| !t.force.sums.is_empty());
    let mut density = match estimator {
        _ if measured => from_bins(records, estimator, size)?,
        // The iterates know nothing of single levels.
        Estimator::Visits => return Err(Error::TooEarly),
        Estimator::Force | Estimator::Auto if warming_up && has_force() => {
            from_bins(records, Estimator::Force, size)?
        }
        _ if records.iter().any(|record| record.stage() == Stage::NewtonRaphson) => {
            return Err(Error::TooEarly);
        }
        Estimator::Force => from_bins(records, estimator, size)?,
        _ => from_iterates(records, size)?,
    };
    if warming_up {
        density.diagnostics.warnings.insert(0, Warning::WarmUpUnfinished);
    }
    Ok(density)
}

fn check(records: &[&Record]) -> Result<()> {
    if records.is_empty() {
        return Err(Error::Data("there are no runs to analyse".into()));
    }
    for (index, record) in records.iter().enumerate() {
        record.validate()?;
        if record.levels != records[0].levels {
            return Err(Error::Data(
                "the runs differ in their energy levels, so they are not of one model and lattice"
                    .into(),
            ));
        }
        let seed = record.plan.seed;
        if records[..index].iter().any(|other| other.plan.seed == seed) {
            return Err(Error::Data(format!(
                "two runs share the seed {seed}, so they are not independent: give each run its own seed"
            )));
        }
    }
    Ok(())
}

/// The paper's analysis: the last Robbins-Monro iterates, with errors from the repeats.
fn from_iterates(records: &[&Record], size: f64) -> Result<DensityOfStates> {
    let windows = &records[0].plan.windows;
    if records.iter().any(|record| record.plan.windows != *windows) {
        return Err(Error::Data(
            "runs that have not measured at fixed slopes combine only if their windows are the same: \
             finish them, or give them one range and window count"
                .into(),
        ));
    }
    let repeats =
        records.iter().flat_map(|record| &record.repeats).map(|repeat| repeat.slopes.clone());
    let centres = windows.iter().map(|window| window.centre()).collect();
    let mut density = from_table(&SlopeTable::new(centres, repeats.collect())?.stepwise(), size)?;
    density.diagnostics.warnings.extend(diagnostics::of_iterates(records));
    Ok(density)
}

fn from_bins(records: &[&Record], estimator: Estimator, size: f64) -> Result<DensityOfStates> {
    if records.iter().any(|record| record.repeats[0].bins.is_empty()) {
        return Err(Error::TooEarly);
    }
    let pool = Pool::new(records, estimator)?;
    let bootstrap = Bootstrap::new(&pool, records)?;
    let central = bootstrap.sample(&pool.totals)?;
    let mut diagnostics = Diagnostics::of_bins(records, &Watched::new(&pool, size))?;
    let (inflation, order) = (diagnostics.beta_c.inflation, bootstrap.profiler.slowest_order());
    let of_profiles = order.as_ref().map_or(inflation, |order| order.inflation().max(inflation));
    if !diagnostics.has_too_short_blocks() {
        let shortage = order.and_then(|order| order.shortage());
        diagnostics
            .warnings
            .extend(shortage.map(|independent| Warning::BlocksTooShort { independent }));
    }
    let resample =
        |index: usize| bootstrap.resample(index)?.stretched(&central, inflation, of_profiles);
    let resamples: Result<Vec<Sample>> = (0..RESAMPLES).into_par_iter().map(resample).collect();
    let has_errors = bootstrap.blocks.iter().all(|blocks| blocks.len() > 1);
    diagnostics.warnings.extend((!has_errors).then_some(Warning::NoErrors));
    let observables = bootstrap.profiler.observables;
    Ok(DensityOfStates {
        size,
        central,
        resamples: resamples?,
        has_errors,
        spectrum: pool.spectrum.clone(),
        table_without_errors: None,
        observables,
        diagnostics,
    })
}

struct Bootstrap<'a> {
    pool: &'a Pool<'a>,
    /// By run, block and window.
    blocks: Vec<Vec<Vec<Tally>>>,
    /// By run: what its stop has cost its error, as a factor that makes up for it.
    stop_factors: Vec<f64>,
    profiler: Profiler<'a>,
}

impl<'a> Bootstrap<'a> {
    fn new(pool: &'a Pool<'a>, records: &[&Record]) -> Result<Self> {
        let mut blocks = vec![Vec::new(); records.len()];
        for chain in &pool.chains {
            blocks[chain.run].extend(chain.blocks.iter().map(|block| {
                let mut sums = vec![Tally::default(); pool.runs[chain.run].len()];
                chain.bins[block.clone()].iter().for_each(|bin| add(&mut sums, bin, 1.0));
                sums
            }));
        }
        let stop_factors = (records.iter())
            .map(|record| if record.stopped_at_target { TARGET_STOP_FACTOR } else { 1.0 })
            .collect();
        Ok(Self { pool, blocks, stop_factors, profiler: Profiler::new(pool, records)? })
    }

    fn resample(&self, index: usize) -> Result<Sample> {
        let random = &mut llr_core::seeded(index as u64);
        let mut totals = vec![Tally::default(); self.pool.windows.len()];
        for ((windows, blocks), stop_factor) in
            self.pool.runs.iter().zip(&self.blocks).zip(&self.stop_factors)
        {
            for (block, weight) in
                blocks.iter().zip(bootstrap_weights(blocks.len(), *stop_factor, random))
            {
                add(&mut totals[windows.clone()], block, weight);
            }
        }
        self.sample(&totals)
    }

    fn sample(&self, totals: &[Tally]) -> Result<Sample> {
        let (density, profiles) =
            (self.pool.solution.density(totals)?, self.profiler.profiles(totals)?);
        Ok(Sample::new(density, profiles))
    }
}

fn add(sums: &mut [Tally], tallies: &[Tally], weight: f64) {
    sums.iter_mut().zip(tallies).for_each(|(sum, tally)| sum.add(tally, weight));
}
