//! Chooses and makes the fits that a set of results allows.
//!
//! At a first-order transition (arXiv:1509.08391, section 3.4)
//!
//! ```text
//! beta_c(V) = beta_c + sum of B_k / V^k,    peak variance(V) = G^2 / 4 + sum of C_k / V^k.
//! ```

use std::collections::BTreeMap;

use super::{Fit, Geometry, Peak, Point, Series, in_squared_width, latent_heat, peaks, tension};
use crate::import::FitRow;
use crate::{DensityOfStates, Error, Estimate, Result};

/// Widths closer than this are one width, as pilots with different seeds choose it.
const LEAST_WIDTH_RATIO: f64 = 1.3;

type Column = fn(&FitRow) -> &Option<Estimate>;

const AT_PEAK: [(&str, Column); 2] =
    [("beta_c", |row| &row.beta_c), ("peak_variance", |row| &row.peak_variance)];

/// What the user fixes. With `l_min` and `k_max` there is one fit, and nothing to average.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The smallest length to use.
    pub l_min: Option<f64>,
    /// The highest power.
    pub k_max: Option<usize>,
    /// The number of axes, time included. A table that does not imply it has 4.
    pub dimension: Option<usize>,
}

/// The results on one lattice.
#[non_exhaustive]
pub struct Measured<'a> {
    /// Its extents. If no lattice has any, the `values` must give the volumes, as in a table.
    pub extents: Vec<usize>,
    /// What was found on it.
    pub values: FitRow,
    /// The coupling at which an observable's susceptibility peaks, by the observable's name.
    pub susceptibility_peaks: BTreeMap<String, Estimate>,
    density: Option<&'a DensityOfStates>,
}

impl<'a> Measured<'a> {
    /// Values whose density of states is no longer at hand.
    pub fn new(extents: &[usize], values: FitRow) -> Self {
        Self {
            extents: extents.into(),
            values,
            susceptibility_peaks: BTreeMap::new(),
            density: None,
        }
    }

    /// Analyses a density of states. Its peak positions follow once the coupling is extrapolated.
    pub fn of_density(extents: &[usize], density: &'a DensityOfStates) -> Self {
        let sites: f64 = extents.iter().map(|&extent| extent as f64).product();
        let area = extents.iter().max().map(|&longest| sites / longest as f64);
        let (beta_c, peak_variance) = density.variance_peak().map(|at| (at.beta, at.value)).unzip();
        let phases = density.coexistence();
        let values = FitRow {
            beta_c,
            peak_variance,
            interface_tension: phases
                .as_ref()
                .zip(area)
                .map(|(at, area)| at.interface_tension(area)),
            equal_weight_beta: phases.map(|phases| phases.equal_weight_beta),
            ..FitRow::default()
        };
        let peaks = density.susceptibility_peaks().into_iter();
        let susceptibility_peaks = peaks.filter_map(|(name, at)| Some((name, at?.beta))).collect();
        Self { susceptibility_peaks, density: Some(density), ..Self::new(extents, values) }
    }
}

/// A quantity of one lattice against the window width.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WidthFit {
    /// `beta_c` or `peak_variance`.
    pub name: &'static str,
    /// The values, at `delta_E`.
    pub points: Vec<Point>,
    /// Their fit by [`in_squared_width`].
    pub fit: Fit,
}

/// The limits at infinite volume or, for a single lattice, at zero window width.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Extrapolation {
    /// The volume used; `None` for fits in the width.
    pub geometry: Option<Geometry>,
    /// The coupling at the peak of the variance.
    pub beta_c: Option<Series>,
    /// The coupling of equal weights. It has the same limit, and shares its noise with `beta_c`.
    pub equal_weight_beta: Option<Series>,
    /// The coupling at the peak of each observable's susceptibility. It has that limit too.
    pub susceptibility_peaks: BTreeMap<String, Series>,
    /// The height of the variance's peak, which gives the [`latent_heat`](Self::latent_heat).
    pub peak_variance: Option<Series>,
    /// The tension less its known logarithm. Its "volumes" are the cross-sections `V / L_max`.
    pub interface_tension: Option<Series>,
    /// The lower and the upper peak of `P(u)`, at the limit of `beta_c`.
    pub peaks: [Peak; 2],
    /// The distance of their limits.
    pub latent_heat_from_peaks: Option<Estimate>,
    /// The fits in the width.
    pub in_width: Vec<WidthFit>,
    /// What was left out or assumed, and which fits are poor. Pass them on to the user.
    pub warnings: Vec<String>,
}

