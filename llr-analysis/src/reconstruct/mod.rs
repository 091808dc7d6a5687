//! From records or tables to `ln rho` on a fine grid, with resamples.

mod blend;
mod histograms;
mod influence;
mod parabola;
mod pool;
mod profiles;
mod records;
mod response;
mod slopes;
mod table;
mod watched;
mod window_slope;

use std::sync::OnceLock;

use llr_core::{Levels, LogDensity};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::{Error, Result};
pub(crate) use influence::Influence;
pub(crate) use pool::{Chain, Pool};
use profiles::Profile;
pub(crate) use records::{TARGET_STOP_FACTOR, from_records};
pub(crate) use response::Response;
pub(crate) use table::from_table;
pub(crate) use watched::Watched;

pub(crate) const RESAMPLES: usize = 400;

/// How the slope is read from a window's measurements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Estimator {
    /// The most precise that the data allow: `Force`, else `MeanShift`, and `Plain` for a run
    /// without a measuring stage. For a discrete model it is `Visits`.
    #[default]
    Auto,
    /// `a = (h - g') / g`, from parabolas fitted to the model's [`Force`](llr_core::Force).
    Force,
    /// The parabola `a(E)` that reproduces the first three moments of the energy in the window.
    /// The first is the paper's mean shift; the others remove its `O(delta_E^2)` bias.
    MeanShift,
    /// The paper's: one slope for each window, and `ln rho` piecewise linear.
    Plain,
    /// `ln g` level by level, from the visits to each. It is the only one for a discrete model.
    Visits,
}

impl Estimator {
    /// The same, or `Visits` for `Auto` on levels. It is an error if it does not suit the model.
    pub(crate) fn suited_to(self, levels: Option<Levels>) -> Result<Self> {
        let problem = match (self, levels) {
            (Self::Auto | Self::Visits, Some(_)) => return Ok(Self::Visits),
            (Self::Visits, None) => "the estimator `visits` needs a model with discrete energies",
            (_, None) => return Ok(self),
            (_, Some(_)) => {
                "this model's energy is discrete, and an estimator of a smooth slope would be biased"
            }
        };
        Err(Error::Data(format!("{problem}: use the estimator `auto`")))
    }
}

/// One version of the data: all of it, or a resample.
pub(crate) struct Sample {
    pub density: LogDensity,
    /// For each observable, and for its square.
    profiles: Vec<Profile>,
    /// The search for it is most of an analysis, and several results need it.
    pub peak_coupling: OnceLock<Option<f64>>,
}

impl Sample {
    fn new(density: LogDensity, profiles: Vec<Profile>) -> Self {
        Self { density, profiles, peak_coupling: OnceLock::new() }
    }

    pub fn profile(&self, index: usize, energy: f64) -> f64 {
        self.profiles[index].at(energy)
    }

    /// The same, so many times as far from the `central` sample. To stretch the bootstrap's weights
    /// instead would make them negative, and a window's fit to them erratic.
    fn stretched(self, central: &Self, of_density: f64, of_profiles: f64) -> Result<Self> {
        let nodes = stretched(self.density.nodes(), central.density.nodes(), of_density);
        let profiles = self.profiles.into_iter().zip(&central.profiles);
        Ok(Self::new(
            LogDensity::from_nodes(self.density.range(), nodes)?,
            profiles.map(|(own, central)| own.stretched(central, of_profiles)).collect(),
        ))
    }
}

fn stretched(values: &[f64], central: &[f64], factor: f64) -> Vec<f64> {
    values
        .iter()
        .zip(central)
        .map(|(value, central)| central + factor * (value - central))
        .collect()
}

/// A number of cells that resolves each of `windows` equal windows, and ends on their edges.
pub(crate) fn cell_count(windows: usize) -> usize {
    windows * (4096 / windows).clamp(1, 16).max(512_usize.div_ceil(windows))
}

/// The weights of `count` independent units in one bootstrap resample. Their spread about 1 is
/// scaled to make the variance of a mean unbiased, and by `inflation` beyond that.
fn bootstrap_weights(count: usize, inflation: f64, random: &mut llr_core::Random) -> Vec<f64> {
    let scale = inflation * (count as f64 / (count.max(2) - 1) as f64).sqrt();
    let mut weights = vec![1.0 - scale; count];
    for _ in 0..count {
        weights[random.random_range(0..count)] += scale;
    }
    weights
}
