//! Gathers files into repeats, checks that they cover a range, and makes one table of them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::columns::regular_step;
use super::sheet::Sheet;
use super::{Normalisation, Options, Sign, conventions, hirep, problem, slope_file};
use crate::{Error, Result, SlopeTable};

const MIN_WINDOWS: usize = 8;

/// Slopes from another code, in our conventions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Imported {
    /// Extensive energies and `a = d ln rho / dE`.
    pub table: SlopeTable,
    /// The number of plaquettes.
    pub size: f64,
    /// The lattice, if the files name it.
    pub extents: Option<Vec<usize>>,
    /// The layout, sign, normalisation and source of errors, a line each. Show them to the user.
    pub recognised: Vec<String>,
}

/// Reads tables, CSV files, HiRep-LLR logs, or folders of such logs.
///
/// Each table is one repeat, unless it has a column `repeat`. Logs and histories of iterates whose
/// paths differ only in the number after `Rep` are the replicas of one repeat.
pub fn read_slopes(paths: &[PathBuf], options: &Options) -> Result<Imported> {
    let mut sheets = Vec::new();
    for path in paths {
        if path.is_dir() {
            let logs = hirep::logs_in(path, 2)?;
            if logs.is_empty() {
                return Err(problem(
                    path,
                    "holds neither llr results nor HiRep logs <repeat>/Rep_<i>/out_0",
                ));
            }
            logs.iter().try_for_each(|log| hirep::read(log).map(|sheet| sheets.push(sheet)))?;
        } else if hirep::is_log(path)? {
            sheets.push(hirep::read(path)?);
        } else {
            sheets.extend(slope_file::read(path, &options.columns)?);
        }
    }
    let repeats = join_replicas(sheets);
    let first = repeats.first().ok_or_else(|| Error::Data("no files were given".into()))?;
    repeats.iter().try_for_each(check_coverage)?;
    let size = conventions::size(first, options)?;
    let (sign, normalisation) =
        (conventions::sign(first, options)?, conventions::normalisation(first, options, size)?);
    let energies = energies_of(first, options, size)?;

    let mut slopes: Vec<Vec<f64>> = Vec::new();
    for repeat in &repeats {
        let own = energies_of(repeat, options, conventions::size(repeat, options)?)?;
        let tolerance = 0.01 * (energies[1] - energies[0]);
        if own.len() != energies.len()
            || own.iter().zip(&energies).any(|(a, b)| (a - b).abs() > tolerance)
        {
            let text = format!(
                "its windows differ from those of {}: repeats must share them",
                first.path.display()
            );
            return Err(problem(&repeat.path, text));
        }
        let factor = if conventions::sign(repeat, options)? == Sign::Beta { -1.0 } else { 1.0 };
        let own: Vec<f64> = repeat.entries.iter().map(|entry| factor * entry.slope).collect();
        if slopes.contains(&own) {
            return Err(problem(
                &repeat.path,
                "holds the same slopes as another repeat, so it is not independent",
            ));
        }
        slopes.push(own);
    }
    let errors: Vec<f64> = first.entries.iter().filter_map(|entry| entry.error).collect();
    let table = match slopes.len() {
        1 if errors.len() == energies.len() => {
            SlopeTable::with_errors(energies, slopes.remove(0), errors)
        }
        1 if !errors.is_empty() => {
            Err(Error::Data("only some slopes have errors: give all or none".into()))
        }
        _ => SlopeTable::new(energies, slopes),
    };
    let table = table.map_err(|error| problem(&first.path, error))?;
    let recognised = describe(first, &table, sign, normalisation, size);
    Ok(Imported { table, size, extents: first.extents.clone(), recognised })
}

fn energies_of(sheet: &Sheet, options: &Options, size: f64) -> Result<Vec<f64>> {
    let factor = match conventions::normalisation(sheet, options, size)? {
        Normalisation::Plaquette => size,
        Normalisation::Extensive => 1.0,
    };
    Ok(sheet.entries.iter().map(|entry| factor * entry.energy).collect())
}

