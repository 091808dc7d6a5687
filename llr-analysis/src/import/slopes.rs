//! Reads files into repeats, and makes one table of them.

use std::path::PathBuf;

use super::conventions::Reading;
use super::sheet::{Entry, Sheet};
use super::{
    Options, conventions, coverage, hdf5, hirep, hirep_folder, levels, problem, repeats,
    slope_file, telos,
};
use crate::{Error, Result, SlopeTable};

/// Slopes or `ln g` from another code, in our conventions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Imported {
    /// Extensive energies and `a = d ln rho / dE`; for a table of `ln g`, also its
    /// [`levels`](SlopeTable::levels). Energies under the weight `exp(-beta E)` have changed sign.
    pub table: SlopeTable,
    /// The number of plaquettes.
    pub size: f64,
    /// The lattice, if the files name it.
    pub extents: Option<Vec<usize>>,
    /// The first window's full width, in the files' own energy, if they give it.
    pub width: Option<f64>,
    /// The layout, sign, normalisation and source of errors, a line each. Show them to the user.
    pub recognised: Vec<String>,
    /// What was left out, or is in doubt. Show them to the user.
    pub warnings: Vec<String>,
}

/// Reads tables of slopes or of `ln g`, HiRep-LLR logs, folders of such logs, or TELOS HDF5 files.
/// Of a file with several [runs](super::hdf5_runs), name one as `file.hdf5/<run>`.
///
/// Each table is one repeat, unless it has a column `repeat`. Logs and histories of iterates whose
/// paths differ only in the number after `Rep` are the replicas of one repeat, or of one for each
/// restart. Damaged repeats are left out, and named in [`Imported::warnings`].
pub fn read_slopes(paths: &[PathBuf], options: &Options) -> Result<Imported> {
    let mut warnings = Vec::new();
    let mut repeats = repeats::select(read_repeats(paths, options, &mut warnings)?, &mut warnings);
    let first = repeats.first().ok_or_else(|| Error::Data("no files were given".into()))?;
    if let Some(other) = repeats.iter().find(|repeat| repeat.is_ln_g != first.is_ln_g) {
        return Err(problem(
            &other.path,
            "slopes and ln g cannot be mixed: analyse them separately",
        ));
    }
    for repeat in &mut repeats {
        if repeat.is_ln_g {
            levels::drop_empty(repeat, conventions::size(repeat, options)?, &mut warnings);
        }
        coverage::check(repeat)?;
    }
    let first = &repeats[0];
    let reading = Reading::of(first, options)?;
    if reading.is_doubtful {
        warnings.push(format!(
            "{}: with the sign that was recognised, ln rho is convex at both ends of the range. Check it, and \
             give --sign",
            first.name()
        ));
    }
    let (table, of_levels) = match first.is_ln_g {
        true => {
            let (levels, lines) = levels::table(&repeats, &reading, options, &mut warnings)?;
            (levels.into(), lines)
        }
        false => (slope_table(&repeats, &reading, options)?, Vec::new()),
    };
    let recognised = [describe(first, &table, &reading), of_levels].concat();
    let (extents, width) = (first.extents.clone(), first.entries[0].width);
    Ok(Imported { table, size: reading.size, extents, width, recognised, warnings })
}

