//! The `llr` command: for the built-in models with [`main`], and for one of your own with [`start`].
//! Other programs may also want the reader of its [`Results`], and its [`figure`]s.
//!
//! ```
//! use std::process::ExitCode;
//!
//! assert_eq!(llr_cli::main(["llr", "bench", "--lattice", "4x4"]), ExitCode::SUCCESS);
//! assert_eq!(llr_cli::main(["llr", "bench", "--lattice", "4x1"]), ExitCode::from(2));
//! ```

mod arguments;
mod built_in;
mod catalogue;
mod claim;
mod commands;
mod console;
mod extrapolation;
mod failure;
pub mod figure;
mod folder;
mod hdf5;
mod launch;
mod memory;
mod outcome;
pub mod page;
mod present;
mod results;
mod run;
mod settings;
mod stored;
mod values;
mod wildcards;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use llr_core::Study;

use catalogue::Catalogue;
pub use catalogue::{Refusal, Setup};
/// The engine, so that a program needs to depend on this crate alone.
pub use llr_core;
pub use results::Results;

/// Runs a command line, program name first, as the `llr` binary does: it prints, and `run` and
/// `verify` install signal handlers. The status is 0 when done, 2 for bad input, and otherwise 1.
pub fn main(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    built_in_main(arguments.into_iter().map(Into::into).collect())
}

/// Like [`main`], with every subcommand, for the model that `build` makes.
///
/// `build` is called several times, and before memory is checked, so it should allocate little.
/// This is a whole program:
///
/// ```no_run
#[doc = include_str!("../examples/phi4.rs")]
/// ```
pub fn start<M: Study>(
    build: impl Fn(&Setup) -> Result<M, Refusal>,
    arguments: impl IntoIterator<Item = impl Into<OsString>>,
) -> ExitCode {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let program = arguments.first().and_then(|path| Path::new(path).file_stem());
    let program = program.unwrap_or_default().to_string_lossy().into_owned();
    execute(&catalogue::Own(build), &program, arguments)
}

/// Not generic, so that the built-in models are compiled once, and not for each caller.
fn built_in_main(arguments: Vec<OsString>) -> ExitCode {
    execute(&built_in::BuiltIn, "llr", arguments)
}

fn execute(models: &impl Catalogue, program: &str, arguments: Vec<OsString>) -> ExitCode {
    let command = match arguments::Command::try_parse_from(arguments) {
        Ok(command) => command,
        Err(error) => {
            let _ = error.print();
            return ExitCode::from(if error.use_stderr() { failure::BAD_INPUT } else { 0 });
        }
    };
    let work = |command, team: &_| commands::dispatch(command, models, program, team);
    ExitCode::from(launch::in_team(command, work))
}
