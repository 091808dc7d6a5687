//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};
use llr_analysis::Estimator;
use llr_analysis::import::Column;
use llr_lattice::{Kernel, Lattice};

use crate::built_in::NAMES;
use crate::values::{Interval, Seconds, number};

/// The LLR density-of-states method, for first-order transitions.
#[derive(Parser)]
#[command(
    name = "llr",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  llr run --lattice 8x8x8x8          find beta_c in about a minute
  llr verify runs/8x8x8x8            check it with a multicanonical run
  llr report runs/8x8x8x8            write a page with all the figures

Exit status: 0 done, 2 bad input, 1 any other failure."
)]
pub enum Command {
    /// Simulate, resume or extend a run, and print its results
    #[command(after_help = "\
Examples:
  llr run --lattice 8x8x8x8
  llr run --lattice 16x16x16x16 --target-error 1e-5 --max-time 12h
  llr run --lattice 16x16 --beta 0.5:2 --observables wilson_2x2
  llr run --model su3 --lattice 4x12x12x12
  llr run --model su3 --lattice 4x16^3 --slopes runs/su3-4x12x12x12
  llr run --model potts10 --lattice 16x16
  llr run my-run.toml --seed 7 --out runs/seed7
  llr run runs/seed7 --target-error 1e-5

The same command on the same folder resumes. A smaller target or more time extends.")]
    Run(Run),
    /// Analyse run folders, or slopes or ln g from another code
    #[command(after_help = "\
Examples:
  llr analyze runs/8x8x8x8 --beta 1.005,1.01
  llr analyze slopes.txt --lattice 4x20x20x20
  llr analyze repeat*.dat --columns energy,a,skip --sign beta --size 192000
  llr analyze wang-landau.txt --size 256
  llr analyze hirep-run/ --out analysis
  llr analyze release.hdf5 --lattice 4x20^3")]
    Analyze(Analyze),
    /// Check a run's density of states with a multicanonical simulation
    #[command(after_help = "\
Example:
  llr verify runs/8x8x8x8 --max-time 10m

It resumes like `run`. The exit status is 1 if the verdict is `failed`.")]
    Verify(Verify),
    /// Extrapolate to infinite volume, or to zero window width
    #[command(after_help = "\
Examples:
  llr fit runs/8x8x8x8 runs/10x10x10x10 runs/12x12x12x12
  llr fit table.csv --l-min 12 --k-max 2
  llr fit potts.csv --dimension 2
  llr fit 'release.hdf5/5x*'

A table has the columns L,beta_c,beta_c_error,peak_variance,peak_variance_error.
Its volume is L^D, or a column V. With a column Nt, it is the spatial volume.
Runs of one lattice, or a table with a column delta_E, are fitted in delta_E^2.")]
    Fit(Fit),
    /// Show how far a run has come, also while it is going
    #[command(after_help = "Example:\n  llr status runs/20x20x20x20")]
    Status(Status),
    /// Combine independent runs of one lattice
    #[command(after_help = "Example:\n  llr merge runs/seed* --out runs/all")]
    Merge(Merge),
    /// Write one self-contained HTML page, and its figures as SVG, PNG and CSV
    #[command(
        after_help = "Example:\n  llr report runs/8x8x8x8 runs/10x10x10x10 runs/12x12x12x12 --out sizes.html"
    )]
    Report(Report),
    /// Time the sweeps on one thread, inside a window
    #[command(after_help = "Example:\n  llr bench --lattice 12x12x12x12 --kernel avx2")]
    Bench(Bench),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  llr completions bash > ~/.local/share/bash-completion/completions/llr"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args, Clone)]
pub struct Run {
    /// A TOML run file, which flags override; or a run folder to resume
    #[arg(value_name = "RUN.toml|DIR")]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub model: Model,
    /// The extents, as in 8x8x8x8, 8^4 or 4x20^3
    #[arg(long)]
    pub lattice: Option<Lattice>,
    /// The run folder [default: runs/<model>-<lattice>-seed<N>, without u1 and seed 1]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// The seed of all random numbers [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<u64>,
    /// Threads; results do not depend on them [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<u32>,
    /// Cover these couplings [default: the model's transition, if it has one]
    #[arg(long, value_name = "LO:HI", allow_hyphen_values = true, group = "range")]
    pub beta: Option<Interval>,
    /// Cover exactly these energies u = E/size
    #[arg(long, value_name = "LO:HI", allow_hyphen_values = true, group = "range")]
    pub energy: Option<Interval>,
    /// The same, for a gauge theory
    #[arg(long, value_name = "LO:HI", allow_hyphen_values = true, group = "range")]
    pub plaquette: Option<Interval>,
    /// Take the range and the first slopes from an earlier run or another code's table
    #[arg(long, value_name = "DIR|FILE", group = "range")]
    pub slopes: Option<PathBuf>,
    /// Stop when beta_c has this error
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = any_number)]
    pub target_error: Option<f64>,
    /// Stop after this wall time, as in 90s, 20m, 12h, 02:00:00 or 1-00:00:00
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    pub max_time: Option<Seconds>,
    /// Stop after this many measuring rounds
    #[arg(long, value_name = "N")]
    pub rounds: Option<u32>,
    /// Also measure these: wilson_RxT, polyakov, monopole_density; for spins, magnetisation
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub observables: Option<Vec<String>>,
    /// The tasks of mpirun or srun are the ranks of one run
    #[arg(long, conflicts_with = "no_mpi")]
    pub mpi: bool,
    /// Each task of mpirun or srun is a run of its own, as in a farm of seeds
    #[arg(long)]
    pub no_mpi: bool,
    /// Print the results as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args, Clone)]
