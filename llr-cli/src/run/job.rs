//! One process's stint on a run: open the folder, plan, advance, save.
//!
//! Rank 0 alone touches the folder and decides when to save. `run.toml` is written first, then
//! the checkpoint, then the results, so that a kill between any two leaves a folder that resumes.

use std::path::Path;

use anyhow::Result;
use llr_core::{Checkpoint, Plan, Simulation, Team};
use llr_lattice::U1;
use serde::Serialize;

use super::brief::Brief;
use super::{Pace, Progress, Stop, check_memory, describe_stage, rounds_left, scouting, unix_time};
use crate::folder::{Activity, CHECKPOINT, Claim, RUN_FILE};
use crate::results::Run;
use crate::settings::{Request, Settings};
use crate::stored::RESULTS;
use crate::{Results, console};

pub struct Job<'a> {
    team: &'a Team,
    claim: Option<Claim>,
    checkpoint: Checkpoint,
    brief: Brief,
    pub pace: Pace,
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
            claim.announce(&Activity {
                command: "run".into(),
                deadline: pace.time_left().map(|left| unix_time() + left),
            });
        }
        Ok(Self { team, claim, checkpoint, brief, pace })
    }

    pub fn settings(&self) -> &Settings {
        &self.brief.settings
    }

    /// Works until a limit or a signal. There are no results if that comes during the pilot.
    pub fn work(&mut self) -> Result<(Stop, Option<Results>)> {
        let model = self.brief.settings.model()?;
        let Some(plan) = self.plan(&model)? else {
            return Ok((self.pace.must_stop().unwrap_or(Stop::OutOfTime), None));
        };
        check_memory(
            &model,
            (plan.windows.len() * plan.schedule.repeats) as f64,
            self.team.size(),
        )?;
        let settings = &mut self.brief.settings;
        if settings.rounds.is_none()
            && settings.target_error.is_none()
            && settings.max_time.is_none()
        {
            settings.rounds = Some(scouting::default_rounds(&plan, &model));
        }
        let mut simulation = if self.brief.plan.is_some() {
            let restored = Simulation::resume(&model, plan, &self.checkpoint, self.team.clone())?;
            restored.skipped.iter().for_each(|damage| {
                console::warn(format!("{damage}; going back to the previous checkpoint"))
            });
            restored.value
        } else {
            Simulation::with_team(&model, plan, self.team.clone())?
        };
        if let Some(claim) = &self.claim {
            llr_core::write_atomically(
                &claim.path.join(RUN_FILE),
                self.brief.settings.to_toml()?.as_bytes(),
            )?;
            self.introduce(&model, &simulation);
        }
        if simulation.record().rounds == 0 {
            self.save(&model, &simulation, true)?;
        }
        let (stop, unsaved) = self.advance(&model, &mut simulation)?;
        Ok((stop, Some(self.save(&model, &simulation, unsaved)?)))
    }

    fn plan(&self, model: &U1) -> Result<Option<Plan>> {
        if self.brief.plan.is_some() {
            return Ok(self.brief.plan.clone());
        }
        let mut plan = None;
        if self.claim.is_some() {
            console::note(format!("{}: a pilot is choosing the windows", model.lattice()));
            let pace = &self.pace;
            plan = scouting::plan(&self.brief.settings, model, &|| pace.must_stop().is_some())?;
        }
        share(self.team, plan)
    }

    fn introduce(&self, model: &U1, simulation: &Simulation<U1>) {
        let record = simulation.record();
        let (windows, size) = (&record.plan.windows, model.lattice().plaquettes() as f64);
        console::note(format!(
            "{} windows from plaquette {:.4} to {:.4}, {} repeats, {} kernel, {} thread(s){}",
            windows.len(),
            windows[0].lo() / size,
            windows[windows.len() - 1].hi() / size,
            record.repeats.len(),
            model.kernel(),
            rayon::current_num_threads(),
            if self.team.size() > 1 {
                format!(" on each of {} ranks", self.team.size())
            } else {
                String::new()
            }
        ));
        if record.rounds > 0 {
            console::note(format!("resuming at: {}", describe_stage(record)));
        }
    }

    /// Returns why it stopped, and whether there is work that the checkpoint lacks.
    fn advance(&mut self, model: &U1, simulation: &mut Simulation<U1>) -> Result<(Stop, bool)> {
        let goal = self.brief.settings.goal();
        let mut progress = Progress::new(self.claim.is_none());
        let (first_round, mut error, mut unsaved) = (simulation.record().rounds, None, false);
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
            let per_round = progress.elapsed() / (record.rounds - first_round) as f64;
            let to_goal =
                rounds_left(&self.brief.settings, record, error).map(|rounds| rounds * per_round);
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

    fn save(
        &mut self,
        model: &U1,
        simulation: &Simulation<U1>,
        with_checkpoint: bool,
    ) -> Result<Results> {
        let began = self.pace.elapsed();
        if with_checkpoint {
            simulation.save(&self.checkpoint)?;
        }
        let run = Run {
            settings: self.brief.settings.clone(),
            kernel: model.kernel(),
            cpu_seconds: self.brief.cpu_seconds
                + self.team.gather(self.pace.cpu_seconds())?.iter().sum::<f64>(),
            wall_seconds: self.brief.wall_seconds + began,
            record: simulation.record().clone(),
        };
        let results = Results { lattice: model.lattice().clone(), runs: vec![run] };
        if let Some(claim) = &self.claim {
            RESULTS.write(&claim.path, &results)?;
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
