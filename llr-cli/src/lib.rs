//! The `llr` command, and the two parts of it that other programs may want: the reader of its
//! [`Results`], and its [`figure`]s.
//!
//! ```
//! use std::process::ExitCode;
//!
//! assert_eq!(llr_cli::main(["llr", "bench", "--lattice", "4x4"]), ExitCode::SUCCESS);
//! assert_eq!(llr_cli::main(["llr", "bench", "--lattice", "4x1"]), ExitCode::from(2));
//! ```

mod arguments;
mod commands;
mod console;
mod extrapolation;
mod failure;
pub mod figure;
mod folder;
mod launch;
pub mod page;
mod present;
mod results;
mod run;
mod settings;
mod stored;
mod study;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

pub use results::Results;

/// Runs a command line, program name first, as the `llr` binary does: it prints, and `run` and
/// `verify` install signal handlers. The status is 0 when done, 2 for bad input, and otherwise 1.
pub fn main(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    let command = match arguments::Command::try_parse_from(arguments) {
        Ok(command) => command,
        Err(error) => {
            let _ = error.print();
            return ExitCode::from(if error.use_stderr() { failure::BAD_INPUT } else { 0 });
        }
    };
    ExitCode::from(launch::in_team(|team| commands::dispatch(command, team)))
}
