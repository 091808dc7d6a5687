//! The Ising and Potts models, periodic, in 2 and 3 dimensions, with the weight `exp(+beta E)`:
//!
//! ```text
//! Potts:  E = N,  the number of bonds whose spins are equal
//! Ising:  E = sum of s_i s_j over bonds = 2 N - bonds,  with two states
//! ```
//!
//! So one system serves both. Along an extent of 2, two bonds join each pair of neighbours.

mod cluster;
mod graph;
mod local;
mod system;
mod tuning;

use llr_core::{
    Costs, Levels, Model, Observable, Probe, Random, Schedule, Search, Start, Study, Walk, Window,
    Words,
};
use serde::{Deserialize, Serialize};

use crate::{Error, Lattice};
use system::{Kind, System};

/// One configuration of an [`Ising`] or a [`Potts`] model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Spins(Vec<u8>);

/// The Ising model on one lattice: `E = sum of s_i s_j` over bonds, and `u = E / sites`.
///
/// ```
/// use llr_core::{Start, Walker, Weight};
/// use llr_lattice::Ising;
///
/// let model = Ising::new("32x32".parse()?)?;
/// let random = &mut llr_core::seeded(1);
/// let mut walker = Walker::new(&model, Start::Cold, random);
/// for _ in 0..100 {
///     walker.sweep(&model, Weight::Canonical { beta: 0.6 }, random);
/// }
/// assert!((walker.energy() / 1024.0 - 1.91).abs() < 0.12);
/// # Ok::<(), llr_lattice::Error>(())
/// ```
pub struct Ising(System);

/// The Potts model on one lattice: `E` is the number of bonds whose spins are equal, and
/// `u = E / sites`.
pub struct Potts(System);

impl Ising {
    /// The model on a lattice of 2 or 3 dimensions, with no observables.
    pub fn new(lattice: Lattice) -> Result<Self, Error> {
        System::new(lattice, Kind::Ising, 2).map(Self)
    }

    /// Adds the observable `magnetisation`, `m = |sum of s| / sites`, and its susceptibility
    /// `sites * var(m)`.
    pub fn measuring_magnetisation(self) -> Self {
        Self(self.0.measuring_magnetisation())
    }
}

impl Potts {
    /// The model with `q` states, from 2 to 256, on a lattice of 2 or 3 dimensions, with no
    /// observables.
    pub fn new(lattice: Lattice, q: usize) -> Result<Self, Error> {
        System::new(lattice, Kind::Potts, q).map(Self)
    }

    /// Adds the observable `magnetisation`, `m = (q f - 1) / (q - 1)` with `f` the share of the
    /// commonest state, and its susceptibility `sites * var(m)`.
    pub fn measuring_magnetisation(self) -> Self {
        Self(self.0.measuring_magnetisation())
    }
}

macro_rules! spin_model {
    ($model:ty) => {
        impl $model {
            /// The lattice.
            pub fn lattice(&self) -> &Lattice {
                &self.0.lattice
            }
        }

        impl Model for $model {
            type State = Spins;

            fn start(&self, start: Start, random: &mut Random) -> Spins {
                self.0.random_where(|_| start == Start::Hot, random)
            }

            fn mixed_start(&self, random: &mut Random) -> Option<Spins> {
                Some(self.0.half_ordered(random))
            }

            fn energy(&self, spins: &Spins) -> f64 {
                self.0.energy(spins)
            }

            fn levels(&self) -> Option<Levels> {
                Some(self.0.levels)
            }

            fn sweep(&self, spins: &mut Spins, walk: &mut Walk) {
                self.0.sweep(spins, walk);
            }

            fn recognises(&self, Spins(spins): &Spins) -> bool {
                spins.len() == self.0.lattice.sites()
                    && spins.iter().all(|&spin| usize::from(spin) < self.0.states)
            }

            fn observables(&self) -> Vec<Observable> {
                self.0.observables()
            }

            fn measure(&self, spins: &Spins) -> Vec<f64> {
                self.0.measure(spins)
            }
        }

        impl Study for $model {
            fn name(&self) -> String {
                self.0.name()
            }

            fn size(&self) -> f64 {
                self.0.lattice.sites() as f64
            }

            fn energy_bounds(&self) -> llr_core::Result<Window> {
                Window::new(self.0.levels.lowest, self.0.levels.highest)
            }

            fn search(&self) -> llr_core::Result<Search> {
                self.0.search()
            }

            fn schedule(&self) -> Schedule {
                self.0.schedule()
            }

            fn probe(&self) -> Probe<'static> {
                self.0.probe()
            }

            fn costs(&self) -> Costs {
                self.0.costs()
            }

            fn words(&self) -> Words {
                Words::new("energy", "site", "spin")
            }
        }
    };
}

spin_model!(Ising);
spin_model!(Potts);
