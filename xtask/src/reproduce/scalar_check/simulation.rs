//! The walkers of the scalar check.

use std::path::Path;

use anyhow::{Context, Result};
use llr_core::{LogDensity, Start, Walker, Weight};
use llr_lattice::{Kernel, U1, Update};
use rayon::prelude::*;

use super::{BINS, Histogram, LENGTH, Plan, ScalarCheck, VERSION};
use crate::reproduce::analysed::Run;

/// Thermal sweeps of one walker. About 128 walkers give the peak variance to 0.3%.
const SWEEPS: usize = 24_000;
const SEED: u64 = 800;
/// About twenty autocorrelation times.
const DISCARDED: usize = 500;
const OVERRELAXATION: usize = 7;
const SWEEPS_PER_REFRESH: usize = 16;
/// The weight is flat where `ln P` is within this of its maximum, which bridges the valley. The
/// tails add little to the error of the variance, so they are left canonical.
const FLATTENED: f64 = 1.0;

/// Extends the check in `records` to so many `walkers`. The run `size-8` there gives the weight.
pub fn simulate(records: &Path, walkers: usize) -> Result<()> {
    let run = Run::load(records, &[&format!("size-{LENGTH}")])?;
    // Its heat bath moves the energy almost twice as far in a sweep as Metropolis does.
    let model = U1::with_kernel(run.results.lattice().clone(), Kernel::Scalar, Update::HeatBath)?;
    let path = ScalarCheck::file(records);
    let mut check = match path.exists() {
        true => ScalarCheck::load(records)?,
        false => ScalarCheck { version: VERSION, plan: Plan::new(&run)?, walkers: vec![] },
    };
    while check.walkers.len() < walkers {
        let done = check.walkers.len();
        eprintln!("the scalar check has {done} of {walkers} walkers");
        let next = (done..walkers.min(done + rayon::current_num_threads())).into_par_iter();
        let added: Result<Vec<_>> = next.map(|index| check.plan.walk(&model, index)).collect();
        check.walkers.extend(added?);
        llr_core::write_atomically(&path, (serde_json::to_string(&check)? + "\n").as_bytes())?;
    }
    Ok(())
}

impl Plan {
    fn new(run: &Run) -> Result<Self> {
        let (density, beta) = (run.density.log_density(), run.peak.beta.value);
        let range = density.range();
        let energies = (0..=BINS).map(|node| range.at(node as f64 / BINS as f64));
        let ln_p = |energy: f64| density.ln_rho(energy) + beta * energy;
        let top = energies.clone().map(ln_p).reduce(f64::max).context("no energies")?;
        let nodes =
            energies.map(|energy| (ln_p(energy) - top + FLATTENED).max(0.0) - beta * energy);
        Ok(Self {
            plaquettes: run.density.size(),
            seed: SEED,
            sweeps: SWEEPS,
            discarded: DISCARDED,
            overrelaxation: OVERRELAXATION,
            inverse_weight: LogDensity::from_nodes(range, nodes.collect())?,
        })
    }

    pub(super) fn walk(&self, model: &U1, index: usize) -> Result<Histogram> {
        let began = cpu_time::ThreadTime::try_now()?;
        let random = &mut llr_core::seeded(self.seed + index as u64);
        let start = if index.is_multiple_of(2) { Start::Cold } else { Start::Hot };
        let (range, weight) =
            (self.inverse_weight.range(), Weight::Multicanonical(&self.inverse_weight));
        let (mut walker, mut visits) = (Walker::new(model, start, random), vec![0; BINS]);
        for sweep in 1..=self.discarded + self.sweeps {
            walker.sweep(model, weight, random);
            walker.relax(model, self.overrelaxation);
            if sweep.is_multiple_of(SWEEPS_PER_REFRESH) {
                walker.refresh(model, weight, random)?;
            }
            let x = range.position(walker.energy());
            if sweep > self.discarded && x.abs() < 1.0 {
                visits[(0.5 * (x + 1.0) * BINS as f64) as usize % BINS] += 1;
            }
        }
        Ok(Histogram { start, cpu_seconds: began.try_elapsed()?.as_secs_f64(), visits })
    }
}
