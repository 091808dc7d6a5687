//! Every reader of `llr`, with a sound input and the command that reads it.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::mutate::Format;
use crate::invoke::workspace;
use crate::published;

/// The file that holds the arguments after the command, one a line.
pub const ARGUMENTS: &str = "arguments";

pub struct Reader {
    pub name: &'static str,
    pub command: &'static str,
    pub format: Format,
    /// The first is the one to damage.
    pub files: Vec<(PathBuf, Vec<u8>)>,
}

pub fn all() -> Result<Vec<Reader>> {
    use Format::{Binary, Checkpoint, Json, Text};
    let one = |name: &str, contents: String| vec![(name.into(), contents.into_bytes())];
    let (glance, resume) =
        ("run run --max-time 0.05 --threads 1", "run run --rounds 9 --threads 1");
    let verify = "verify run --max-time 0.1 --round-trips 9999 --threads 1";
    let run_file = std::fs::read_to_string(fixtures().join("v2-simd/run.toml"))?;
    let flags =
        "--lattice=4x4^3\n--beta=0.9:1.1\n--observables=wilson_2x2,polyakov\n--model=su2\n--seed=3";
    let brief = "lattice = '2x2'\nenergy = [0.2, 0.6]\nschedule.robbins_monro = 1";
    let analysed = "analyze run --beta 1";
    let readers = [
        ("run file", "run run.toml --max-time 0.001 --threads 1", Text, one("run.toml", run_file)),
        ("flags of run", "run --max-time 0.001 --threads 1", Text, one(ARGUMENTS, flags.into())),
        (
            "times",
            "run brief.toml --rounds 1 --threads 1",
            Text,
            [one(ARGUMENTS, "--max-time=1-02:30:00".into()), one("brief.toml", brief.into())]
                .concat(),
        ),
        ("table of slopes", "analyze t.txt --lattice 4x20^3", Text, one("t.txt", slopes())),
        ("history of iterates", "analyze t.csv", Text, unplotted(one("t.csv", history()))),
        ("table of ln g", "analyze t.txt --size 256", Text, one("t.txt", ln_g())),
        ("HiRep log", "analyze run", Text, unplotted(logs())),
        (
            "table for fits",
            "fit t.csv",
            Text,
            one("t.csv", std::fs::read_to_string(published::table_path("sizes.csv"))?),
        ),
        (
            "HDF5, sorted",
            "analyze run/release.hdf5 --lattice 4x20^3",
            Binary,
            unplotted(fixture("telos", "release.hdf5")?),
        ),
        (
            "HDF5, unsorted",
            "analyze run/unsorted.hdf5",
            Binary,
            unplotted(fixture("telos", "unsorted.hdf5")?),
        ),
        ("results 1", analysed, Json, fixture("v1-simd", "results.json")?),
        ("results 2", "analyze run --beta 4.5", Json, fixture("v2-su3", "results.json")?),
        ("results 2, on levels", analysed, Json, fixture("v2-potts", "results.json")?),
        ("results 2, packed", analysed, Json, fixture("v2-packed", "results.json")?),
        ("results, to resume", glance, Json, fixture("v2-simd", "results.json")?),
        ("summary", "fit 8/summary.json 10 12 14", Json, summaries()),
        ("verification", "report run", Json, fixture("v2-potts", "verification.json")?),
        ("pilot", glance, Json, fixture("v1-pilot", "pilot.json")?),
        ("holder", "status run", Json, fixture("v1-holder", "holder.json")?),
        ("checkpoint 1", resume, Checkpoint, fixture("v1-simd", "checkpoint.bin")?),
        ("checkpoint 2, U(1)", resume, Checkpoint, fixture("v2-simd", "checkpoint.bin")?),
        ("checkpoint 2, SU(3)", resume, Checkpoint, fixture("v2-su3", "checkpoint.bin")?),
        ("checkpoint 2, Potts", resume, Checkpoint, fixture("v2-potts", "checkpoint.bin")?),
        ("checkpoint 3", resume, Checkpoint, fixture("v3-ranks", "checkpoint.bin")?),
        ("checkpoint of verify", verify, Checkpoint, fixture("v2-potts", "verify.bin")?),
    ];
    Ok(readers.map(|(name, command, format, files)| Reader { name, command, format, files }).into())
}

