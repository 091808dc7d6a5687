//! The run files in `data/runs`, and their committed records in `data/records`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use llr_analysis::verify::Verification;
use llr_cli::Results;
use serde::Deserialize;

use super::scalar_check::ScalarCheck;
use crate::invoke::{committed_records, workspace};

const VERIFICATION: &str = "verification.json";
const BYTES_PER_RUN: usize = 150_000;

/// A multicanonical check, as `llr verify` stores it.
#[derive(Deserialize)]
pub struct Check {
    pub cpu_seconds: f64,
    #[serde(flatten)]
    pub verification: Verification,
}

impl Check {
    pub fn load(run_folder: &Path) -> Result<Option<Self>> {
        let path = run_folder.join(VERIFICATION);
        let read = || -> Result<Self> { Ok(serde_json::from_slice(&std::fs::read(&path)?)?) };
        path.exists()
            .then(read)
            .transpose()
            .with_context(|| format!("cannot read {}", path.display()))
    }
}

pub fn file(name: &str) -> PathBuf {
    workspace().join(format!("data/runs/{name}.toml"))
}

/// By kind, then by rising numbers.
pub fn names() -> Result<Vec<String>> {
    let files = workspace().join("data/runs").read_dir()?.flatten();
    let mut names: Vec<String> = files
        .filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".toml")?.to_owned()))
        .collect();
    names.sort_by_key(|name| {
        name.split('-')
            .map(|part| (part.parse::<usize>().ok(), part.to_owned()))
            .collect::<Vec<_>>()
    });
    Ok(names)
}

/// Of all runs and checks that have results in `records`.
pub fn cpu_seconds(records: &Path) -> Result<f64> {
    let of_run = |name: String| {
        let folder = records.join(name);
        let run = Results::load(&folder).map_or(0.0, |results| results.cpu_seconds());
        run + Check::load(&folder).ok().flatten().map_or(0.0, |check| check.cpu_seconds)
    };
    let scalar = ScalarCheck::load(records).map_or(0.0, |check| check.cpu_seconds());
    Ok(scalar + names()?.into_iter().map(of_run).sum::<f64>())
}

/// Copies the results of a folder that is named like a run file to the committed records.
pub fn store(folder: &Path) -> Result<()> {
    let name = folder
        .file_name()
        .and_then(|name| name.to_str())
        .context("a folder to store needs a name")?;
    ensure!(file(name).exists(), "there is no run file data/runs/{name}.toml");
    let (results, target) = (Results::load(folder)?, committed_records().join(name));
    if target.exists()
        && let Some(seed) = results.lost_seed(&Results::load(&target)?)
    {
        bail!("storing {name} would lose its run with the seed {seed}: merge them first");
    }
    let check = Check::load(folder)?.map(|_| std::fs::read(folder.join(VERIFICATION)));
    std::fs::create_dir_all(&target)?;
    results.save_within(&target, BYTES_PER_RUN)?;
    if let Some(bytes) = check {
        llr_core::write_atomically(&target.join(VERIFICATION), &bytes?)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes(path: &Path) -> u64 {
        match path.read_dir() {
            Ok(entries) => entries.map(|entry| bytes(&entry.unwrap().path())).sum(),
            Err(_) => path.metadata().unwrap().len(),
        }
    }

    #[test]
    fn the_committed_data_stay_under_20_mb_and_a_run_under_150_kb() {
        let total = bytes(&workspace().join("data"));
        assert!(total < 20_000_000, "{total} bytes");
        for name in names().unwrap() {
            let run = bytes(&committed_records().join(&name).join("results.json"));
            assert!(run <= BYTES_PER_RUN as u64, "{name} has {run} bytes");
        }
    }
}
