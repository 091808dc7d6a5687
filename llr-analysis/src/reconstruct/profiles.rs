//! The mean `B(E)` of an observable at fixed energy: a parabola for each window, blended.
//!
//! On levels it need not be smooth. There, each level adds the mean of what its own measurements
//! leave over, so that the parabolas speak only for a level that was never measured.

use llr_core::{Observable, Record, Regression, Tally, Window};

use super::blend::Blend;
use super::influence::{Memory, shifts};
use super::parabola::Parabola;
use super::pool::{Pool, Solution};
use super::stretched;
use crate::{Error, Result};

/// Observables of a continuous energy are smooth in it, so they need no finer grid.
const CELLS: usize = 512;

/// `B(E)` at the centres of the equal cells of a range.
pub(super) struct Profile {
    range: Window,
    values: Vec<f64>,
}

impl Profile {
    pub fn at(&self, energy: f64) -> f64 {
        let (values, range) = (&self.values, self.range);
        let place = (energy - range.lo()) / range.width() * values.len() as f64 - 0.5;
        let cell = (place as usize).min(values.len() - 2);
        values[cell] + (place - cell as f64) * (values[cell + 1] - values[cell])
    }

    pub fn stretched(self, central: &Self, factor: f64) -> Self {
        Self { values: stretched(&self.values, &central.values, factor), ..self }
    }
}

/// Makes the profiles of a pool and of its resamples.
pub(super) struct Profiler<'a> {
    pool: &'a Pool<'a>,
    /// Those that every run has measured.
    pub observables: Vec<Observable>,
    /// For each window of the pool, where its run keeps each of these.
    columns: Vec<Vec<usize>>,
    range: Window,
    blend: Blend,
}

impl<'a> Profiler<'a> {
    pub fn new(pool: &'a Pool<'a>, records: &[&Record]) -> Result<Self> {
        let mut observables = records[0].observables.clone();
        observables
            .retain(|wanted| records.iter().all(|record| record.observables.contains(wanted)));
        let columns = records.iter().flat_map(|record| {
            let place =
                |wanted: &Observable| record.observables.iter().position(|held| held == wanted);
            vec![observables.iter().filter_map(place).collect(); record.plan.windows.len()]
        });
        let columns = columns.collect();
        let effort: Vec<f64> =
            pool.totals.iter().map(|tally| tally.observables.powers[0].max(1.0)).collect();
        let (range, cells) = match &pool.solution {
            Solution::Slopes(_) => (pool.density.range(), CELLS),
            Solution::Histograms(own) => (own.walls()?, own.model_levels().len()),
        };
        let blend = Blend::tapered(range, cells, &pool.windows, &effort)?;
        Ok(Self { pool, observables, columns, range, blend })
    }

    /// Those of each observable and of its square, from the pool's totals or from a resample.
    pub fn profiles(&self, totals: &[Tally]) -> Result<Vec<Profile>> {
        (0..2 * self.observables.len()).map(|quantity| self.profile(totals, quantity)).collect()
    }

    /// The autocorrelation of the slowest observable that has a susceptibility. An order parameter
    /// can be far slower than the slope, which hardly feels it at a continuous transition.
    pub fn slowest_order(&self) -> Option<Memory<'a>> {
        let of_observable = |index: usize| {
            let column = |window: usize| 2 * self.columns[window][index];
            let totals = self.pool.totals.iter().enumerate();
            let fits: Vec<Option<Parabola>> =
                totals.map(|(k, total)| Parabola::fitted(&total.observables, column(k))).collect();
            let residual = |window: usize, bin: &Tally| -> Option<f64> {
                let Regression { powers, sums, .. } = &bin.observables;
                let fitted = fits[window]?.0.into_iter().zip(powers).map(|(c, power)| c * power);
                Some(sums.get(column(window))?[0] - fitted.sum::<f64>())
            };
            let residuals = shifts(self.pool, |window, bin| residual(window, bin).unwrap_or(0.0));
            Memory::of(self.pool, &residuals)
        };
        let orders = self.observables.iter().enumerate();
        (orders.filter(|(_, observable)| observable.susceptibility_factor.is_some()))
            .map(|(index, _)| of_observable(index))
            .max_by(|a, b| a.inflation().total_cmp(&b.inflation()))
    }

    fn profile(&self, totals: &[Tally], quantity: usize) -> Result<Profile> {
        let column = |window: usize| 2 * self.columns[window][quantity / 2] + quantity % 2;
        let fit = |(window, tally): (usize, &Tally)| {
            Parabola::fitted(&tally.observables, column(window))
                .or_else(|| Parabola::fitted(&self.pool.totals[window].observables, column(window)))
        };
        let parabolas: Option<Vec<Parabola>> = totals.iter().enumerate().map(fit).collect();
        let mut values = self.blend.apply(&parabolas.ok_or(Error::TooEarly)?);
        if let Solution::Histograms(histograms) = &self.pool.solution {
            let by_node = |totals: &[Tally], row: &dyn Fn(usize) -> usize| {
                let mut sums = vec![0.0; self.blend.cells.len()];
                for (window, tally) in totals.iter().enumerate() {
                    let own =
                        tally.levels.iter().filter_map(|own| own.measurements.get(row(window)));
                    for (node, term) in (histograms.offset(window)..).zip(own.flatten()) {
                        if let Some(sum) = usize::try_from(node).ok().and_then(|k| sums.get_mut(k))
                        {
                            *sum += term;
                        }
                    }
                }
                sums
            };
            let (counts, sums) = (by_node(totals, &|_| 0), by_node(totals, &|w| 1 + column(w)));
            // A resample's own count can vanish, so the divisor is that of all the data.
            for (node, all) in by_node(&self.pool.totals, &|_| 0).into_iter().enumerate() {
                values[node] += (sums[node] - values[node] * counts[node]) / all.max(1.0);
            }
        }
        Ok(Profile { range: self.range, values })
    }
}
