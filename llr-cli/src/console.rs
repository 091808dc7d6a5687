//! Results go to stdout, and all else to stderr. A closed pipe is no reason to lose a run.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use anyhow::{Context, Result};

pub fn print(text: impl Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write to the standard output"),
    }
}

/// Prints one or the other form of a result.
pub fn print_either(as_json: bool, json: &serde_json::Value, text: &str) -> Result<()> {
    if as_json { print(format!("{json:#}")) } else { print(text.trim_end()) }
}

pub fn note(text: impl Display) {
    let _ = std::io::stderr().write_all(format!("{text}\n").as_bytes());
}

pub fn warn(text: impl Display) {
    note(format!("warning: {text}"));
}

/// To two units, as in `3m 20s`.
pub fn duration(seconds: f64) -> String {
    let whole = std::time::Duration::from_secs(seconds.round().min(3e9) as u64);
    humantime::format_duration(whole)
        .to_string()
        .split(' ')
        .take(2)
        .collect::<Vec<&str>>()
        .join(" ")
}

/// Rows of cells, in columns aligned on the left.
pub fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
    };
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .enumerate()
            .map(|(column, cell)| format!("{cell:0$}  ", width(column).unwrap_or(0)));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
