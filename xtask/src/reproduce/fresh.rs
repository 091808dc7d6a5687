//! Simulates the runs of `data/runs`, and stores finished ones.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use llr_cli::Results;

use crate::invoke::{hypercube, llr, workspace};
use crate::published;

/// Estimated from the costs of the AVX-512 kernel. They only forecast the time.
const CORE_MINUTES: f64 = 270.0;
const QUICK_CORE_MINUTES: f64 = 20.0;
/// The width study needs no fine time resolution, and has many windows.
const STORED_WIDTH_BINS: usize = 24;

pub fn run_names() -> Result<Vec<String>> {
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

/// The flags that shrink a run for `--quick`; `None` if it is left out.
fn shrunk(name: &str) -> Option<Vec<String>> {
    match name {
        "size-8" | "size-10" | "size-12" | "size-14" => Some(vec!["--target-error=4e-5".into()]),
        "history-20" => Some(vec![format!("--lattice={}", hypercube(8))]),
        _ => name.starts_with("width-8-").then(Vec::new),
    }
}

pub fn simulate(folder: &Path, quick: bool) -> Result<()> {
    let (cores, core_minutes) =
        (rayon::current_num_threads(), if quick { QUICK_CORE_MINUTES } else { CORE_MINUTES });
    eprintln!(
        "From scratch, expect about {:.0} minutes on these {cores} cores with AVX-512, and half as long again with \
         AVX2. The same command resumes.",
        core_minutes / cores as f64
    );
    for name in run_names()? {
        let Some(flags) = (if quick { shrunk(&name) } else { Some(Vec::new()) }) else { continue };
        eprintln!("\n{name}");
        let file = workspace().join(format!("data/runs/{name}.toml"));
        let status = llr()?
            .arg("run")
            .arg(file)
            .arg("--out")
            .arg(folder.join(&name))
            .args(flags)
            .status()?;
        ensure!(status.success(), "the run {name} did not finish");
    }
    let couplings = published::PLAQUETTES.map(|(beta, ..)| beta.to_string()).join(",");
    let verified = folder.join(if quick { "size-8" } else { "size-12" });
    let status = llr()?
        .arg("verify")
        .arg(verified)
        .args(["--max-time", "1000h", "--beta", &couplings])
        .status()?;
    ensure!(status.success(), "the verification failed, or did not finish");
    Ok(())
}

pub fn store(folder: &Path) -> Result<()> {
    let name = folder
        .file_name()
        .and_then(|name| name.to_str())
        .context("a folder to store needs a name")?;
    ensure!(
        run_names()?.iter().any(|known| known == name),
        "there is no run file data/runs/{name}.toml"
    );
    let (results, target) = (Results::load(folder)?, workspace().join("data/records").join(name));
    if target.exists()
        && let Some(seed) = results.lost_seed(&Results::load(&target)?)
    {
        bail!("storing {name} would lose its run with the seed {seed}: merge them first");
    }
    std::fs::create_dir_all(&target)?;
    results.save_compact(
        &target,
        if name.starts_with("width") { STORED_WIDTH_BINS } else { usize::MAX },
    )?;
    let verification = folder.join("verification.json");
    if verification.exists() {
        std::fs::copy(verification, target.join("verification.json"))?;
    }
    Ok(())
}
