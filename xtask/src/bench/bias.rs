//! The discretisation bias of the default windows, shown by halving them.
//!
//! Simulations resolve the bias only down to their own error. So it is also computed without
//! noise: a smooth force `g(E)` fitted to a committed run defines an exact density, whose exact
//! tallies go through the usual analysis.

use anyhow::{Context, Result, anyhow};
use llr_analysis::{DensityOfStates, Estimator, SlopeTable};
use llr_cli::Results;
use llr_core::{LogDensity, Record, Tally, Window};
use nalgebra::{DMatrix, DVector};

use crate::invoke::{Outcome, committed_records, estimate};

const TERMS: usize = 16;
const NODES: usize = 4000;

pub fn run() -> Result<()> {
    println!("shifts without noise, for the default windows and for halved ones");
    for length in [8, 12, 16, 20] {
        let results = Results::load(&committed_records().join(format!("size-{length}")))?;
        let truth = Truth::fitted(results.density(None)?.log_density())?;
        let (record, size) = (results.records()[0], results.lattice().plaquettes() as f64);
        let sweeps: Vec<f64> = record.totals().iter().map(|tally| tally.sweeps).collect();
        let default: Vec<(Window, f64)> = record.plan.windows.iter().copied().zip(sweeps).collect();
        let [default, halved] =
            [truth.bias(record, &default, size)?, truth.bias(record, &halve(&default)?, size)?];
        println!(
            "  {length}^4: beta_c {:+.1e}, {:+.1e}; peak variance {:+.1e}, {:+.1e}; \
             force minus mean shift {:+.1e}, {:+.1e}",
            default[0], halved[0], default[1], halved[1], default[2], halved[2]
        );
    }
    println!("beta_c of 8^4 from simulations");
    for (seed, factor) in [(1, 1.0), (2, 0.5)] {
        let settings =
            format!("lattice = '8x8x8x8'\ntarget_error = 3e-5\n[windows]\nwidth_factor = {factor}");
        println!(
            "  width_factor {factor}: {}",
            estimate(&Outcome::of(&settings, seed, rayon::current_num_threads())?.json["beta_c"])?
        );
    }
    Ok(())
}

/// Windows that overlap by half, with half the width. Each comes with its effort.
fn halve(windows: &[(Window, f64)]) -> Result<Vec<(Window, f64)>> {
    let (top, top_effort) = windows[windows.len() - 1];
    let mut knots: Vec<(f64, f64)> =
        windows.iter().map(|&(window, effort)| (window.lo(), effort)).collect();
    knots.extend([(windows[windows.len() - 2].0.hi(), top_effort), (top.hi(), top_effort)]);
    let mut finer: Vec<(f64, f64)> = knots
        .windows(2)
        .flat_map(|pair| [pair[0], (0.5 * (pair[0].0 + pair[1].0), pair[0].1)])
        .collect();
    finer.push(knots[knots.len() - 1]);
    finer.windows(3).map(|three| Ok((Window::new(three[0].0, three[2].0)?, three[0].1))).collect()
}

/// A model with `g = -4E / p(E)` for a Chebyshev series `p`, and U(1)'s Laplacian `-4E`.
struct Truth {
    range: Window,
    series: DVector<f64>,
}

fn chebyshev(term: usize, x: f64) -> f64 {
    (0..term).fold((1.0, x), |(now, next), _| (next, 2.0 * x * next - now)).0
}

impl Truth {
    fn fitted(density: &LogDensity) -> Result<Self> {
        let (range, cells) = (density.range(), density.nodes().len() - 1);
        let energy = |cell: usize| range.at((cell as f64 + 0.5) / cells as f64);
        let design = DMatrix::from_fn(cells, TERMS, |cell, term| {
            chebyshev(term, range.position(energy(cell)))
        });
        let slopes = DVector::from_fn(cells, |cell, _| density.slope(energy(cell)));
        Ok(Self {
            range,
            series: design.svd(true, true).solve(&slopes, 1e-12).map_err(|error| anyhow!(error))?,
        })
    }

    fn force(&self, energy: f64) -> f64 {
        let x = self.range.position(energy);
        -4.0 * energy
            / self.series.iter().enumerate().map(|(term, c)| c * chebyshev(term, x)).sum::<f64>()
    }

    fn slope(&self, energy: f64) -> f64 {
        (-4.0 * energy - (self.force(energy + 0.5) - self.force(energy - 0.5))) / self.force(energy)
    }

    /// What a walker that runs at the slope of its window's centre tallies, on average.
    fn tally(&self, window: Window, sweeps: f64) -> Result<Tally> {
        let fixed = self.slope(window.centre());
        let ln_weight = LogDensity::from_slope(window, NODES, |energy| self.slope(energy) - fixed)?;
        let mut sums = Tally::default();
        sums.force.sums = vec![[0.0; 3]; 2];
        for energy in (0..NODES).map(|node| window.at((node as f64 + 0.5) / NODES as f64)) {
            let weighted = |power: usize| {
                ln_weight.ln_rho(energy).exp() * window.position(energy).powi(power as i32)
            };
            sums.force
                .powers
                .iter_mut()
                .enumerate()
                .for_each(|(power, sum)| *sum += weighted(power));
            for (row, value) in sums.force.sums.iter_mut().zip([self.force(energy), -4.0 * energy])
            {
                row.iter_mut().enumerate().for_each(|(power, sum)| *sum += value * weighted(power));
            }
        }
        sums.sweeps = sums.force.powers[0];
        sums.moves.copy_from_slice(&sums.force.powers[..4]);
        let mut tally = Tally::default();
        tally.add(&sums, sweeps / sums.sweeps);
        Ok(tally)
    }

    /// Of `beta_c`, of the peak variance, and of `beta_c` by the force less that by the mean shift.
    fn bias(&self, template: &Record, windows: &[(Window, f64)], size: f64) -> Result<[f64; 3]> {
        let mut record = template.clone();
        record.plan.windows = windows.iter().map(|&(window, _)| window).collect();
        record.fixed_slopes =
            windows.iter().map(|(window, _)| self.slope(window.centre())).collect();
        record.plan.first_slopes = record.fixed_slopes.clone();
        let bin: Vec<Tally> = windows
            .iter()
            .map(|&(window, sweeps)| self.tally(window, sweeps))
            .collect::<Result<_>>()?;
        for repeat in &mut record.repeats {
            (repeat.slopes, repeat.bins) = (record.fixed_slopes.clone(), vec![bin.clone()]);
            (repeat.history, repeat.swaps) = (Vec::new(), vec![[0; 2]; windows.len() - 1]);
        }
        let energies: Vec<f64> =
            (0..NODES).map(|node| self.range.at((node as f64 + 0.5) / NODES as f64)).collect();
        let slopes = energies.iter().map(|&energy| self.slope(energy)).collect();
        let exact = DensityOfStates::from_table(&SlopeTable::new(energies, vec![slopes])?, size)?;
        let peak = |density: DensityOfStates| density.variance_peak().context("no peak");
        let by = |estimator: Estimator| {
            peak(DensityOfStates::from_records(&[&record], estimator, size)?)
        };
        let (exact, force, shift) =
            (peak(exact)?, by(Estimator::Force)?, by(Estimator::MeanShift)?);
        let beta = force.beta.value;
        Ok([
            beta - exact.beta.value,
            force.value.value - exact.value.value,
            beta - shift.beta.value,
        ])
    }
}
