//! The paper's tables, with our values beside the published ones.

use anyhow::Result;
use llr_analysis::Estimate;
use llr_analysis::fit::{self, Point, VolumeFit};
use llr_analysis::import::FitRow;

use super::comparison::Comparisons;
use super::data::{Data, Run, point};
use super::table::{Table, row};
use crate::published::{self, estimate};

pub fn all(data: &Data, compare: &mut Comparisons) -> Result<Vec<Table>> {
    let latent_heat = |fit: &VolumeFit| fit::latent_heat(&fit.fit.estimate(0));
    let limits = [
        ("beta_c(infinity)", Some(data.beta_c_infinity()?), published::BETA_C_INFINITY),
        ("latent heat G", latent_heat(data.best_fits()?[1]), published::LATENT_HEAT),
    ];
    let limits = limits.map(|(name, ours, theirs)| {
        row(name, [compare.held(name.into(), ours.as_ref(), Some(&estimate(theirs)))])
    });
    Ok(vec![
        Table::new(
            "headline",
            "Infinite volume, from the best fits",
            "quantity|ours|published|pull",
            limits,
        )
        .headline(),
        by_size(data, compare, "beta-c", "beta_c", |run| &run.peak.beta, |row| row.beta_c)?
            .headline(),
        times(data).headline(),
        parameters(data),
        fits(compare, "beta-c-fits", "beta_c", &data.beta_c_fits, &published::BETA_C_FITS, |fit| {
            Some(fit.fit.estimate(0))
        }),
        by_size(
            data,
            compare,
            "peak-heights",
            "peak variance",
            |run| &run.peak.value,
            |row| row.peak_variance,
        )?,
        fits(
            compare,
            "latent-heat-fits",
            "G",
            &data.variance_fits,
            &published::LATENT_HEAT_FITS,
            latent_heat,
        ),
        peak_positions(data, compare)?,
        widths(data),
        discretisation(data, compare),
        plaquettes(data, compare)?,
    ])
}

fn by_size(
    data: &Data,
    compare: &mut Comparisons,
    name: &'static str,
    quantity: &str,
    ours: fn(&Run) -> &Estimate,
    theirs: fn(FitRow) -> Option<Estimate>,
) -> Result<Table> {
    let mut rows = Vec::new();
    for run in &data.sizes {
        let label = format!("{quantity} at L = {}", run.length);
        let (paper, arnold) = (
            theirs(published::row("sizes.csv", run.length)?),
            theirs(published::row("sizes-arnold.csv", run.length)?),
        );
        let against_arnold = compare.cells(
            format!("Against Arnold et al., {label}"),
            Some(ours(run)),
            arnold.as_ref(),
        );
        let against_paper = match name {
            "beta-c" => compare.held(label, Some(ours(run)), paper.as_ref()),
            _ => compare.cells(label, Some(ours(run)), paper.as_ref()),
        };
        rows.push(row(run.length, [against_paper, against_arnold[1..].to_vec()]));
    }
    Ok(Table::new(
        name,
        format!("{quantity} of each lattice"),
        "L|ours|published|pull|published (Arnold et al.)|pull (Arnold et al.)",
        rows,
    ))
}

fn times(data: &Data) -> Table {
    let hours = |seconds: f64| format!("{:.2}", seconds / 3600.0);
    let of_size = |run: &Run| {
        let theirs = if run.length == 20 {
            format!("{:.0}", published::CORE_HOURS_AT_20)
        } else {
            "not given".into()
        };
        let error = format!("{:.1e}", run.peak.beta.error.unwrap_or(f64::NAN));
        vec![
            format!("L = {}", run.length),
            hours(run.results.cpu_seconds()),
            error,
            format!("{:.1e}", run.cost().value),
            theirs,
        ]
    };
    let others = [
        ("all sizes", data.sizes.iter().map(|run| run.results.cpu_seconds()).sum::<f64>()),
        ("width study", data.widths.values().flatten().map(|run| run.results.cpu_seconds()).sum()),
        ("multicanonical check", data.verified.iter().map(|verified| verified.2).sum()),
    ];
    let others = others.map(|(name, seconds)| {
        vec![name.into(), hours(seconds.abs()), "-".into(), "-".into(), "not given".into()]
    });
    let columns = "runs|our core-hours|our error of beta_c|error^2 x seconds|published core-hours";
    Table::new("cpu-time", "CPU time", columns, data.sizes.iter().map(of_size).chain(others))
}

