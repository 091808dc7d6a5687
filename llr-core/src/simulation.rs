use crate::checkpoint::{decode_head, version_1};
use crate::head_start::HeadStart;
use crate::ledger::{Assignment, Ledger, Report};
use crate::population::Population;
use crate::random::{Purpose, seeded, stream};
use crate::steering::Origin;
use crate::walker::Bounds;
use crate::{
    Checkpoint, Error, Interrupt, Model, Plan, Record, Restored, Result, Stage, Tally, Team, Walker,
};

/// An LLR run: one walker for each window of each repeat, spread over rayon's threads.
pub struct Simulation<'m, M: Model> {
    model: &'m M,
    ledger: Ledger,
    population: Population<M::State, Report>,
}

impl<'m, M: Model> Simulation<'m, M> {
    /// A simulation in this process. Configurations are allocated in the first round.
    /// For a discrete model, the plan is first put [on its levels](Plan::on_levels).
    pub fn new(model: &'m M, plan: Plan) -> Result<Self> {
        Self::with_team(model, plan, Team::solo())
    }

    /// A simulation whose walkers are shared among a team.
    pub fn with_team(model: &'m M, plan: Plan, team: Team) -> Result<Self> {
        let plan = checked(model, plan)?;
        let can_mix = plan.schedule.mixed_every > 0 && model.mixed_start(&mut seeded(0)).is_some();
        let ledger = Ledger::new(plan, model.observables(), model.levels(), can_mix);
        Ok(Self { model, population: Population::new(ledger.walkers(), team), ledger })
    }

    /// Continues from `checkpoint`, or starts afresh if nothing was saved there. A checkpoint of
    /// another plan is refused, and with [`Checkpoint::of_model`] one of another model.
    /// The team may differ from the one that saved.
    pub fn resume(
        model: &'m M,
        plan: Plan,
        checkpoint: &Checkpoint,
        team: Team,
    ) -> Result<Restored<Self>> {
        let Some(mut restored) =
            Population::restore::<Ledger>(checkpoint, team.clone(), version_1::SIMULATION)?
        else {
            return Ok(Restored { value: Self::with_team(model, plan, team)?, skipped: None });
        };
        let (saved, plan) = (&restored.value.0.record, checked(model, plan)?);
        for (name, same) in [
            ("set of levels", saved.levels == model.levels()),
            ("seed", saved.plan.seed == plan.seed),
            ("set of windows", saved.plan.windows == plan.windows),
            ("set of first slopes", saved.plan.first_slopes == plan.first_slopes),
            ("schedule", saved.plan.schedule == plan.schedule),
            ("set of observables", saved.observables == model.observables()),
        ] {
            if !same {
                return Err(Error::Changed(name));
            }
        }
        let (ledger, population) = &mut restored.value;
        checkpoint
            .require_sense(ledger.makes_sense(population.reports()) && population.suits(model))?;
        Ok(restored.map(|(ledger, population)| Self { model, ledger, population }))
    }

    /// Saves configurations, slopes, exchange state and measurements together. In a team whose ranks
    /// all see the folder, each writes its own configurations.
    pub fn save(&self, checkpoint: &Checkpoint) -> Result<()> {
        self.population.save(checkpoint, &self.ledger)
    }

    /// All that has been found so far.
    pub fn record(&self) -> &Record {
        &self.ledger.record
    }

    /// Sets each window's thermal sweeps per measuring round. Call it between complete rounds.
    pub fn set_effort(&mut self, sweeps: Vec<usize>) -> Result<()> {
        let holds = sweeps.len() == self.ledger.effort.len() && !sweeps.contains(&0);
        let remedy = "give each window at least one sweep";
        Error::require(holds, "effort", format!("{sweeps:?}"), remedy)?;
        self.ledger.effort = sweeps;
        Ok(())
    }

