//! The logs of HiRep-LLR, one for each replica, with lines of the form `[TAG][level]text`.
//!
//! Jobs append to a log, may break off in mid-line, and may start again from an earlier iteration.

use std::collections::BTreeMap;
use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

use super::sheet::{Age, Entry, Sheet};
use super::{Normalisation, Sign, problem, text};
use crate::Result;

/// A longer line is read in pieces, none of which can pass for an iterate.
const MAX_LINE_BYTES: u64 = 1 << 16;
const MAX_WINDOWS: usize = 10_000;

/// Whether the file begins like a log. Pipes are not looked into, as that would consume them.
pub(super) fn is_log(path: &Path) -> Result<bool> {
    let mut head = Vec::new();
    if path.is_file() {
        text::open(path)?
            .take(MAX_LINE_BYTES)
            .read_to_end(&mut head)
            .map_err(|error| problem(path, error))?;
    }
    let head = String::from_utf8_lossy(&head);
    Ok(["[MAIN][", "[SYSTEM][", "[GEOMETRY_INIT]["].iter().any(|tag| head.contains(tag)))
}

/// The files `out_0` in a run's, a repeat's or a replica's folder.
pub(super) fn logs_in(folder: &Path, depth: usize) -> Result<Vec<PathBuf>> {
    let listing =
        folder.read_dir().map_err(|error| problem(folder, format!("cannot be read: {error}")))?;
    let mut logs = Vec::new();
    for path in listing.flatten().map(|entry| entry.path()) {
        if path.is_dir() && depth > 0 {
            logs.extend(logs_in(&path, depth - 1)?);
        } else if path.file_name().is_some_and(|name| name == "out_0") {
            logs.push(path);
        }
    }
    logs.sort();
    Ok(logs)
}

pub(super) fn read(path: &Path) -> Result<Sheet> {
    let mut log = Log::default();
    let (mut reader, mut bytes) = (text::open(path)?, Vec::new());
    loop {
        bytes.clear();
        let mut line = (&mut reader).take(MAX_LINE_BYTES);
        if line.read_until(b'\n', &mut bytes).map_err(|error| problem(path, error))? == 0 {
            break;
        }
        for line in String::from_utf8_lossy(&bytes).split_inclusive('\r') {
            log.take_line(line).map_err(|text| problem(path, text))?;
        }
    }
    if log.latest.is_empty() {
        return Err(problem(
            path,
            "is a HiRep log without any line `<a_rho(...)>= ...`: the run made no iteration",
        ));
    }
    let size =
        |extents: &Vec<usize>| 6.0 * extents.iter().map(|&extent| extent as f64).product::<f64>();
    Ok(Sheet {
        path: path.into(),
        layout: "HiRep-LLR logs, the last iterate of each window".into(),
        entries: log.latest.into_values().collect(),
        replicas: Some(1),
        jobs: log.jobs,
        sign: Some(Sign::Beta),
        normalisation: Some(Normalisation::Extensive),
        plaquettes: log.extents.as_ref().map(size),
        extents: log.extents,
    })
}

#[derive(Default)]
struct Log {
    extents: Option<Vec<usize>>,
    width: Option<f64>,
    jobs: u64,
    /// By the bits of the window's centre.
    latest: BTreeMap<u64, Entry>,
    last_step: Option<(u64, bool, u64)>,
    decimals: usize,
}

impl Log {
    fn take_line(&mut self, line: &str) -> Result<(), String> {
        let after = |marker: &str| line.rsplit_once(marker).map(|(_, rest)| rest.trim());
        if let Some(size) = after("Global size is") {
            let extents: Option<Vec<usize>> =
                size.split('x').map(|extent| extent.parse().ok()).collect();
            // One that does not parse, or ends the file, was broken off.
            if let Some(extents) =
                extents.filter(|extents| extents.len() == 4 && line.ends_with(['\n', '\r']))
            {
                if self.extents.as_ref().is_some_and(|earlier| *earlier != extents) {
                    return Err(format!(
                        "changes its lattice to {size}: keep each run in its own log"
                    ));
                }
                self.extents = Some(extents);
            }
            self.jobs += 1;
        } else if let Some(width) = after("LLR Delta S") {
            self.width = self.width.or(width.parse().ok());
        } else if let Some(iterate) = after("<a_rho(") {
            let complete = line.ends_with(['\n', '\r']);
            if let Some(entry) = self.parse_iterate(iterate, !line.contains("NR <a_rho"), complete)
            {
                return self.take_entry(entry);
            }
        }
        Ok(())
    }

    /// Parses `restart,iteration,S0)>= a`; `None` if the line was broken off.
    fn parse_iterate(
        &mut self,
        text: &str,
        is_robbins_monro: bool,
        complete: bool,
    ) -> Option<Entry> {
        let (place, slope) = text.split_once(")>=")?;
        let [restart, iteration, centre] =
            place.split(',').map(str::trim).collect::<Vec<&str>>()[..]
        else {
            return None;
        };
        let decimals = slope.rsplit_once('.').map_or(0, |(_, digits)| digits.len());
        if !complete && (decimals < self.decimals || self.decimals == 0) {
            return None;
        }
        let step = (restart.parse().ok()?, is_robbins_monro, iteration.parse().ok()?);
        let age = Age { job: self.jobs, standing: true, step };
        let (energy, slope) = (centre.parse().ok()?, slope.trim().parse().ok()?);
        self.decimals = decimals;
        Some(Entry { energy, slope, error: None, width: self.width, age })
    }

    fn take_entry(&mut self, entry: Entry) -> Result<(), String> {
        if self.last_step.replace(entry.age.step).is_some_and(|last| entry.age.step <= last) {
            let redone = self.latest.values_mut().filter(|old| old.age.step >= entry.age.step);
            redone.for_each(|old| old.age.standing = false);
        }
        self.latest.insert(entry.energy.to_bits(), entry);
        match self.latest.len() > MAX_WINDOWS {
            true => Err(format!("has more than {MAX_WINDOWS} windows, which is the limit")),
            false => Ok(()),
        }
    }
}
