//! Faults that `llr` must survive: kills at any moment, and damaged input. It needs a Unix shell.

mod fuzz;
mod kills;
mod mutate;
mod readers;

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::invoke::llr_with_mpi;

#[derive(clap::Args)]
pub struct Options {
    /// As in CI: 30 kills, and 10 inputs for each reader
    #[arg(long, conflicts_with_all = ["kills", "inputs"])]
    quick: bool,
    /// The number of kills
    #[arg(long, default_value_t = 1000)]
    kills: usize,
    /// The number of damaged inputs for each reader
    #[arg(long, default_value_t = 200)]
    inputs: usize,
    /// Only the readers whose names hold this text
    #[arg(long, value_name = "TEXT", default_value = "")]
    reader: String,
    /// Of the inputs, and of the delays before the kills
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// An llr that was built with MPI [default: build one]
    #[arg(long, value_name = "FILE")]
    llr: Option<PathBuf>,
    /// Kill single processes only, which needs no MPI
    #[arg(long, conflicts_with = "llr")]
    no_mpi: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let (kills, inputs) = if options.quick { (30, 10) } else { (options.kills, options.inputs) };
    let wants_mpi = kills > 0 && !options.no_mpi;
    let with_mpi = wants_mpi.then(|| llr_with_mpi(options.llr.as_deref())).transpose()?;
    kills::run(kills, with_mpi.as_deref(), options.seed)?;
    let failures = fuzz::run(inputs, &options.reader, options.seed)?;
    ensure!(failures == 0, "{failures} inputs were not handled cleanly");
    Ok(())
}
