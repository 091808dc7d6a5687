use llr_core::{LogDensity, Window};

use crate::{Error, Result};

const MAX_WINDOWS: usize = 10_000;

/// The slope `a = d ln rho / dE` at the centres of some windows, from one or more repeats.
#[derive(Clone, Debug, PartialEq)]
pub struct SlopeTable {
    energies: Vec<f64>,
    repeats: Vec<Vec<f64>>,
    errors: Option<Vec<f64>>,
    stepwise: bool,
}

impl SlopeTable {
    /// Each of the independent `repeats` holds one slope for each of the extensive `energies`,
    /// which may come in any order. With a single repeat, results have no errors.
    pub fn new(energies: Vec<f64>, repeats: Vec<Vec<f64>>) -> Result<Self> {
        Self { energies, repeats, errors: None, stepwise: false }.checked()
    }

    /// Slopes with standard errors, which are taken to be independent.
    pub fn with_errors(energies: Vec<f64>, slopes: Vec<f64>, errors: Vec<f64>) -> Result<Self> {
        if let Some(error) = errors.iter().find(|&&error| error < 0.0) {
            return Err(Error::Data(format!(
                "a slope has the error {error}: errors cannot be negative"
            )));
        }
        // A column of zeros stands for errors that are not known.
        let errors = errors.iter().any(|&error| error != 0.0).then_some(errors);
        Self { energies, repeats: vec![slopes], errors, stepwise: false }.checked()
    }

    /// Holds each slope constant across its window, as the paper does, instead of interpolating.
    pub fn stepwise(self) -> Self {
        Self { stepwise: true, ..self }
    }

    /// The centres, rising.
    pub fn energies(&self) -> &[f64] {
        &self.energies
    }

    /// The slopes of each repeat.
    pub fn repeats(&self) -> &[Vec<f64>] {
        &self.repeats
    }

    /// The errors, if they were given.
    pub fn errors(&self) -> Option<&[f64]> {
        self.errors.as_deref()
    }

    fn checked(mut self) -> Result<Self> {
        let count = self.energies.len();
        if !(2..=MAX_WINDOWS).contains(&count) {
            return Err(Error::Data(format!(
                "there are {count} windows: a table needs 2 to {MAX_WINDOWS}"
            )));
        }
        let columns = || [&self.energies].into_iter().chain(&self.repeats).chain(&self.errors);
        if self.repeats.is_empty() || columns().any(|column| column.len() != count) {
            return Err(Error::Data(format!(
                "each of the {count} energies needs a slope in every repeat"
            )));
        }
        if let Some(value) = columns().flatten().find(|value| !value.is_finite()) {
            return Err(Error::Data(format!("the table holds {value}: all values must be finite")));
        }
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| self.energies[a].total_cmp(&self.energies[b]));
        for column in
            [&mut self.energies].into_iter().chain(&mut self.repeats).chain(&mut self.errors)
        {
            *column = order.iter().map(|&index| column[index]).collect();
        }
        match self.energies.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(Error::Data(format!(
                "the energy {} stands twice: give each window once",
                pair[0]
            ))),
            None => Ok(self),
        }
    }

    /// From half a step below the first centre to half a step above the last.
    pub(crate) fn range(&self) -> Result<Window> {
        let (e, last) = (&self.energies, self.energies.len() - 1);
        Ok(Window::new(1.5 * e[0] - 0.5 * e[1], 1.5 * e[last] - 0.5 * e[last - 1])?)
    }

    pub(crate) fn integrate(&self, slopes: &[f64], cells: usize) -> Result<LogDensity> {
        if self.stepwise {
            let slope = |energy: f64| slopes[nearest(&self.energies, energy)];
            return Ok(LogDensity::from_slope(self.range()?, cells, slope)?);
        }
        let points: Vec<[f64; 2]> =
            self.energies.iter().zip(slopes).map(|(&e, &a)| [e, a]).collect();
        Ok(LogDensity::from_points(self.range()?, cells, &points)?)
    }
}

/// The index of the value nearest to `target` in a rising list.
pub(crate) fn nearest(values: &[f64], target: f64) -> usize {
    let upper = values.partition_point(|&value| value < target).min(values.len() - 1);
    if upper > 0 && target - values[upper - 1] < values[upper] - target { upper - 1 } else { upper }
}
