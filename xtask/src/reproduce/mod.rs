//! The figures and tables of arXiv:1509.08391, from our own simulations.
//!
//! Each run file `data/runs/<name>.toml` has its results in `data/records/<name>`.

mod comparison;
mod data;
mod figures;
mod fresh;
mod table;
mod tables;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use llr_cli::page::Page;

use crate::invoke::workspace;
use comparison::Comparisons;
use data::Data;

#[derive(clap::Args)]
pub struct Options {
    /// Simulate everything anew instead of using the committed records; resumable
    #[arg(long)]
    fresh: bool,
    /// With --fresh: only small lattices, in about ten minutes on two cores
    #[arg(long, requires = "fresh")]
    quick: bool,
    /// Before anything else, copy the results of these run folders to data/records
    #[arg(long, value_name = "DIR", num_args = 1.., conflicts_with = "fresh")]
    store: Vec<PathBuf>,
    /// Where the page, figures and tables go [default: reproduction, or a folder in it with --fresh]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    options.store.iter().try_for_each(|folder| fresh::store(folder))?;
    let default_out = match (options.fresh, options.quick) {
        (true, true) => "reproduction/quick",
        (true, false) => "reproduction/fresh",
        _ => "reproduction",
    };
    let out = options.out.clone().unwrap_or_else(|| workspace().join(default_out));
    let records = if options.fresh { out.join("runs") } else { workspace().join("data/records") };
    if options.fresh {
        fresh::simulate(&records, options.quick)?;
    }
    let data = Data::load(&records)?;
    let mut comparisons = Comparisons::default();
    let tables = tables::all(&data, &mut comparisons)?;

    let mut page = Page::new("Compact U(1) by the LLR method: our results beside arXiv:1509.08391");
    let warnings = [data.warnings.clone(), comparisons.large_pulls()].concat();
    page.warnings(&warnings);
    page.paragraph(
        "Our values come from our own simulations, and are recomputed from their window records. Published values \
         are labelled so, and enter no calculation. A pull is ours minus the published value, over the combined error.",
    );
    std::fs::create_dir_all(out.join("tables"))?;
    for table in &tables {
        page.table(&table.title, &table.rows, true);
        table.write_csv(&out.join("tables"))?;
    }
    page.section("The paper's figures");
    page.figures("paper", figures::of_paper(&data)?)?;
    page.section("Beyond the paper");
    page.figures("beyond", figures::beyond_paper(&data)?)?;
    page.save(&out.join("index.html"))?;

    tables.iter().filter(|table| table.is_headline).for_each(|table| println!("{table}"));
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    println!("the page is {}", out.join("index.html").display());
    let failures = comparisons.failures();
    ensure!(
        failures.is_empty(),
        "these disagree with the published values: {}",
        failures.join("; ")
    );
    Ok(())
}
