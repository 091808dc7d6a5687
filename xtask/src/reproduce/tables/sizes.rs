//! The peak of the variance on each lattice.

use anyhow::Result;
use llr_analysis::import::FitRow;
use llr_analysis::{Estimate, Extremum};

use super::{Table, row};
use crate::published::{self, SOURCES, Source};
use crate::reproduce::comparison::Comparisons;
use crate::reproduce::data::Data;

pub fn beta_c(data: &Data, compare: &mut Comparisons) -> Result<Table> {
    for run in &data.sizes {
        let label = format!("beta_c at L = {}", run.length);
        // Runs that scatter must not buy a wider tolerance, so this takes their own errors.
        let scatter = run.density.diagnostics().beta_c.scatter_of_runs.unwrap_or(1.0).max(1.0);
        let Estimate { value, error, .. } = run.peak.beta;
        let ours = Estimate::new(value, error.map(|error| error / scatter));
        let largest_error = data.scope.largest_error(run.length);
        match published::PAPER.row(run.length)?.beta_c {
            Some(theirs) => compare.hold(&label, Some(&ours), &theirs, largest_error),
            None => compare.cap(&label, &ours, largest_error),
        }
    }
    Ok(by_size(data, compare, ["beta-c", "beta_c"], |peak| &peak.beta, |row| row.beta_c)?.noted(
        "The paper prints 1.010245(1) for L = 12. Only an error of (10) gives its own fits back.",
    ))
}

pub fn label(source: &Source, quantity: &str, length: usize) -> String {
    format!("Against {}, the {quantity} at L = {length}", source.name)
}

pub fn by_size(
    data: &Data,
    compare: &mut Comparisons,
    [name, quantity]: [&'static str; 2],
    ours: fn(&Extremum) -> &Estimate,
    theirs: fn(FitRow) -> Option<Estimate>,
) -> Result<Table> {
    let mut rows = Vec::new();
    for run in &data.sizes {
        let [paper, arnold] = SOURCES.map(|source| -> Result<Vec<String>> {
            let theirs = theirs(source.row(run.length)?);
            let label = label(&source, quantity, run.length);
            Ok(compare.cells(&label, Some(ours(&run.peak)), theirs.as_ref()))
        });
        rows.push(row(run.length, [paper?, arnold?[1..].to_vec()]));
    }
    let columns = "L|ours|published|pull|published (Arnold et al.)|pull (Arnold et al.)";
    Ok(Table::new(name, format!("The {quantity} of each lattice"), columns, rows))
}
