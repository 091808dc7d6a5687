//! One module for each subcommand. Each returns the exit status.

mod analyze;
mod bench;
mod fit;
mod merge;
mod report;
mod run;
mod status;
mod verify;

use anyhow::Result;
use clap::CommandFactory;
use llr_core::Team;

use crate::arguments::{Analyze, Command, Fit, Merge, Report};
use crate::catalogue::Catalogue;
use crate::{console, launch, wildcards};

pub fn dispatch(
    mut command: Command,
    models: &impl Catalogue,
    program: &str,
    team: &Team,
) -> Result<u8> {
    match &mut command {
        Command::Analyze(Analyze { inputs, .. })
        | Command::Fit(Fit { inputs, .. })
        | Command::Merge(Merge { inputs, .. })
        | Command::Report(Report { inputs, .. }) => {
            *inputs = wildcards::expand(inputs)?;
            launch::use_threads(None)?;
        }
        Command::Status(_) | Command::Bench(_) => launch::use_threads(None)?,
        // These size the pool themselves, or need none.
        Command::Run(_) | Command::Verify(_) | Command::Completions { .. } => {}
    }
    match command {
        Command::Run(arguments) => return run::execute(&arguments, models, team),
        Command::Verify(arguments) => return verify::execute(&arguments, models),
        Command::Analyze(arguments) => analyze::execute(&arguments)?,
        Command::Fit(arguments) => fit::execute(&arguments)?,
        Command::Status(arguments) => status::execute(&arguments)?,
        Command::Merge(arguments) => merge::execute(&arguments)?,
        Command::Report(arguments) => report::execute(&arguments)?,
        Command::Bench(arguments) => bench::execute(&arguments, models)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), program, &mut script);
            console::print(String::from_utf8_lossy(&script).trim_end())?;
        }
    }
    Ok(0)
}
