//! What was simulated, and what it cost.

use anyhow::Result;

use super::Table;
use crate::published;
use crate::reproduce::analysed::Run;
use crate::reproduce::data::Data;
use crate::reproduce::scalar_check::ScalarCheck;

pub fn times(data: &Data) -> Result<Table> {
    let hours = |seconds: f64| format!("{:.2}", seconds / 3600.0);
    let mut rows = Vec::new();
    for (run, longest) in data.sizes.iter().zip(data.longest_runs()) {
        let their_error = published::PAPER.row(run.length)?.beta_c.and_then(|beta| beta.error);
        rows.push(vec![
            format!("L = {}", run.length),
            hours(run.results.cpu_seconds()),
            format!("{:.1e}", run.peak.beta.error.unwrap_or(f64::NAN)),
            format!("{:.1e}", longest.cost().value),
            match run.length {
                published::LARGEST_LENGTH => format!("{:.0}", published::CORE_HOURS_AT_20),
                _ => "not given".into(),
            },
            their_error.map_or("-".into(), |error| format!("{error:.0e}")),
        ]);
    }
    let totals = [
        ("all sizes", data.sizes.iter().map(|run| run.results.cpu_seconds()).sum::<f64>()),
        ("width study", data.widths.iter().map(|study| study.cpu_seconds).sum()),
        ("multicanonical check", data.check.cpu_seconds),
        ("scalar check", data.scalar_check.as_ref().map_or(0.0, ScalarCheck::cpu_seconds)),
        ("Robbins-Monro history", data.history.cpu_seconds()),
    ];
    rows.extend(totals.map(|(name, seconds)| {
        [name, &hours(seconds), "-", "-", "not given", "-"].map(String::from).into()
    }));
    let columns =
        "runs|our core-hours|our error of beta_c|our cost|published core-hours|published error";
    Ok(Table::new("cpu-time", "CPU time", columns, rows).noted(
        "Time grows as the inverse square of the error, so compare the hours together with the errors. \
         The cost is error^2 x CPU seconds, of the longest run of a lattice. \
         The paper's cores were Intel Westmere.",
    ))
}

pub fn parameters(data: &Data) -> Table {
    let of_size = |run: &Run| {
        let (records, range, size) =
            (run.results.records(), run.density.range(), run.density.size());
        let plan = &records[0].plan;
        let ours = [
            format!("{:.4} to {:.4}", range.lo() / size, range.hi() / size),
            plan.windows.len().to_string(),
            format!("{} x (1 + {})", plan.schedule.sweeps, plan.schedule.overrelaxation),
            plan.schedule.robbins_monro.to_string(),
            records.iter().map(|record| record.measured_rounds()).sum::<u64>().to_string(),
            records.iter().map(|record| record.repeats.len()).sum::<usize>().to_string(),
        ];
        let theirs = published::parameters(run.length).map(|theirs| {
            [
                format!("{:.4} to {:.4}", theirs.plaquettes.0, theirs.plaquettes.1),
                theirs.windows.to_string(),
                theirs.sweeps.to_string(),
                theirs.robbins_monro.to_string(),
                "0".into(),
                theirs.repeats.to_string(),
            ]
        });
        let length = run.length;
        [("ours", Some(ours)), ("published", theirs)].into_iter().filter_map(
            move |(source, cells)| Some(super::row(length, [vec![source.into()], cells?.into()])),
        )
    };
    let columns = "L|source|plaquettes|windows|N_SW|N_RM|measuring rounds|N_B";
    Table::new("parameters", "Parameters", columns, data.sizes.iter().map(AsRef::as_ref).flat_map(of_size))
        .noted("Our sweeps are thermal ones, each followed by overrelaxation sweeps. Our windows overlap by half. \
                Windows and sweeps are those of the first run; rounds and repeats are summed over all.")
}