    /// Makes the warm-up three to five times cheaper, if it has not begun. For most of it only every
    /// third window works, and stops once it is ready; the others then start from its walkers.
    /// Their Robbins-Monro iterates end less precise, so this is for runs that go on to measure.
    pub fn economise_warm_up(&mut self) {
        if self.record().rounds == 0 && self.population.reports().iter().all(Option::is_none) {
            self.ledger.head_start = HeadStart::new(self.record());
        }
    }

    /// Sets [`Record::stopped_at_target`] until the next round is complete.
    pub fn stop_at_target(&mut self) {
        self.ledger.record.stopped_at_target = true;
    }

    /// Completes the warm-up, and measures until there are `measured_rounds` rounds in all.
    pub fn run(&mut self, measured_rounds: u64) -> Result<()> {
        while self.record().stage() != Stage::Measuring
            || self.record().measured_rounds() < measured_rounds
        {
            self.advance(&|| false)?;
        }
        Ok(())
    }

    /// Works on one round, and says whether it is complete. An interrupted round can be saved, and
    /// the next call finishes it with the same result as if nothing had happened.
    pub fn advance(&mut self, interrupt: Interrupt) -> Result<bool> {
        let (model, record) = (self.model, &self.ledger.record);
        let assignments = self.ledger.assignments();
        let reports = self.population.round(
            |index| assignments[index].sweeps.total,
            |index, walker| work(model, record, assignments[index], walker),
            interrupt,
        )?;
        if let Some(reports) = &reports {
            self.ledger.close_round(reports);
            for (original, copy) in self.ledger.copies() {
                self.population.copy(original, copy)?;
            }
        }
        Ok(reports.is_some())
    }
}

fn checked(model: &impl Model, plan: Plan) -> Result<Plan> {
    match model.levels() {
        Some(levels) => plan.on_levels(&levels),
        None => plan.validate().map(|_| plan),
    }
}

fn work<M: Model>(
    model: &M,
    record: &Record,
    task: Assignment,
    walker: &mut Option<Walker<M::State>>,
) -> Result<Report> {
    if task.sweeps.total == 0 {
        return Ok(Report { energy: 0.0, tally: Tally::default() });
    }
    let window = record.plan.windows[task.window];
    let random =
        &mut stream(record.plan.seed, Purpose::Sweeps, [task.repeat, task.window], record.rounds);
    let repeat = &record.repeats[task.repeat];
    let origin = if repeat.mixed { Origin::Mixed } else { Origin::Uniform(repeat.start) };
    let is_new = walker.is_none();
    let walker = walker.get_or_insert_with(|| origin.walker(model, random));
    // Newton-Raphson keeps the walls, since a rough slope would carry the walker far away.
    let is_rough = record.stage() == Stage::NewtonRaphson;
    let walls = if is_rough || is_new { window } else { record.plan.walls(task.window)? };
    // A copy of a neighbour's walker can lie beyond the inner wall of a window with a tail.
    if !walls.contains(walker.energy()) || walls == window {
        walker.steer_or_restart(model, origin, window, task.slope, random)?;
    }
    let bounds = Bounds { window, walls };
    let mut tally = walker.sample(model, bounds, task.slope, task.sweeps, random)?;
    if !is_rough && !record.observables.is_empty() && window.contains(walker.energy()) {
        let values = walker.measure(model, record.observables.len())?;
        tally.observables.push(window.position(walker.energy()), &values, 1.0);
        if let Some((own, levels)) = tally.levels.as_mut().zip(record.levels) {
            let level = levels.level_of(walker.energy())?;
            own.set_measurement(level - levels.within(window).start, &values);
        }
    }
    Ok(Report { energy: walker.energy(), tally })
}

impl Checkpoint {
    /// The plan of the [`Simulation`] that was saved here, if one was.
    pub fn plan(&self) -> Result<Option<Plan>> {
        let Some(mut saved) = self.peek()? else { return Ok(None) };
        self.require_model(saved.model())?;
        let (ledger, _): (Ledger, Vec<Option<Report>>) =
            decode_head(&saved.head(version_1::SIMULATION)?)?;
        self.require_sense(ledger.record.plan.validate().is_ok())?;
        Ok(Some(ledger.record.plan))
    }
}
