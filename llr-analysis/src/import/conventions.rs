//! The sign and the normalisation of imported numbers.

use super::sheet::Sheet;
use super::{Column, problem};
use crate::Result;
use crate::statistics::mean;

/// What a file's slope column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// `a = d ln rho / dE`.
    Slope,
    /// `-a`, which is about `beta`.
    Beta,
}

/// What a file's energy column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Normalisation {
    /// The energy itself.
    Extensive,
    /// The energy over the number of plaquettes.
    Plaquette,
}

/// Overrides for what is otherwise recognised. Error messages name them by the flags of `llr`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// `--columns`: the meaning of each column; empty to go by the header.
    pub columns: Vec<Column>,
    /// `--sign`.
    pub sign: Option<Sign>,
    /// `--energy`.
    pub normalisation: Option<Normalisation>,
    /// `--lattice` or `--size`: the number of plaquettes.
    pub size: Option<f64>,
}

/// `ln rho` is concave overall, so the true slope falls as the energy rises. Only where the
/// numbers' sign says the same is the convention taken as known.
pub(super) fn sign(sheet: &Sheet, options: &Options) -> Result<Sign> {
    let slopes: Vec<f64> = sheet.entries.iter().map(|entry| entry.slope).collect();
    let quarter = slopes.len().div_ceil(4);
    let falls = mean(&slopes[..quarter]) > mean(&slopes[slopes.len() - quarter..]);
    match (options.sign.or(sheet.sign), falls, slopes.iter().all(|&slope| slope > 0.0)) {
        (Some(sign), ..) => Ok(sign),
        (None, true, false) => Ok(Sign::Slope),
        (None, false, true) => Ok(Sign::Beta),
        _ => Err(problem(
            &sheet.path,
            "the sign of the slopes is ambiguous: give --sign slope if they are d ln rho/dE, or --sign beta if \
             they are minus that. The canonical weight here is exp(+beta E)",
        )),
    }
}

pub(super) fn size(sheet: &Sheet, options: &Options) -> Result<f64> {
    match (options.size, sheet.plaquettes) {
        (Some(given), Some(found)) if given != found && sheet.extents.is_some() => Err(problem(
            &sheet.path,
            format!(
                "is for a lattice of {found} plaquettes, but the one given has {given}: leave --lattice out"
            ),
        )),
        (Some(size), _) | (None, Some(size)) => Ok(size),
        (None, None) => Err(problem(
            &sheet.path,
            "does not say how many plaquettes there are: give --lattice, as in 4x20x20x20, or --size",
        )),
    }
}

pub(super) fn normalisation(sheet: &Sheet, options: &Options, size: f64) -> Result<Normalisation> {
    let largest = sheet.entries.iter().fold(0.0, |largest, entry| entry.energy.abs().max(largest));
    match options.normalisation.or(sheet.normalisation) {
        Some(normalisation) => Ok(normalisation),
        None if largest <= 1.0 => Ok(Normalisation::Plaquette),
        None if size == 1.0 || (0.01 * size..=size).contains(&largest) => {
            Ok(Normalisation::Extensive)
        }
        None => Err(problem(
            &sheet.path,
            format!(
                "its energies reach {largest}, which suits neither a plaquette nor a sum over {size} plaquettes: \
                 check the lattice, or give --energy extensive or --energy plaquette"
            ),
        )),
    }
}
