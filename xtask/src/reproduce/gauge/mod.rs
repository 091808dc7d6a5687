//! Deconfinement in SU(3) and Sp(4) on 4x20^3, from our own records, beside published values.

mod figures;
mod tables;

use std::path::Path;

use anyhow::{Context, Result};
use llr_analysis::import::{self, read_slopes};
use llr_analysis::{DensityOfStates, Estimate};
use llr_cli::page::Page;

use super::analysed::Run;
use super::comparison::Comparisons;
use super::runs;
use super::tables::publish;

/// All runs of a group together.
struct Data {
    su3: Run,
    sp4: Run,
    /// Each of the runs of a group that has several.
    separate: Vec<Run>,
    /// Another code's density for Sp(4) on the same lattice.
    peer: Option<DensityOfStates>,
}

impl Data {
    fn load(records: &Path, peer_slopes: Option<&Path>) -> Result<Self> {
        let names = runs::names()?;
        let of_group = |group: &str| -> Vec<&str> {
            names.iter().map(String::as_str).filter(|name| name.starts_with(group)).collect()
        };
        let [su3, sp4] = ["su3-", "sp4-"].map(of_group);
        let several = [&su3, &sp4].into_iter().filter(|names| names.len() > 1).flatten();
        let separate = several.map(|name| Run::load(records, &[name])).collect::<Result<_>>()?;
        let (su3, sp4) = (Run::load(records, &su3)?, Run::load(records, &sp4)?);
        let read = |path: &Path| -> Result<DensityOfStates> {
            let mut options = import::Options::default();
            (options.size, options.is_gauge_lattice) = (Some(sp4.density.size()), true);
            let imported = read_slopes(&[path.into()], &options)?;
            Ok(DensityOfStates::from_table(&imported.table, imported.size)?)
        };
        let peer = peer_slopes.map(read).transpose()?;
        Ok(Self { su3, sp4, separate, peer })
    }

    fn groups(&self) -> [(&'static str, &Run); 2] {
        [("SU(3)", &self.su3), ("Sp(4)", &self.sp4)]
    }
}

/// Writes `gauge.html`, and returns the requirements that fail.
pub fn page(records: &Path, peer_slopes: Option<&Path>, out: &Path) -> Result<Vec<String>> {
    let (data, mut comparisons) = (Data::load(records, peer_slopes)?, Comparisons::default());
    let tables = tables::all(&data, &mut comparisons)?;
    let warnings: Vec<String> = data.groups().iter().flat_map(|(_, run)| run.warnings()).collect();
    let mut page = Page::new("Deconfinement in SU(3) and Sp(4) on 4x20^3");
    publish(&mut page, &tables, &comparisons, &warnings, out)?;
    page.section("Figures");
    page.figures("gauge", figures::all(&data)?)?;
    page.save(&out.join("gauge.html"))?;
    println!("the page is {}", out.join("gauge.html").display());
    Ok(comparisons.failures)
}

/// The mean of `-a` between two plaquettes: the coupling at which `P(u)` is equally high at both.
fn coupling_between(density: &DensityOfStates, plaquettes: [f64; 2]) -> Result<Estimate> {
    let [lo, hi] = plaquettes.map(|plaquette| plaquette * density.size());
    let secant = density.estimate(|rho| Some((rho.ln_rho(lo) - rho.ln_rho(hi)) / (hi - lo)));
    secant.context("a density has no slope between two plaquettes")
}

/// The coupling at which `P(u)` is equally high one standard deviation below and above its mean
/// at `beta_c`. It stands for the equal-height coupling where the valley is too shallow to resolve.
fn level_coupling(density: &DensityOfStates) -> Result<Estimate> {
    let peak = density.variance_peak().context("a density has no peak of the variance")?;
    let (mean, spread) = (density.at_beta(peak.beta.value)?.mean.value, peak.value.value.sqrt());
    coupling_between(density, [mean - spread, mean + spread])
}
