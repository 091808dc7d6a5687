//! One process's stint on a run: open the folder, plan, advance, save.
//!
//! Rank 0 holds the folder and decides when to save. `run.toml` is written first, then
//! the checkpoint, then the results, so that a kill between any two leaves a folder that resumes.

use std::path::Path;

use anyhow::{Context, Result};
use llr_analysis::planning::{Pilot, Sketch, default_rounds};
use llr_core::{Checkpoint, Description, Plan, Simulation, Study, Team};
use llr_lattice::Kernel;
use serde::Serialize;

use super::brief::Brief;
use super::{Pace, Progress, Stop, describe_stage, earlier, unix_time, work_done, work_left};
use crate::catalogue::{Facts, Task};
use crate::claim::{Activity, Claim};
use crate::folder::{CHECKPOINT, RUN_FILE};
use crate::results::Run;
use crate::settings::{Request, Settings};
use crate::stored::{PILOT, RESULTS};
use crate::{Results, console, memory};

/// One walker can have several times the mean effort, and no round is shorter than its.
const BALANCED_WALKERS_PER_CORE: usize = 5;

pub struct Job<'a> {
    team: &'a Team,
    claim: Option<Claim>,
    checkpoint: Checkpoint,
    brief: Brief,
    kernel: Kernel,
    pub pace: Pace,
}

/// Works until a limit or a signal. There are no results if that comes during the pilot.
impl Task for &mut Job<'_> {
    type Output = (Stop, Option<Results>);
    fn perform<M: Study>(self, model: &M, kernel: Kernel) -> Result<Self::Output> {
        self.kernel = kernel;
        self.checkpoint = self.checkpoint.clone().of_model(&Description::of(model)?);
        self.work(model)
    }
}

impl<'a> Job<'a> {
    pub fn open(path: &Path, request: &Request, team: &'a Team) -> Result<Self> {
        let mut pace = Pace::start()?;
        let checkpoint = Checkpoint::new(path.join(CHECKPOINT));
        let (claim, brief) =
            if team.rank() == 0 { Some(Brief::read(path, request, &checkpoint)?) } else { None }
                .unzip();
        let brief: Brief = share(team, brief)?.expect("rank 0 has read the folder");
        pace.limit(brief.settings.max_time, brief.settings.checkpoint_interval);
        if let Some(claim) = &claim {
            claim.announce(Activity {
                command: "run".into(),
                deadline: pace.time_left().map(|left| unix_time() + left),
            });
        }
        Ok(Self { team, claim, checkpoint, brief, kernel: Kernel::Auto, pace })
    }

    pub fn settings(&self) -> &Settings {
        &self.brief.settings
    }

    /// Of this rank, and of the earlier stints.
    pub fn cpu_seconds(&self) -> f64 {
        self.brief.cpu_seconds + self.pace.cpu_seconds()
    }

    /// In this stint. Every rank must call it.
    fn cpu_seconds_of_team(&self) -> Result<f64> {
        Ok(self.team.gather(self.pace.cpu_seconds())?.iter().sum())
    }

    fn work(&mut self, model: &impl Study) -> Result<(Stop, Option<Results>)> {
        let Some(plan) = self.plan(model)? else {
            return Ok((self.pace.must_stop().unwrap_or(Stop::OutOfTime), None));
        };
        let (settings, walkers) =
            (&mut self.brief.settings, plan.windows.len() * plan.schedule.repeats);
        memory::check_team(&settings.lattice, model.costs(), walkers as f64, self.team)?;
        if settings.rounds.is_none()
            && settings.target_error.is_none()
            && settings.max_time.is_none()
        {
            settings.rounds = Some(default_rounds(model, &plan));
        }
        let mut simulation = if self.brief.plan.is_some() {
            let restored = Simulation::resume(model, plan, &self.checkpoint, self.team.clone())?;
            restored.skipped.iter().for_each(|damage| {
                console::warn(format!("{damage}; going back to the previous checkpoint"))
            });
            restored.value
        } else {
            Simulation::with_team(model, plan, self.team.clone())?
        };
        if let Some(claim) = &self.claim {
            self.write_run_file(claim)?;
            self.introduce(model, &simulation);
        }
        if simulation.record().rounds == 0 {
            self.save(model, &simulation, true)?;
        }
        let (stop, unsaved) = self.advance(model, &mut simulation)?;
        Ok((stop, Some(self.save(model, &simulation, unsaved)?)))
    }

