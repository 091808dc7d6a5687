//! One density of states with its analysis and its origin: what every command shows.

use std::path::{Path, PathBuf};

use anyhow::Result;
use llr_analysis::import::{self, Normalisation};
use llr_analysis::{DensityOfStates, Error, Estimate, Estimator, Summary};
use llr_core::{Description, Words};
use llr_lattice::Lattice;

use crate::arguments::{Energy, Import, Sign};
use crate::failure::refuse;
use crate::values::Interval;
use crate::{Results, built_in, console};

pub struct Outcome {
    /// `None` for another code's files.
    pub model: Option<Description>,
    pub lattice: Option<Lattice>,
    pub origin: Origin,
    /// `None` for a run that has not come far enough.
    pub analysis: Option<Analysis>,
    pub warnings: Vec<String>,
}

pub enum Origin {
    Runs(Results),
    Import {
        recognised: Vec<String>,
        width: Option<f64>,
    },
    /// The time ran out before there were windows.
    Pilot {
        cpu_seconds: f64,
    },
}

pub struct Analysis {
    pub density: DensityOfStates,
    pub summary: Summary,
}

impl Outcome {
    /// Run folders of one lattice, or the files of another code.
    pub fn read(
        inputs: &[PathBuf],
        import: &Import,
        estimator: Option<Estimator>,
        betas: &[f64],
    ) -> Result<Self> {
        if let Some(missing) = inputs.iter().find(|path| !exists(path)) {
            refuse!("{} does not exist", missing.display());
        }
        let (ours, theirs): (Vec<&PathBuf>, Vec<&PathBuf>) =
            inputs.iter().partition(|path| Results::are_at(path));
        match (ours.first(), theirs.first()) {
            (Some(ours), Some(theirs)) => {
                refuse!(
                    "{} holds llr results and {} does not: analyse them separately",
                    ours.display(),
                    theirs.display()
                )
            }
            (None, _) => Self::of_import(inputs, import, estimator, betas),
            (Some(path), None) => {
                let results = Results::load_all(inputs)?;
                refuse_import_flags(path, &results, import)?;
                Self::of_results(results, estimator, betas)
            }
        }
    }

    /// Without `betas`, it shows the couplings that the run was asked for.
    pub fn of_results(
        results: Results,
        estimator: Option<Estimator>,
        betas: &[f64],
    ) -> Result<Self> {
        let lattice = Some(results.lattice.clone());
        let density = match results.density(estimator) {
            Err(early @ Error::TooEarly) => {
                let warnings = vec![format!("{early}: give the same command again, or more time")];
                return Ok(Self {
                    model: Some(results.model.clone()),
                    lattice,
                    origin: Origin::Runs(results),
                    analysis: None,
                    warnings,
                });
            }
            other => other?,
        };
        let settings = &results.runs[0].settings;
        let betas = match settings.beta {
            _ if !betas.is_empty() => betas.to_vec(),
            Some(Interval(lo, hi)) => five_across(lo, hi),
            None if results.runs[0].record.observables.is_empty() => Vec::new(),
            None => {
                let mut measured = results.runs[0].record.observables.iter();
                let of_order = || measured.find_map(|own| density.susceptibility_peak(&own.name));
                density
                    .variance_peak()
                    .or_else(of_order)
                    .map(|peak| peak.beta.value)
                    .into_iter()
                    .collect()
            }
        };
        let have_differed = estimator.is_none() && results.common_estimator().is_none();
        let mut outcome = Self::new(lattice, Origin::Runs(results), density, &betas);
        outcome.warnings.extend(have_differed.then(|| {
            "the runs ask for different estimators, so all are analysed with `auto`: choose one \
             with `llr analyze --estimator`"
                .into()
        }));
        Ok(outcome)
    }

    fn of_import(
        inputs: &[PathBuf],
        flags: &Import,
        estimator: Option<Estimator>,
        betas: &[f64],
    ) -> Result<Self> {
        let mut options = import::Options::default();
        options.columns = flags.columns.clone();
        options.size =
            flags.size.or(flags.lattice.as_ref().map(|lattice| lattice.plaquettes() as f64));
        if let Some(size) = options.size.filter(|&size| size <= 0.0) {
            refuse!("--size {size} cannot be used: give a positive number");
        }
        options.is_gauge_lattice =
            flags.lattice.as_ref().is_some_and(|lattice| lattice.extents().len() == 4);
        options.whole_spectrum = flags.whole_spectrum;
        match flags.sign {
            Some(Sign::Slope) => options.sign = Some(import::Sign::Slope),
            Some(Sign::Beta) => options.sign = Some(import::Sign::Beta),
            Some(Sign::Hamiltonian) => options.hamiltonian = true,
            None => {}
        }
        options.normalisation = flags.energy.map(|energy| match energy {
            Energy::Extensive => Normalisation::Extensive,
            Energy::Plaquette => Normalisation::Plaquette,
        });
        let imported = import::read_slopes(inputs, &options)?;
        let table = match estimator {
            None | Some(Estimator::Auto) => imported.table,
            Some(_) if imported.table.levels().is_some() => {
                refuse!("a table of ln g is summed exactly: leave --estimator out")
            }
            Some(Estimator::Plain) => imported.table.stepwise(),
            Some(_) => refuse!("a table of slopes allows only the estimators `auto` and `plain`"),
        };
        imported.recognised.iter().for_each(console::note);
        let lattice = flags
            .lattice
            .clone()
            .or(imported.extents.and_then(|extents| Lattice::new(&extents).ok()));
        let density = DensityOfStates::from_table(&table, imported.size)?;
        let origin = Origin::Import { recognised: imported.recognised, width: imported.width };
        let mut outcome = Self::new(lattice, origin, density, betas);
        outcome.warnings.splice(..0, imported.warnings);
        if outcome.beta_c().is_some_and(|beta| beta.value < 0.0) && !options.hamiltonian {
            let hint = "beta_c is negative: if the weight is exp(-beta E), give --sign hamiltonian";
            outcome.warnings.push(hint.into());
        }
        Ok(outcome)
    }

