//! The LLR method (arXiv:1509.08391) for any model, with a continuous energy or with [`Levels`].
//!
//! The canonical weight is `exp(+beta E)`. The method cuts an energy range into [`Window`]s and
//! finds in each the slope `a = d ln rho / dE` of the density of states, so `a` is about `-beta`.
//! Implement [`Model`], describe the run in a [`Plan`], and advance a [`Simulation`]; its
//! [`Record`] holds all that an analysis needs.
//!
//! ```
//! use llr_core::rand::RngExt;
//! use llr_core::{Model, Plan, Random, Simulation, Start, Walk, Window};
//!
//! /// Twenty oscillators with `E = sum of x^2`, so that `rho = E^9`.
//! struct Oscillators;
//!
//! impl Model for Oscillators {
//!     type State = Vec<f64>;
//!     fn start(&self, _: Start, _: &mut Random) -> Vec<f64> {
//!         vec![0.5; 20]
//!     }
//!     fn energy(&self, x: &Vec<f64>) -> f64 {
//!         x.iter().map(|x| x * x).sum()
//!     }
//!     fn sweep(&self, x: &mut Vec<f64>, walk: &mut Walk) {
//!         for x in x {
//!             let new = *x + walk.random().random_range(-0.5..0.5);
//!             if walk.metropolis(new * new - *x * *x) {
//!                 *x = new;
//!             }
//!         }
//!     }
//! }
//!
//! let windows = Window::new(8.0, 12.0)?.split(5, 0.5)?;
//! let mut simulation = Simulation::new(&Oscillators, Plan::new(windows, 1))?;
//! simulation.run(1000)?;
//! let slope_at_10 = simulation.record().window_slopes()[2];
//! assert!((slope_at_10 - 0.9).abs() < 0.1);
//! # Ok::<(), llr_core::Error>(())
//! ```
//!
//! One seed gives the same bits on any number of threads or MPI ranks, and across checkpoints.
//! The crate's README is a tutorial that adds checkpoints and verification.

mod checkpoint;
mod error;
mod exchange;
mod grid;
mod head_start;
mod ledger;
mod levels;
mod log_density;
mod model;
mod multicanonical;
mod plan;
mod population;
mod probe;
mod random;
mod record;
mod simulation;
mod slope_search;
mod steering;
mod study;
mod survey;
mod tally;
mod team;
mod walk;
mod walker;
mod window;

pub use checkpoint::{Checkpoint, Restored, write_atomically};
pub use error::{Error, Result};
pub use levels::Levels;
pub use log_density::LogDensity;
pub use model::{Force, Model, Observable, Start};
pub use multicanonical::{Multicanonical, MulticanonicalPlan};
pub use plan::{Plan, Schedule, Starts};
pub use probe::Probe;
/// The version of `rand` whose traits [`Random`] implements.
pub use rand;
pub use random::{Random, seeded};
pub use record::{Record, Repeat, Stage};
pub use simulation::Simulation;
pub use study::{Costs, Description, Search, Study, Words};
pub use survey::{Survey, Trail};
pub use tally::{LevelTally, Regression, Tally};
// Only for the benchmark that replays the trades: it is no part of the promised surface.
#[doc(hidden)]
pub use team::Deal;
pub use team::Team;
pub use walk::{Walk, Weight};
pub use walker::Walker;
pub use window::Window;

/// Asked between pieces of work, from any thread; `true` requests an early return.
pub type Interrupt<'a> = &'a (dyn Fn() -> bool + Sync);

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
