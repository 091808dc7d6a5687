//! The bookkeeping between rounds. Every rank holds the whole ledger and updates it alike, in a
//! fixed order, from the reports of all walkers.

use serde::{Deserialize, Serialize};

use crate::exchange::{self, Journey, Seat};
use crate::head_start::{HeadStart, pioneer};
use crate::random::{Purpose, stream};
use crate::slope_search::{is_pressed_to_wall, newton_raphson_step, robbins_monro_step};
use crate::walker::Sweeps;
use crate::{Levels, Observable, Plan, Record, Repeat, Stage, Start, Tally};

/// These two bound the size of a record.
const MAX_HISTORY_VALUES: u64 = 1 << 20;
const MAX_TALLIES: usize = 16_384;

/// What one walker found in one round.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Report {
    pub energy: f64,
    pub tally: Tally,
}

/// What one walker is to do in this round.
#[derive(Clone, Copy)]
pub(crate) struct Assignment {
    pub repeat: usize,
    pub window: usize,
    pub slope: f64,
    pub sweeps: Sweeps,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Ledger {
    pub record: Record,
    /// Thermal sweeps per measuring round, for each window.
    pub effort: Vec<usize>,
    /// By repeat, then by window.
    seats: Vec<Vec<Seat>>,
    #[serde(default)]
    pub head_start: Option<HeadStart>,
}

impl Ledger {
    pub fn new(
        plan: Plan,
        observables: Vec<Observable>,
        levels: Option<Levels>,
        can_mix: bool,
    ) -> Self {
        let (windows, schedule) = (plan.windows.len(), plan.schedule);
        let start = |index: usize| match can_mix {
            true => schedule.start_of(index),
            false => Some(schedule.starts.of(index)),
        };
        let repeat = |index: usize| Repeat {
            start: start(index).unwrap_or(Start::Cold),
            mixed: start(index).is_none(),
            slopes: plan.first_slopes.clone(),
            history: Vec::new(),
            bins: Vec::new(),
            swaps: vec![[0; 2]; windows - 1],
            crossings: 0,
        };
        let seat = |walker: usize| Seat { walker, energy: 0.0, journey: Journey::default() };
        let iterates = schedule.warm_up_rounds() * (windows * schedule.repeats) as u64;
        Self {
            effort: vec![schedule.sweeps; windows],
            seats: (0..schedule.repeats)
                .map(|repeat| (repeat * windows..(repeat + 1) * windows).map(seat).collect())
                .collect(),
            head_start: None,
            record: Record {
                repeats: (0..schedule.repeats).map(repeat).collect(),
                history_stride: iterates.div_ceil(MAX_HISTORY_VALUES),
                fixed_slopes: plan.first_slopes.clone(),
                bin_rounds: 1,
                rounds: 0,
                converged_after: None,
                stopped_at_target: false,
                observables,
                levels,
                plan,
            },
        }
    }

    pub fn walkers(&self) -> usize {
        self.effort.len() * self.seats.len()
    }

    /// Whether a ledger from a file fits together, and with the `reports` of an unfinished round.
    pub fn makes_sense(&self, reports: &[Option<Report>]) -> bool {
        let (record, windows) = (&self.record, self.record.plan.windows.len());
        let is_whole = |(repeat, seats): (usize, &Vec<Seat>)| {
            let mut walkers: Vec<usize> = seats.iter().map(|seat| seat.walker).collect();
            walkers.sort_unstable();
            walkers.into_iter().eq(repeat * windows..(repeat + 1) * windows)
        };
        let reports_fit = |seats: &Vec<Seat>| {
            seats.iter().zip(&record.plan.windows).all(|(seat, &window)| {
                reports[seat.walker].as_ref().is_none_or(|own| record.holds(&own.tally, window))
            })
        };
        record.validate().is_ok()
            && (self.effort.len(), self.seats.len()) == (windows, record.repeats.len())
            && self.effort.iter().all(|&sweeps| (1..=u32::MAX as usize).contains(&sweeps))
            && self.seats.iter().enumerate().all(is_whole)
            && reports.len() == self.walkers()
            && self.seats.iter().all(reports_fit)
            && self.head_start.as_ref().is_none_or(|own| own.windows() == windows)
            && self.round_of_stage() / record.bin_rounds <= record.repeats[0].bins.len() as u64
    }

    /// The rounds that the bins hold.
    fn round_of_stage(&self) -> u64 {
        match self.record.stage() {
            Stage::Measuring => self.record.measured_rounds(),
            _ => self.record.rounds.saturating_sub(self.record.plan.schedule.newton_raphson as u64),
        }
    }

    /// The head start, while it lasts.
    fn pioneers(&self) -> Option<&HeadStart> {
        self.head_start.as_ref().filter(|head_start| self.record.rounds < head_start.rounds)
    }

    /// The walkers to copy before the next round, as pairs of the original and the copy.
    pub fn copies(&self) -> Vec<(usize, usize)> {
        let windows = self.effort.len();
        let is_due = self.head_start.as_ref().is_some_and(|own| own.rounds == self.record.rounds);
        let seats = self.seats.iter().filter(|_| is_due);
        let pairs = seats.flat_map(|seats| {
            (0..windows)
                .map(|window| (seats[pioneer(window, windows)].walker, seats[window].walker))
        });
        pairs.filter(|(original, copy)| original != copy).collect()
    }