/// With a file in the way of the plots, which would take most of the time.
fn unplotted(mut files: Vec<(PathBuf, Vec<u8>)>) -> Vec<(PathBuf, Vec<u8>)> {
    files.push(("runs".into(), Vec::new()));
    files
}

fn fixtures() -> PathBuf {
    workspace().join("tests/fixtures")
}

/// Its files, in a folder `run`, with `first` first.
fn fixture(name: &str, first: &str) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let mut files = read_tree(&fixtures().join(name), Path::new("run"))?;
    files.sort_by_key(|(path, _)| !path.ends_with(first));
    Ok(files)
}

fn read_tree(from: &Path, to: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    if from.is_file() {
        return Ok(vec![(to.into(), std::fs::read(from)?)]);
    }
    let mut files = Vec::new();
    for entry in from.read_dir()?.flatten() {
        files.extend(read_tree(&entry.path(), &to.join(entry.file_name()))?);
    }
    Ok(files)
}

/// The plaquette and the coupling of one of 16 windows across a loop, with a little noise.
fn window(index: u32, noise: u32) -> (f64, f64) {
    let x = 6e-4 * (f64::from(index) - 7.5);
    (0.572 + x, 7.34 + 1e6 * x * (x * x - 4e-6) + 1e-5 * f64::from(index * 7 + noise).sin())
}

fn slopes() -> String {
    let rows =
        (0..16).map(|index| window(index, 0)).map(|(u, beta)| format!("{u:.5} {beta:.5}(4)\n"));
    ["# Sp(4)\nplaq beta\n".to_owned()].into_iter().chain(rows).collect()
}

fn history() -> String {
    let row = |k: u32| {
        let (repeat, iteration, (u, beta)) = (k / 48, k / 16 % 3, window(k % 16, k));
        format!("{iteration},{:.6},{:.1},115.2,32000,{repeat}\n", -beta, 192_000.0 * u)
    };
    ["n,a,Ek,dE,V,repeat\n".to_owned()].into_iter().chain((0..96).map(row)).collect()
}

fn ln_g() -> String {
    let row = |level: u32| {
        let x = f64::from(level) / 10.0 - 1.9;
        format!(
            "{} {:.6}\n",
            10 * level as i32 - 510,
            400.0 + 90.0 * x - 2.5 * (x * x - 1.0).powi(2)
        )
    };
    ["E ln_g\n".to_owned()].into_iter().chain((0..39).map(row)).collect()
}

fn logs() -> Vec<(PathBuf, Vec<u8>)> {
    let log = |k: u32| {
        let mut text =
            "[GEOMETRY_INIT][0]Global size is 4x20x20x20\n[MAIN][0]LLR Delta S 230.4\n".to_owned();
        for iteration in 0..4 {
            let (u, beta) = window((k % 16) ^ (iteration % 2), k + iteration);
            text += &format!("[MAIN][0]<a_rho(0,{iteration},{:.3})>= {beta:.6}\n", 192_000.0 * u);
        }
        (format!("run/{}/Rep_{}/out_0", k / 16, k % 16).into(), text.into_bytes())
    };
    (0..32).map(log).collect()
}

fn summaries() -> Vec<(PathBuf, Vec<u8>)> {
    let summary = |length: u32| {
        let at = |limit: f64| serde_json::json!({"value": limit + 1.0 / f64::from(length.pow(4)), "error": 1e-5});
        let json = serde_json::json!({
            "format": "llr-summary", "version": 1, "lattice": format!("{length}^4"), "warnings": [],
            "beta_c": at(1.0), "peak_variance": at(2e-4), "interface_tension": at(1e-3),
        });
        (format!("{length}/summary.json").into(), json.to_string().into_bytes())
    };
    [8, 10, 12, 14].map(summary).into()
}