    fn plan(&mut self, model: &impl Study) -> Result<Option<Plan>> {
        if self.brief.plan.is_some() {
            return Ok(self.brief.plan.clone());
        }
        let Some(sketch) = self.scout(model)? else { return Ok(None) };
        let settings = &self.brief.settings;
        let mut plan = settings.windows.plan(model, &sketch, settings.seed.0)?;
        plan.schedule = settings.schedule;
        Ok(Some(plan))
    }

    /// Runs the pilot, and saves it between its passes; `None` if it was interrupted.
    fn scout(&mut self, model: &impl Study) -> Result<Option<Sketch>> {
        let (settings, is_first) = (self.brief.settings.clone(), self.claim.is_some());
        let note = |text: String| {
            if is_first {
                console::note(format!("{}: {text}", settings.lattice));
            }
        };
        if let Some(path) = &settings.slopes {
            note(format!("the windows follow {}", path.display()));
            let sketch = is_first.then(|| earlier::sketch(path, &Facts::of(model)?));
            return share(self.team, sketch.transpose()?);
        }
        let is_new = self.brief.scouting == Default::default();
        let verb = if is_new { "a pilot is choosing" } else { "the pilot goes on to choose" };
        note(format!("{verb} the windows"));
        let (scope, seed) = (settings.scope(model)?, settings.seed.0);
        let failed = || match settings.energies() {
            Some(range) => format!("{} = {range} cannot be simulated", model.words().energy),
            None => "the pilot failed".into(),
        };
        loop {
            let (pace, mut scouting) = (&self.pace, self.brief.scouting.clone());
            let interrupt = || pace.must_stop().is_some();
            let pilot = Pilot::of(model, seed, &interrupt)?;
            match pilot.pass_in_team(model, scope, &mut scouting, self.team) {
                Err(llr_analysis::Error::Interrupted) => return self.save_pilot().map(|()| None),
                Err(error) => return Err(error).with_context(failed),
                Ok(Some(sketch)) => return Ok(Some(sketch)),
                Ok(None) => self.brief.scouting = scouting,
            }
            if self.team.follow(Some(self.pace.save_is_due()))? == Some(true) {
                self.save_pilot()?;
            }
        }
    }

    fn save_pilot(&mut self) -> Result<()> {
        let cpu_seconds = self.brief.cpu_seconds + self.cpu_seconds_of_team()?;
        let (Some(claim), began) = (&self.claim, self.pace.elapsed()) else { return Ok(()) };
        self.write_run_file(claim)?;
        let brief = Brief {
            settings: self.brief.settings.clone(),
            plan: None,
            scouting: self.brief.scouting.clone(),
            cpu_seconds,
            wall_seconds: self.brief.wall_seconds + began,
        };
        PILOT.write(&claim.path, &brief)?;
        self.pace.saved(began);
        Ok(())
    }

    fn write_run_file(&self, claim: &Claim) -> Result<()> {
        claim.confirm()?;
        let text = self.brief.settings.to_toml()?;
        Ok(llr_core::write_atomically(&claim.path.join(RUN_FILE), text.as_bytes())?)
    }

