//! What the columns of a table of slopes mean.

use std::str::FromStr;

use super::problem;
use super::table::Table;
use crate::{Error, Result};

/// The meaning of a column. It parses from any of the header names listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// `a`, `a_k`, `slope`: the slope, with either sign.
    Slope,
    /// `beta`: minus the slope.
    Beta,
    /// `error`, `err`, `a_err`, `a_error`, `beta_err`, `beta_error`, `da`, `sigma`: its error.
    Error,
    /// `energy`, `E`, `Ek`, `S0`: the window's centre.
    Energy,
    /// `plaquette`, `plaq`, `u`, `up`: the centre over the number of plaquettes.
    Plaquette,
    /// `width`, `dS`, `delta_E`: the window's full width.
    Width,
    /// `dE`: half of that.
    HalfWidth,
    /// `V`: the number of sites of a 4d lattice.
    Sites,
    /// `n`, `iteration`: the Robbins-Monro iteration.
    Iteration,
    /// `repeat`: the independent repeat.
    Repeat,
    /// `skip`: anything else.
    Skip,
}

impl FromStr for Column {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        Ok(match name.trim().to_lowercase().replace('_', "").as_str() {
            "a" | "ak" | "slope" => Self::Slope,
            "beta" => Self::Beta,
            "error" | "err" | "aerr" | "aerror" | "betaerr" | "betaerror" | "slopeerror" | "da"
            | "sigma" => Self::Error,
            "energy" | "e" | "ek" | "s0" => Self::Energy,
            "plaquette" | "plaq" | "u" | "up" => Self::Plaquette,
            "width" | "ds" | "deltae" => Self::Width,
            "de" => Self::HalfWidth,
            "v" => Self::Sites,
            "n" | "iteration" => Self::Iteration,
            "repeat" => Self::Repeat,
            "skip" => Self::Skip,
            _ => {
                return Err(Error::Data(format!(
                    "unknown column `{name}`: use a, beta, error, energy, plaquette, width, iteration, repeat or skip"
                )));
            }
        })
    }
}

/// The columns that the user gave, or else those of the header, or else those that the numbers
/// leave no doubt about.
pub(super) fn identify(table: &Table, given: &[Column]) -> Result<Vec<Column>> {
    let refuse = |text: &str| Err(problem(&table.path, text));
    if !given.is_empty() {
        return match given.len() == table.width() {
            true => Ok(given.into()),
            false => refuse(&format!(
                "has {} columns, but --columns names {}",
                table.width(),
                given.len()
            )),
        };
    }
    let Some(header) = &table.header else { return guess(table) };
    if header.iter().any(|name| {
        ["plaqerr", "plaqerror", "plaquetteerr", "plaquetteerror"].contains(&name.as_str())
    }) {
        return refuse(
            "has errors on the plaquette, so it holds canonical measurements and not LLR slopes. If it does \
             hold slopes, name its columns with --columns",
        );
    }
    let columns: Vec<Column> =
        header.iter().map(|name| name.parse().unwrap_or(Column::Skip)).collect();
    let twice = (1..columns.len())
        .find(|&i| columns[i] != Column::Skip && columns[..i].contains(&columns[i]));
    match twice {
        Some(index) => refuse(&format!(
            "the column `{}` means the same as an earlier one: choose with --columns",
            header[index]
        )),
        None => Ok(columns),
    }
}

fn guess(table: &Table) -> Result<Vec<Column>> {
    let unclear = |what: &str| {
        let text = format!(
            "has no header that is understood, and {what}: name the columns, as in --columns energy,a,error"
        );
        Err(problem(&table.path, text))
    };
    if !(2..=3).contains(&table.width()) {
        return unclear(&format!("{} columns", table.width()));
    }
    let pair = [table.values(0)?, table.values(1)?];
    // Signs of being the energy, the surest first.
    let signs: [fn(&[f64]) -> bool; 3] = [
        |values| values.iter().any(|value| value.abs() > 200.0),
        |values| regular_step(values).is_some(),
        |values| values.iter().all(|&value| value > 0.0),
    ];
    let Some(telling) = signs.iter().find(|sign| sign(&pair[0]) != sign(&pair[1])) else {
        return unclear("either column could be the energy");
    };
    let energy = usize::from(telling(&pair[1]));
    let mut columns = vec![Column::Slope; table.width()];
    columns[energy] = Column::Energy;
    if table.width() == 3 {
        let third = table.values(2)?;
        let is_multiple = |step: f64| {
            [1.0, 2.0].iter().any(|k| third.iter().all(|width| (width / step - k).abs() < 1e-3))
        };
        let largest_slope =
            pair[1 - energy].iter().fold(0.0, |largest, slope| slope.abs().max(largest));
        columns[2] = match regular_step(&pair[energy]) {
            Some(step) if is_multiple(step) => Column::Width,
            _ if third.iter().all(|error| (0.0..0.05 * largest_slope).contains(error)) => {
                Column::Error
            }
            _ => return unclear("the third column is neither an error nor the windows' width"),
        };
    }
    Ok(columns)
}

/// The spacing of values of which most are evenly spaced.
pub(super) fn regular_step(values: &[f64]) -> Option<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let mut steps: Vec<f64> = sorted.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.sort_by(f64::total_cmp);
    let median = *steps.get(steps.len() / 2)?;
    let even = steps.iter().filter(|&step| (step - median).abs() < 0.01 * median).count();
    (4 * even >= 3 * steps.len()).then_some(median)
}
