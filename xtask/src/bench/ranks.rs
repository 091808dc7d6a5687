//! How well MPI ranks are kept busy: on 512 by replaying the schedule of committed runs, and on two
//! by the clock.
//!
//! A replay gives each window the sweeps that it had in each round, in as many repeats as fill the
//! ranks. Walkers change windows at the run's own rates, and ranks by the engine's own trades.
//!
//! ```text
//! efficiency = all sweeps / (ranks x sum over rounds of the time at which the last rank is done)
//! ```

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::Result;
use llr_cli::Results;
use llr_core::rand::RngExt;
use llr_core::{Deal, Model, Record, Start, Walker, Weight};
use llr_lattice::{Group, U1, YangMills};

use crate::invoke::{committed_records, llr_with_mpi, output_of};
use crate::local_mpi::mpirun;
use crate::statistics::median;

const RANKS: usize = 512;
/// Assumed, for one rank in each direction.
const BYTES_PER_SECOND: [f64; 2] = [1e9, 2e8];

pub fn replay() -> Result<()> {
    println!("efficiency on {RANKS} ranks, whole run / measuring rounds");
    let columns = ["walkers a rank", "no trades", "trades, 1 GB/s", "0.2 GB/s"];
    println!("{:14}{}", "run", columns.map(|name| format!("{name:>17}")).concat());
    for name in ["size-20-third", "sp4-4x20"] {
        let results = Results::load(&committed_records().join(name))?;
        let (record, lattice) = (results.records()[0], results.lattice().clone());
        let trades = match results.model().name.as_str() {
            "sp4" => trade_costs(&YangMills::new(Group::Sp4, lattice)?, record)?,
            _ => trade_costs(&U1::new(lattice), record)?,
        };
        for walkers in [2, 3, 5, 10] {
            let cells = [None, Some(trades[0]), Some(trades[1])].map(|trade| {
                let [whole, measuring] = efficiency(record, walkers, trade).map(|own| 100.0 * own);
                format!("{:>17}", format!("{whole:.0}% / {measuring:.0}%"))
            });
            println!("{name:14}{walkers:>17}{}", cells.concat());
        }
        println!(
            "a trade takes as long as {:.2} and {:.2} thermal sweeps with their overrelaxation",
            trades[0], trades[1]
        );
    }
    Ok(())
}

/// The time of a trade on each network, over that of a thermal sweep with its overrelaxation.
fn trade_costs<M: Model>(model: &M, record: &Record) -> Result<[f64; 2]> {
    let random = &mut llr_core::seeded(1);
    let mut walker = Walker::new(model, Start::Cold, random);
    let (mut sweeps, mut codings, mut bytes) = (Vec::new(), Vec::new(), 0);
    for _ in 0..9 {
        let began = Instant::now();
        walker.sweep(model, Weight::Canonical { beta: -record.fixed_slopes[0] }, random);
        walker.relax(model, record.plan.schedule.overrelaxation);
        sweeps.push(began.elapsed().as_secs_f64());
        let began = Instant::now();
        let encoded = postcard::to_stdvec(&walker)?;
        (walker, bytes) = (postcard::from_bytes(&encoded)?, encoded.len());
        codings.push(began.elapsed().as_secs_f64());
    }
    let (sweep, coding) = (median(sweeps), median(codings));
    Ok(BYTES_PER_SECOND.map(|rate| (coding + bytes as f64 / rate) / sweep))
}