    fn introduce<M: Study>(&self, model: &M, simulation: &Simulation<M>) {
        let record = simulation.record();
        let (windows, size) = (&record.plan.windows, model.size());
        console::note(format!(
            "{} windows from {} {:.4} to {:.4}, {} repeats, {} kernel, {} thread(s){}",
            windows.len(),
            model.words().energy,
            windows[0].lo() / size,
            windows[windows.len() - 1].hi() / size,
            record.repeats.len(),
            self.kernel,
            rayon::current_num_threads(),
            if self.team.size() > 1 {
                format!(" on each of {} ranks", self.team.size())
            } else {
                String::new()
            }
        ));
        let cores = self.team.size() * rayon::current_num_threads();
        let wanted =
            if self.brief.settings.balance { BALANCED_WALKERS_PER_CORE } else { 1 } * cores;
        if self.team.size() > 1 && windows.len() * record.repeats.len() < wanted {
            console::warn(format!(
                "cores will wait for work: a run on {cores} of them wants schedule.repeats = {} or more",
                wanted.div_ceil(windows.len())
            ));
        }
        if record.rounds > 0 {
            console::note(format!("resuming at: {}", describe_stage(record)));
        }
    }

    /// Returns why it stopped, and whether there is work that the checkpoint lacks.
    fn advance<M: Study>(
        &mut self,
        model: &M,
        simulation: &mut Simulation<M>,
    ) -> Result<(Stop, bool)> {
        let goal = self.brief.settings.goal();
        let mut progress = Progress::new(self.claim.is_none());
        let earlier_work = work_done(&self.brief.settings, simulation.record());
        let (mut error, mut unsaved) = (None, false);
        loop {
            let review = goal.review(simulation)?;
            let record = simulation.record();
            error = review.error.map(|error| (error, record.measured_rounds())).or(error);
            let wishes = self.team.gather((self.pace.must_stop(), self.pace.save_is_due()))?;
            if let Some(stop) =
                review.finished.then_some(Stop::Finished).or(wishes.iter().find_map(|wish| wish.0))
            {
                return Ok((stop, unsaved));
            }
            if wishes[0].1 && unsaved {
                self.save(model, simulation, true)?;
            }
            let settings = &self.brief.settings;
            let per_round = progress.elapsed() / (work_done(settings, record) - earlier_work);
            let to_goal = work_left(settings, record, error).map(|rounds| rounds * per_round);
            let left = to_goal
                .filter(|left| left.is_finite())
                .into_iter()
                .chain(self.pace.time_left())
                .reduce(f64::min);
            let precision =
                error.map_or_else(String::new, |(error, _)| format!(", error {error:.1e}"));
            progress.show(&(describe_stage(record) + &precision), left);

            let pace = &self.pace;
            simulation.advance(&|| pace.must_stop().is_some())?;
            unsaved = true;
        }
    }

    fn save<M: Study>(
        &mut self,
        model: &M,
        simulation: &Simulation<M>,
        with_checkpoint: bool,
    ) -> Result<Results> {
        let began = self.pace.elapsed();
        self.claim.iter().try_for_each(Claim::confirm)?;
        if with_checkpoint {
            simulation.save(&self.checkpoint)?;
        }
        let run = Run {
            settings: self.brief.settings.clone(),
            kernel: self.kernel,
            cpu_seconds: self.brief.cpu_seconds + self.cpu_seconds_of_team()?,
            wall_seconds: self.brief.wall_seconds + began,
            record: simulation.record().clone(),
        };
        let lattice = run.settings.lattice.clone();
        let results = Results { model: Description::of(model)?, lattice, runs: vec![run] };
        if let Some(claim) = &self.claim {
            RESULTS.write(&claim.path, &results)?;
            let _ = std::fs::remove_file(claim.path.join(PILOT.file));
        }
        self.pace.saved(began);
        Ok(results)
    }
}

/// Rank 0's value on every rank. Settings describe their own types, so they travel as JSON.
fn share<T: Serialize + serde::de::DeserializeOwned>(
    team: &Team,
    value: Option<T>,
) -> Result<Option<T>> {
    let text = team.follow(value.map(|value| serde_json::to_string(&value)).transpose()?)?;
    Ok(text.map(|text| serde_json::from_str(&text)).transpose()?)
}
