//! The limits at infinite volume, and the fits behind them.

use anyhow::Result;
use llr_analysis::Estimate;
use llr_analysis::fit::{self, Point, Series, VolumeFit};

use super::{Table, row};
use crate::published::{self, estimate};
use crate::reproduce::comparison::Comparisons;
use crate::reproduce::data::Data;
use crate::reproduce::scope::Scope;

/// About a quarter above the errors reached, which move with how the fits share the weight.
const LARGEST_BETA_C_ERROR: f64 = 6.5e-6;
const LARGEST_LATENT_HEAT_ERROR: f64 = 1.4e-4;

const ONE_FIT: &str =
    "The error of one fit leaves out the choice of fit. That of the average includes it.";

/// From the limit of a series to the quantity that is quoted.
type Convert = fn(&Estimate) -> Option<Estimate>;

const SAME: Convert = |limit| Some(limit.clone());

pub fn headline(data: &Data, compare: &mut Comparisons) -> Result<Table> {
    let (beta_c, variance) = (data.beta_c()?, data.peak_variance()?);
    let as_chosen = |series: &Series, (l_min, k_max): (f64, usize)| {
        Series::new(series.points.clone(), Some(l_min), Some(k_max)).ok()
    };
    let chosen = |quantity: &str, (l_min, k_max): (f64, usize)| {
        format!("{quantity}, the paper's fit (L_min = {l_min}, k_max = {k_max})")
    };
    let couplings = [
        ("beta_c(infinity)".into(), Some(beta_c.clone())),
        ("beta_c, from equal weights".into(), data.limits.equal_weight_beta.clone()),
        (chosen("beta_c", published::BETA_C_CHOICE), as_chosen(beta_c, published::BETA_C_CHOICE)),
    ];
    let heats = [
        ("latent heat G".into(), Some(variance.clone())),
        (
            chosen("G", published::LATENT_HEAT_CHOICE),
            as_chosen(variance, published::LATENT_HEAT_CHOICE),
        ),
    ];
    let tension = [("interface tension".into(), data.limits.interface_tension.clone())];

    let mut rows = Vec::new();
    let mut add = |group: &[(String, Option<Series>)],
                   convert: Convert,
                   held: Option<(published::Value, f64)>,
                   arnold: Option<published::Value>| {
        let paper = held.map(|(value, _)| estimate(value));
        for (name, series) in group {
            let ours = series.as_ref().and_then(|series| convert(&series.limit));
            if let Some((theirs, largest_error)) = held.filter(|_| data.scope == Scope::Full) {
                compare.hold(name, ours.as_ref(), &estimate(theirs), largest_error);
            }
            let label = format!("Against Arnold et al., {name}");
            if series.as_ref().is_some_and(|series| series.fits.len() == 1) {
                [name, &label].into_iter().for_each(|label| compare.explain(label, ONE_FIT));
            }
            let cells = [
                compare.cells(name, ours.as_ref(), paper.as_ref()),
                compare.cells(&label, ours.as_ref(), arnold.map(estimate).as_ref())[1..].to_vec(),
                vec![
                    series.as_ref().and_then(|series| span(series, convert)).unwrap_or("-".into()),
                ],
            ];
            rows.push(row(name, cells));
        }
    };
    let arnold = Some(published::BETA_C_INFINITY_ARNOLD);
    add(&couplings, SAME, Some((published::BETA_C_INFINITY, LARGEST_BETA_C_ERROR)), arnold);
    add(&heats, fit::latent_heat, Some((published::LATENT_HEAT, LARGEST_LATENT_HEAT_ERROR)), None);
    add(&tension, SAME, None, None);

    let columns = "quantity|ours|published|pull|published (Arnold et al.)|pull (Arnold et al.)|our acceptable fits";
    Ok(Table::new("headline", "Infinite volume", columns, rows).noted(match data.scope {
        Scope::Full => "Ours average all fits by Akaike's criterion, and their errors include the fits' spread. The rows with the paper's fit use our data, and have statistical errors only, as the published values do. The equal-weight coupling has the noise of beta_c and other finite-size terms, so it tests the extrapolation and is no independent measurement. The last column spans the fits with p >= 0.05 and two or more degrees of freedom. Arnold et al. is hep-lat/0210010.",
        Scope::Quick => "These lattices are too small to give the limits: the fits lack higher powers of 1/V.",
    }))
}

fn span(series: &Series, convert: Convert) -> Option<String> {
    let [lowest, highest] = series.span().filter(|[lowest, highest]| lowest != highest)?;
    Some(format!("{} to {}", convert(&lowest)?, convert(&highest)?))
}

pub fn beta_c_fits(data: &Data, compare: &mut Comparisons) -> Result<Table> {
    Ok(fits(compare, "beta-c-fits", "beta_c", data.beta_c()?, &published::BETA_C_FITS, SAME))
}

pub fn latent_heat_fits(data: &Data, compare: &mut Comparisons) -> Result<Table> {
    let (ours, theirs) = (data.peak_variance()?, &published::LATENT_HEAT_FITS);
    Ok(fits(compare, "latent-heat-fits", "G", ours, theirs, fit::latent_heat))
}

fn fits(
    compare: &mut Comparisons,
    name: &'static str,
    quantity: &str,
    ours: &Series,
    theirs: &[published::Fit],
    convert: Convert,
) -> Table {
    let one = |(fit, weight): (&VolumeFit, &f64)| {
        let same = theirs.iter().find(|theirs| (theirs.0, theirs.1) == (fit.l_min, fit.k_max));
        let label =
            format!("{quantity} from the fit with L_min = {}, k_max = {}", fit.l_min, fit.k_max);
        let cells = compare.cells(
            &label,
            convert(&fit.fit.estimate(0)).as_ref(),
            same.map(|theirs| estimate(theirs.2)).as_ref(),
        );
        let quality = vec![
            format!("{:.2}", fit.fit.chi2_red),
            same.map_or("-".into(), |theirs| theirs.3.to_string()),
            format!("{weight:.3}"),
        ];
        row(fit.l_min, [vec![fit.k_max.to_string()], cells, quality])
    };
    let columns = "L_min|k_max|ours|published|pull|our chi2_red|published chi2_red|our weight";
    let title = format!("{quantity} at infinite volume, from fits in 1/V");
    Table::new(name, title, columns, ours.fits.iter().zip(&ours.weights).map(one))
}

/// What each lattice gives to the two limits that the paper does not have.
pub fn coexistence(data: &Data) -> Table {
    let (mut rows, mut uncorrected) = (Vec::new(), Vec::new());
    for run in &data.sizes {
        let Some(phases) = run.density.coexistence() else { continue };
        let area = run.results.lattice().cross_section() as f64;
        let tension = phases.interface_tension(area);
        uncorrected.push((Point::of(run.length as f64, &tension), area));
        let cells = [&phases.equal_weight_beta, &phases.barrier, &tension].map(Estimate::to_string);
        rows.push(row(run.length, [cells.into()]));
    }
    let without =
        Series::new(uncorrected, None, None).map_or("none".into(), |fits| fits.limit.to_string());
    let columns = "L|equal-weight beta|barrier ln(Pmax/Pmin)|barrier / 2A";
    Table::new("coexistence", "The two phases on each lattice", columns, rows).noted(format!(
        "The interface tension is the limit of (barrier + ln L) / 2A, with A = L^3, in lattice units. The \
         logarithm is that of two free, rough interfaces, which these lattices may be too small to hold. \
         The quoted error assumes it; without it the limit is {without}."
    ))
}
