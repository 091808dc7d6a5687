//! Chooses and makes the fits that a set of results allows.

use anyhow::Result;
use llr_analysis::Estimate;
use llr_analysis::fit::{self, Fit, Point, VolumeFit};
use llr_analysis::import::FitRow;

use crate::failure::refuse;
use crate::study::Study;

pub struct InVolume {
    pub points: Vec<(Point, f64)>,
    pub fits: Vec<VolumeFit>,
    pub best: VolumeFit,
}

/// A quantity's name, its points, and their fit.
pub type Named = (&'static str, Vec<Point>, Fit);
type Column = fn(&FitRow) -> &Option<Estimate>;

const AT_PEAK: [(&str, Column); 2] =
    [("beta_c", |row| &row.beta_c), ("peak_variance", |row| &row.peak_variance)];

#[derive(Default)]
pub struct Extrapolation {
    pub beta_c: Option<InVolume>,
    pub variance: Option<InVolume>,
    pub peaks: Vec<Named>,
    pub in_width: Vec<Named>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Default)]
pub struct Choice {
    pub l_min: Option<f64>,
    pub k_max: Option<usize>,
}

impl Extrapolation {
    /// A table's lattices are taken to be `L^4`.
    pub fn of_table(rows: &[FitRow], choice: Choice) -> Result<Self> {
        let mut fits = Self::default();
        match (rows.iter().all(|row| row.length == rows[0].length), rows[0].width.is_some()) {
            (true, true) => fits.fit_in_width(rows)?,
            (false, true) => refuse!("the table varies both L and delta_E: fit one at a time"),
            (_, false) => {
                let volumes: Vec<f64> =
                    rows.iter().filter_map(|row| row.length).map(|length| length.powi(4)).collect();
                fits.fit_in_volume(rows, &volumes, choice)?;
                fits.fit_peaks(rows, choice);
                for (name, column) in AT_PEAK
                    .into_iter()
                    .filter(|(_, column)| rows.iter().any(|row| column(row).is_some()))
                {
                    let lacking = rows
                        .iter()
                        .filter(|row| column(row).is_none())
                        .filter_map(|row| row.length);
                    fits.warnings.extend(lacking.map(|length| {
                        format!("L = {length} has no {name}, and is left out of that fit")
                    }));
                }
            }
        }
        Ok(fits)
    }

    /// Studies of runs. Those of a single lattice are fitted in the window width.
    pub fn of_studies(studies: &[&Study], choice: Choice) -> Result<Self> {
        let mut fits = Self::default();
        let (mut rows, mut volumes, mut lattices) = (Vec::new(), Vec::new(), Vec::new());
        for study in studies {
            let (Some(results), Some(peak)) =
                (study.results(), study.summary().and_then(|summary| summary.peak.as_ref()))
            else {
                let lattice = study.lattice.as_ref().map_or_else(String::new, ToString::to_string);
                refuse!("the run of {lattice} has no beta_c to fit: extend it, or leave it out");
            };
            let mut row = FitRow::default();
            row.length = results.lattice.extents().iter().max().map(|&extent| extent as f64);
            row.width = Some(results.window_width());
            (row.beta_c, row.peak_variance) = (Some(peak.beta.clone()), Some(peak.value.clone()));
            rows.push(row);
            volumes.push(results.lattice.sites() as f64);
            lattices.push(&results.lattice);
            fits.warnings.extend(
                study.warnings.iter().map(|warning| format!("{}: {warning}", results.lattice)),
            );
        }
        if studies.len() > 1 && lattices.iter().all(|lattice| *lattice == lattices[0]) {
            fits.fit_in_width(&rows)?;
            return Ok(fits);
        }
        if let Some(other) =
            lattices.iter().find(|lattice| lattice.dimensions() != lattices[0].dimensions())
        {
            refuse!("{} and {other} differ in dimension: fit one kind of lattice", lattices[0]);
        }
        fits.fit_in_volume(&rows, &volumes, choice)?;
        if let Some(beta) = fits.beta_c_infinity() {
            for (row, analysis) in
                rows.iter_mut().zip(studies.iter().filter_map(|study| study.analysis.as_ref()))
            {
                (row.low_peak, row.high_peak) =
                    analysis.density.peak_positions(beta.value).map(Into::into).unzip();
            }
        }
        fits.fit_peaks(&rows, choice);
        Ok(fits)
    }