fn parameters(data: &Data) -> Table {
    let of_size = |run: &Run| {
        let (records, range, size) =
            (run.results.records(), run.density.range(), run.density.size());
        let schedule = &records[0].plan.schedule;
        let starts = run
            .density
            .diagnostics()
            .hot_minus_cold
            .as_ref()
            .map_or("-".into(), |starts| starts.difference.to_string());
        vec![
            run.length.to_string(),
            format!("{:.4} to {:.4}", range.lo() / size, range.hi() / size),
            records[0].plan.windows.len().to_string(),
            format!("{} x (1 + {})", schedule.sweeps, schedule.overrelaxation),
            schedule.robbins_monro.to_string(),
            records.iter().map(|record| record.measured_rounds()).sum::<u64>().to_string(),
            records.iter().map(|record| record.repeats.len()).sum::<usize>().to_string(),
            starts,
            if run.length == 8 {
                "0.5722 to 0.67, 512, 250, 600, 20"
            } else {
                "0.59 to 0.6878, 512, 200, 400, 20"
            }
            .into(),
        ]
    };
    let columns = "L|plaquettes|windows|sweeps a round|N_RM|measuring rounds|N_B|beta_c, hot - cold|published range, windows, N_SW, N_RM, N_B";
    Table::new("parameters", "Parameters", columns, data.sizes.iter().map(of_size))
}

fn fits(
    compare: &mut Comparisons,
    name: &'static str,
    quantity: &str,
    ours: &[VolumeFit],
    theirs: &[published::Fit],
    limit: impl Fn(&VolumeFit) -> Option<Estimate>,
) -> Table {
    let one = |fit: &VolumeFit| {
        let same = theirs.iter().find(|theirs| (theirs.0, theirs.1) == (fit.l_min, fit.k_max));
        let label =
            format!("{quantity} from the fit with L_min = {}, k_max = {}", fit.l_min, fit.k_max);
        let cells = compare.cells(
            label,
            limit(fit).as_ref(),
            same.map(|theirs| estimate(theirs.2)).as_ref(),
        );
        let best = if Some(fit) == fit::best(ours) { "best" } else { "" };
        let quality = vec![
            format!("{:.2}", fit.fit.chi2_red),
            same.map_or("-".into(), |theirs| theirs.3.to_string()),
            best.into(),
        ];
        row(fit.l_min, [vec![fit.k_max.to_string()], cells, quality])
    };
    let columns = "L_min|k_max|ours|published|pull|our chi2_red|published chi2_red|choice";
    Table::new(
        name,
        format!("{quantity} at infinite volume, from fits in 1/V"),
        columns,
        ours.iter().map(one),
    )
}

fn peak_positions(data: &Data, compare: &mut Comparisons) -> Result<Table> {
    let positions = data.peak_positions()?;
    let mut rows = Vec::new();
    let mut both = |place: &str, ours: [Option<&Estimate>; 2], theirs: [Option<Estimate>; 2]| {
        row(
            place,
            [0, 1].map(|side| {
                compare.cells(
                    format!("The {} peak at L = {place}", ["lower", "upper"][side]),
                    ours[side],
                    theirs[side].as_ref(),
                )
            }),
        )
    };
    for (length, [low, high]) in &positions {
        let paper = published::row("sizes.csv", *length)?;
        rows.push(both(
            &length.to_string(),
            [Some(low), Some(high)],
            [paper.low_peak, paper.high_peak],
        ));
    }
    let [low, high] = [0, 1].map(|side| {
        let points: Vec<Point> =
            positions.iter().map(|(length, peaks)| point(*length as f64, &peaks[side])).collect();
        fit::exponential(&points).map(|fit| fit.estimate(0))
    });
    let theirs = [published::LOW_PEAK, published::HIGH_PEAK].map(|value| Some(estimate(value)));
    rows.push(both("infinity", [low.as_ref().ok(), high.as_ref().ok()], theirs));
    let gap = match (&low, &high) {
        (Ok(low), Ok(high)) => {
            let ours = high.minus_independent(low);
            let cells = compare.cells(
                "G from the peaks".into(),
                Some(&ours),
                Some(&estimate(published::LATENT_HEAT_FROM_PEAKS)),
            );
            format!("G = {} (published {}, pull {})", cells[0], cells[1], cells[2])
        }
        (Err(error), _) | (_, Err(error)) => format!("no G, as {error}"),
    };
    let title =
        format!("Peaks of P(u) at our beta_c(infinity), and the limit of eps + a exp(-bL): {gap}");
    let columns =
        "L|our lower peak|published lower|pull (lower)|our upper peak|published upper|pull (upper)";
    Ok(Table::new("peak-positions", title, columns, rows))
}

