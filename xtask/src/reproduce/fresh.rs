//! Simulates the runs anew.

use std::path::Path;

use anyhow::{Result, ensure};

use super::runs;
use super::scalar_check::{self, ScalarCheck};
use super::scope::Scope;
use crate::invoke::{committed_records, llr};
use crate::published;

/// Measured with the AVX-512 kernel. It only forecasts the time.
const QUICK_CORE_SECONDS: f64 = 720.0;

pub fn simulate(folder: &Path, scope: Scope) -> Result<()> {
    announce(folder, scope)?;
    let runs = scope.runs()?;
    for (number, (name, flags)) in (1..).zip(&runs) {
        eprintln!("\n{name}, run {number} of {}", runs.len());
        let mut run = llr()?;
        run.arg("run").arg(runs::file(name)).arg("--out").arg(folder.join(name)).args(flags);
        ensure!(run.status()?.success(), "the run {name} did not finish");
    }
    let name = format!("size-{}", scope.checked_length());
    eprintln!("\nthe multicanonical check of {name}");
    let couplings = published::PLAQUETTES.map(|(beta, ..)| beta.to_string()).join(",");
    let mut verify = llr()?;
    verify.arg("verify").arg(folder.join(name)).args(["--max-time", "1000h", "--beta", &couplings]);
    ensure!(verify.status()?.success(), "the multicanonical check failed, or did not finish");
    if scope == Scope::Full {
        scalar_check::simulate(folder, ScalarCheck::load(&committed_records())?.walkers())?;
    }
    Ok(())
}

fn announce(folder: &Path, scope: Scope) -> Result<()> {
    let core_seconds = match scope {
        Scope::Full => runs::cpu_seconds(&committed_records())?,
        Scope::Quick => QUICK_CORE_SECONDS,
    };
    let (cores, done) = (rayon::current_num_threads(), runs::cpu_seconds(folder)?);
    eprintln!(
        "This takes about {:.0} core-minutes on a recent processor, and more on an older one; {:.0} are done.\n\
         Expect about {:.0} more minutes on {cores} core(s). Stop it at will: the same command resumes.",
        core_seconds / 60.0,
        done / 60.0,
        (core_seconds - done).max(0.0) / 60.0 / cores as f64
    );
    Ok(())
}
