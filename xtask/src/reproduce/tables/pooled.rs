//! Checks across independent runs, which see offsets that are too small for any one of them.

use std::rc::Rc;

use llr_analysis::Estimate;

use super::{Table, row};
use crate::reproduce::analysed::Run;
use crate::reproduce::comparison::Comparisons;
use crate::reproduce::data::Data;
use crate::statistics::{ChiSquared, weighted_mean};

/// An offset between the estimators was first noticed in these runs, so only the others can test it.
const FIRST_RUNS: [&str; 9] = [
    "size-8",
    "size-10",
    "size-12",
    "size-14",
    "size-16",
    "size-18",
    "size-18-second",
    "size-20",
    "size-20-second",
];
/// The p-value of four errors.
const LEAST_P: f64 = 6e-5;

fn force_minus_mean_shift(run: &Run) -> Option<&Estimate> {
    Some(&run.density.diagnostics().force_minus_mean_shift.as_ref()?.difference)
}

pub fn estimators(data: &Data, compare: &mut Comparisons) -> Table {
    let runs = |are_first: Option<bool>| -> Vec<&Estimate> {
        let is_chosen =
            |run: &&Run| are_first.is_none_or(|first| FIRST_RUNS.contains(&&*run.name) == first);
        data.separate
            .iter()
            .map(AsRef::as_ref)
            .filter(is_chosen)
            .filter_map(force_minus_mean_shift)
            .collect()
    };
    let pools =
        [("the first runs", Some(true)), ("the later runs", Some(false)), ("all runs", None)];
    let mut rows = Vec::new();
    for (name, differences) in pools.map(|(name, are_first)| (name, runs(are_first))) {
        if !differences.is_empty() {
            let label = format!("Force minus mean shift, pooled over {name},");
            let (mean, test) =
                (weighted_mean(differences.iter().copied()), ChiSquared::about_mean(&differences));
            let pull = compare.hold_at_zero(&label, &mean);
            rows.push(row(
                name,
                [vec![differences.len().to_string(), mean.to_string(), pull], test.cells()],
            ));
        }
    }
    let largest_error = data.scope.largest_pooled_error();
    compare.cap("the pooled force minus mean shift", &weighted_mean(runs(None)), largest_error);
    let title = "beta_c by the force less that by the mean shift, pooled";
    let columns = "runs|number|force - mean shift|pull|chi2 about the mean|degrees of freedom|p";
    Table::new("pooled-estimators", title, columns, rows).headline().noted(
        "The mean shift takes its scale from the thermal sweep, and the force from the plaquettes, so an error \
         in either would show here. The first runs are those in which an offset was noticed, among many \
         checks. Only the later ones are a fair test of it.",
    )
}

pub fn each_run(data: &Data, compare: &mut Comparisons) -> Table {
    let mut rows = Vec::new();
    for runs in data.by_lattice() {
        for (index, run) in runs.iter().enumerate() {
            let mut with_pull = |name: &str, value: fn(&Run) -> &Estimate| {
                let others = [&runs[..index], &runs[index + 1..]].concat();
                let pull = value(run).pull(&weighted_mean(others.iter().map(|other| value(other))));
                let pull = pull.filter(|pull| pull.is_finite());
                let label = format!("Against the other runs, {name} of {}", run.name);
                vec![value(run).to_string(), compare.pull(&label, pull)]
            };
            let cells = [
                vec![format!("{:.2}", run.results.cpu_seconds() / 3600.0)],
                with_pull("beta_c", |run| &run.peak.beta),
                with_pull("the peak variance", |run| &run.peak.value),
                vec![force_minus_mean_shift(run).map_or("-".into(), Estimate::to_string)],
            ];
            rows.push(row(&run.name, cells));
        }
    }
    let columns =
        "run|core-hours|beta_c|pull (beta_c)|peak variance|pull (variance)|force - mean shift";
    Table::new("between-runs", "The independent runs", columns, rows)
        .noted("Here a pull is against the weighted mean of the other runs of that lattice.")
}

/// The [`equilibrium`](super::checks::equilibrium) table has the scatter of each lattice.
pub fn scatter(data: &Data, compare: &mut Comparisons) -> Table {
    let mut of = |name: &str, value: fn(&Run) -> &Estimate| {
        let of_lattice = |runs: &[Rc<Run>]| {
            ChiSquared::about_mean(&runs.iter().map(|run| value(run)).collect::<Vec<_>>())
        };
        let test: ChiSquared = data.by_lattice().map(of_lattice).sum();
        (test.freedom > 0).then(|| {
            let failure = format!("the runs scatter in {name} by more than their errors allow");
            compare.require(test.p() >= LEAST_P, failure);
            row(name, [vec![format!("{:.2}", test.scatter())], test.cells()])
        })
    };
    let rows = [of("beta_c", |run| &run.peak.beta), of("the peak variance", |run| &run.peak.value)];
    let columns = "result|scatter over error|chi2|degrees of freedom|p";
    let title = "Do independent runs scatter as their errors say?";
    Table::new("scatter", title, columns, rows.into_iter().flatten()).headline()
}