    fn new(
        lattice: Option<Lattice>,
        origin: Origin,
        density: DensityOfStates,
        betas: &[f64],
    ) -> Self {
        let summary = density.summary(betas);
        let mut warnings: Vec<String> = summary.warnings.iter().map(ToString::to_string).collect();
        let wants_peak =
            !matches!(&origin, Origin::Runs(results) if results.runs[0].settings.beta.is_some());
        // A continuous transition may show in the order parameter alone.
        let has_onset = summary.susceptibility_peaks.iter().any(|(_, peak)| peak.is_some());
        if wants_peak && summary.peak.is_none() && !has_onset {
            warnings.push(
                "the variance has no significant peak clear of the edges of the simulated range, so there is no \
                 beta_c: widen the range, or add statistics"
                    .into(),
            );
        }
        let model = if let Origin::Runs(runs) = &origin { Some(runs.model.clone()) } else { None };
        Self { model, lattice, origin, analysis: Some(Analysis { density, summary }), warnings }
    }

    pub fn words(&self) -> Words {
        self.model.as_ref().map_or_else(built_in::words_of_imports, |model| model.words.clone())
    }

    pub fn interface_tension(&self) -> Option<Estimate> {
        let declared = self.model.as_ref().and_then(|model| model.interface_area);
        let area = declared.or(self.lattice.as_ref().map(|lattice| lattice.cross_section() as f64));
        Some(self.summary()?.coexistence.as_ref()?.interface_tension(area?))
    }

    pub fn results(&self) -> Option<&Results> {
        if let Origin::Runs(results) = &self.origin { Some(results) } else { None }
    }

    /// The windows' width `delta_E`, if it is known.
    pub fn window_width(&self) -> Option<f64> {
        match &self.origin {
            Origin::Runs(results) => Some(results.window_width()),
            Origin::Import { width, .. } => *width,
            Origin::Pilot { .. } => None,
        }
    }

    pub fn summary(&self) -> Option<&Summary> {
        self.analysis.as_ref().map(|analysis| &analysis.summary)
    }

    pub fn beta_c(&self) -> Option<&Estimate> {
        Some(&self.summary()?.peak.as_ref()?.beta)
    }

    pub fn cpu_seconds(&self) -> Option<f64> {
        match &self.origin {
            Origin::Runs(results) => Some(results.cpu_seconds()),
            Origin::Pilot { cpu_seconds } => Some(*cpu_seconds),
            Origin::Import { .. } => None,
        }
    }
}

/// A run in an HDF5 file is no file of its own.
fn exists(path: &Path) -> bool {
    path.exists() || import::hdf5_runs(path).is_ok_and(|runs| !runs.is_empty())
}

/// Rounded, so that 1.005 does not print as 1.0050000000000001.
fn five_across(lo: f64, hi: f64) -> Vec<f64> {
    (0..5).map(|step| ((lo + (hi - lo) * f64::from(step) / 4.0) * 1e12).round() / 1e12).collect()
}

fn refuse_import_flags(path: &Path, results: &Results, import: &Import) -> Result<()> {
    if let Some(lattice) = import.lattice.as_ref().filter(|&lattice| *lattice != results.lattice) {
        refuse!(
            "{} holds a run of {}, not of {lattice}: leave --lattice out",
            path.display(),
            results.lattice
        );
    }
    if import.size.is_some()
        || !import.columns.is_empty()
        || import.sign.is_some()
        || import.energy.is_some()
        || import.whole_spectrum
    {
        refuse!(
            "--whole-spectrum, --size, --columns, --sign and --energy are for other codes' files: leave them out for {}",
            path.display()
        );
    }
    Ok(())
}

/// One outcome for each lattice among the run folders, by rising volume, with the folders of each.
/// Runs of a single lattice with different window widths stay apart, for the fit in the width.
pub fn by_lattice(inputs: &[PathBuf]) -> Result<Vec<(Vec<PathBuf>, Outcome)>> {
    let mut loaded: Vec<(&PathBuf, Results)> =
        inputs.iter().map(|path| Ok((path, Results::load(path)?))).collect::<Result<_>>()?;
    for (path, results) in &loaded {
        results.require_model_of(path, &loaded[0].1.model, loaded[0].0)?;
    }
    loaded.sort_by(|(_, a), (_, b)| {
        (a.lattice.sites(), a.lattice.extents())
            .cmp(&(b.lattice.sites(), b.lattice.extents()))
            .then(a.window_width().total_cmp(&b.window_width()))
    });
    let one_lattice = loaded.iter().all(|(_, results)| results.lattice == loaded[0].1.lattice);
    let together = |(_, a): &(&PathBuf, Results), (_, b): &(&PathBuf, Results)| {
        a.lattice == b.lattice
            && (!one_lattice || a.runs[0].settings.windows == b.runs[0].settings.windows)
    };
    let outcome = |group: &[(&PathBuf, Results)]| {
        let paths: Vec<PathBuf> = group.iter().map(|(path, _)| path.to_path_buf()).collect();
        let outcome = Outcome::of_results(Results::load_all(&paths)?, None, &[])?;
        Ok((paths, outcome))
    };
    loaded.chunk_by(together).map(outcome).collect()
}