impl Extrapolation {
    /// Fits the rows of a table: in the volume or, if they have widths, in the width.
    pub fn of_table(rows: &[FitRow], options: &Options) -> Result<Self> {
        if rows.iter().any(|row| row.width.is_some()) {
            let size = |row: &FitRow| (row.length, row.volume, row.time_extent);
            if rows.iter().any(|row| size(row) != size(&rows[0])) {
                return Err(Error::Data(
                    "the table varies both L and delta_E: fit one at a time".into(),
                ));
            }
            return Self::in_width(rows);
        }
        let mut rows = rows.to_vec();
        let geometry = Geometry::of_table(&mut rows, options.dimension)?;
        Self::in_volume(rows, &[], geometry, options)
    }

    /// Fits lattices of one model in the volume, or several runs of one lattice in their widths.
    ///
    /// If one axis is shorter than all others, it is time: it must be the same on all lattices,
    /// and the fits are in the spatial volume.
    pub fn of_lattices(lattices: &[Measured], options: &Options) -> Result<Self> {
        let mut rows: Vec<FitRow> = lattices.iter().map(|one| one.values.clone()).collect();
        let extents: Vec<&[usize]> = lattices.iter().map(|one| &one.extents[..]).collect();
        let geometry = if extents.iter().all(|extents| extents.is_empty()) {
            Geometry::of_table(&mut rows, options.dimension)?
        } else if extents.len() > 1 && extents.iter().all(|other| *other == extents[0]) {
            return Self::in_width(&rows);
        } else {
            Geometry::of_lattices(&extents, &mut rows, options.dimension)?
        };
        let has_two_phases = rows.iter().any(|row| row.equal_weight_beta.is_some());
        let mut fits = Self::in_volume(rows, lattices, geometry, options)?;
        if !has_two_phases {
            fits.warnings.push(
                "no lattice shows two phases, and powers of 1/V hold only at a first-order \
                 transition: at a continuous one these limits are wrong"
                    .into(),
            );
        }
        Ok(fits)
    }

    /// The latent heat `G`, from the limit of the peak variance.
    pub fn latent_heat(&self) -> Option<Estimate> {
        latent_heat(&self.peak_variance.as_ref()?.limit)
    }

    /// The limit of the interface tension as `sigma / T^3`, for four dimensions at a fixed `Nt`.
    pub fn tension_over_t3(&self) -> Option<Estimate> {
        let time = self.geometry.as_ref().filter(|used| used.dimension == 4)?.time_extent?;
        Some(self.interface_tension.as_ref()?.limit.map(|tension| tension * time.powi(3)))
    }

