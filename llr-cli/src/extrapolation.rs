//! Reads what is to be extrapolated: a table, run folders, HDF5 files, or the folders of `llr analyze`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use llr_analysis::Estimate;
use llr_analysis::fit::{Extrapolation, Measured, Options};
use llr_analysis::import::{FitRow, read_fit_table};
use llr_lattice::Lattice;
use serde::Deserialize;

use crate::arguments::Import;
use crate::built_in::FIRST_MODEL;
use crate::failure::refuse;
use crate::outcome::{self, Outcome};
use crate::stored::SUMMARY;
use crate::{Results, hdf5};

/// With the name of the model, if the inputs tell it.
pub fn of_inputs(inputs: &[PathBuf], options: &Options) -> Result<(Extrapolation, Option<String>)> {
    let (batches, others) = hdf5::batches(inputs, None)?;
    let (analyses, runs): (Vec<PathBuf>, Vec<PathBuf>) =
        others.into_iter().partition(|path| Analysed::is_at(path));
    if let ([], [], [table]) = (&batches[..], &analyses[..], &runs[..])
        && !table.is_dir()
        && !Results::are_at(table)
    {
        return Ok((Extrapolation::of_table(&read_fit_table(table)?, options)?, None));
    }
    let outcomes = outcome::by_lattice(&runs)?;
    let mut sources: Vec<Source> =
        outcomes.iter().map(|(_, outcome)| Source::of_outcome(outcome)).collect::<Result<_>>()?;
    let mut warnings = Vec::new();
    let analyse = |paths: &[PathBuf]| Outcome::read(paths, &Import::default(), None, &[]);
    let imports = hdf5::outcomes(batches, analyse, &mut warnings)?;
    let imports = of_imports(imports.iter().map(|(_, outcome)| outcome), &mut warnings)?;
    for import in &imports {
        sources.iter().try_for_each(|run| import.check_against(run))?;
    }
    sources.extend(imports);
    for path in &analyses {
        let source = Analysed::read(path)?;
        sources.iter().try_for_each(|other| source.check_against(other))?;
        sources.push(source);
    }
    let model = sources.iter().find_map(|source| source.model.clone()).map(|(name, _)| name);
    Ok((extrapolate(sources, options, warnings)?, model))
}

/// Those of a single lattice are fitted in the window width.
pub fn of_outcomes(outcomes: &[&Outcome]) -> Result<Extrapolation> {
    let mut warnings = Vec::new();
    let sources = match outcomes.iter().all(|outcome| outcome.results().is_some()) {
        true => {
            outcomes.iter().map(|outcome| Source::of_outcome(outcome)).collect::<Result<_>>()?
        }
        false => of_imports(outcomes.iter().copied(), &mut warnings)?,
    };
    extrapolate(sources, &Options::default(), warnings)
}

/// A data release holds runs of all kinds, and its user cannot extend them. So those without an
/// error of `beta_c` are left out, and among several lattices all but the finest run of each.
fn of_imports<'a>(
    outcomes: impl Iterator<Item = &'a Outcome>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Source<'a>>> {
    let (usable, others): (Vec<&Outcome>, Vec<&Outcome>) =
        outcomes.partition(|outcome| outcome.beta_c().is_some_and(|beta| beta.error.is_some()));
    if usable.is_empty() && !others.is_empty() {
        refuse!("no run has a beta_c with an error, which takes a peak and two or more repeats");
    }
    let lacking = |outcome: &&Outcome| {
        format!(
            "a run of {} is left out of the fits: it has no beta_c with an error",
            name(outcome)
        )
    };
    warnings.extend(others.iter().map(lacking));
    let mut sources: Vec<Source> =
        usable.into_iter().map(Source::of_outcome).collect::<Result<_>>()?;
    if sources.iter().any(|one| one.name != sources[0].name) {
        let width = |one: &Source| one.measured.values.width.unwrap_or(f64::INFINITY);
        sources.sort_by(|a, b| {
            a.measured.extents.cmp(&b.measured.extents).then(width(a).total_cmp(&width(b)))
        });
        sources.dedup_by(|wider, kept| {
            let is_spare = wider.name == kept.name;
            warnings.extend(is_spare.then(|| {
                format!(
                    "{} has several runs: the fits take that with the narrowest windows",
                    kept.name
                )
            }));
            is_spare
        });
    }
    Ok(sources)
}

fn name(outcome: &Outcome) -> String {
    outcome.lattice.as_ref().map_or_else(String::new, ToString::to_string)
}

fn extrapolate(
    sources: Vec<Source>,
    options: &Options,
    mut warnings: Vec<String>,
) -> Result<Extrapolation> {
    let mut lattices = Vec::new();
    let have_one_size =
        sources.iter().all(|one| one.measured.extents == sources[0].measured.extents);
    let mut options = *options;
    for Source { name, mut measured, warnings: own, .. } in sources {
        // A model that declares its volume is fitted like a table of volumes.
        if measured.values.volume.is_some() && !measured.extents.is_empty() && !have_one_size {
            let extents = std::mem::take(&mut measured.extents);
            options.dimension.get_or_insert(extents.len());
            measured.values.length = extents.iter().max().map(|&longest| longest as f64);
        }
        warnings.extend(own.iter().map(|warning| format!("{name}: {warning}")));
        lattices.push(measured);
    }
    let mut fits = Extrapolation::of_lattices(&lattices, &options)?;
    fits.warnings.splice(..0, warnings);
    Ok(fits)
}