    /// The next round's work, by walker. One without sweeps is to do nothing.
    pub fn assignments(&self) -> Vec<Assignment> {
        let schedule = &self.record.plan.schedule;
        let measuring = self.record.stage() == Stage::Measuring;
        let fixed = &self.record.fixed_slopes;
        let mut by_walker: Vec<(usize, Assignment)> = Vec::with_capacity(self.walkers());
        for (repeat, seats) in self.seats.iter().enumerate() {
            for (window, seat) in seats.iter().enumerate() {
                let (slope, total, discarded) = if measuring {
                    (fixed[window], self.effort[window], 0)
                } else {
                    let iterate = self.record.repeats[repeat].slopes[window];
                    let works = self.pioneers().is_none_or(|own| own.is_working(window));
                    (iterate, if works { schedule.sweeps } else { 0 }, schedule.thermalisation)
                };
                let (overrelaxation, is_warm_up) = (schedule.overrelaxation, !measuring);
                let sweeps = Sweeps { total, discarded, overrelaxation, is_warm_up };
                by_walker.push((seat.walker, Assignment { repeat, window, slope, sweeps }));
            }
        }
        by_walker.sort_by_key(|&(walker, _)| walker);
        by_walker.into_iter().map(|(_, assignment)| assignment).collect()
    }

    /// Books a whole round, given the reports by walker.
    pub fn close_round(&mut self, reports: &[Report]) {
        let stage = self.record.stage();
        let tallies: Vec<Vec<&Tally>> = (self.seats.iter())
            .map(|seats| seats.iter().map(|seat| &reports[seat.walker].tally).collect())
            .collect();
        for seat in self.seats.iter_mut().flatten() {
            seat.energy = reports[seat.walker].energy;
        }
        // Before the slopes move: the walkers are in equilibrium under the ones they ran with.
        let is_head_start = self.pioneers().is_some();
        if !is_head_start {
            self.exchange(stage);
        }
        if stage != Stage::NewtonRaphson {
            self.bin(&tallies);
        }
        if stage != Stage::Measuring {
            let largest_step = self.iterate(stage, &tallies);
            let epsilon = self.record.plan.schedule.epsilon;
            if stage == Stage::RobbinsMonro && epsilon.is_some_and(|own| largest_step <= own) {
                self.record.converged_after = Some(self.record.rounds + 1);
            }
        }
        if let Some(head_start) = self.head_start.as_mut().filter(|_| is_head_start) {
            head_start.review(&mut self.record);
        }
        self.record.rounds += 1;
        self.record.stopped_at_target = false;
        if stage != self.record.stage() && self.record.stage() == Stage::Measuring {
            self.fix_slopes();
        }
    }

    /// Any slopes give the right answer, but good ones let the walkers fill their windows evenly.
    fn fix_slopes(&mut self) {
        let record = &mut self.record;
        let candidates =
            record.totals().into_iter().zip(&record.plan.windows).zip(record.mean_iterates());
        record.fixed_slopes = candidates
            .map(|((tally, &window), iterate)| tally.force_slope(window).unwrap_or(iterate))
            .collect();
    }

    fn exchange(&mut self, stage: Stage) {
        let Record { plan, repeats, rounds, fixed_slopes: fixed, .. } = &mut self.record;
        let passes = plan.schedule.swaps as u64;
        for (index, (repeat, seats)) in repeats.iter_mut().zip(&mut self.seats).enumerate() {
            let slopes =
                if stage == Stage::Measuring { fixed.clone() } else { repeat.slopes.clone() };
            let mut random = stream(plan.seed, Purpose::Exchange, [index, 0], *rounds);
            for pass in 0..passes {
                let first = ((*rounds * passes + pass) % 2) as usize;
                exchange::pass(seats, &plan.windows, &slopes, first, repeat, &mut random);
            }
        }
    }

    /// Returns the size of the largest step.
    fn iterate(&mut self, stage: Stage, tallies: &[Vec<&Tally>]) -> f64 {
        let Record { plan, repeats, rounds, history_stride, .. } = &mut self.record;
        let (windows, first) = (plan.windows.len(), plan.schedule.newton_raphson as u64);
        // A window counts its iterations from when it has a walker.
        let joined = self.head_start.as_ref().map_or(first, |own| own.rounds.max(first));
        let mut largest: f64 = 0.0;
        for (repeat, tallies) in repeats.iter_mut().zip(tallies) {
            for (index, (tally, &window)) in tallies.iter().zip(&plan.windows).enumerate() {
                let since = if pioneer(index, windows) == index { first } else { joined };
                // One that joins late has had no Newton-Raphson to mend a poor first slope.
                let is_far_off = since > first && is_pressed_to_wall(tally);
                let step = match stage == Stage::NewtonRaphson || is_far_off {
                    true => newton_raphson_step(tally, window),
                    false => robbins_monro_step(tally, window, rounds.saturating_sub(since)),
                };
                repeat.slopes[index] += step;
                largest = largest.max(step.abs());
            }
            if (*rounds + 1).is_multiple_of(*history_stride) {
                repeat.history.push(repeat.slopes.clone());
            }
        }
        largest
    }

    fn bin(&mut self, tallies: &[Vec<&Tally>]) {
        let half_full =
            (MAX_TALLIES / self.walkers()).min(160 / self.seats.len()).clamp(4, 128) / 2;
        let (round_of_stage, record) = (self.round_of_stage(), &mut self.record);
        if round_of_stage == 0 {
            record.bin_rounds = 1;
            record.repeats.iter_mut().for_each(|repeat| repeat.bins.clear());
        }
        if round_of_stage == 2 * half_full as u64 * record.bin_rounds {
            record.merge_bins();
        }
        let bin = (round_of_stage / record.bin_rounds) as usize;
        for (repeat, tallies) in record.repeats.iter_mut().zip(tallies) {
            repeat.bins.resize_with(bin + 1, || vec![Tally::default(); tallies.len()]);
            repeat.bins[bin].iter_mut().zip(tallies).for_each(|(sum, tally)| sum.add(tally, 1.0));
        }
    }
}