fn widths(data: &Data) -> Table {
    let one = |(length, theirs, _): (usize, &str, published::Value)| {
        let count = |run: &Run| {
            format!("{:.0}", published::RANGE * run.density.size() / run.results.window_width())
        };
        let ours: Vec<String> = data.widths.get(&length).into_iter().flatten().map(count).collect();
        vec![
            length.to_string(),
            if ours.is_empty() { "-".into() } else { ours.join(", ") },
            theirs.into(),
        ]
    };
    Table::new(
        "widths",
        "The widths studied, as the paper's range over delta_E",
        "L|ours|published",
        published::WIDTH_STUDY.map(one),
    )
}

fn discretisation(data: &Data, compare: &mut Comparisons) -> Table {
    let one = |(length, _, theirs): (usize, &str, published::Value)| {
        let fit = data.in_width(length).map(|(_, fit)| fit);
        let cells = compare.cells(
            format!("b_dis at L = {length}"),
            fit.as_ref().map(|fit| fit.estimate(1)).as_ref(),
            Some(&estimate(theirs)),
        );
        row(length, [cells, vec![fit.map_or("-".into(), |fit| format!("{:.2}", fit.chi2_red))]])
    };
    let title = "b_dis in var(u) = var_0 + b_dis delta_E^2, with the piecewise-linear ln rho integrated across each window";
    Table::new(
        "b-dis",
        title,
        "L|ours|published|pull|our chi2_red",
        published::WIDTH_STUDY.map(one),
    )
}

fn plaquettes(data: &Data, compare: &mut Comparisons) -> Result<Table> {
    let length = data.verified.as_ref().map_or(12, |verified| verified.0);
    let mut rows = Vec::new();
    for (beta, their_llr, their_reweighted) in published::PLAQUETTES {
        let llr =
            data.size(length).map(|run| run.density.at_beta(beta)).transpose()?.map(|at| at.mean);
        let comparisons = data.verified.iter().flat_map(|verified| &verified.1.comparisons);
        let reweighted = comparisons
            .filter(|c| c.beta == beta && c.observable.is_none())
            .map(|c| &c.reweighted)
            .next();
        let theirs = |value: published::Value| (length == 12).then(|| estimate(value));
        rows.push(row(
            beta,
            [
                compare.cells(
                    format!("The LLR plaquette at beta = {beta}"),
                    llr.as_ref(),
                    theirs(their_llr).as_ref(),
                ),
                compare.cells(
                    format!("The reweighted plaquette at beta = {beta}"),
                    reweighted,
                    theirs(their_reweighted).as_ref(),
                ),
                compare.cells(
                    format!("Our LLR plaquette against our reweighted one at beta = {beta}"),
                    llr.as_ref(),
                    reweighted,
                )[2..]
                    .to_vec(),
            ],
        ));
    }
    let check = data.verified.as_ref().map_or("not made".into(), |(_, check, _)| {
        format!(
            "{:?}, {} round trips, flat within {:.0}%",
            check.verdict,
            check.round_trips,
            100.0 * check.flatness.unwrap_or(f64::NAN)
        )
    });
    let columns = "beta|our LLR|published LLR|pull (LLR)|our reweighting|published reweighting|pull (reweighting)|pull (ours, LLR - reweighting)";
    Ok(Table::new(
        "plaquette",
        format!("The plaquette at L = {length}. Multicanonical check: {}", check.to_lowercase()),
        columns,
        rows,
    ))
}
