//! Readers for the slopes or the `ln g` of other codes, and for tables of results to fit.
//!
//! Files are read as people save them: in UTF-8 or UTF-16, with any line ending, separated by
//! commas, semicolons, tabs or spaces, with decimal commas, comments and title rows. What is
//! ambiguous is refused, with the line and the remedy. Logs are streamed and may have any size;
//! tables may have 32 MB, and 10000 windows or 100000 levels.

mod columns;
mod conventions;
mod coverage;
mod cut;
mod error_names;
mod fit_table;
mod guess;
mod hdf5;
mod hirep;
mod hirep_folder;
mod levels;
mod number;
mod repeats;
mod sheet;
mod slope_file;
mod slopes;
mod table;
mod telos;
mod text;

use std::path::Path;

pub use columns::Column;
pub use conventions::{Normalisation, Options, Sign};
pub use fit_table::{FitRow, read_fit_table};
pub use slopes::{Imported, read_slopes};
pub use telos::{Hdf5Run, hdf5_runs};
pub use text::read_text;

fn problem(path: &Path, problem: impl ToString) -> crate::Error {
    crate::Error::File { path: path.into(), problem: problem.to_string() }
}
