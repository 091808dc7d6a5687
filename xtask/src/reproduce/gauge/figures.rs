use anyhow::Result;
use llr_analysis::{DensityOfStates, Estimate};
use llr_cli::figure::{Figure, Style};

use super::Data;
use crate::published;

const POINTS: usize = 120;

pub fn all(data: &Data) -> Result<Vec<Figure>> {
    let mut figures = Vec::new();
    for ((group, run), peer) in data.groups().into_iter().zip([None, data.peer.as_ref()]) {
        let (name, beta_c) = (&run.results.model().name, run.peak.beta.value);
        let mut slopes = Figure::new(format!("{name}-slopes"), "plaquette u", "−a")
            .with("ours", Style::Line, couplings(&run.density))
            .captioned(format!("{group}: the slope of ln ρ, in a band of one error."));
        if let Some(peer) = peer {
            slopes = slopes.with("the other code", Style::Line, couplings(peer));
        }
        let distribution = Figure::new(format!("{name}-distribution"), "plaquette u", "P(u)")
            .with("ours", Style::Line, run.density.distribution(beta_c, POINTS)?)
            .captioned(format!("{group}: the distribution at β = {beta_c:.5}."));
        figures.extend([slopes, distribution]);
    }
    figures.push(plaquette(&data.sp4.density)?);
    Ok(figures)
}

fn couplings(density: &DensityOfStates) -> Vec<(f64, Estimate)> {
    let points = density.microcanonical(POINTS, density.range().centre() / density.size());
    points.into_iter().map(|point| (point.u, point.slope.map(|slope| -slope))).collect()
}

fn plaquette(density: &DensityOfStates) -> Result<Figure> {
    let theirs = published::SP4_PLAQUETTES.map(|(beta, value)| (beta, published::estimate(value)));
    let (lo, hi) = (theirs[0].0 - 1e-3, theirs[theirs.len() - 1].0 + 1e-3);
    let betas = (0..=24).map(|step| lo + (hi - lo) * f64::from(step) / 24.0);
    let ours = betas.map(|beta| Ok((beta, density.at_beta(beta)?.mean)));
    Ok(Figure::new("sp4-plaquette", "β", "plaquette")
        .with("ours", Style::Line, ours.collect::<Result<Vec<(f64, Estimate)>>>()?)
        .with("published", Style::Points, theirs)
        .captioned("Sp(4): our LLR, and the TELOS collaboration's importance sampling."))
}
