//! Runs `llr` as a user would. This program contains it, so there is no other binary to find.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use llr_analysis::Estimate;
use llr_cli::Results;
use rayon::prelude::*;
use serde_json::Value;

pub const AS_LLR: &str = "llr";
/// Linux's name for the peak resident memory.
const PEAK_MEMORY: &str = "VmHWM:";
const REPORT_MEMORY: &str = "XTASK_REPORT_MEMORY";

pub fn be_llr() -> ExitCode {
    let status = llr_cli::main(std::env::args_os().skip(1));
    if std::env::var_os(REPORT_MEMORY).is_some() {
        let process = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        process
            .lines()
            .filter(|line| line.starts_with(PEAK_MEMORY))
            .for_each(|line| eprintln!("{line}"));
    }
    status
}

pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new(".."))
}

pub fn committed_records() -> PathBuf {
    workspace().join("data/records")
}

pub fn hypercube(length: usize) -> String {
    format!("{length}x{length}x{length}x{length}")
}

pub fn llr() -> Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg(AS_LLR);
    Ok(command)
}

pub fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
}

/// An `llr` with MPI: the one `given`, or else one that is built now.
pub fn llr_with_mpi(given: Option<&Path>) -> Result<PathBuf> {
    if let Some(path) = given {
        return path.canonicalize().with_context(|| format!("cannot find {}", path.display()));
    }
    let target = workspace().join("target/mpi");
    let mut build = cargo();
    build.args("build --release --package llr-cli --features mpi --target-dir".split(' '));
    let status = build.arg(&target).current_dir(workspace()).status()?;
    ensure!(status.success(), "llr does not build with MPI: docs/long-runs.md lists what it needs");
    Ok(target.join("release/llr"))
}

/// What a command that must succeed writes to stdout and to stderr.
pub fn output_of(command: &mut Command) -> Result<(String, String)> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    let [stdout, stderr] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    ensure!(output.status.success(), "{command:?} failed:\n{stderr}");
    Ok((stdout, stderr))
}

pub fn json_of(command: &mut Command) -> Result<Value> {
    Ok(serde_json::from_str(&output_of(command.arg("--json"))?.0)?)
}

pub fn estimate(json: &Value) -> Result<Estimate> {
    serde_json::from_value(json.clone()).context("a run gave no estimate where one was expected")
}

/// A finished run in a scratch folder.
pub struct Outcome {
    pub json: Value,
    pub wall_seconds: f64,
    pub peak_bytes: Option<f64>,
    folder: tempfile::TempDir,
}

impl Outcome {
    /// Runs the run file that has this text.
    pub fn of(settings: &str, seed: u64, threads: usize) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        std::fs::write(folder.path().join("run.toml"), settings)?;
        let flags = format!("run run.toml --out out --json --seed {seed} --threads {threads}");
        let began = Instant::now();
        let (stdout, stderr) =
            output_of(llr()?.args(flags.split(' ')).current_dir(&folder).env(REPORT_MEMORY, "1"))?;
        let kilobytes = stderr
            .split_once(PEAK_MEMORY)
            .and_then(|(_, rest)| rest.split_whitespace().next()?.parse::<f64>().ok());
        let (wall_seconds, peak_bytes) =
            (began.elapsed().as_secs_f64(), kilobytes.map(|size| 1024.0 * size));
        Ok(Self { json: serde_json::from_str(&stdout)?, wall_seconds, peak_bytes, folder })
    }

    /// One single-threaded run for each of the seeds from `first` on, side by side.
    pub fn of_seeds(settings: &str, first: u64, count: u64) -> Result<Vec<Self>> {
        (0..count as usize)
            .into_par_iter()
            .with_max_len(1)
            .map(|index| Self::of(settings, first + index as u64, 1))
            .collect()
    }

    pub fn path(&self) -> PathBuf {
        self.folder.path().join("out")
    }

    pub fn results(&self) -> Result<Results> {
        Results::load(&self.path())
    }

    pub fn cpu_seconds(&self) -> f64 {
        self.json["cpu_seconds"].as_f64().unwrap_or(f64::NAN)
    }
}
