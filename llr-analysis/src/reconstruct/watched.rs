//! The results whose convergence is watched. Each has slow modes of its own: the barrier feels the
//! shape of the interfaces, of which `beta_c` averages most away.

use super::{Influence, Pool, Response};
use crate::distribution::Distribution;
use crate::first_order::{barrier_response, variance_peak};

/// A peak or a valley that is smaller than this many errors is taken for noise.
const SIGNIFICANCE: f64 = 4.0;

pub(crate) struct Watched<'a> {
    /// `beta_c` or, where the variance has no peak, the mean of `-a` over the range.
    pub coupling: Influence<'a>,
    pub peak_variance: Option<Influence<'a>>,
    pub barrier: Option<Influence<'a>>,
}

impl<'a> Watched<'a> {
    /// The variance is that of the energy over `size`.
    pub fn new(pool: &'a Pool<'a>, size: f64) -> Self {
        let (density, states) = (&pool.density, pool.states());
        let of_nodes = |per_node: Vec<f64>| Response::of_nodes(density, &per_node);
        let influence = |response: Response| Influence::new(pool, &response);
        let is_real = |at: &Distribution| {
            let noise = || influence(of_nodes(at.curvature_response())).error(None);
            at.peak_is_strong() || -at.curvature() > SIGNIFICANCE * noise()
        };
        let peak = variance_peak(states).map(|beta| Distribution::new(states, beta));
        let Some(at) = peak.filter(is_real) else {
            let coupling = influence(Response::of_mean_coupling(density));
            return Self { coupling, peak_variance: None, barrier: None };
        };
        let barrier = barrier_response(states, at.mean).and_then(|(depth, per_node)| {
            Some(influence(of_nodes(per_node))).filter(|own| depth > SIGNIFICANCE * own.error(None))
        });
        Self {
            coupling: influence(of_nodes(at.peak_response())),
            peak_variance: Some(influence(of_nodes(at.variance_response()).scaled(size.powi(-2)))),
            barrier,
        }
    }

    /// The fewest independent samples that any of them has, if that is too few.
    pub fn shortage(&self) -> Option<f64> {
        let all = [&self.coupling].into_iter().chain(&self.peak_variance).chain(&self.barrier);
        all.filter_map(|influence| influence.memory.shortage()).reduce(f64::min)
    }
}
