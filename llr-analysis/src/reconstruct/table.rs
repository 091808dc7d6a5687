//! Resamples of a table of slopes: over its repeats, or within its errors.

use llr_core::Random;
use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;

use super::{RESAMPLES, Sample, bootstrap_weights, cell_count};
use crate::{DensityOfStates, Diagnostics, Result, SlopeTable, Warning};

const FEW_REPEATS: usize = 5;

pub(crate) fn from_table(table: &SlopeTable, size: f64) -> Result<DensityOfStates> {
    let (repeats, windows) = (table.repeats(), table.energies().len());
    let weighted_mean = |weights: &[f64]| -> Vec<f64> {
        let sum =
            |window: usize| repeats.iter().zip(weights).map(|(a, w)| a[window] * w).sum::<f64>();
        (0..windows).map(|window| sum(window) / repeats.len() as f64).collect()
    };
    let slopes = weighted_mean(&vec![1.0; repeats.len()]);
    let noise = table
        .errors()
        .map_or_else(|| vec![roughness(table.energies(), &slopes); windows], Vec::from);
    let draw = |random: &mut Random| -> Vec<f64> {
        if repeats.len() > 1 {
            return weighted_mean(&bootstrap_weights(repeats.len(), 1.0, random));
        }
        slopes
            .iter()
            .zip(&noise)
            .map(|(a, noise)| a + noise * random.sample::<f64, _>(StandardNormal))
            .collect()
    };
    let sample = |slopes: &[f64]| -> Result<Sample> {
        Ok(Sample { density: table.integrate(slopes, cell_count(windows))?, profiles: Vec::new() })
    };
    let resample = |index: usize| sample(&draw(&mut llr_core::seeded(index as u64)));
    let resamples: Result<Vec<Sample>> = (0..RESAMPLES).into_par_iter().map(resample).collect();

    let has_errors = repeats.len() > 1 || table.errors().is_some();
    let warning = match repeats.len() {
        _ if !has_errors => Some(Warning::NoErrors),
        repeats @ 2..FEW_REPEATS => Some(Warning::FewRepeats { repeats }),
        _ => None,
    };
    let diagnostics = Diagnostics::of_table(warning);
    let (central, observables) = (sample(&slopes)?, Vec::new());
    Ok(DensityOfStates {
        size,
        central,
        resamples: resamples?,
        has_errors,
        observables,
        diagnostics,
    })
}

/// The scatter of the slopes about a smooth curve, from fourth divided differences, in which any
/// cubic cancels.
fn roughness(energies: &[f64], slopes: &[f64]) -> f64 {
    let square = |(e, a): (&[f64], &[f64])| {
        let span = e[4] - e[0];
        let weight = |i: usize| {
            1.0 / (0..5).filter(|&j| j != i).map(|j| (e[i] - e[j]) / span).product::<f64>()
        };
        let difference: f64 = (0..5).map(|i| weight(i) * a[i]).sum();
        difference.powi(2) / (0..5).map(|i| weight(i).powi(2)).sum::<f64>()
    };
    let squares: Vec<f64> = energies.windows(5).zip(slopes.windows(5)).map(square).collect();
    (squares.iter().sum::<f64>() / squares.len().max(1) as f64).sqrt()
}
