//! Resamples of a table of slopes or of `ln g`: over its repeats, or within its errors.

use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;

use super::{RESAMPLES, Sample, bootstrap_weights};
use crate::spectrum::Spectrum;
use crate::{DensityOfStates, Diagnostics, Result, SlopeTable, Warning};

const FEW_REPEATS: usize = 5;

pub(crate) fn from_table(table: &SlopeTable, size: f64) -> Result<DensityOfStates> {
    let levels = table.levels();
    let columns = levels.map_or(&table.slopes, |levels| &levels.ln_g);
    let sample = |values: &[f64]| -> Result<Sample> {
        let density =
            levels.map_or_else(|| table.integrate(values), |levels| levels.density(values));
        Ok(Sample::new(density?, Vec::new()))
    };
    let repeats = &columns.repeats;
    let weighted_mean = |weights: &[f64]| -> Vec<f64> {
        let sum = |row: usize| repeats.iter().zip(weights).map(|(y, w)| y[row] * w).sum::<f64>();
        (0..columns.energies.len()).map(|row| sum(row) / repeats.len() as f64).collect()
    };
    let resample = |index: usize| {
        let random = &mut llr_core::seeded(index as u64);
        let Some(errors) = &columns.errors else {
            return sample(&weighted_mean(&bootstrap_weights(repeats.len(), 1.0, random)));
        };
        let noisy = |(y, error): (&f64, &f64)| y + error * random.sample::<f64, _>(StandardNormal);
        sample(&repeats[0].iter().zip(errors).map(noisy).collect::<Vec<f64>>())
    };

    let has_errors = repeats.len() > 1 || columns.errors.is_some();
    let count = if has_errors { RESAMPLES } else { 0 };
    let resamples: Result<Vec<Sample>> = (0..count).into_par_iter().map(resample).collect();
    let warning = match repeats.len() {
        _ if !has_errors => Some(Warning::NoErrors),
        repeats @ 2..FEW_REPEATS => Some(Warning::FewRepeats { repeats }),
        _ => None,
    };
    let central = sample(&weighted_mean(&vec![1.0; repeats.len()]))?;
    let spectrum = levels.map_or(Spectrum::Continuous, |levels| {
        Spectrum::levels(&central.density, levels.grid.occupied(), levels.true_ends)
    });
    Ok(DensityOfStates {
        size,
        spectrum,
        central,
        resamples: resamples?,
        has_errors,
        table_without_errors: (!has_errors).then(|| table.clone()),
        observables: Vec::new(),
        diagnostics: Diagnostics::of_table(warning),
    })
}
