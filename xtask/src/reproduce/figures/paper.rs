//! The paper's six figures.

use anyhow::{Context, Result};
use llr_cli::figure::{Figure, Style};

use super::{POINTS, measured, steps};
use crate::published;
use crate::reproduce::data::Data;
use crate::reproduce::widths::WidthStudy;

const PLAQUETTE: &str = "plaquette u";

pub fn of_paper(data: &Data) -> Result<Vec<Figure>> {
    let [slopes, zoom] = slopes(data);
    let mut figures = vec![
        ergodicity(false),
        ergodicity(true),
        plaquette(data)?,
        history(data),
        slopes,
        zoom,
        distribution(data)?,
    ];
    figures.extend(data.widths.iter().map(against_width));
    Ok(figures)
}

/// A sketch, not a result: two valleys, and the part of them that a window allows.
fn ergodicity(overlapping: bool) -> Figure {
    let landscape = |x: f64| (x * x - 1.0).powi(2);
    let band = |lo: f64, hi: f64| [(-1.55, lo), (1.55, lo), (1.55, hi), (-1.55, hi)];
    let (name, upper, caption) = match overlapping {
        false => (
            "1-ergodicity-contiguous",
            band(0.75, 1.35),
            "A sketch. With contiguous windows, a walker in the lower one stays in its valley.",
        ),
        true => (
            "1-ergodicity-overlapping",
            band(0.45, 1.15),
            "A sketch. With overlap, it is exchanged upwards, crosses the barrier, and comes back.",
        ),
    };
    let path: Vec<f64> =
        if overlapping { steps(-0.75, 0.75).collect() } else { steps(-0.78, -0.38).collect() };
    Figure::new(name, "configuration (arbitrary units)", "energy (arbitrary units)")
        .with_curve("lower window", Style::Area, band(0.15, 0.75))
        .with_curve("upper window", Style::Area, upper)
        .with_curve("", Style::Guide, steps(-1.5, 1.5).map(|x| (x, landscape(x))))
        .with_curve(
            "a walker's reach",
            Style::Points,
            path.into_iter().step_by(if overlapping { 10 } else { 40 }).map(|x| (x, landscape(x))),
        )
        .captioned(caption)
}

fn plaquette(data: &Data) -> Result<Figure> {
    let run = data.checked()?;
    let couplings = steps(published::PLAQUETTES[0].0, published::PLAQUETTES[5].0).step_by(2);
    let curve = couplings.filter_map(|beta| Some((beta, run.density.at_beta(beta).ok()?.mean)));
    let reweighted = data.check.verification.comparisons.iter().filter(|c| c.observable.is_none());
    Ok(Figure::new("2-plaquette", "β", "mean plaquette")
        .with(format!("LLR, L = {}", run.length), Style::Line, curve)
        .with("multicanonical", Style::Points, reweighted.map(|c| (c.beta, c.reweighted.clone())))
        .captioned(
            "The plaquette from the density of states, and from reweighting a multicanonical run.",
        ))
}

fn history(data: &Data) -> Figure {
    let (record, lattice) = (data.history.records()[0], data.history.lattice());
    let (window, size) = (record.plan.windows[0], lattice.plaquettes() as f64);
    let iterates = record.repeats[0].history.iter().map(|slopes| slopes[0]);
    Figure::new("3-robbins-monro", "iteration", "a")
        .with_curve("", Style::Line, (1..).map(f64::from).zip(iterates))
        .captioned(format!(
            "Robbins-Monro on {lattice}, at u = {:.8} in a window {:.2e} wide.",
            window.centre() / size,
            window.width() / size
        ))
}

fn slopes(data: &Data) -> [Figure; 2] {
    let figure = |name: &str| Figure::new(name, PLAQUETTE, "a = d ln ρ / dE");
    let mut whole = figure("4-slopes").captioned("The slope for all volumes.");
    let mut zoom = figure("4-slopes-zoom").captioned("The same, across the transition.");
    for run in &data.sizes {
        let label = format!("L = {}", run.length);
        let curve = run.density.microcanonical(POINTS, 0.64).into_iter().map(|at| (at.u, at.slope));
        zoom = zoom.with(
            &label,
            Style::Line,
            curve.clone().filter(|(u, _)| (0.618..0.658).contains(u)),
        );
        whole = whole.with(label, Style::Line, curve);
    }
    [whole, zoom]
}

fn distribution(data: &Data) -> Result<Figure> {
    let run = data.sizes.iter().rfind(|run| run.length <= published::LARGEST_LENGTH);
    let (run, beta) = (run.context("no runs")?, data.beta_c()?.limit.value);
    Ok(Figure::new("5-distribution", PLAQUETTE, "P(u)")
        .with(
            format!("L = {}, β = {beta:.6}", run.length),
            Style::Line,
            run.density.distribution(beta, POINTS)?,
        )
        .captioned(
            "The distribution at our infinite-volume coupling, where the peaks differ in height.",
        ))
}

fn against_width(study: &WidthStudy) -> Figure {
    let widest = study.measured.iter().map(|point| point.x).fold(0.0, f64::max);
    let fitted = |x: f64| (x, study.fit.parameters[0] + study.fit.parameters[1] * x * x);
    let predicted = study.predicted[1..].iter().map(|point| (point.x, point.y));
    Figure::new(format!("6-width-{}", study.length), "window width δE", "peak variance")
        .with(
            format!("runs, L = {}", study.length),
            Style::Points,
            study.measured.iter().map(measured),
        )
        .with_curve("fit in δE²", Style::Dashed, steps(0.0, widest).map(fitted))
        .with_curve("predicted by the main run", Style::Points, predicted)
        .captioned(
            "The paper's plain estimator at several widths. The point at zero is the main run.",
        )
}
