//! Figures that the paper does not have: finite-size fits, checks, and the cost.

use anyhow::Result;
use llr_analysis::Estimate;
use llr_analysis::fit::{self, Point};
use llr_cli::figure::{Figure, Style};

use super::{measured, steps};
use crate::published;
use crate::reproduce::data::Data;
use crate::reproduce::deficit::of_beta_squared;

pub fn beyond_paper(data: &Data) -> Result<Vec<Figure>> {
    let mut figures = Vec::new();
    for (index, (name, label)) in
        [("beta-c", "β at the peak"), ("peak-variance", "peak variance")].into_iter().enumerate()
    {
        let fit = [data.beta_c()?, data.peak_variance()?][index].heaviest();
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        for run in &data.sizes {
            let paper = published::PAPER.row(run.length)?;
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
                    (x.powf(-0.25) + shift, Estimate::new(y.value - fit.at(1.0 / x), y.error))
                })
                .filter(|(l, _)| *l > fit.l_min - 0.5)
                .collect()
        };
        let lengths =
            [fit.l_min - 0.5, data.sizes.last().map_or(0.0, |run| run.length as f64) + 0.5];
        figures.push(
            Figure::new(format!("{name}-residuals"), "L", format!("{label} − our fit"))
                .with_curve("", Style::Guide, lengths.map(|length| (length, 0.0)))
                .with("ours", Style::Points, residuals(&ours, -0.1))
                .with("published", Style::Points, residuals(&theirs, 0.1))
                .captioned("Both sets of results, less our fit with the largest weight."),
        );
        figures.push(
            Figure::new(name, "1 / V", label)
                .with("ours", Style::Points, ours)
                .with_curve(
                    format!("fit from L = {}, order {}", fit.l_min, fit.k_max),
                    Style::Dashed,
                    steps(0.0, fit.l_min.powi(-4)).map(|x| (x, fit.at(1.0 / x))),
                )
                .captioned("The finite-size fit with the largest weight."),
        );
    }
    figures.extend([deficits(data), runs(data), cost(data)?]);
    Ok(figures)
}

fn deficits(data: &Data) -> Figure {
    let mut figure = Figure::new("deficit", "L", "1 − ours / published, in %");
    for (against, shift) in data.deficits.iter().zip([-0.2, 0.0, 0.2]) {
        let points =
            against.lattices.iter().map(|own| (own.length as f64 + shift, own.measured.clone()));
        figure = figure.with(&against.name, Style::Points, points);
    }
    let lattices = data.deficits[0].lattices.iter();
    figure
        .with_curve("", Style::Guide, lattices.clone().map(|own| (own.length as f64, 0.0)))
        .with_curve(
            "a factor β²",
            Style::Line,
            lattices.map(|own| (own.length as f64, of_beta_squared(own.beta))),
        )
        .captioned("How far our peak heights lie below the published ones.")
}

fn runs(data: &Data) -> Figure {
    let mut points = Vec::new();
    for (runs, all) in data.by_lattice().zip(&data.sizes) {
        points.extend(runs.iter().enumerate().map(|(index, run)| {
            let shift = 1.4 * ((index as f64 + 0.5) / runs.len() as f64 - 0.5);
            (
                run.length as f64 + shift,
                run.peak.beta.map(|beta| 1e6 * (beta - all.peak.beta.value)),
            )
        }));
    }
    Figure::new("runs", "L", "(β at the peak − that of all runs) × 10⁶")
        .with_curve("", Style::Guide, points.iter().map(|(length, _)| (*length, 0.0)))
        .with("", Style::Points, points)
        .captioned("Each independent run, with its own error.")
}

fn cost(data: &Data) -> Result<Figure> {
    let points: Vec<Point> =
        data.longest_runs().map(|run| Point::of(run.volume(), &run.cost())).collect();
    let law = fit::power_law(&points)?;
    let ends = [points[0].x, points[points.len() - 1].x];
    let fitted = |volume: f64| law.parameters[0].exp() * volume.powf(law.parameters[1]);
    Ok(Figure::new("cost", "volume V", "error² × CPU seconds")
        .logarithmic(true, true)
        .with("ours", Style::Points, points.iter().map(measured))
        .with_curve(
            format!("fit: exponent {}", law.estimate(1)),
            Style::Dashed,
            ends.map(|volume| (volume, fitted(volume))),
        )
        .captioned("The cost of beta_c at a fixed error."))
}
