//! The settings of a run. They are stored in `run.toml` and `results.json`: a new key needs a
//! default, and any other change a new version and a migration.

mod file;
mod layers;

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use llr_analysis::Estimator;
use llr_analysis::planning::{Goal, Layout, Scope};
use llr_core::{Schedule, Study, Window};
use llr_lattice::{Kernel, Lattice, Update};
use serde::{Deserialize, Serialize};

use crate::built_in::FIRST_MODEL;
use crate::catalogue::{Facts, Setup};
use crate::failure::refuse;
use crate::memory;
use crate::values::{Interval, Seconds, Seed};
pub use file::HEADING;
pub use layers::Request;

const VERSION: u32 = 2;
const MAX_WINDOWS: usize = 10_000;
const MAX_BETA: f64 = 1000.0;
/// The pilot chooses at least this many windows by default.
const FEWEST_WINDOWS: f64 = 8.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub version: u32,
    #[serde(default = "first_model")]
    pub model: String,
    pub lattice: Lattice,
    pub seed: Seed,
    pub beta: Option<Interval>,
    pub energy: Option<Interval>,
    /// A gauge theory's name for `energy`.
    pub plaquette: Option<Interval>,
    /// Where the range and the first slopes come from, in place of the pilot.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slopes: Option<PathBuf>,
    pub observables: Vec<String>,
    pub kernel: Kernel,
    pub update: Update,
    pub estimator: Estimator,
    pub balance: bool,
    pub rounds: Option<u64>,
    pub target_error: Option<f64>,
    pub max_time: Option<Seconds>,
    pub checkpoint_interval: Option<Seconds>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub parameters: BTreeMap<String, f64>,
    pub windows: Layout,
    pub schedule: Schedule,
}

fn first_model() -> String {
    FIRST_MODEL.into()
}

impl Settings {
    fn defaults(lattice: Lattice, facts: Facts) -> Self {
        Self {
            version: VERSION,
            model: facts.description.name,
            lattice,
            seed: Seed(1),
            beta: if let Scope::Beta(lo, hi) = facts.scope { Some(Interval(lo, hi)) } else { None },
            energy: None,
            plaquette: None,
            slopes: None,
            observables: Vec::new(),
            kernel: Kernel::Auto,
            update: Update::default(),
            estimator: Estimator::Auto,
            balance: true,
            rounds: None,
            target_error: None,
            max_time: None,
            checkpoint_interval: None,
            parameters: facts.description.parameters,
            windows: Layout::default(),
            schedule: facts.schedule,
        }
    }

    pub fn setup(&self) -> Setup {
        Setup {
            model: Some(self.model.clone()),
            lattice: self.lattice.clone(),
            parameters: self.parameters.clone(),
            observables: self.observables.clone(),
            kernel: self.kernel,
            update: self.update,
        }
    }

    /// Names everything as the model itself does, so that two spellings are one run.
    fn spelt_as(self, facts: &Facts) -> Self {
        let (model, energies) = (&facts.description, self.energies());
        let is_gauge_theory = model.words.energy == "plaquette";
        let is_measuring = !self.observables.is_empty();
        Self {
            version: VERSION,
            model: model.name.clone(),
            parameters: model.parameters.clone(),
            observables: if is_measuring { facts.observables.clone() } else { Vec::new() },
            energy: energies.filter(|_| !is_gauge_theory),
            plaquette: energies.filter(|_| is_gauge_theory),
            ..self
        }
    }

    /// The range of `u`, if one is given.
    pub fn energies(&self) -> Option<Interval> {
        self.energy.or(self.plaquette)
    }

    pub fn goal(&self) -> Goal {
        let mut goal = Goal::default();
        (goal.rounds, goal.target_error) = (self.rounds, self.target_error);
        (goal.estimator, goal.balance) = (self.estimator, self.balance);
        goal
    }

    pub fn scope(&self, model: &impl Study) -> Result<Scope> {
        let size = model.size();
        Ok(match (self.beta, self.energies()) {
            (Some(Interval(lo, hi)), _) => Scope::Beta(lo, hi),
            (_, Some(Interval(lo, hi))) => Scope::Energy(Window::new(lo * size, hi * size)?),
            _ => Scope::of(model)?,
        })
    }

    fn validate(&self, facts: &Facts, ranks: usize) -> Result<()> {
        self.schedule.validate()?;
        if let Some(range) = self.energies()
            && let Some(bounds) = facts.bounds_beyond(range)
        {
            refuse!("{} = {range} is unreachable: {bounds}", facts.description.words.energy);
        }
        if let Some(range) = self.beta.filter(|range| range.0 < -MAX_BETA || range.1 > MAX_BETA) {
            refuse!(
                "beta = {range} is unreachable: use couplings between -{MAX_BETA} and {MAX_BETA}"
            );
        }
        if let Some(target) =
            self.target_error.filter(|target| !(target.is_normal() && *target > 0.0))
        {
            refuse!("target_error = {target} cannot be used: give a positive number, as in 1e-5");
        }
        let Layout { count, overlap, width_factor, .. } = self.windows;
        if !(0.0..=0.9).contains(&overlap) {
            refuse!("windows.overlap = {overlap} cannot be used: use 0 (contiguous) to 0.9");
        }
        if !(0.01..=8.0).contains(&width_factor) {
            refuse!("windows.width_factor = {width_factor} cannot be used: use 0.01 to 8");
        }
        let chosen = (FEWEST_WINDOWS / width_factor / (1.0 - overlap)).floor();
        let walkers = count.map_or(chosen, |count| count as f64) * self.schedule.repeats as f64;
        memory::check(&self.lattice, facts.costs, walkers, ranks)?;
        if let Some(count) = count.filter(|count| !(2..=MAX_WINDOWS).contains(count)) {
            refuse!("windows.count = {count} cannot be used: use 2 to {MAX_WINDOWS}");
        }
        if self.estimator == Estimator::Force && self.schedule.overrelaxation == 0 {
            refuse!(
                "estimator = \"force\" needs overrelaxation: set schedule.overrelaxation to 1 or more"
            );
        }
        if self.rounds == Some(0) && !self.observables.is_empty() {
            refuse!(
                "rounds = 0 leaves no stage in which to measure the observables: use 1 or more"
            );
        }
        Ok(())
    }
}
