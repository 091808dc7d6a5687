//! Loads the records, and makes the fits that several tables and figures share.

use std::fmt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result};
use llr_analysis::fit::{self, Point, VolumeFit};
use llr_analysis::{DensityOfStates, Estimate, Extremum};
use llr_cli::Results;

use super::runs::Check;
use super::scope::Scope;
use super::widths::WidthStudy;

/// The paper fits the peak positions from here on.
const SMALLEST_WITH_PEAKS: usize = 12;

pub struct Run {
    pub name: String,
    pub length: usize,
    pub results: Results,
    pub density: DensityOfStates,
    pub peak: Extremum,
}

pub struct Data {
    pub scope: Scope,
    /// By rising length, all runs of a lattice together.
    pub sizes: Vec<Rc<Run>>,
    /// The same runs, one for each run file.
    pub separate: Vec<Rc<Run>>,
    pub widths: Vec<WidthStudy>,
    pub history: Results,
    /// Of the lattice that the scope names.
    pub check: Check,
    pub beta_c_fits: Vec<VolumeFit>,
    pub variance_fits: Vec<VolumeFit>,
    /// Those of the runs' own checks.
    pub warnings: Vec<String>,
}

#[derive(Debug)]
struct NoPeak(String);

impl fmt::Display for NoPeak {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "the run {} shows no significant peak: extend it", self.0)
    }
}

pub fn point(x: f64, y: &Estimate) -> Point {
    Point { x, y: y.value, error: y.error.unwrap_or(f64::NAN) }
}

pub fn same_lattice(one: &Rc<Run>, other: &Rc<Run>) -> bool {
    one.length == other.length
}

impl Run {
    fn load(records: &Path, names: &[&str]) -> Result<Self> {
        let folders: Vec<PathBuf> = names.iter().map(|name| records.join(name)).collect();
        let (name, results) = (names.join(" with "), Results::load_all(&folders)?);
        let (length, density) = (results.lattice().extents()[0], results.density(None)?);
        let peak = density.variance_peak().with_context(|| NoPeak(name.clone()))?;
        Ok(Self { name, length, results, density, peak })
    }

    fn warnings(&self) -> impl Iterator<Item = String> {
        let warnings = self.density.warnings().iter().chain(&self.peak.clipped);
        warnings.map(|warning| format!("{}: {warning}", self.name))
    }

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
    pub fn load(records: &Path, scope: Scope) -> Result<Self> {
        let names: Vec<String> = scope.runs()?.into_iter().map(|(name, _)| name).collect();
        let load = |start: &str| -> Vec<Result<Run>> {
            let chosen = names.iter().filter(|name| name.starts_with(start));
            chosen.map(|name| Run::load(records, &[name])).collect()
        };
        let separate: Vec<Rc<Run>> =
            load("size-").into_iter().map(|run| run.map(Rc::new)).collect::<Result<_>>()?;
        let together = |runs: &[Rc<Run>]| match runs {
            [only] => Ok(Rc::clone(only)),
            _ => {
                let names: Vec<&str> = runs.iter().map(|run| run.name.as_str()).collect();
                Run::load(records, &names).map(Rc::new)
            }
        };
        let sizes: Vec<Rc<Run>> =
            separate.chunk_by(same_lattice).map(together).collect::<Result<_>>()?;
        let mut warnings: Vec<String> = sizes.iter().flat_map(|run| run.warnings()).collect();
        let mut widths = Vec::new();
        for main in &sizes {
            let mut runs = Vec::new();
            for run in load(&format!("width-{}-", main.length)) {
                match run {
                    // In the widest windows noise can hide the peak; the other widths still stand.
                    Err(error) if error.is::<NoPeak>() => warnings.push(error.to_string()),
                    run => runs.push(run?),
                }
            }
            warnings.extend(runs.iter().flat_map(Run::warnings));
            if !runs.is_empty() {
                widths.push(WidthStudy::new(main, &runs)?);
            }
        }
        let checked = records.join(format!("size-{}", scope.checked_length()));
        let check = Check::load(&checked)?
            .with_context(|| format!("{} holds no multicanonical check", checked.display()))?;
        let history = Results::load(&records.join("history-20"))?;
        let in_volume = |value: fn(&Extremum) -> &Estimate| {
            let points: Vec<(Point, f64)> = sizes
                .iter()
                .map(|run| (point(run.length as f64, value(&run.peak)), run.volume()))
                .collect();
            fit::in_inverse_volume(&points, None, None)
        };
        let (beta_c_fits, variance_fits) =
            (in_volume(|peak| &peak.beta)?, in_volume(|peak| &peak.value)?);
        Ok(Self {
            scope,
            sizes,
            separate,
            widths,
            history,
            check,
            beta_c_fits,
            variance_fits,
            warnings,
        })
    }

    /// The first run of each lattice, whose settings aim at `beta_c`.
    pub fn main_runs(&self) -> impl Iterator<Item = &Run> {
        self.separate.chunk_by(same_lattice).map(|runs| runs[0].as_ref())
    }

    /// The run that has the multicanonical check.
    pub fn checked(&self) -> Result<&Run> {
        let length = self.scope.checked_length();
        let run = self.sizes.iter().find(|run| run.length == length);
        run.map(Rc::as_ref).with_context(|| format!("there is no run size-{length}"))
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
}
