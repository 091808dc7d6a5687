//! One-dimensional searches, through argmin.

use argmin::core::{CostFunction, Executor, State};
use argmin::solver::brent::{BrentOpt, BrentRoot};

/// A function on an interval mapped to `[0, 1]`, so that tolerances are fractions of its length.
struct OnUnitInterval<F> {
    function: F,
    lo: f64,
    hi: f64,
}

impl<F: Fn(f64) -> f64> CostFunction for OnUnitInterval<F> {
    type Param = f64;
    type Output = f64;
    fn cost(&self, fraction: &f64) -> Result<f64, argmin::core::Error> {
        Ok((self.function)(self.lo + fraction * (self.hi - self.lo)))
    }
}

/// Where `function` is least between `lo` and `hi`.
pub(crate) fn minimise(function: impl Fn(f64) -> f64, lo: f64, hi: f64) -> Option<f64> {
    let solver = BrentOpt::new(0.0, 1.0).set_tolerance(1e-8, 1e-7);
    let search = Executor::new(OnUnitInterval { function, lo, hi }, solver);
    let result = search.configure(|state| state.max_iters(100)).run().ok()?;
    result.state().get_best_param().map(|fraction| lo + fraction * (hi - lo))
}

/// Where `function` changes sign between `lo` and `hi`.
pub(crate) fn root(function: impl Fn(f64) -> f64, lo: f64, hi: f64) -> Option<f64> {
    let search =
        Executor::new(OnUnitInterval { function, lo, hi }, BrentRoot::new(0.0, 1.0, 1e-10));
    let result = search.configure(|state| state.max_iters(100)).run().ok()?;
    result.state().get_param().map(|fraction| lo + fraction * (hi - lo))
}
