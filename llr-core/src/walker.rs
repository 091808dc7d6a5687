use serde::{Deserialize, Serialize};

use crate::grid::GridSearch;
use crate::{Error, LevelTally, Model, Random, Result, Start, Tally, Walk, Weight, Window};

/// One configuration and its running energy.
///
/// A [`Simulation`](crate::Simulation) keeps its own. Use one directly for a canonical run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Walker<S> {
    state: S,
    energy: f64,
}

impl<S> Walker<S> {
    /// A walker in one of the model's first configurations.
    pub fn new(model: &impl Model<State = S>, start: Start, random: &mut Random) -> Self {
        Self::from_state(model, model.start(start, random))
    }

    /// A walker in the given configuration.
    pub fn from_state(model: &impl Model<State = S>, state: S) -> Self {
        Self { energy: model.energy(&state), state }
    }

    /// The configuration.
    pub fn state(&self) -> &S {
        &self.state
    }

    /// The running energy.
    pub fn energy(&self) -> f64 {
        self.energy
    }

    /// One thermal sweep. Under [`Weight::Window`] the walker must be inside: see
    /// [`steer`](Self::steer).
    pub fn sweep(&mut self, model: &impl Model<State = S>, weight: Weight, random: &mut Random) {
        self.sweep_with(model, &mut Walk::new(weight, self.energy, random));
    }

    /// `sweeps` sweeps that keep the energy.
    pub fn relax(&mut self, model: &impl Model<State = S>, sweeps: usize) {
        model.relax_repeatedly(&mut self.state, self.energy, sweeps);
    }

    /// Lets the model do its upkeep, then recomputes the energy and checks it against the running
    /// one. Call it every hundred sweeps or so.
    pub fn refresh(
        &mut self,
        model: &impl Model<State = S>,
        weight: Weight,
        random: &mut Random,
    ) -> Result<()> {
        let mut walk = Walk::new(weight, self.energy, random);
        model.refresh(&mut self.state, &mut walk);
        let (tracked, recomputed) = (walk.energy, model.energy(&self.state));
        if !energies_agree(tracked, recomputed) {
            return Err(Error::EnergyDrift { tracked, recomputed });
        }
        self.energy = match weight {
            // Rounding may have carried the energy a hair past a wall.
            Weight::Window { window, .. } => recomputed.clamp(window.lo(), window.hi()),
            _ => recomputed,
        };
        self.check_level(model)
    }

    /// One round in a window, whose walls lie midway between any levels: the sweeps, then the upkeep.
    pub(crate) fn sample(
        &mut self,
        model: &impl Model<State = S>,
        Bounds { window, walls }: Bounds,
        slope: f64,
        sweeps: Sweeps,
        random: &mut Random,
    ) -> Result<Tally> {
        let weight = Weight::Window { window, slope };
        let (mut tally, mut grid) = (Tally::default(), GridSearch::default());
        let levels = model.levels();
        let mut visits = vec![0.0; levels.map_or(0, |levels| levels.within(window).len())];
        for sweep in 0..sweeps.total {
            if sweep == sweeps.discarded {
                tally = Tally::default();
                visits.fill(0.0);
            }
            let walk = Walk::new(weight, self.energy, random);
            let mut walk = match levels {
                Some(levels) => walk.counting(&mut visits, levels.step),
                None if sweeps.is_warm_up => walk.searching(&mut grid),
                None => walk,
            };
            walk = walk.roaming(window, walls);
            self.sweep_with(model, &mut walk);
            tally.add_sweep(&walk, window);
            self.check_level(model)?;
            let count = sweeps.overrelaxation;
            if let Some(force) = model.relax_repeatedly(&mut self.state, self.energy, count)
                && window.contains(self.energy)
            {
                let parts = [force.gradient_squared, force.laplacian];
                tally.force.push(window.position(self.energy), &parts, count as f64);
            }
        }
        self.refresh(model, Weight::Window { window: walls, slope }, random)?;
        grid.verdict(window)?;
        tally.levels = levels.map(|_| LevelTally { visits, measurements: Vec::new() });
        Ok(tally)
    }

    /// Each of the model's `count` observables, followed by its square.
    pub(crate) fn measure(&self, model: &impl Model<State = S>, count: usize) -> Result<Vec<f64>> {
        let values = if count == 0 { Vec::new() } else { model.measure(&self.state) };
        let remedy = "the model must return one finite value for each of its observables";
        let valid = values.len() == count && values.iter().all(|value| value.is_finite());
        if !valid {
            Error::require(false, "measurement", format!("{values:?}"), remedy)?;
        }
        Ok(values.into_iter().flat_map(|value| [value, value * value]).collect())
    }

    /// Whether a walker from a file is one of this model.
    pub(crate) fn suits(&self, model: &impl Model<State = S>) -> bool {
        model.recognises(&self.state) && energies_agree(self.energy, model.energy(&self.state))
    }

    pub(crate) fn state_mut(&mut self) -> &mut S {
        &mut self.state
    }

    /// Fails if the model declares levels, and the energy is on none.
    pub(crate) fn check_level(&self, model: &impl Model<State = S>) -> Result<()> {
        model.levels().map_or(Ok(()), |levels| levels.level_of(self.energy).map(drop))
    }

    pub(crate) fn sweep_with(&mut self, model: &impl Model<State = S>, walk: &mut Walk) {
        model.sweep(&mut self.state, walk);
        self.energy = walk.energy;
    }
}

/// Single-precision kernels stay far below this, and a wrong formula far above.
fn energies_agree(tracked: f64, recomputed: f64) -> bool {
    tracked.is_finite() && (tracked - recomputed).abs() <= 0.05 + 1e-4 * tracked.abs()
}

/// Where a walker is tallied, and where it may go. They differ only by a canonical tail.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub window: Window,
    pub walls: Window,
}

impl From<Window> for Bounds {
    fn from(window: Window) -> Self {
        Self { window, walls: window }
    }
}

/// The work of one round.
#[derive(Clone, Copy)]
pub(crate) struct Sweeps {
    /// Thermal sweeps, the discarded ones included.
    pub total: usize,
    pub discarded: usize,
    /// Overrelaxation sweeps after each thermal one.
    pub overrelaxation: usize,
    /// Whether the slope is still sought. Such rounds also look for undeclared levels.
    pub is_warm_up: bool,
}