/// Of the whole run, and of its measuring rounds. Without the time of a `trade` there are none.
fn efficiency(record: &Record, walkers_per_rank: usize, trade: Option<f64>) -> [f64; 2] {
    let (windows, random) = (record.plan.windows.len(), &mut llr_core::seeded(1));
    let walkers = RANKS * walkers_per_rank / windows * windows;
    // By repeat, then by window.
    let mut seats: Vec<usize> = (0..walkers).collect();
    let (mut deal, mut costs) = (Deal::new(walkers, RANKS), vec![0; walkers]);
    let (mut work, mut time) = ([0.0; 2], [0.0; 2]);
    for round in 0..record.rounds {
        let sweeps = sweeps_in(record, round);
        seats.iter().enumerate().for_each(|(seat, &walker)| costs[walker] = sweeps[seat % windows]);
        let mut clocks = vec![0.0_f64; RANKS];
        for pair in trade.map_or_else(Vec::new, |_| deal.trades(&costs)) {
            let ranks = pair.map(|walker| deal.owner(walker));
            let done = clocks[ranks[0]].max(clocks[ranks[1]]) + trade.unwrap_or(0.0);
            (clocks[ranks[0]], clocks[ranks[1]]) = (done, done);
            deal.trade(pair);
        }
        costs
            .iter()
            .enumerate()
            .for_each(|(walker, &cost)| clocks[deal.owner(walker)] += cost as f64);
        let stage = usize::from(round >= record.warm_up_rounds());
        work[stage] += costs.iter().sum::<usize>() as f64 / RANKS as f64;
        time[stage] += clocks.into_iter().fold(0.0, f64::max);
        for pass in (0..record.plan.schedule.swaps).filter(|_| round >= head_start(record)) {
            let lows = (0..walkers)
                .filter(|seat| seat % windows % 2 == pass % 2 && seat % windows + 1 < windows);
            for low in lows {
                let [tried, accepted] = record.repeats[0].swaps[low % windows];
                if random.random_range(0..tried.max(1)) < accepted {
                    seats.swap(low, low + 1);
                }
            }
        }
    }
    [(work[0] + work[1]) / (time[0] + time[1]), work[1] / time[1]]
}

/// The rounds in which only every third window works. A record does not keep their number.
fn head_start(record: &Record) -> u64 {
    record.warm_up_rounds().saturating_sub((record.warm_up_rounds() / 6).max(8))
}

/// By window.
fn sweeps_in(record: &Record, round: u64) -> Vec<usize> {
    let (repeat, windows) = (&record.repeats[0], record.plan.windows.len());
    let Some(measured) = round.checked_sub(record.warm_up_rounds()) else {
        // A window that rests keeps its slope.
        let moves = |window: usize| {
            let later =
                repeat.history.iter().take(head_start(record) as usize).skip(round as usize);
            let slopes: Vec<f64> = later.map(|slopes| slopes[window]).collect();
            slopes.len() < 2 || slopes.iter().any(|&slope| slope != slopes[0])
        };
        let leads = |window: usize| window == (window / 3 * 3 + 1).min(windows - 1);
        let works = |window: usize| round >= head_start(record) || (leads(window) && moves(window));
        return (0..windows)
            .map(|window| usize::from(works(window)) * record.plan.schedule.sweeps)
            .collect();
    };
    let first = measured / record.bin_rounds * record.bin_rounds;
    let rounds = record.bin_rounds.min(record.measured_rounds() - first) as f64;
    let bin = &repeat.bins[(measured / record.bin_rounds) as usize];
    bin.iter().map(|tally| (tally.sweeps / rounds).round() as usize).collect()
}

/// Two ranks against two lone processes side by side, which share the machine in the same way.
pub fn on_two(given: Option<&Path>) -> Result<()> {
    let (program, folder) = (llr_with_mpi(given)?, tempfile::tempdir()?);
    let time = |mut command: Command, out: &str| -> Result<f64> {
        let began = Instant::now();
        command.args("run --lattice 12^4 --rounds 96 --threads 1 --out".split(' ')).arg(out);
        output_of(command.current_dir(&folder))?;
        Ok(began.elapsed().as_secs_f64())
    };
    let (one, other) =
        rayon::join(|| time(Command::new(&program), "a"), || time(Command::new(&program), "b"));
    let (alone, mut ranks) = (0.5 * (one? + other?), mpirun(2));
    ranks.arg(&program);
    let together = time(ranks, "ranks")?;
    let efficiency = 100.0 * alone / (2.0 * together);
    println!(
        "12^4: {alone:.1} s alone, {together:.1} s on two ranks, so the efficiency is {efficiency:.0}%"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trades_keep_512_ranks_busy_in_the_measuring_rounds_of_a_real_run() {
        let results = Results::load(&committed_records().join("size-20-third")).unwrap();
        let [without, with] =
            [None, Some(2.0)].map(|trade| efficiency(results.records()[0], 5, trade)[1]);
        assert!(without < 0.6 && with > 0.85, "{without}, {with}");
    }
}
