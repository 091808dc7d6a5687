//! The checks on one result: its autocorrelation time, its starts, and its independent runs.
//!
//! Runs that scatter more than their errors allow widen the common error by `sqrt(chi^2 / (n - 1))`.

use llr_core::LogDensity;
use serde::Serialize;

use super::Agreement;
use super::contrast::{Contrast, Split};
use crate::Warning;
use crate::reconstruct::{Influence, Pool};
use crate::statistics::{FALSE_ALARMS, chi2_p_value};

/// The checks on one result.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Watch {
    /// Its integrated autocorrelation time in rounds, or an upper bound where that is shorter than
    /// a bin.
    pub autocorrelation_rounds: Option<f64>,
    /// Repeats that began hot against those that began cold.
    pub hot_minus_cold: Option<Agreement>,
    /// Repeats that began half ordered against all others.
    pub mixed_minus_homogeneous: Option<Agreement>,
    /// Of several runs: their scatter over their errors, `sqrt(chi2_red)`. Above 1, it is part of
    /// the result's error.
    pub scatter_of_runs: Option<f64>,
    /// What a bootstrap over blocks must widen this result's error by.
    #[serde(skip)]
    pub(crate) inflation: f64,
}

/// The name of `beta_c`, or of what stands for it, in warnings.
pub(super) const COUPLING: &str = "beta_c";

/// `runs` holds a pool for each run if there are several, and `density` is that of all together.
pub(super) fn watch(
    quantity: &'static str,
    together: &Influence,
    runs: &[Pool],
    density: &LogDensity,
    warnings: &mut Vec<Warning>,
) -> Watch {
    let apart: Vec<Influence> =
        runs.iter().map(|pool| Influence::new(pool, &together.response)).collect();
    let each = if apart.is_empty() { std::slice::from_ref(together) } else { &apart };
    let mut starts = |split: Split| {
        let contrast =
            Contrast::pooled(each.iter().filter_map(|run| Contrast::new(run, None, split)))?;
        let is_significant = contrast.test.is_significant(1);
        warnings.extend(is_significant.then(|| starts_disagree(quantity, split, contrast)));
        Agreement::new(contrast.difference, contrast.error())
    };
    let (hot_minus_cold, mixed_minus_homogeneous) =
        (starts(Split::HotMinusCold), starts(Split::MixedMinusHomogeneous));

    let scatter_of_runs = chi2_of_runs(&apart, density).map(|(chi2, freedom)| {
        let scatter = (chi2 / freedom).sqrt();
        let is_significant = chi2_p_value(chi2, freedom) < FALSE_ALARMS;
        warnings.extend(is_significant.then_some(Warning::RunsDisagree { quantity, scatter }));
        scatter
    });
    let in_rounds = |run: &Influence| Some(run.memory.tau? * run.pool.bin_rounds as f64);
    Watch {
        // Each run gives an upper bound, and the finest bins the best.
        autocorrelation_rounds: each
            .iter()
            .min_by_key(|run| run.pool.bin_rounds)
            .and_then(in_rounds),
        hot_minus_cold,
        mixed_minus_homogeneous,
        scatter_of_runs,
        inflation: together.memory.inflation()
            * scatter_of_runs.map_or(1.0, |scatter| scatter.max(1.0)),
    }
}

pub(super) fn starts_disagree(quantity: &'static str, split: Split, contrast: Contrast) -> Warning {
    let (pull, mixed) = (contrast.test.pull, split == Split::MixedMinusHomogeneous);
    match (quantity, mixed) {
        (COUPLING, false) => Warning::StartsDisagree { pull },
        _ => Warning::StartsDisagreeOn { quantity, mixed, pull },
    }
}

/// `chi^2` and its degrees of freedom. Each run is held against all, over its own range.
fn chi2_of_runs(runs: &[Influence], together: &LogDensity) -> Option<(f64, f64)> {
    let deviations: Vec<(f64, f64)> = runs
        .iter()
        .map(|run| (run.value() - run.response.value(together), run.error(None).powi(-2)))
        .filter(|(_, weight)| weight.is_normal())
        .collect();
    let weights: f64 = deviations.iter().map(|(_, weight)| weight).sum();
    let mean = deviations.iter().map(|(deviation, w)| deviation * w).sum::<f64>() / weights;
    let chi2 = deviations.iter().map(|(deviation, w)| w * (deviation - mean).powi(2)).sum();
    (deviations.len() > 1).then_some((chi2, deviations.len() as f64 - 1.0))
}
