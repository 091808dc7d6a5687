//! How much each bin of each window moves the answer. The checks on a run, the sharing of effort
//! and the quick error that decides when to stop all come from this one table.
//!
//! The *answer* is `beta_c`. Where the variance has no peak, it is the mean of `-a` over the range.

use rayon::prelude::*;

use super::Pool;
use super::parabola::Parabola;
use super::pool::Chain;
use crate::autocorrelation::block_deficit;
use crate::distribution::Distribution;
use crate::first_order::variance_peak;
use crate::statistics::variance;
use crate::{Result, integrated_time};

/// With fewer independent samples, neither the error nor the autocorrelation time is reliable.
const ENOUGH_SAMPLES: f64 = 20.0;

pub(crate) struct Influence<'a> {
    pub pool: &'a Pool<'a>,
    /// The derivative of the answer with respect to the slope in each cell.
    kernel: Vec<f64>,
    /// By chain, bin and window of the run: the change of the answer that the bin brings.
    shifts: Vec<Vec<Vec<f64>>>,
    /// The integrated autocorrelation time of the answer, in bins.
    pub tau: Option<f64>,
}

impl<'a> Influence<'a> {
    pub fn new(pool: &'a Pool<'a>) -> Result<Self> {
        let density = pool.density()?;
        // Raising the slope in a cell raises all the nodes above it.
        let of_nodes = |response: Vec<f64>| {
            let above = response[1..].iter().rev().scan(0.0, |above, response| {
                *above += response * density.step();
                Some(*above)
            });
            let mut kernel: Vec<f64> = above.collect();
            kernel.reverse();
            Self::with_kernel(pool, kernel)
        };
        let is_real = |at: &Distribution| {
            at.peak_is_strong()
                || -at.curvature() > 4.0 * of_nodes(at.curvature_response()).error(None)
        };
        let cells = pool.blend.cells.len();
        Ok(
            match variance_peak(&density)
                .map(|beta| Distribution::new(&density, beta))
                .filter(is_real)
            {
                Some(at) => of_nodes(at.peak_response()),
                None => Self::with_kernel(pool, vec![-1.0 / cells as f64; cells]),
            },
        )
    }

    /// The same answer from another pool of the same records.
    pub fn on<'b>(&self, pool: &'b Pool<'b>) -> Influence<'b> {
        Influence::with_kernel(pool, self.kernel.clone())
    }

    fn with_kernel(pool: &'a Pool<'a>, kernel: Vec<f64>) -> Self {
        let mut gradients = vec![[0.0; 3]; pool.windows.len()];
        for (shares, kernel) in pool.blend.cells.iter().zip(&kernel) {
            for share in shares {
                for (power, gradient) in gradients[share.window].iter_mut().enumerate() {
                    *gradient += kernel * share.weight * share.x.powi(power as i32);
                }
            }
        }
        let part = |window: usize, slope: Parabola| -> f64 {
            gradients[window]
                .iter()
                .zip(slope.0)
                .map(|(gradient, coefficient)| gradient * coefficient)
                .sum()
        };
        let shift = |(window, tally): (usize, &llr_core::Tally)| {
            let mut doubled = pool.totals[window].clone();
            doubled.add(tally, 1.0);
            part(window, pool.slope(window, &doubled)) - part(window, pool.parabolas[window])
        };
        let of_chain = |chain: &Chain| -> Vec<Vec<f64>> {
            chain
                .bins
                .iter()
                .map(|bin| pool.runs[chain.run].clone().zip(bin).map(shift).collect())
                .collect()
        };
        let shifts: Vec<Vec<Vec<f64>>> = pool.chains.par_iter().map(of_chain).collect();
        let series: Vec<Vec<f64>> = shifts
            .iter()
            .map(|bins| bins.iter().map(|windows| windows.iter().sum()).collect())
            .collect();
        let tau = integrated_time(&series).map(|tau| tau.value.max(0.5));
        Self { pool, kernel, shifts, tau }
    }

    /// The answer, up to a constant that is the same for every pool with this kernel.
    pub fn answer(&self) -> f64 {
        self.pool
            .blend
            .apply(&self.pool.parabolas)
            .iter()
            .zip(&self.kernel)
            .map(|(a, kernel)| a * kernel)
            .sum()
    }

    /// By chain and block: the shifts of one window of the pool, or of all.
    pub fn blocks(&self, window: Option<usize>) -> Vec<Vec<f64>> {
        let of_chain = |(chain, bins): (&Chain, &Vec<Vec<f64>>)| {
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
        self.inflation() * (variance(blocks) * blocks.len() as f64).sqrt()
    }

    /// The error of the answer that stems from one window, or from all.
    pub fn error(&self, window: Option<usize>) -> f64 {
        self.error_of(&self.blocks(window).concat())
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
        self.shifts.iter().map(Vec::len).sum::<usize>() as f64
    }
}
