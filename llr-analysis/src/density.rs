use llr_core::{LogDensity, Observable, Record, Window};
use rayon::prelude::*;

use crate::diagnostics::Diagnostics;
use crate::reconstruct::{self, Sample};
use crate::statistics::variance;
use crate::{Error, Estimate, Estimator, Result, SlopeTable, Warning};

/// A density of states with its 400 bootstrap resamples, from which all physics follows.
///
/// The resamples have a fixed seed, so the same data always give the same errors.
pub struct DensityOfStates {
    pub(crate) size: f64,
    pub(crate) central: Sample,
    pub(crate) resamples: Vec<Sample>,
    /// Without errors in the input, the resamples only mimic the table's roughness. They then
    /// decide whether a peak is noise, but give no error bar.
    pub(crate) has_errors: bool,
    pub(crate) observables: Vec<Observable>,
    pub(crate) diagnostics: Diagnostics,
}

impl DensityOfStates {
    /// Combines one or more independent runs of one model. Their windows may differ.
    /// Energies in results are divided by `size`.
    pub fn from_records(records: &[&Record], estimator: Estimator, size: f64) -> Result<Self> {
        reconstruct::from_records(records, estimator, checked_size(size)?)
    }

    /// From slopes that any code may have found. Energies in results are divided by `size`.
    pub fn from_table(table: &SlopeTable, size: f64) -> Result<Self> {
        reconstruct::from_table(table, checked_size(size)?)
    }

    /// `ln rho` from all the data.
    pub fn log_density(&self) -> &LogDensity {
        &self.central.density
    }

    /// The energies covered, not divided by the size.
    pub fn range(&self) -> Window {
        self.central.density.range()
    }

    /// What energies are divided by.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// The checks made on the input.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// What the checks found wrong.
    pub fn warnings(&self) -> &[Warning] {
        &self.diagnostics.warnings
    }

    /// Any function of the density of states, with its bootstrap error.
    /// `None` if the function has no finite value on the whole data.
    pub fn estimate(
        &self,
        function: impl Fn(&LogDensity) -> Option<f64> + Sync,
    ) -> Option<Estimate> {
        self.estimates(|sample| Some([function(&sample.density)?])).map(|[estimate]| estimate)
    }

    pub(crate) fn estimates<const N: usize>(
        &self,
        function: impl Fn(&Sample) -> Option<[f64; N]> + Sync,
    ) -> Option<[Estimate; N]> {
        self.estimate_list(|sample| function(sample).map(Vec::from))?.try_into().ok()
    }

    /// Like [`estimates`](Self::estimates), for a number of values known only at run time.
    pub(crate) fn estimate_list(
        &self,
        function: impl Fn(&Sample) -> Option<Vec<f64>> + Sync,
    ) -> Option<Vec<Estimate>> {
        let central =
            function(&self.central).filter(|values| values.iter().all(|x| x.is_finite()))?;
        let resamples = if self.has_errors { &self.resamples[..] } else { &[] };
        let resampled: Vec<Option<Vec<f64>>> = resamples.par_iter().map(&function).collect();
        let column = |index: usize| -> Vec<f64> {
            resampled.iter().map(|values| values.as_ref().map_or(f64::NAN, |v| v[index])).collect()
        };
        Some(
            central
                .iter()
                .enumerate()
                .map(|(i, &value)| Estimate::from_resamples(value, column(i)))
                .collect(),
        )
    }

    /// Whether `function` exceeds zero by more than `sigmas` times its noise.
    pub(crate) fn stands_out(
        &self,
        sigmas: f64,
        function: impl Fn(&LogDensity) -> f64 + Sync,
    ) -> bool {
        let values: Vec<f64> =
            self.resamples.par_iter().map(|sample| function(&sample.density)).collect();
        function(&self.central.density) > sigmas * variance(&values).sqrt()
    }
}

fn checked_size(size: f64) -> Result<f64> {
    match size.is_normal() && size > 0.0 {
        true => Ok(size),
        false => Err(Error::Data(format!("the size is {size}: it must be a positive number"))),
    }
}
