use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Levels, Random, Walk};

/// A system with an energy `E`, weighted canonically by `exp(+beta E)`.
///
/// Three methods are required. The engine owns the random numbers, the running energy and the
/// weight, and lends them to the model as a [`Walk`]. A model whose energy is discrete must also
/// declare its [`levels`](Self::levels).
pub trait Model: Sync {
    /// One configuration.
    type State: Send + Serialize + DeserializeOwned;

    /// A first configuration. The engine steers it into its window.
    fn start(&self, start: Start, random: &mut Random) -> Self::State;

    /// An optional third kind of first configuration: ordered in one half of the system, and random
    /// in the other. Hot and cold starts are both homogeneous, so they can agree while neither has
    /// separated into phases. [`Schedule::mixed_every`](crate::Schedule::mixed_every) asks for it.
    fn mixed_start(&self, _random: &mut Random) -> Option<Self::State> {
        None
    }

    /// The energy, computed from scratch.
    fn energy(&self, state: &Self::State) -> f64;

    /// The energies that it can have, if they lie on a grid. Windows are then laid between the
    /// levels, and the analysis sums over them. Without this, such a model is refused.
    fn levels(&self) -> Option<Levels> {
        None
    }

    /// Offers every variable one move, each through [`Walk::metropolis`] or [`Walk::admit`].
    fn sweep(&self, state: &mut Self::State, walk: &mut Walk);

    /// An optional sweep that keeps the energy, such as overrelaxation. Returning the [`Force`]
    /// seen on the way enables a second, usually more precise, estimator of the slope.
    fn relax(&self, _state: &mut Self::State, _energy: f64) -> Option<Force> {
        None
    }

    /// Makes `sweeps` calls of [`relax`](Self::relax), and returns the mean force. Override it if
    /// several sweeps together are faster than one after another.
    fn relax_repeatedly(
        &self,
        state: &mut Self::State,
        energy: f64,
        sweeps: usize,
    ) -> Option<Force> {
        let forces: Vec<Force> = (0..sweeps).filter_map(|_| self.relax(state, energy)).collect();
        let mean =
            |part: fn(&Force) -> f64| forces.iter().map(part).sum::<f64>() / forces.len() as f64;
        (!forces.is_empty()).then(|| Force {
            gradient_squared: mean(|force| force.gradient_squared),
            laplacian: mean(|force| force.laplacian),
        })
    }

    /// Optional upkeep, once a round: remove rounding errors, or offer costly global moves.
    fn refresh(&self, _state: &mut Self::State, _walk: &mut Walk) {}

    /// Whether a configuration from a checkpoint has this model's size and form. With this check, a
    /// file of another lattice is an error, and never reaches the other methods.
    fn recognises(&self, _state: &Self::State) -> bool {
        true
    }

    /// What [`measure`](Self::measure) returns, in order.
    fn observables(&self) -> Vec<Observable> {
        Vec::new()
    }

    /// One value for each of the [`observables`](Self::observables). Called once a round.
    fn measure(&self, _state: &Self::State) -> Vec<f64> {
        Vec::new()
    }
}

/// The kind of first configuration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Start {
    /// Ordered.
    Cold,
    /// Random.
    Hot,
}

/// Derivatives of the energy, summed over all variables.
///
/// With `g` and `h` their means at fixed energy, `d(rho g)/dE = rho h`. This needs a flat measure
/// in the variables and no boundary, as for angles or unbounded fields.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Force {
    /// `|grad E|^2`, whose mean is `g`.
    pub gradient_squared: f64,
    /// The Laplacian of `E`, whose mean is `h`.
    pub laplacian: f64,
}

/// Describes a quantity that a model measures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Observable {
    /// Its name in results.
    pub name: String,
    /// If set, results also hold `<name>_susceptibility`: this factor times the variance.
    pub susceptibility_factor: Option<f64>,
}

impl Observable {
    /// An observable of which only the mean is wanted.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), susceptibility_factor: None }
    }

    /// Also asks for `factor` times the variance; the factor is usually a volume.
    pub fn with_susceptibility(self, factor: f64) -> Self {
        Self { susceptibility_factor: Some(factor), ..self }
    }
}
