//! The paper's tables, with our values beside the published ones.

mod checks;
mod effort;
mod heights;
mod limits;
mod peaks;
mod pooled;
mod sizes;
mod table;
mod widths;

use std::path::Path;

use anyhow::Result;
use llr_cli::page::Page;

use super::comparison::Comparisons;
use super::data::Data;
pub use checks::vanishing;
pub use table::{Table, row};

pub fn all(data: &Data, compare: &mut Comparisons) -> Result<Vec<Table>> {
    let [positions, gap] = peaks::positions(data, compare)?;
    let first = [
        limits::headline(data, compare)?.headline(),
        sizes::beta_c(data, compare)?.headline(),
        effort::times(data)?.headline(),
        effort::parameters(data),
        limits::beta_c_fits(data, compare)?,
        heights::peak_heights(data, compare)?,
        heights::deficits(data),
        heights::hypotheses(data),
    ];
    let scalar_check = heights::on_scalar_kernel(data, compare)?;
    let rest = [
        limits::latent_heat_fits(data, compare)?,
        positions,
        gap,
        limits::coexistence(data),
        widths::studied(data),
        widths::b_dis(data, compare),
        checks::plaquettes(data, compare)?,
        checks::variances(data, compare)?,
        checks::within_runs(data, compare),
        pooled::estimators(data, compare),
        checks::equilibrium(data, compare),
        pooled::each_run(data, compare),
        pooled::scatter(data, compare),
    ];
    let tables = first.into_iter().chain(scalar_check).chain(rest);
    Ok(tables.filter(|table| table.rows.len() > 1).collect())
}

/// Puts the tables on a page, under its warnings, writes them as CSV, and prints the headlines.
pub fn publish(
    page: &mut Page,
    tables: &[Table],
    comparisons: &Comparisons,
    warnings: &[String],
    out: &Path,
) -> Result<()> {
    let large_pulls = comparisons.large_pulls();
    page.paragraph(
        "Our values come from our own simulations, and are recomputed from their window records. Published values \
         are labelled so, and enter none of ours. A pull is ours minus the published value, over the combined error.",
    );
    page.paragraph(&format!(
        "Pulls above 3: {} of the {} on this page.",
        large_pulls.len(),
        comparisons.count()
    ));
    page.warnings(&[&comparisons.failures, warnings, &large_pulls].concat());
    std::fs::create_dir_all(out.join("tables"))?;
    for table in tables {
        page.table(&table.title, &table.rows, true);
        if !table.note.is_empty() {
            page.paragraph(&table.note);
        }
        table.write_csv(&out.join("tables"))?;
    }
    tables.iter().filter(|table| table.is_headline).for_each(|table| println!("{table}"));
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    large_pulls.iter().for_each(|pull| println!("{pull}\n"));
    Ok(())
}
