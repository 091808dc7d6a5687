//! Expands `runs/seed*` where the shell has not: on Windows, or inside an HDF5 file.

use std::path::{Path, PathBuf};

use anyhow::Result;
use glob::{MatchOptions, Pattern};
use llr_analysis::import::hdf5_runs;

/// A path that exists, or matches nothing, stays as it is.
pub fn expand(inputs: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for input in inputs {
        let pattern =
            input.to_str().filter(|text| text.contains(['*', '?', '[']) && !input.exists());
        let found = pattern.map(matches).transpose()?.unwrap_or_default();
        paths.extend(if found.is_empty() { vec![input.clone()] } else { found });
    }
    Ok(paths)
}

fn matches(pattern: &str) -> Result<Vec<PathBuf>> {
    let path = Path::new(pattern);
    if let Some(file) = path.parent().filter(|parent| parent.is_file()) {
        let name =
            |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let Ok(pattern) = Pattern::new(&name(path)) else { return Ok(Vec::new()) };
        let runs = hdf5_runs(file)?.into_iter().map(|run| run.path);
        return Ok(runs.filter(|run| pattern.matches(&name(run))).collect());
    }
    let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    Ok(glob::glob_with(pattern, options).into_iter().flatten().flatten().collect())
}