struct Source<'a> {
    name: String,
    /// Its name and parameters; `None` for another code's data.
    model: Option<(String, BTreeMap<String, f64>)>,
    measured: Measured<'a>,
    warnings: Vec<String>,
}

impl<'a> Source<'a> {
    fn of_outcome(outcome: &'a Outcome) -> Result<Self> {
        let name = name(outcome);
        let (Some(lattice), Some(analysis), Some(_)) =
            (&outcome.lattice, &outcome.analysis, outcome.beta_c())
        else {
            refuse!("the run of {name} has no beta_c to fit: extend it, or leave it out");
        };
        let mut measured = Measured::of_density(lattice.extents(), &analysis.density);
        measured.values.width = outcome.window_width();
        measured.values.volume = outcome.model.as_ref().and_then(|model| model.volume);
        measured.values.interface_tension = outcome.interface_tension();
        let model = outcome.model.clone().map(|model| (model.name, model.parameters));
        Ok(Self { name, model, measured, warnings: outcome.warnings.clone() })
    }

    /// An analysis does not say which data it rests on, so two of one lattice may be the same.
    fn check_against(&self, other: &Self) -> Result<()> {
        let (ours, theirs) = (&self.measured, &other.measured);
        let names = format!("{} and {}", other.name, self.name);
        if self.model.as_ref().zip(other.model.as_ref()).is_some_and(|(one, other)| one != other) {
            refuse!("{names} are of different models, or parameters: fit one at a time");
        }
        if ours.extents.is_empty() != theirs.extents.is_empty() {
            refuse!("only one of {names} names its lattice: give --lattice to `llr analyze`");
        }
        if (&ours.extents, ours.values.volume) == (&theirs.extents, theirs.values.volume) {
            refuse!(
                "{names} are of one lattice, and could count twice: analyse their data together"
            );
        }
        Ok(())
    }
}

/// What a fit takes from `summary.json`.
#[derive(Deserialize)]
struct Analysed {
    model: Option<String>,
    parameters: Option<BTreeMap<String, f64>>,
    volume: Option<f64>,
    cpu_seconds: Option<f64>,
    lattice: Option<Lattice>,
    size: Option<f64>,
    beta_c: Option<Estimate>,
    peak_variance: Option<Estimate>,
    equal_weight_beta: Option<Estimate>,
    interface_tension: Option<Estimate>,
    warnings: Vec<String>,
    #[serde(flatten)]
    others: BTreeMap<String, serde_json::Value>,
}

impl Analysed {
    fn file(path: &Path) -> PathBuf {
        if path.is_dir() { path.join(SUMMARY.file) } else { path.into() }
    }

    fn is_at(path: &Path) -> bool {
        !Results::are_at(path) && SUMMARY.labels(&Self::file(path))
    }

    fn read(path: &Path) -> Result<Source<'static>> {
        let (stored, name): (Self, _) =
            (SUMMARY.read(&Self::file(path))?, path.display().to_string());
        match &stored.beta_c {
            None => refuse!("{name} has no beta_c to fit: leave it out"),
            Some(Estimate { error: None, .. }) => {
                refuse!(
                    "{name} has no errors, which a fit needs: analyse repeats, or slopes with errors"
                )
            }
            Some(_) => {}
        }
        let mut values = FitRow::default();
        (values.beta_c, values.peak_variance) = (stored.beta_c, stored.peak_variance);
        values.equal_weight_beta = stored.equal_weight_beta;
        values.interface_tension = stored.interface_tension;
        // The size is proportional to the volume, which is all that a limit needs.
        values.volume = stored.volume.or(stored.size.filter(|_| stored.lattice.is_none()));
        if stored.lattice.is_none() && values.volume.is_none() {
            refuse!("{name} does not say how large its lattice is: run `llr analyze` on it again");
        }
        let extents = stored.lattice.as_ref().map_or(&[][..], Lattice::extents);
        // Only our own runs have a CPU time, and at first they named no model.
        let model = stored.model.or(stored.cpu_seconds.map(|_| FIRST_MODEL.into()));
        let model = model.map(|name| (name, stored.parameters.unwrap_or_default()));
        let mut measured = Measured::new(extents, values);
        let peak = |(key, value): (String, serde_json::Value)| {
            Some((key.strip_suffix("_beta_c")?.to_owned(), serde_json::from_value(value).ok()?))
        };
        measured.susceptibility_peaks = stored.others.into_iter().filter_map(peak).collect();
        Ok(Source { name, model, measured, warnings: stored.warnings })
    }
}
