//! Results for people. The report's tables come from the same rows.

use llr_analysis::{Agreement, Estimate};

use super::monitoring::Exchange;
use crate::console::{aligned, duration};
use crate::study::Study;

/// The JSON key, the name and the value of each main result.
pub fn headline(study: &Study) -> Vec<(&'static str, &'static str, Option<Estimate>)> {
    let summary = study.summary();
    let (peak, binder) =
        (summary.and_then(|s| s.peak.as_ref()), summary.and_then(|s| s.binder.as_ref()));
    let (phases, zero) = (
        summary.and_then(|s| s.coexistence.as_ref()),
        summary.and_then(|s| s.fisher_zero.as_ref()),
    );
    let tension = phases
        .zip(study.lattice.as_ref())
        .map(|(phases, lattice)| phases.interface_tension(lattice.cross_section() as f64));
    let values = [
        ("beta_c", "beta_c", peak.map(|peak| &peak.beta)),
        ("peak_variance", "peak variance", peak.map(|peak| &peak.value)),
        ("binder_beta", "Binder minimum at beta", binder.map(|binder| &binder.beta)),
        ("binder_minimum", "Binder minimum", binder.map(|binder| &binder.value)),
        ("equal_height_beta", "equal-height beta", phases.map(|phases| &phases.equal_height_beta)),
        ("equal_weight_beta", "equal-weight beta", phases.map(|phases| &phases.equal_weight_beta)),
        ("low_peak", "lower peak", phases.map(|phases| &phases.low_peak)),
        ("high_peak", "upper peak", phases.map(|phases| &phases.high_peak)),
        ("latent_heat", "latent heat (plaquette jump)", phases.map(|phases| &phases.latent_heat)),
        ("barrier", "barrier ln(Pmax/Pmin)", phases.map(|phases| &phases.barrier)),
        ("interface_tension", "interface tension", tension.as_ref()),
        ("fisher_zero_re", "Fisher zero, real part", zero.map(|zero| &zero.re)),
        ("fisher_zero_im", "Fisher zero, imaginary part", zero.map(|zero| &zero.im)),
    ];
    values.into_iter().map(|(key, name, value)| (key, name, value.cloned())).collect()
}

pub fn result_rows(study: &Study) -> Vec<Vec<String>> {
    let row = |name: &str, value: String| vec![name.to_owned(), value];
    let mut rows: Vec<Vec<String>> =
        study.lattice.iter().map(|lattice| row("lattice", lattice.to_string())).collect();
    for (key, name, value) in headline(study) {
        match (value, key) {
            (Some(value), _) => rows.push(row(name, value.to_string())),
            (None, _) if study.analysis.is_none() => {}
            (None, "beta_c") => {
                rows.push(row(name, "none: the variance has no peak in this range".into()))
            }
            (None, "latent_heat") => {
                rows.push(row("latent heat", "none: there is no significant double peak".into()))
            }
            (None, _) => {}
        }
    }
    rows.extend(study.cpu_seconds().map(|seconds| row("CPU time", duration(seconds))));
    rows
}

pub fn check_rows(study: &Study) -> Vec<Vec<String>> {
    let Some(checks) = study.analysis.as_ref().map(|analysis| analysis.density.diagnostics())
    else {
        return Vec::new();
    };
    let agreement = |agreement: &Agreement| {
        format!("{}, {:.1} sigma", agreement.difference, agreement.pull.abs())
    };
    let exchange = |exchange: Exchange| {
        format!(
            "{:.0}% accepted (least {:.0}%), {} round trips",
            100.0 * exchange.mean_rate,
            100.0 * exchange.least_rate,
            exchange.round_trips
        )
    };
    let rows = [
        ("force - mean shift", checks.force_minus_mean_shift.as_ref().map(agreement)),
        ("hot - cold starts", checks.hot_minus_cold.as_ref().map(agreement)),
        (
            "autocorrelation time",
            checks.autocorrelation_rounds.map(|rounds| format!("at most {rounds:.1} rounds")),
        ),
        ("replica exchange", study.results().and_then(Exchange::of).map(exchange)),
    ];
    rows.into_iter().filter_map(|(name, value)| Some(vec![name.into(), value?])).collect()
}

/// With a header, or empty.
pub fn beta_rows(study: &Study) -> Vec<Vec<String>> {
    let Some(ensembles) =
        study.summary().map(|summary| &summary.at_beta).filter(|list| !list.is_empty())
    else {
        return Vec::new();
    };
    let names = ensembles
        .iter()
        .filter_map(|(_, at)| at.as_ref())
        .take(1)
        .flat_map(|at| at.observables.iter().map(|(name, _)| name.clone()));
    let mut rows = vec![
        ["beta", "plaquette", "variance"].map(String::from).into_iter().chain(names).collect(),
    ];
    for (beta, ensemble) in ensembles {
        let mut row = vec![((beta * 1e8).round() / 1e8).to_string()];
        match ensemble {
            Some(at) => row.extend(
                [&at.mean, &at.variance]
                    .into_iter()
                    .chain(at.observables.iter().map(|(_, value)| value))
                    .map(Estimate::to_string),
            ),
            None => row.push("out of range".into()),
        }
        rows.push(row);
    }
    rows
}

pub fn of(study: &Study) -> String {
    let tables = [result_rows(study), beta_rows(study), check_rows(study)];
    tables
        .iter()
        .filter(|rows| !rows.is_empty())
        .map(|rows| aligned(rows))
        .collect::<Vec<String>>()
        .join("\n")
}
