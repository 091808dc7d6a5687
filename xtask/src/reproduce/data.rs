//! Loads the records, and makes the fits that several tables and figures share.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use llr_analysis::fit::{self, Fit, Point, VolumeFit};
use llr_analysis::verify::Verification;
use llr_analysis::{DensityOfStates, Estimate, Extremum};
use llr_cli::Results;

use super::fresh::run_names;

/// The paper fits the peak positions from here on.
const SMALLEST_WITH_PEAKS: usize = 12;

pub struct Run {
    pub length: usize,
    pub results: Results,
    pub density: DensityOfStates,
    pub peak: Extremum,
}

pub struct Data {
    /// By rising length.
    pub sizes: Vec<Run>,
    /// By length, the runs of the width study.
    pub widths: BTreeMap<usize, Vec<Run>>,
    pub history: Option<Results>,
    /// The length of the lattice, the verification, and its CPU seconds.
    pub verified: Option<(usize, Verification, f64)>,
    pub beta_c_fits: Vec<VolumeFit>,
    pub variance_fits: Vec<VolumeFit>,
    pub warnings: Vec<String>,
}

pub fn point(x: f64, y: &Estimate) -> Point {
    Point { x, y: y.value, error: y.error.unwrap_or(f64::NAN) }
}

impl Run {
    pub fn volume(&self) -> f64 {
        self.results.lattice().sites() as f64
    }

    /// The squared error of `beta_c` times the CPU seconds. An error from 40 blocks is itself
    /// uncertain by a ninth.
    pub fn cost(&self) -> Estimate {
        let cost = self.peak.beta.error.unwrap_or(f64::NAN).powi(2) * self.results.cpu_seconds();
        Estimate::new(cost, Some(cost * (2.0_f64 / 39.0).sqrt()))
    }
}

impl Data {
    pub fn load(folder: &Path) -> Result<Self> {
        let (mut sizes, mut widths, mut history, mut verified) =
            (Vec::new(), BTreeMap::<usize, Vec<Run>>::new(), None, None);
        let (names, missing): (Vec<String>, Vec<String>) =
            run_names()?.into_iter().partition(|name| folder.join(name).exists());
        let mut warnings = Vec::new();
        for name in names {
            let results = Results::load(&folder.join(&name))?;
            if name.starts_with("history") {
                history = Some(results);
                continue;
            }
            let (length, density) = (results.lattice().extents()[0], results.density(None)?);
            let peak =
                density.variance_peak().with_context(|| format!("the run {name} shows no peak"))?;
            warnings.extend(
                density
                    .warnings()
                    .iter()
                    .chain(&peak.clipped)
                    .map(|warning| format!("{name}: {warning}")),
            );
            if let Ok(text) = std::fs::read_to_string(folder.join(&name).join("verification.json"))
            {
                let stored: serde_json::Value = serde_json::from_str(&text)?;
                verified = Some((
                    length,
                    serde_json::from_str(&text)?,
                    stored["cpu_seconds"].as_f64().unwrap_or(f64::NAN),
                ));
            }
            let run = Run { length, results, density, peak };
            if name.starts_with("size") {
                sizes.push(run)
            } else {
                widths.entry(length).or_default().push(run)
            }
        }
        warnings.extend(
            (!missing.is_empty())
                .then(|| format!("these runs have no records: {}", missing.join(", "))),
        );
        if !matches!(verified, Some((12, ..))) {
            warnings.push("there is no record of the multicanonical check at L = 12".into());
        }
        let in_volume = |value: fn(&Extremum) -> &Estimate| {
            let points: Vec<(Point, f64)> = sizes
                .iter()
                .map(|run: &Run| (point(run.length as f64, value(&run.peak)), run.volume()))
                .collect();
            fit::in_inverse_volume(&points, None, None)
        };
        let (beta_c_fits, variance_fits) =
            (in_volume(|peak| &peak.beta)?, in_volume(|peak| &peak.value)?);
        Ok(Self { sizes, widths, history, verified, beta_c_fits, variance_fits, warnings })
    }

    pub fn size(&self, length: usize) -> Option<&Run> {
        self.sizes.iter().find(|run| run.length == length)
    }

    pub fn best_fits(&self) -> Result<[&VolumeFit; 2]> {
        Ok([
            fit::best(&self.beta_c_fits).context("no fit")?,
            fit::best(&self.variance_fits).context("no fit")?,
        ])
    }

    pub fn beta_c_infinity(&self) -> Result<Estimate> {
        Ok(self.best_fits()?[0].fit.estimate(0))
    }

    /// By length, the lower and the upper peak of `P(u)` at our infinite-volume coupling.
    pub fn peak_positions(&self) -> Result<Vec<(usize, [Estimate; 2])>> {
        let beta = self.beta_c_infinity()?.value;
        let large = self.sizes.iter().filter(|run| run.length >= SMALLEST_WITH_PEAKS);
        Ok(large.filter_map(|run| Some((run.length, run.density.peak_positions(beta)?))).collect())
    }

    /// The peak variance against `delta_E`, and its fit. The main run, which has no such bias,
    /// stands at zero.
    pub fn in_width(&self, length: usize) -> Option<(Vec<Point>, Fit)> {
        let unbiased = self.size(length).map(|run| point(0.0, &run.peak.value));
        let plain = self
            .widths
            .get(&length)?
            .iter()
            .map(|run| point(run.results.window_width(), &run.peak.value));
        let points: Vec<Point> = unbiased.into_iter().chain(plain).collect();
        fit::in_squared_width(&points).ok().map(|fit| (points, fit))
    }
}
