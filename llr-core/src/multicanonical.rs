//! The multicanonical run of arXiv:1509.08391, section 2.6, under the weight
//!
//! ```text
//! W(E) = 1 / rho(E) within the range,      W(E) ~ exp(-a E) beyond it, with the nearest slope a.
//! ```
//!
//! It has no walls, so it sees what the windows may have missed: its histogram is flat only if `rho`
//! is right.

use serde::{Deserialize, Serialize};

use crate::checkpoint::version_1;
use crate::population::Population;
use crate::random::{Purpose, stream};
use crate::steering::Origin;
use crate::{
    Checkpoint, Error, Interrupt, LogDensity, Model, Restored, Result, Starts, Survey, Team,
    Walker, Weight, Window,
};

/// Everything that, with the model, determines a [`Multicanonical`] run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MulticanonicalPlan {
    /// The density of states under test.
    pub density: LogDensity,
    /// The key of the random streams, which no [`Simulation`](crate::Simulation) shares.
    pub seed: u64,
    /// Independent walkers. They start evenly spread over the range, cold and hot in turn.
    pub walkers: usize,
    /// Rounds for which each walker is first held near its starting energy, unmeasured.
    pub warm_up_rounds: u64,
    /// Thermal sweeps in a round.
    pub sweeps: usize,
    /// Overrelaxation sweeps after each thermal one.
    pub overrelaxation: usize,
}

impl MulticanonicalPlan {
    /// The default plan for testing `density`.
    pub fn new(density: LogDensity, seed: u64) -> Self {
        Self { density, seed, walkers: 16, warm_up_rounds: 20, sweeps: 16, overrelaxation: 3 }
    }
}

/// The energy after each sweep of a round, and the measurement after the last.
type Report = (Vec<f64>, Vec<f64>);

/// A multicanonical run with canonical tails.
pub struct Multicanonical<'m, M: Model> {
    model: &'m M,
    plan: MulticanonicalPlan,
    survey: Survey,
    population: Population<M::State, Report>,
}

impl<'m, M: Model> Multicanonical<'m, M> {
    /// A run that has not yet begun.
    pub fn new(model: &'m M, plan: MulticanonicalPlan) -> Result<Self> {
        let walkers = plan.walkers;
        Error::require((2..=10_000).contains(&walkers), "walkers", walkers, "use 2 to 10000")?;
        Error::require(plan.sweeps > 0, "sweeps", plan.sweeps, "use 1 or more")?;
        let survey =
            Survey::new(plan.density.range(), model.observables(), model.levels(), walkers)?;
        Ok(Self { model, plan, survey, population: Population::new(walkers, Team::solo()) })
    }

    /// Continues from `checkpoint`, or starts afresh if nothing was saved there.
    /// A checkpoint of another plan is refused with [`Error::Changed`].
    pub fn resume(
        model: &'m M,
        plan: MulticanonicalPlan,
        checkpoint: &Checkpoint,
    ) -> Result<Restored<Self>> {
        type Head = (MulticanonicalPlan, Survey);
        let Some(mut restored) =
            Population::restore::<Head>(checkpoint, Team::solo(), version_1::MULTICANONICAL)?
        else {
            return Ok(Restored { value: Self::new(model, plan)?, skipped: None });
        };
        let ((saved_plan, survey), population) = &mut restored.value;
        if *saved_plan != plan
            || survey.observables != model.observables()
            || survey.levels != model.levels()
        {
            return Err(Error::Changed("density of states or multicanonical plan"));
        }
        let is_whole = survey.has_form_of(&Self::new(model, plan)?.survey)
            && population.reports().len() == survey.trails.len();
        checkpoint.require_sense(is_whole && population.suits(model))?;
        Ok(restored.map(|((plan, survey), population)| Self { model, plan, survey, population }))
    }

    /// Saves configurations and histograms together.
    pub fn save(&self, checkpoint: &Checkpoint) -> Result<()> {
        self.population.save(checkpoint, &(&self.plan, &self.survey))
    }

    /// All that has been seen so far.
    pub fn survey(&self) -> &Survey {
        &self.survey
    }

    /// Runs until there are `round_trips` round trips, or `max_rounds` rounds in all.
    pub fn run(&mut self, round_trips: u64, max_rounds: u64) -> Result<()> {
        while self.survey.round_trips() < round_trips && self.survey.rounds < max_rounds {
            self.advance(&|| false)?;
        }
        Ok(())
    }

    /// Works on one round, like [`Simulation::advance`](crate::Simulation::advance).
    pub fn advance(&mut self, interrupt: Interrupt) -> Result<bool> {
        let (model, plan, survey) = (self.model, &self.plan, &self.survey);
        let work = |index, walker: &mut _| work(model, plan, survey, index, walker);
        let Some(reports) = self.population.round(|_| 0, work, interrupt)? else {
            return Ok(false);
        };
        if survey.rounds >= plan.warm_up_rounds {
            for (walker, (energies, values)) in reports.into_iter().enumerate() {
                self.survey.extend(walker, &energies, &values)?;
            }
        }
        self.survey.rounds += 1;
        Ok(true)
    }
}

fn work<M: Model>(
    model: &M,
    plan: &MulticanonicalPlan,
    survey: &Survey,
    index: usize,
    walker: &mut Option<Walker<M::State>>,
) -> Result<Report> {
    let random = &mut stream(plan.seed, Purpose::Multicanonical, [index, 0], survey.rounds);
    let origin = Origin::Uniform(Starts::Both.of(index));
    let walker = walker.get_or_insert_with(|| origin.walker(model, random));
    let edge = |index: usize| survey.range.at(index as f64 / plan.walkers as f64);
    let mut window = Window::new(edge(index), edge(index + 1))?;
    let mut slope = plan.density.slope(window.centre());
    if let Some(levels) = survey.levels {
        window = levels.snap(window)?;
        // From one level to the next, `ln g` can be ragged.
        let inner = |wall: f64| wall.clamp(survey.range.lo(), survey.range.hi());
        let (lo, hi) = (inner(window.lo()), inner(window.hi()));
        slope = (plan.density.ln_rho(hi) - plan.density.ln_rho(lo)) / (hi - lo);
    }
    if survey.rounds == 0 {
        walker.steer_or_restart(model, origin, window, slope, random)?;
    }
    let weight = match survey.rounds < plan.warm_up_rounds {
        true => Weight::Window { window, slope },
        false => Weight::Multicanonical(&plan.density),
    };
    let mut energies = Vec::with_capacity(plan.sweeps);
    for sweep in 1..=plan.sweeps {
        walker.sweep(model, weight, random);
        walker.relax(model, plan.overrelaxation);
        if sweep == plan.sweeps {
            walker.refresh(model, weight, random)?;
        }
        energies.push(walker.energy());
    }
    Ok((energies, walker.measure(model, survey.observables.len())?))
}
