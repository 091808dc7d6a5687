//! The HDF5 files of the TELOS collaboration: `/<run>/<repeat>/Rep_<i>` holds a replica's window
//! `S0` and iterate `a` at each iteration, as in the HiRep-LLR log that it was made from.

use std::path::{Path, PathBuf};

use super::hdf5::{self, Group};
use super::sheet::{Age, Entry, Sheet};
use super::{Normalisation, Sign, problem};
use crate::Result;
use crate::slope_table::MAX_WINDOWS;

const LONGEST_EXTENT: f64 = 4096.0;

/// One run in an HDF5 file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hdf5Run {
    /// The file, then the run's group. [`read_slopes`](super::read_slopes) takes it.
    pub path: PathBuf,
    /// The lattice, time first.
    pub extents: Vec<usize>,
    /// The number of its replicas, if it says.
    pub replicas: Option<usize>,
}

/// The runs in a TELOS HDF5 file by rising volume, or the one that `file.hdf5/<run>` names.
/// There are none if `path` is not HDF5.
pub fn hdf5_runs(path: &Path) -> Result<Vec<Hdf5Run>> {
    Ok(runs(path)?.into_iter().map(|(run, _)| run).collect())
}

fn runs(path: &Path) -> Result<Vec<(Hdf5Run, Group)>> {
    let Some(file) = hdf5::file_of(path) else { return Ok(Vec::new()) };
    let mut runs = Vec::new();
    for group in Group::root(file)?.groups()? {
        if let Some(extents) = extents(&group)? {
            let replicas = group.number(&["N_replicas"])?.map(|count| count as usize);
            runs.push((Hdf5Run { path: group.path.clone(), extents, replicas }, group));
        }
    }
    runs.sort_by_key(|(run, _)| (run.extents.clone(), run.replicas, run.path.clone()));
    let all = names(&runs);
    runs.retain(|(run, _)| path == file || run.path == path);
    match runs[..] {
        [] if all.is_empty() => Err(problem(
            file,
            "is HDF5, but has no run in the TELOS layout: a group with the data sets Nt and Ns, and \
             <repeat>/Rep_<i> under it",
        )),
        [] => Err(problem(path, format!("is no run of that file, which has {all}"))),
        _ => Ok(runs),
    }
}

fn names(runs: &[(Hdf5Run, Group)]) -> String {
    runs.iter().map(|(_, group)| group.name()).collect::<Vec<&str>>().join(", ")
}

/// `None` for a group that is no run.
fn extents(run: &Group) -> Result<Option<Vec<usize>>> {
    let (time, space) = (run.number(&["Nt"])?, run.number(&["Ns", "Nl"])?);
    let Some(lengths) = time.zip(space).map(|(time, space)| [time, space, space, space]) else {
        return Ok(None);
    };
    match lengths.iter().find(|&&own| own.fract() != 0.0 || !(2.0..=LONGEST_EXTENT).contains(&own))
    {
        Some(odd) => Err(problem(&run.path, format!("gives its lattice the extent {odd}"))),
        None => Ok(Some(lengths.map(|length| length as usize).into())),
    }
}

/// One sheet for each repeat of the one run that `path` stands for.
pub(super) fn read(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<Sheet>> {
    let runs = runs(path)?;
    let [(run, group)] = &runs[..] else {
        let text = format!("holds the runs {}: name one, as <file>/<run>", names(&runs));
        return Err(problem(path, text));
    };
    let template = Sheet {
        layout: "TELOS HDF5, the last iterate of each window".into(),
        sign: Some(Sign::Beta),
        normalisation: Some(Normalisation::Extensive),
        plaquettes: Some(6.0 * run.extents.iter().map(|&extent| extent as f64).product::<f64>()),
        extents: Some(run.extents.clone()),
        ..Sheet::default()
    };
    let mut repeats = group.groups()?;
    repeats.sort_by_key(|repeat| (repeat.name().parse::<u64>().ok(), repeat.name().to_owned()));
    let is_numbered = |repeat: &Group| repeat.name().parse::<u64>().is_ok();
    let (have_numbers, mut sheets) = (repeats.iter().any(is_numbered), Vec::new());
    for repeat in &repeats {
        match have_numbers && !is_numbered(repeat) {
            true => warnings.push(format!(
                "{} is left out: it is not named like the repeats beside it",
                repeat.path.display()
            )),
            false => sheets.push(read_repeat(repeat, template.clone(), warnings)?),
        }
    }
    if sheets.iter().all(|sheet| sheet.entries.is_empty()) {
        return Err(problem(&run.path, "has no iterates in any <repeat>/Rep_<i>"));
    }
    if let Some(stated) = group.number(&["N_repeats"])?.filter(|&own| own > repeats.len() as f64) {
        let (name, held) = (run.path.display(), repeats.len());
        warnings.push(format!("{name} states {stated} repeats, and holds {held}"));
    }
    Ok(sheets)
}

fn read_repeat(repeat: &Group, mut sheet: Sheet, warnings: &mut Vec<String>) -> Result<Sheet> {
    sheet.path = repeat.path.clone();
    let mut ends = Sheet::default();
    for replica in repeat.groups()?.iter().filter(|group| group.name().starts_with("Rep_")) {
        let iterates = iterates(replica, warnings)?;
        ends.entries.extend(iterates.last());
        sheet.entries.extend(iterates);
        sheet.keep_latest();
        if sheet.entries.len() > MAX_WINDOWS {
            let text = format!("has more than {MAX_WINDOWS} windows, which is the limit");
            return Err(problem(&repeat.path, text));
        }
    }
    sheet.replicas = Some(ends.entries.len());
    sheet.replica_ends = ends.entries.iter().map(|entry| entry.age.iteration()).collect();
    // Iterations are not numbered, and a job that broke off leaves some replicas one ahead from
    // there on. If each ends in a window of its own, they have ended together.
    ends.keep_latest();
    if ends.entries.len() == sheet.entries.len() {
        sheet.entries = ends.entries;
    }
    Ok(sheet)
}

fn iterates(replica: &Group, warnings: &mut Vec<String>) -> Result<Vec<Entry>> {
    let centres = replica.numbers(&["S0_sorted", "S0"])?.unwrap_or_default();
    let slopes = replica.numbers(&["a_sorted", "a"])?.unwrap_or_default();
    if centres.len() != slopes.len() {
        warnings.push(format!(
            "{} has {} values of S0 and {} of a: they are paired from the first on",
            replica.path.display(),
            centres.len(),
            slopes.len()
        ));
    }
    let width = replica.number(&["dS0"])?.filter(|width| width.is_normal());
    let stages = replica.numbers(&["is_rm"])?.unwrap_or_default();
    let mut made = [0, 0];
    let entry = |(index, (energy, value)): (usize, (f64, f64))| {
        let is_robbins_monro = stages.get(index).or(stages.last()).is_none_or(|&flag| flag != 0.0);
        let count = &mut made[usize::from(is_robbins_monro)];
        let age = Age { step: (is_robbins_monro, *count), ..Age::default() };
        *count += 1;
        Entry { energy, value, error: None, width, age }
    };
    let entries = centres.into_iter().zip(slopes).enumerate().map(entry);
    // Replicas of unequal length may have been padded.
    Ok(entries.filter(|entry| entry.energy.is_normal() && entry.value.is_normal()).collect())
}
