use anyhow::{Context, Result};
use llr_analysis::Estimate;
use llr_analysis::fit::{self, Point};
use llr_cli::figure::{Figure, Style};

use super::data::{Data, Run, point};
use crate::published;

const PLAQUETTE: &str = "plaquette u";
const POINTS: usize = 200;

fn steps(from: f64, to: f64) -> impl DoubleEndedIterator<Item = f64> + Clone {
    (0..=POINTS as u32).map(move |step| from + (to - from) * f64::from(step) / POINTS as f64)
}

fn measured(point: &Point) -> (f64, Estimate) {
    (point.x, Estimate::new(point.y, Some(point.error)))
}

pub fn of_paper(data: &Data) -> Result<Vec<Figure>> {
    let mut figures = vec![ergodicity(false), ergodicity(true)];
    figures.extend(plaquette(data));
    figures.extend(history(data));
    figures
        .extend([slopes(data, "4-slopes", 0.0..1.0), slopes(data, "4-slopes-zoom", 0.618..0.658)]);
    figures.push(distribution(data)?);
    figures.extend(data.widths.keys().filter_map(|&length| against_width(data, length)));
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

fn plaquette(data: &Data) -> Option<Figure> {
    let run = data.size(data.verified.as_ref().map_or(12, |verified| verified.0))?;
    let couplings = steps(published::PLAQUETTES[0].0, published::PLAQUETTES[5].0).step_by(2);
    let curve = couplings.filter_map(|beta| Some((beta, run.density.at_beta(beta).ok()?.mean)));
    let mut figure = Figure::new("2-plaquette", "β", "⟨u⟩").with(
        format!("LLR, L = {}", run.length),
        Style::Line,
        curve,
    );
    if let Some((_, check, _)) = &data.verified {
        figure = figure.with(
            "multicanonical",
            Style::Points,
            check.comparisons.iter().map(|c| (c.beta, c.reweighted.clone())),
        );
    }
    Some(figure.captioned(
        "The plaquette from the density of states, and from reweighting a multicanonical run.",
    ))
}

fn history(data: &Data) -> Option<Figure> {
    let results = data.history.as_ref()?;
    let (record, size) = (results.records()[0], results.lattice().plaquettes() as f64);
    let (window, iterates) =
        (record.plan.windows[0], record.repeats[0].history.iter().map(|slopes| slopes[0]));
    let caption = format!(
        "Robbins-Monro on {}, at u = {:.8} in a window {:.2e} wide.",
        results.lattice(),
        window.centre() / size,
        window.width() / size
    );
    Some(
        Figure::new("3-robbins-monro", "iteration", "a")
            .with_curve("", Style::Line, (1..).map(f64::from).zip(iterates))
            .captioned(caption),
    )
}

fn slopes(data: &Data, name: &str, shown: std::ops::Range<f64>) -> Figure {
    let add = |figure: Figure, run: &Run| {
        let curve = run.density.microcanonical(POINTS, 0.64).into_iter().map(|at| (at.u, at.slope));
        figure.with(
            format!("L = {}", run.length),
            Style::Line,
            curve.filter(|(u, _)| shown.contains(u)),
        )
    };
    data.sizes
        .iter()
        .fold(Figure::new(name, PLAQUETTE, "a = d ln ρ / dE"), add)
        .captioned("The slope for all volumes.")
}

fn distribution(data: &Data) -> Result<Figure> {
    let (run, beta) = (data.sizes.last().context("no runs")?, data.beta_c_infinity()?.value);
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

fn against_width(data: &Data, length: usize) -> Option<Figure> {
    let (points, fit) = data.in_width(length)?;
    let widest = points.iter().map(|point| point.x).fold(0.0, f64::max);
    let figure = Figure::new(format!("6-width-{length}"), "window width δE", "peak variance")
        .with(format!("L = {length}"), Style::Points, points.iter().map(measured))
        .with_curve(
            "fit in δE²",
            Style::Dashed,
            steps(0.0, widest).map(|x| (x, fit.parameters[0] + fit.parameters[1] * x * x)),
        );
    Some(figure.captioned(
        "The paper's plain estimator at several widths. The point at zero is the main run.",
    ))
}

pub fn beyond_paper(data: &Data) -> Result<Vec<Figure>> {
    let mut figures = Vec::new();
    for (index, (name, label)) in
        [("beta-c", "β at the peak"), ("peak-variance", "peak variance")].into_iter().enumerate()
    {
        let best = data.best_fits()?[index];
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        for run in &data.sizes {
            let paper = published::row("sizes.csv", run.length)?;
            ours.push((1.0 / run.volume(), [&run.peak.beta, &run.peak.value][index].clone()));
            theirs.extend(
                [paper.beta_c, paper.peak_variance][index]
                    .clone()
                    .map(|value| (1.0 / run.volume(), value)),
            );
        }
        let residuals = |points: &[(f64, Estimate)], shift: f64| -> Vec<(f64, Estimate)> {
            points
                .iter()
                .map(|(x, y)| {
                    (x.powf(-0.25) + shift, Estimate::new(y.value - best.at(1.0 / x), y.error))
                })
                .filter(|(l, _)| *l > best.l_min - 0.5)
                .collect()
        };
        let lengths =
            [best.l_min - 0.5, data.sizes.last().map_or(0.0, |run| run.length as f64) + 0.5];
        figures.push(
            Figure::new(format!("{name}-residuals"), "L", format!("{label} − our fit"))
                .with_curve("", Style::Guide, lengths.map(|length| (length, 0.0)))
                .with("ours", Style::Points, residuals(&ours, -0.1))
                .with("published", Style::Points, residuals(&theirs, 0.1))
                .captioned("Both sets of results, less our best fit."),
        );
        figures.push(
            Figure::new(name, "1 / V", label)
                .with("ours", Style::Points, ours)
                .with_curve(
                    format!("fit from L = {}, order {}", best.l_min, best.k_max),
                    Style::Dashed,
                    steps(0.0, best.l_min.powi(-4)).map(|x| (x, best.at(1.0 / x))),
                )
                .captioned("The finite-size fit."),
        );
    }
    figures.push(cost(data)?);
    Ok(figures)
}

fn cost(data: &Data) -> Result<Figure> {
    let points: Vec<Point> =
        data.sizes.iter().map(|run| point(run.volume(), &run.cost())).collect();
    let law = fit::power_law(&points)?;
    let ends = [points[0].x, points[points.len() - 1].x];
    let fitted = |volume: f64| law.parameters[0].exp() * volume.powf(law.parameters[1]);
    Ok(Figure::new("cost", "volume V", "error² × CPU seconds")
        .logarithmic(true, true)
        .with("ours", Style::Points, points.iter().map(measured))
        .with_curve(format!("fit: exponent {}", law.estimate(1)), Style::Dashed, ends.map(|volume| (volume, fitted(volume))))
        .with_curve("V², the published growth", Style::Guide, ends.map(|volume| (volume, fitted(ends[0]) * (volume / ends[0]).powi(2))))
        .captioned(
            "The cost of beta_c at a fixed error. The paper's V² is the growth of a run's time, without regard to the \
             error that the run reaches; the line shows its slope only.",
        ))
}