fn describe(
    first: &Sheet,
    table: &SlopeTable,
    sign: Sign,
    normalisation: Normalisation,
    size: f64,
) -> Vec<String> {
    let sign = match sign {
        Sign::Slope => "the slopes are a = d ln rho/dE",
        Sign::Beta => "the slopes are beta = -a",
    };
    let normalisation = match normalisation {
        Normalisation::Extensive => "extensive",
        Normalisation::Plaquette => "plaquettes",
    };
    let errors = match (table.repeats().len(), table.errors()) {
        (1, None) => "none given".into(),
        (1, Some(_)) => "as given, taken to be independent".into(),
        (repeats, _) => format!("from the scatter of {repeats} repeats"),
    };
    vec![
        format!(
            "layout: {}; {} windows (--columns overrides)",
            first.layout,
            table.energies().len()
        ),
        format!("sign: {sign} (--sign overrides)"),
        format!(
            "normalisation: the energies are {normalisation}, with {size} plaquettes (--energy and --lattice override)"
        ),
        format!("errors: {errors}"),
    ]
}

/// Swaps move windows between replicas, so a window's last iterate may be in any of their files.
fn join_replicas(sheets: Vec<Sheet>) -> Vec<Sheet> {
    let is_partial =
        |sheet: &Sheet| sheet.replicas.is_some_and(|n| n == 1 || n < sheet.entries.len());
    let (partial, mut repeats): (Vec<Sheet>, Vec<Sheet>) = sheets.into_iter().partition(is_partial);
    let mut groups: BTreeMap<String, Vec<Sheet>> = BTreeMap::new();
    partial
        .into_iter()
        .for_each(|sheet| groups.entry(without_replica(&sheet.path)).or_default().push(sheet));
    // Logs under names of the user's own, one apiece, are the replicas of a single repeat.
    if groups.values().all(|group| group.len() == 1) {
        groups = BTreeMap::from([(String::new(), groups.into_values().flatten().collect())]);
    }
    for group in groups.values().filter(|group| !group.is_empty()) {
        let mut joined = group[0].clone();
        joined.entries = group.iter().flat_map(|sheet| sheet.entries.clone()).collect();
        joined.replicas = group.iter().map(|sheet| sheet.replicas).sum();
        // Job numbers compare only if every job reached every file.
        if group.iter().any(|sheet| sheet.jobs != joined.jobs) {
            joined.entries.iter_mut().for_each(|entry| entry.age.job = 0);
        }
        joined.keep_latest();
        repeats.push(joined);
    }
    repeats
}

/// The path without the number after its last `Rep` or `Rep_`.
fn without_replica(path: &Path) -> String {
    let path = path.to_string_lossy();
    match path.rsplit_once("Rep") {
        Some((before, after)) => format!(
            "{before}{}",
            after.trim_start_matches('_').trim_start_matches(char::is_numeric)
        ),
        None => path.into_owned(),
    }
}

fn check_coverage(sheet: &Sheet) -> Result<()> {
    let refuse = |text: String| Err(problem(&sheet.path, text));
    let entries = &sheet.entries;
    if let Some(replicas) = sheet.replicas.filter(|&replicas| replicas < entries.len()) {
        return refuse(format!(
            "too few replicas for a density of states: {replicas} of them visit {} windows, so most windows lack \
             their last iterate. Give the files of all the replicas of a repeat",
            entries.len()
        ));
    }
    if entries.len() < MIN_WINDOWS {
        return refuse(format!(
            "too few windows for a density of states: {}, where {MIN_WINDOWS} are needed",
            entries.len()
        ));
    }
    let energies: Vec<f64> = entries.iter().map(|entry| entry.energy).collect();
    let steps: Vec<f64> = energies.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let usual = regular_step(&energies);
    for (index, pair) in entries.windows(2).enumerate() {
        let (low, high) = (pair[0], pair[1]);
        if steps[index] == 0.0 {
            return refuse(format!(
                "the window at {} stands twice: put each repeat in its own file, or add a column `repeat`",
                low.energy
            ));
        }
        let beside = [index.wrapping_sub(1), index + 1]
            .into_iter()
            .filter_map(|other| steps.get(other).copied());
        let allowed = match (low.width, high.width) {
            (Some(low), Some(high)) => 0.51 * (low + high),
            _ => usual.map_or_else(|| 1.9 * beside.fold(0.0, f64::max), |step| 1.5 * step),
        };
        if steps[index] > allowed {
            return refuse(format!(
                "the windows leave a gap between {} and {}: ln rho cannot be carried across it",
                low.energy, high.energy
            ));
        }
    }
    Ok(())
}
