//! `cargo xtask`: the reproduction of the paper, benchmarks, and checks too slow for the tests.

mod bench;
mod exact;
mod invoke;
mod local_mpi;
mod neon;
mod packages;
mod published;
mod reproduce;
mod statistics;
mod torture;
mod validate;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    /// Draw every figure and table of the paper from our own simulations
    Reproduce(reproduce::Options),
    /// Check on many seeds that the error bars cover
    Validate(validate::Options),
    /// Measure speed, memory, cost and discretisation bias
    Bench(bench::Options),
    /// Check that the crates package, install, and build on their own
    Packages,
    /// Run the kernels' tests on ARM's NEON, under QEMU unless this machine has it
    Neon(neon::Options),
    /// Kill runs at random moments, and feed every reader damaged files
    Torture(torture::Options),
}

fn main() -> ExitCode {
    if std::env::args().nth(1).as_deref() == Some(invoke::AS_LLR) {
        return invoke::be_llr();
    }
    let outcome = match Task::parse() {
        Task::Reproduce(options) => reproduce::run(&options),
        Task::Validate(options) => validate::run(&options),
        Task::Bench(options) => bench::run(&options),
        Task::Packages => packages::run(),
        Task::Neon(options) => neon::run(&options),
        Task::Torture(options) => torture::run(&options),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
