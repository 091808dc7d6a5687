//! How much each bin of each window moves one result `Q`: its *shift*. The checks on a run, the
//! sharing of effort, and the quick error that decides when to stop all come from this one table.
//!
//! A bin's shift is the change of `Q` when the bin is counted twice, through the [`Response`] of `Q`
//! to the slope. The shifts of `N` independent blocks give `var(Q) = N var(shift)`, as in the
//! infinitesimal jackknife.

use llr_core::Tally;
use rayon::prelude::*;

use super::pool::{Chain, Solution};
use super::{Pool, Response};
use crate::autocorrelation::block_deficit;
use crate::integrated_time;
use crate::statistics::variance;

/// With fewer independent samples, neither the error nor the autocorrelation time is reliable.
const ENOUGH_SAMPLES: f64 = 20.0;

/// The shifts of one repeat, by bin and then by window of its run.
type Shifts = Vec<Vec<f64>>;

pub(crate) struct Influence<'a> {
    pub pool: &'a Pool<'a>,
    pub response: Response,
    /// By chain of the pool.
    shifts: Vec<Shifts>,
    pub memory: Memory<'a>,
}

impl<'a> Influence<'a> {
    /// The `response` may come from another pool.
    pub fn new(pool: &'a Pool<'a>, response: &Response) -> Self {
        let response = response.on_cells(pool.density.range(), pool.density.nodes().len() - 1);
        let shifts = match &pool.solution {
            Solution::Slopes(slopes) => {
                let gradients = slopes.gradients(&response);
                shifts(pool, |window, bin| {
                    let mut counted_twice = pool.totals[window].clone();
                    counted_twice.add(bin, 1.0);
                    slopes.shift(window, gradients[window], &counted_twice)
                })
            }
            Solution::Histograms(histograms) => {
                let per_visit = histograms.sensitivities(&response);
                shifts(pool, |window, bin| {
                    let visits = bin.levels.iter().flat_map(|levels| &levels.visits);
                    visits.zip(&per_visit[window]).map(|(visits, each)| visits * each).sum()
                })
            }
        };
        Self { pool, response, memory: Memory::of(pool, &shifts), shifts }
    }

    /// `Q`, up to a constant that is the same for every pool with these cells.
    pub fn value(&self) -> f64 {
        self.response.value(&self.pool.density)
    }

    /// By chain and block: the shifts of one window of the pool, or of all.
    pub fn blocks(&self, window: Option<usize>) -> Vec<Vec<f64>> {
        let of_chain = |(chain, bins): (&Chain, &Shifts)| {
            let run = &self.pool.runs[chain.run];
            let columns = match window {
                None => 0..run.len(),
                Some(window) if run.contains(&window) => window - run.start..window - run.start + 1,
                Some(_) => return Vec::new(),
            };
            let sum = |bins: &[Vec<f64>]| bins.iter().flat_map(|bin| &bin[columns.clone()]).sum();
            chain.blocks.iter().map(|block| sum(&bins[block.clone()])).collect()
        };
        self.pool.chains.iter().zip(&self.shifts).map(of_chain).collect()
    }

    /// The error that these block shifts imply.
    pub fn error_of(&self, blocks: &[f64]) -> f64 {
        self.memory.inflation() * (variance(blocks) * blocks.len() as f64).sqrt()
    }

    /// The error of `Q` that stems from one window, or from all.
    pub fn error(&self, window: Option<usize>) -> f64 {
        self.error_of(&self.blocks(window).concat())
    }
}

/// The autocorrelation of one quantity from bin to bin.
pub(crate) struct Memory<'a> {
    pool: &'a Pool<'a>,
    /// The integrated time, in bins.
    pub tau: Option<f64>,
}

impl<'a> Memory<'a> {
    pub(super) fn of(pool: &'a Pool<'a>, shifts: &[Shifts]) -> Self {
        let time_series: Vec<Vec<f64>> = shifts
            .iter()
            .map(|bins| bins.iter().map(|windows| windows.iter().sum()).collect())
            .collect();
        Self { pool, tau: integrated_time(&time_series).map(|tau| tau.value.max(0.5)) }
    }

    /// The factor that makes up for the correlation between neighbouring blocks.
    pub fn inflation(&self) -> f64 {
        let blocks: usize = self.pool.chains.iter().map(|chain| chain.blocks.len()).sum();
        self.tau.map_or(1.0, |tau| block_deficit(tau, self.bins() / blocks as f64).sqrt())
    }

    /// The number of effectively independent samples, if that is too small.
    pub fn shortage(&self) -> Option<f64> {
        let independent = self.bins() / (2.0 * self.tau.unwrap_or(0.5));
        (independent < ENOUGH_SAMPLES).then_some(independent)
    }

    fn bins(&self) -> f64 {
        self.pool.chains.iter().map(|chain| chain.bins.len()).sum::<usize>() as f64
    }
}

/// For each chain, the `shift` of every bin in every window of the pool.
pub(super) fn shifts(pool: &Pool, shift: impl Fn(usize, &Tally) -> f64 + Sync) -> Vec<Shifts> {
    let of_chain = |chain: &Chain| -> Shifts {
        let of_bin = |bin: &Vec<Tally>| {
            pool.runs[chain.run].clone().zip(bin).map(|(window, bin)| shift(window, bin)).collect()
        };
        chain.bins.iter().map(of_bin).collect()
    };
    pool.chains.par_iter().map(of_chain).collect()
}
