//! Our results against our own independent checks.

use anyhow::Result;
use llr_analysis::Agreement;
use llr_analysis::verify::{VARIANCE, Verdict};

use super::{Table, row};
use crate::published::{self, estimate};
use crate::reproduce::analysed::Run;
use crate::reproduce::comparison::Comparisons;
use crate::reproduce::data::Data;

/// The lattice of the published plaquettes.
const PUBLISHED_LENGTH: usize = 12;
/// A reweighted variance with a larger relative error would agree with anything.
const LARGEST_VARIANCE_ERROR: f64 = 0.05;

pub fn plaquettes(data: &Data, compare: &mut Comparisons) -> Result<Table> {
    let (run, check) = (data.checked()?, &data.check.verification);
    compare.require(
        check.verdict == Verdict::Passed,
        "the multicanonical check has not passed".into(),
    );
    let mut rows = Vec::new();
    for (beta, their_llr, their_reweighted) in published::PLAQUETTES {
        let llr = run.density.at_beta(beta)?.mean;
        let found = check.comparisons.iter().find(|c| c.beta == beta && c.observable.is_none());
        let reweighted = found.map(|comparison| &comparison.reweighted);
        compare.require(found.is_some(), format!("the multicanonical check lacks beta = {beta}"));
        let label = |kind: &str| format!("The {kind} at beta = {beta}");
        let theirs =
            |value: published::Value| (run.length == PUBLISHED_LENGTH).then(|| estimate(value));
        let cells = [
            compare.cells(&label("LLR plaquette"), Some(&llr), theirs(their_llr).as_ref()),
            compare.cells(
                &label("reweighted plaquette"),
                reweighted,
                theirs(their_reweighted).as_ref(),
            ),
            vec![compare.pull(
                &label("difference of our two plaquettes"),
                reweighted.and_then(|reweighted| llr.pull(reweighted)),
            )],
        ];
        rows.push(row(beta, cells));
    }
    let columns = "beta|our LLR|published LLR|pull (LLR)|our reweighting|published reweighting|pull (reweighting)|pull (our two)";
    let title = format!("The plaquette at L = {}, from LLR and from reweighting", run.length);
    Ok(Table::new("plaquette", title, columns, rows).noted(format!(
        "The multicanonical run made {} round trips, and its histogram is flat within {:.0}%.",
        check.round_trips,
        100.0 * check.flatness.unwrap_or(f64::NAN)
    )))
}

pub fn variances(data: &Data, compare: &mut Comparisons) -> Result<Table> {
    let (run, comparisons) = (data.checked()?, &data.check.verification.comparisons);
    let mut rows = Vec::new();
    for found in comparisons.iter().filter(|c| c.observable.as_deref() == Some(VARIANCE)) {
        let llr = run.density.at_beta(found.beta)?.variance;
        let label = format!("The difference of our two variances at beta = {}", found.beta);
        compare.require(
            found.reweighted.error.is_some_and(|error| error <= LARGEST_VARIANCE_ERROR * llr.value),
            format!("the reweighted variance at beta = {} is too imprecise", found.beta),
        );
        let pull = compare.pull(&label, llr.pull(&found.reweighted));
        rows.push(row(found.beta, [vec![llr.to_string(), found.reweighted.to_string(), pull]]));
    }
    compare.require(!rows.is_empty(), "the multicanonical check lacks the variance".into());
    let title = format!("The variance at L = {}, likewise", run.length);
    Ok(Table::new("variance", title, "beta|our LLR|our reweighting|pull", rows))
}

pub fn within_runs(data: &Data, compare: &mut Comparisons) -> Table {
    let one = |run: &Run| {
        let agreement = &run.density.diagnostics().force_minus_mean_shift;
        let label = format!("Force minus mean shift at L = {}", run.length);
        compare.require(agreement.is_some(), format!("{label} is missing"));
        row(run.length, [vanishing(&label, agreement, compare)])
    };
    let title = "beta_c by the force less that by the mean shift, which should vanish";
    let rows = data.sizes.iter().map(AsRef::as_ref).map(one);
    Table::new("within-runs", title, "L|force - mean shift|pull", rows)
}

pub fn equilibrium(data: &Data, compare: &mut Comparisons) -> Table {
    let mut rows = Vec::new();
    for run in &data.sizes {
        let checks = run.density.diagnostics();
        let watches = [
            ("beta_c", Some(&checks.beta_c)),
            ("peak variance", checks.peak_variance.as_ref()),
            ("barrier", checks.barrier.as_ref()),
        ];
        for (name, watch) in watches.into_iter().filter_map(|(name, own)| Some((name, own?))) {
            let label = |starts: &str| format!("{starts} in the {name} at L = {}", run.length);
            let (hot, mixed) = (&watch.hot_minus_cold, &watch.mixed_minus_homogeneous);
            compare.require(hot.is_some() || mixed.is_some(), label("No starts are compared"));
            let rounded = |value: Option<f64>| value.map_or("-".into(), |own| format!("{own:.1}"));
            let cells = [
                vec![name.into(), rounded(watch.autocorrelation_rounds)],
                vanishing(&label("Hot minus cold"), hot, compare),
                vanishing(&label("Mixed minus homogeneous"), mixed, compare),
                vec![rounded(watch.scatter_of_runs)],
            ];
            rows.push(row(run.length, cells));
        }
    }
    let columns = "L|result|autocorrelation time|hot - cold start|pull (hot)|mixed - other starts|pull (mixed)|scatter of runs";
    Table::new("equilibrium", "Are the runs in equilibrium?", columns, rows).noted(
        "Times are upper bounds, in rounds. The scatter of independent runs is over their errors; \
         above 1 it is part of the common error.",
    )
}

/// The cells of a difference that should be zero.
pub fn vanishing(
    label: &str,
    agreement: &Option<Agreement>,
    compare: &mut Comparisons,
) -> Vec<String> {
    agreement.as_ref().map_or(vec!["-".into(); 2], |own| {
        vec![own.difference.to_string(), compare.hold_at_zero(label, &own.difference)]
    })
}
