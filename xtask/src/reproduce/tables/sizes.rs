//! The peak of the variance on each lattice, and its limits.

use anyhow::Result;
use llr_analysis::fit::{self, VolumeFit};
use llr_analysis::import::FitRow;
use llr_analysis::{Estimate, Extremum};

use super::{Table, row};
use crate::published::{self, estimate};
use crate::reproduce::comparison::Comparisons;
use crate::reproduce::data::Data;
use crate::reproduce::scope::Scope;

/// Errors up to this size follow from those of the lattices, whichever fit is the best.
const LARGEST_BETA_C_ERROR: f64 = 2e-5;
const LARGEST_LATENT_HEAT_ERROR: f64 = 4e-4;

type Limit = fn(&VolumeFit) -> Option<Estimate>;

fn latent_heat(fit: &VolumeFit) -> Option<Estimate> {
    fit::latent_heat(&fit.fit.estimate(0))
}

fn coupling(fit: &VolumeFit) -> Option<Estimate> {
    Some(fit.fit.estimate(0))
}

pub fn limits(data: &Data, compare: &mut Comparisons) -> Table {
    let mut one = |name: &str,
                   fits: &[VolumeFit],
                   limit: Limit,
                   theirs: published::Value,
                   largest_error: f64| {
        let (ours, theirs) = (fit::best(fits).and_then(limit), estimate(theirs));
        if data.scope == Scope::Full {
            compare.hold(name, ours.as_ref(), &theirs, largest_error);
        }
        let is_tested = |fit: &&VolumeFit| fit.is_acceptable() && fit.fit.degrees_of_freedom > 1;
        let mut others: Vec<Estimate> = fits.iter().filter(is_tested).filter_map(limit).collect();
        others.sort_by(|a, b| a.value.total_cmp(&b.value));
        let ends = others.first().zip(others.last());
        let span = ends.map_or("-".into(), |(lowest, highest)| format!("{lowest} to {highest}"));
        row(name, [compare.cells(name, ours.as_ref(), Some(&theirs)), vec![span]])
    };
    let rows = [
        one(
            "beta_c(infinity)",
            &data.beta_c_fits,
            coupling,
            published::BETA_C_INFINITY,
            LARGEST_BETA_C_ERROR,
        ),
        one(
            "latent heat G",
            &data.variance_fits,
            latent_heat,
            published::LATENT_HEAT,
            LARGEST_LATENT_HEAT_ERROR,
        ),
    ];
    let columns = "quantity|ours|published|pull|our acceptable fits";
    let table = Table::new("headline", "Infinite volume, from the best fits", columns, rows);
    table.noted(match data.scope {
        Scope::Full => "The errors are statistical. The last column shows the dependence on the choice of fit, among those with p >= 0.05 and two or more degrees of freedom.",
        Scope::Quick => "These lattices are too small to give the limits: the fits lack higher powers of 1/V.",
    })
}

pub fn beta_c(data: &Data, compare: &mut Comparisons) -> Result<Table> {
    for run in &data.sizes {
        if let Some(theirs) = published::row("sizes.csv", run.length)?.beta_c {
            let label = format!("beta_c at L = {}", run.length);
            compare.hold(
                &label,
                Some(&run.peak.beta),
                &theirs,
                data.scope.largest_error(run.length),
            );
        }
    }
    Ok(by_size(data, compare, ["beta-c", "beta_c"], |peak| &peak.beta, |row| row.beta_c)?.noted(
        "The paper prints 1.010245(1) for L = 12. Only an error of (10) gives its own fits back.",
    ))
}

pub fn peak_heights(data: &Data, compare: &mut Comparisons) -> Result<Table> {
    let names = ["peak-heights", "peak variance"];
    let table = by_size(data, compare, names, |peak| &peak.value, |row| row.peak_variance)?;
    Ok(table.noted(format!(
        "The peak of var(u), which the paper calls C_V/(6V). It tends to G^2/4. Ours over the paper's is \
         {} on average. With ours multiplied by beta_c^2 it would be {}; no result uses that.",
        mean_height_ratio(data, 0)?,
        mean_height_ratio(data, 2)?
    )))
}

/// The weighted mean of our peak height times `beta_c^power`, over the paper's.
fn mean_height_ratio(data: &Data, power: i32) -> Result<Estimate> {
    let (mut sum, mut weights) = (0.0, 0.0);
    for run in &data.sizes {
        let Some(theirs) = published::row("sizes.csv", run.length)?.peak_variance else { continue };
        let ours = run.peak.value.map(|height| height * run.peak.beta.value.powi(power));
        let weight =
            (theirs.value / ours.minus_independent(&theirs).error.unwrap_or(f64::NAN)).powi(2);
        (sum, weights) = (sum + weight * ours.value / theirs.value, weights + weight);
    }
    Ok(Estimate::new(sum / weights, Some(weights.powf(-0.5))))
}

fn by_size(
    data: &Data,
    compare: &mut Comparisons,
    [name, quantity]: [&'static str; 2],
    ours: fn(&Extremum) -> &Estimate,
    theirs: fn(FitRow) -> Option<Estimate>,
) -> Result<Table> {
    let mut rows = Vec::new();
    for run in &data.sizes {
        let mut against = |source: &str, table: &str| -> Result<Vec<String>> {
            let label = format!("Against {source}, the {quantity} at L = {}", run.length);
            let theirs = theirs(published::row(table, run.length)?);
            Ok(compare.cells(&label, Some(ours(&run.peak)), theirs.as_ref()))
        };
        let paper = against("the paper", "sizes.csv")?;
        let arnold = against("Arnold et al.", "sizes-arnold.csv")?;
        rows.push(row(run.length, [paper, arnold[1..].to_vec()]));
    }
    let columns = "L|ours|published|pull|published (Arnold et al.)|pull (Arnold et al.)";
    Ok(Table::new(name, format!("The {quantity} of each lattice"), columns, rows))
}

pub fn beta_c_fits(data: &Data, compare: &mut Comparisons) -> Table {
    fits(compare, "beta-c-fits", "beta_c", &data.beta_c_fits, &published::BETA_C_FITS, coupling)
}

pub fn latent_heat_fits(data: &Data, compare: &mut Comparisons) -> Table {
    let theirs = &published::LATENT_HEAT_FITS;
    fits(compare, "latent-heat-fits", "G", &data.variance_fits, theirs, latent_heat)
}

fn fits(
    compare: &mut Comparisons,
    name: &'static str,
    quantity: &str,
    ours: &[VolumeFit],
    theirs: &[published::Fit],
    limit: Limit,
) -> Table {
    let one = |fit: &VolumeFit| {
        let same = theirs.iter().find(|theirs| (theirs.0, theirs.1) == (fit.l_min, fit.k_max));
        let label =
            format!("{quantity} from the fit with L_min = {}, k_max = {}", fit.l_min, fit.k_max);
        let cells = compare.cells(
            &label,
            limit(fit).as_ref(),
            same.map(|theirs| estimate(theirs.2)).as_ref(),
        );
        let best = if Some(fit) == fit::best(ours) { "best" } else { "" };
        let quality = vec![
            format!("{:.2}", fit.fit.chi2_red),
            same.map_or("-".into(), |theirs| theirs.3.to_string()),
            best.into(),
        ];
        row(fit.l_min, [vec![fit.k_max.to_string()], cells, quality])
    };
    let columns = "L_min|k_max|ours|published|pull|our chi2_red|published chi2_red|choice";
    Table::new(
        name,
        format!("{quantity} at infinite volume, from fits in 1/V"),
        columns,
        ours.iter().map(one),
    )
}