fn read_repeats(
    paths: &[PathBuf],
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Vec<Sheet>> {
    let (mut sheets, mut logs, mut whole) = (Vec::new(), Vec::new(), Vec::new());
    for path in paths {
        if path.is_dir() {
            let found = hirep_folder::logs_in(path, 2)?;
            if found.is_empty() {
                return Err(problem(
                    path,
                    "holds neither llr results nor HiRep logs <repeat>/Rep_<i>/out_0",
                ));
            }
            logs.extend(found);
        } else if hdf5::file_of(path).is_some() {
            whole.extend(telos::read(path, warnings)?);
        } else if hirep::is_log(path)? {
            logs.push(path.clone());
        } else {
            sheets.extend(slope_file::read(path, options)?);
        }
    }
    warnings.extend(sheets.iter().filter_map(|sheet| {
        Some(format!(
            "{}: line {} is left out, because the file seems to break off in it. If it is whole, end it with \
             a line break",
            sheet.path.display(),
            sheet.cut_line?
        ))
    }));
    for (folder, logs) in hirep_folder::take_set_aside(&mut logs) {
        let sheets = logs.iter().filter_map(|log| hirep::read(log).ok()).flatten();
        warnings.push(format!(
            "{} is left out: it is not named like the folders beside it; its last iteration is {}. Rename it \
             to use it",
            folder.display(),
            sheets.filter_map(|sheet| sheet.last_iteration()).max().unwrap_or(0)
        ));
    }
    for log in &logs {
        sheets.extend(hirep::read(log)?);
    }
    Ok(repeats::join_replicas(sheets).into_iter().chain(whole).collect())
}

fn slope_table(repeats: &[Sheet], reading: &Reading, options: &Options) -> Result<SlopeTable> {
    let first = &repeats[0];
    let energies: Vec<f64> = first.entries.iter().map(|entry| reading.energy(entry)).collect();
    let closest =
        energies.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(f64::MAX, f64::min);
    let mut slopes: Vec<Vec<f64>> = Vec::new();
    for repeat in repeats {
        let own = Reading::of(repeat, options)?;
        let differs =
            |(entry, energy): (&Entry, &f64)| (own.energy(entry) - energy).abs() > 0.01 * closest;
        if repeat.entries.len() != energies.len()
            || repeat.entries.iter().zip(&energies).any(differs)
        {
            let text = format!(
                "its windows differ from those of {}: repeats must share them",
                first.name()
            );
            return Err(problem(&repeat.path, text));
        }
        slopes.push(repeat.entries.iter().map(|entry| own.slope(entry)).collect());
    }
    require_independent(repeats, &slopes)?;
    let table = match errors(first.entries.iter(), repeats)? {
        Some(errors) => SlopeTable::with_errors(energies, slopes.remove(0), errors),
        None => SlopeTable::new(energies, slopes),
    };
    table.map_err(|error| problem(&first.path, error))
}

pub(super) fn require_independent(repeats: &[Sheet], values: &[Vec<f64>]) -> Result<()> {
    match (1..values.len()).find(|&index| values[..index].contains(&values[index])) {
        Some(copy) => Err(problem(
            &repeats[copy].path,
            "holds the same numbers as another repeat, so it is not independent",
        )),
        None => Ok(()),
    }
}

/// The errors of these entries of the first repeat. They count only where there is no second.
pub(super) fn errors<'a>(
    entries: impl ExactSizeIterator<Item = &'a Entry>,
    repeats: &[Sheet],
) -> Result<Option<Vec<f64>>> {
    let count = entries.len();
    let errors: Vec<f64> = entries.filter_map(|entry| entry.error).collect();
    match errors.len() {
        given if given == 0 || repeats.len() > 1 => Ok(None),
        given if given == count => Ok(Some(errors)),
        _ => Err(problem(&repeats[0].path, "only some values have errors: give all or none")),
    }
}

fn describe(first: &Sheet, table: &SlopeTable, reading: &Reading) -> Vec<String> {
    let errors = match (table.repeats().len(), table.errors()) {
        (1, None) => "none given".into(),
        (1, Some(_)) => "as given, taken to be independent".into(),
        (repeats, _) => format!("from the scatter of {repeats} repeats"),
    };
    let rows = match table.levels() {
        Some(levels) => format!("{} levels", levels.energies().len()),
        None => format!("{} windows", table.energies().len()),
    };
    let [sign, normalisation] = reading.describe(first);
    let layout = format!("layout: {}; {rows} (--columns overrides)", first.layout);
    vec![layout, sign, normalisation, format!("errors: {errors}")]
}