    fn in_volume(
        mut rows: Vec<FitRow>,
        lattices: &[Measured],
        geometry: Geometry,
        options: &Options,
    ) -> Result<Self> {
        let (mut warnings, mut failure) = (left_out(&rows), None);
        let mut series = |name: &str, points: Vec<(Point, f64)>| {
            if points.is_empty() {
                return None;
            }
            match Series::new(points, options.l_min, options.k_max) {
                Ok(series) => {
                    warnings.extend(series.caveat(name));
                    Some(series)
                }
                Err(error) => {
                    warnings.push(format!("{name} was not fitted: {error}"));
                    failure.get_or_insert(error);
                    None
                }
            }
        };
        let points = |column: Column| {
            let one =
                |row: &FitRow| Some((Point::of(row.length?, column(row).as_ref()?), row.volume?));
            rows.iter().filter_map(one).collect()
        };
        let tensions = rows.iter().filter_map(|row| tension::corrected(row, &geometry)).collect();
        let mut of_observables: BTreeMap<&String, Vec<(Point, f64)>> = BTreeMap::new();
        for (row, lattice) in rows.iter().zip(lattices) {
            for (name, beta) in &lattice.susceptibility_peaks {
                let point = row.length.map(|length| Point::of(length, beta)).zip(row.volume);
                of_observables.entry(name).or_default().extend(point);
            }
        }
        let mut fits = Self {
            beta_c: series("beta_c", points(|row| &row.beta_c)),
            peak_variance: series("the peak variance", points(|row| &row.peak_variance)),
            equal_weight_beta: series(
                "the equal-weight beta",
                points(|row| &row.equal_weight_beta),
            ),
            interface_tension: series("the interface tension", tensions),
            susceptibility_peaks: (of_observables.into_iter())
                .filter_map(|(name, points)| {
                    Some((name.clone(), series(&format!("{name}_beta_c"), points)?))
                })
                .collect(),
            geometry: Some(geometry),
            ..Self::default()
        };
        for (row, lattice) in rows.iter_mut().zip(lattices) {
            if let Some((density, beta_c)) = lattice.density.zip(fits.beta_c.as_ref()) {
                let positions = density.peak_positions(beta_c.limit.value);
                (row.low_peak, row.high_peak) = positions.map(Into::into).unzip();
            }
        }
        let mut large: Vec<&FitRow> =
            rows.iter().filter(|row| row.length >= options.l_min).collect();
        large.sort_by(|a, b| a.length.unwrap_or(0.0).total_cmp(&b.length.unwrap_or(0.0)));
        (fits.peaks, fits.latent_heat_from_peaks) = peaks::extrapolate(&large, &mut warnings);

        let all =
            [&fits.beta_c, &fits.peak_variance, &fits.equal_weight_beta, &fits.interface_tension];
        if all.into_iter().all(Option::is_none)
            && fits.peaks.iter().all(|peak| peak.limit.is_none())
        {
            return Err(failure.unwrap_or_else(|| nothing_fitted(&warnings)));
        }
        Ok(Self { warnings, ..fits })
    }

    fn in_width(rows: &[FitRow]) -> Result<Self> {
        let widths = || rows.iter().filter_map(|row| row.width);
        if widths().fold(0.0, f64::max) < LEAST_WIDTH_RATIO * widths().fold(f64::MAX, f64::min) {
            return Err(Error::Data(
                "too few points to fit: there is one lattice and about one window width. Give three \
                 or more sizes, or widths"
                    .into(),
            ));
        }
        let mut in_width = Vec::new();
        for (name, column) in AT_PEAK {
            let one = |row: &FitRow| Some(Point::of(row.width?, column(row).as_ref()?));
            let points: Vec<Point> = rows.iter().filter_map(one).collect();
            if !points.is_empty() {
                in_width.push(WidthFit { name, fit: in_squared_width(&points)?, points });
            }
        }
        if in_width.is_empty() {
            return Err(nothing_fitted(&[]));
        }
        Ok(Self { in_width, ..Self::default() })
    }
}

/// Names the rows that lack a value which others have.
fn left_out(rows: &[FitRow]) -> Vec<String> {
    let present =
        AT_PEAK.into_iter().filter(|(_, column)| rows.iter().any(|row| column(row).is_some()));
    let lacking = |(name, column): (&'static str, Column)| {
        let lengths =
            rows.iter().filter(move |row| column(row).is_none()).filter_map(|row| row.length);
        lengths
            .map(move |length| format!("L = {length} has no {name}, and is left out of that fit"))
    };
    present.flat_map(lacking).collect()
}

fn nothing_fitted(reasons: &[String]) -> Error {
    let reasons =
        if reasons.is_empty() { "there are no values".into() } else { reasons.join("; ") };
    Error::Data(format!("nothing could be fitted: {reasons}"))
}