    fn fit_in_volume(&mut self, rows: &[FitRow], volumes: &[f64], choice: Choice) -> Result<()> {
        let one = |column: Column| -> Result<InVolume> {
            let paired = rows
                .iter()
                .zip(volumes)
                .filter_map(|(row, &volume)| Some((point(row.length, column(row))?, volume)));
            let points: Vec<(Point, f64)> = paired.collect();
            let fits = fit::in_inverse_volume(&points, choice.l_min, choice.k_max)?;
            Ok(InVolume { best: fit::best(&fits).unwrap_or(&fits[0]).clone(), points, fits })
        };
        let (beta_c, variance) = match (one(|row| &row.beta_c), one(|row| &row.peak_variance)) {
            (Err(error), Err(_))
                if rows.iter().all(|row| row.low_peak.is_none() && row.high_peak.is_none()) =>
            {
                return Err(error);
            }
            both => both,
        };
        for (name, outcome, slot) in [
            ("beta_c", beta_c, &mut self.beta_c),
            ("the peak variance", variance, &mut self.variance),
        ] {
            match &outcome {
                Err(error) => self.warnings.push(format!("{name} was not fitted: {error}")),
                Ok(series) if !series.best.is_acceptable() => {
                    self.warnings.push(format!(
                        "the fit of {name} is poor (p = {:.1e}): its error is scaled up",
                        series.best.fit.p_value
                    ));
                }
                Ok(series) if series.best.fit.degrees_of_freedom < 2 => self.warnings.push(format!(
                    "the fit of {name} has one degree of freedom, so its form is hardly tested: add sizes"
                )),
                Ok(_) => {}
            }
            *slot = outcome.ok();
        }
        Ok(())
    }

    fn fit_peaks(&mut self, rows: &[FitRow], choice: Choice) {
        let columns: [(&str, Column); 2] =
            [("low_peak", |row| &row.low_peak), ("high_peak", |row| &row.high_peak)];
        for (name, column) in columns {
            let mut points: Vec<Point> =
                rows.iter().filter_map(|row| point(row.length, column(row))).collect();
            points.retain(|point| point.x >= choice.l_min.unwrap_or(0.0));
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
            match fit::exponential(&points) {
                Ok(fit) => self.peaks.push((name, points, fit)),
                Err(_) if points.is_empty() => {}
                Err(error) => self.warnings.push(format!("{name} was not fitted: {error}")),
            }
        }
    }

    fn fit_in_width(&mut self, rows: &[FitRow]) -> Result<()> {
        let widths = || rows.iter().filter_map(|row| row.width);
        if widths().fold(0.0, f64::max) < 1.3 * widths().fold(f64::MAX, f64::min) {
            refuse!(
                "too few points to fit: there is one lattice and about one window width. Give three or more sizes, or widths"
            );
        }
        for (name, column) in AT_PEAK {
            let points: Vec<Point> =
                rows.iter().filter_map(|row| point(row.width, column(row))).collect();
            if !points.is_empty() {
                self.in_width.push((name, points.clone(), fit::in_squared_width(&points)?));
            }
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.beta_c.is_none()
            && self.variance.is_none()
            && self.peaks.is_empty()
            && self.in_width.is_empty()
    }

    pub fn beta_c_infinity(&self) -> Option<Estimate> {
        Some(self.beta_c.as_ref()?.best.fit.estimate(0))
    }

    pub fn latent_heat(&self) -> Option<Estimate> {
        fit::latent_heat(&self.variance.as_ref()?.best.fit.estimate(0))
    }

    pub fn latent_heat_from_peaks(&self) -> Option<Estimate> {
        let [(.., low), (.., high)] = &self.peaks[..] else { return None };
        Some(high.estimate(0).minus_independent(&low.estimate(0)))
    }
}

fn point(x: Option<f64>, y: &Option<Estimate>) -> Option<Point> {
    let y = y.as_ref()?;
    Some(Point { x: x?, y: y.value, error: y.error.unwrap_or(0.0) })
}
