//! The figures and tables of arXiv:1509.08391, and a page on SU(3) and Sp(4), from our own simulations.
//!
//! Each run file `data/runs/<name>.toml` has its results in `data/records/<name>`.

mod analysed;
mod comparison;
mod data;
mod deficit;
mod figures;
mod fresh;
mod gauge;
mod prediction;
mod runs;
mod scalar_check;
mod scope;
mod tables;
mod widths;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use llr_cli::page::Page;

use crate::invoke::{committed_records, workspace};
use comparison::Comparisons;
use data::Data;
use scope::Scope;

#[derive(clap::Args)]
pub struct Options {
    /// Simulate everything anew instead of using the committed records; resumable
    #[arg(long)]
    fresh: bool,
    /// With --fresh: only small lattices, in under ten minutes on two cores
    #[arg(long, requires = "fresh")]
    quick: bool,
    /// Before anything else, copy the results of these run folders to data/records
    #[arg(long, value_name = "DIR", num_args = 1.., conflicts_with = "fresh")]
    store: Vec<PathBuf>,
    /// Before anything else, extend the scalar check in data/records to this many walkers
    #[arg(long, value_name = "N", conflicts_with = "fresh")]
    scalar_walkers: Option<usize>,
    /// Another code's slopes for Sp(4) on 4x20^3, to set beside ours
    #[arg(long, value_name = "FILE", conflicts_with = "quick")]
    peer_slopes: Option<PathBuf>,
    /// Where the pages, figures and tables go [default: reproduction, or a folder in it with --fresh]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    options.store.iter().try_for_each(|folder| runs::store(folder))?;
    let default_out = match (options.fresh, options.quick) {
        (true, true) => "reproduction/quick",
        (true, false) => "reproduction/fresh",
        _ => "reproduction",
    };
    let out = options.out.clone().unwrap_or_else(|| workspace().join(default_out));
    let records = if options.fresh { out.join("runs") } else { committed_records() };
    let scope = if options.quick { Scope::Quick } else { Scope::Full };
    if options.fresh {
        fresh::simulate(&records, scope)?;
    }
    if let Some(walkers) = options.scalar_walkers {
        scalar_check::simulate(&records, walkers)?;
    }
    let data = Data::load(&records, scope)?;
    let mut comparisons = Comparisons::default();
    let tables = tables::all(&data, &mut comparisons)?;

    let mut page = Page::new("Compact U(1) by the LLR method: our results beside arXiv:1509.08391");
    tables::publish(&mut page, &tables, &comparisons, &data.warnings, &out)?;
    page.section("The paper's figures");
    page.figures("paper", figures::of_paper(&data)?)?;
    page.section("Beyond the paper");
    page.figures("beyond", figures::beyond_paper(&data)?)?;
    page.save(&out.join("index.html"))?;
    println!("the page is {}\n", out.join("index.html").display());

    let mut failures = comparisons.failures;
    if scope == Scope::Full {
        failures.extend(gauge::page(&records, options.peer_slopes.as_deref(), &out)?);
    }
    ensure!(failures.is_empty(), "{}", failures.join("; "));
    Ok(())
}