pub struct Model {
    #[arg(long = "model", value_name = "NAME", help = format!("The model. Those of llr are {NAMES}"))]
    pub name: Option<String>,
    /// Set one of the model's parameters
    #[arg(long = "parameter", value_name = "NAME=VALUE", value_parser = parameter)]
    pub parameters: Vec<(String, f64)>,
}

#[derive(Args)]
pub struct Analyze {
    /// Run folders of one lattice, or tables, CSV files, TELOS HDF5 files, HiRep-LLR logs or their folder
    #[arg(required = true, value_name = "DIR|FILE")]
    pub inputs: Vec<PathBuf>,
    /// Give the energy and the observables at these couplings
    #[arg(long, value_name = "B[,B...]", value_delimiter = ',', allow_hyphen_values = true, value_parser = finite)]
    pub beta: Vec<f64>,
    /// auto, force, mean-shift or plain (the paper's) [default: the run's own]
    #[arg(long, value_parser = named::<Estimator>)]
    pub estimator: Option<Estimator>,
    /// Write tables and plots here [default: for other codes' files, runs/<name>-analysis]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Print the results as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub import: Import,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Other codes' files")]
pub struct Import {
    /// The lattice, which fixes the number of plaquettes, or chooses among those of an HDF5 file
    #[arg(long)]
    pub lattice: Option<Lattice>,
    /// Instead of a lattice: what to divide energies by
    #[arg(long, value_name = "N", conflicts_with = "lattice", value_parser = finite)]
    pub size: Option<f64>,
    /// The columns: a, beta, ln_g, error, energy, plaquette, width, iteration, repeat or skip
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub columns: Vec<Column>,
    /// What the slopes are, or that the energy is a Hamiltonian
    #[arg(long)]
    pub sign: Option<Sign>,
    /// What the energies are
    #[arg(long)]
    pub energy: Option<Energy>,
    /// The table of ln g lists every level, so its ends clip nothing
    #[arg(long)]
    pub whole_spectrum: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Sign {
    /// a = d ln rho/dE, which is about -beta
    Slope,
    /// Minus that
    Beta,
    /// The weight is exp(-beta E), and not exp(+beta E); results are for u = -E/size
    Hamiltonian,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Energy {
    /// Sums over all plaquettes
    Extensive,
    /// Means, over plaquettes or sites
    Plaquette,
}

#[derive(Args)]
pub struct Verify {
    /// The run folder
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// Stop after this wall time, even without a verdict
    #[arg(long, value_name = "TIME", default_value = "1h", allow_hyphen_values = true)]
    pub max_time: Seconds,
    /// Compare at these couplings [default: five across the range, and beta_c]
    #[arg(long, value_name = "B[,B...]", value_delimiter = ',', allow_hyphen_values = true, value_parser = finite)]
    pub beta: Vec<f64>,
    /// Go on to this many round trips, for more precise comparisons
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u64).range(100..))]
    pub round_trips: u64,
    /// Threads; results do not depend on them [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
    /// Print the results as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Fit {
    /// Run folders, the folders that `llr analyze` writes, TELOS HDF5 files, or one table
    #[arg(required = true, value_name = "DIR|FILE")]
    pub inputs: Vec<PathBuf>,
    /// The smallest length to use [default: average over all]
    #[arg(long, value_name = "L", value_parser = finite)]
    pub l_min: Option<f64>,
    /// The highest power of 1/V [default: average over 1 to 3]
    #[arg(long, value_name = "K")]
    pub k_max: Option<usize>,
    /// The number of axes of a table's lattices, time included [default: 4]
    #[arg(long, value_name = "D")]
    pub dimension: Option<usize>,
    /// Print the results as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Status {
    /// The run folder
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// Print the status as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Merge {
    /// Run folders with different seeds
    #[arg(required = true, value_name = "DIR")]
    pub inputs: Vec<PathBuf>,
    /// The folder for the combined results
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Print the results as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Report {
    /// Run folders, TELOS HDF5 files, or the files of one run of another code
    #[arg(required = true, value_name = "DIR")]
    pub inputs: Vec<PathBuf>,
    /// The page [default: report.html, inside the run folder if there is only one]
    #[arg(long, value_name = "FILE.html")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub import: Import,
}

#[derive(Args)]
pub struct Bench {
    #[command(flatten)]
    pub model: Model,
    /// The extents
    #[arg(long, default_value = "8x8x8x8")]
    pub lattice: Lattice,
    /// auto, avx512, avx2, neon, portable or scalar
    #[arg(long, default_value = "auto", value_parser = named::<Kernel>)]
    pub kernel: Kernel,
    /// Print the results as JSON
    #[arg(long)]
    pub json: bool,
}

fn any_number(text: &str) -> Result<f64, &'static str> {
    number(text).ok_or("give a number")
}

fn finite(text: &str) -> Result<f64, &'static str> {
    number(text).filter(|value| value.is_finite()).ok_or("give a finite number")
}

fn parameter(text: &str) -> Result<(String, f64), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, as in lambda=0.5")?;
    Ok((name.trim().into(), finite(value)?))
}

/// The variant that has this name in a run file.
fn named<T: serde::de::DeserializeOwned>(name: &str) -> Result<T, serde_json::Error> {
    serde_json::from_value(name.into())
}
