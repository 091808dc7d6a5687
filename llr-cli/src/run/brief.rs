//! What a folder knows of its run, apart from the checkpoint, reconciled with what is asked now.

use std::path::Path;

use anyhow::Result;
use llr_analysis::planning::Scouting;
use llr_core::{Checkpoint, Plan};
use serde::{Deserialize, Serialize};

use crate::built_in::FIRST_MODEL;
use crate::claim::Claim;
use crate::failure::refuse;
use crate::folder::{self, Contents, RUN_FILE};
use crate::settings::{Request, Settings};
use crate::stored::{PILOT, RESULTS};
use crate::{Results, console};

/// During the pilot, this is the contents of `pilot.json`.
#[derive(Serialize, Deserialize)]
pub struct Brief {
    pub settings: Settings,
    /// `None` until the pilot has run.
    pub plan: Option<Plan>,
    pub scouting: Scouting,
    pub cpu_seconds: f64,
    pub wall_seconds: f64,
}

impl Brief {
    pub fn read(path: &Path, request: &Request, checkpoint: &Checkpoint) -> Result<(Claim, Self)> {
        folder::require(path, Contents::Run)?;
        if folder::contents(path) == Contents::Nothing {
            // Bad input must leave no folder behind.
            request.resolve(None)?;
        }
        let claim = Claim::new(path, "run")?;
        if let Some((stored, has_work)) = Self::stored(path, checkpoint)? {
            match request.resolve(Some(&stored.settings)) {
                Ok(settings) => return Ok((claim, Self { settings, ..stored })),
                Err(error) if has_work => return Err(error),
                // A run that failed before its first round may be corrected in place.
                Err(_) => {}
            }
        }
        Ok((claim, Self::untimed(request.resolve(None)?, None)))
    }

    fn untimed(settings: Settings, plan: Option<Plan>) -> Self {
        Self { settings, plan, scouting: Scouting::default(), cpu_seconds: 0.0, wall_seconds: 0.0 }
    }

    /// Also says whether the run has done any work that could be lost.
    fn stored(path: &Path, checkpoint: &Checkpoint) -> Result<Option<(Self, bool)>> {
        let file = path.join(RESULTS.file);
        let run = match Results::load(path) {
            Ok(mut results) => results.runs.swap_remove(0),
            Err(_) if checkpoint.exists() && !RESULTS.is_later(&file) => {
                return Ok(Some((Self::recover(path, checkpoint)?, true)));
            }
            Err(_) if !file.exists() => return Ok(Self::in_pilot(path)?.map(|own| (own, false))),
            Err(error) => return Err(error),
        };
        let has_work = run.record.rounds > 0;
        if has_work && !checkpoint.exists() {
            refuse!(
                "{} holds results but no checkpoint, so it cannot be extended: run another seed in a new folder, and \
                 combine the two with `llr merge`",
                path.display()
            );
        }
        let (cpu_seconds, wall_seconds) = (run.cpu_seconds, run.wall_seconds);
        let untimed = Self::untimed(run.settings, Some(run.record.plan));
        Ok(Some((Self { cpu_seconds, wall_seconds, ..untimed }, has_work)))
    }

    fn in_pilot(path: &Path) -> Result<Option<Self>> {
        let file = path.join(PILOT.file);
        match file.exists().then(|| PILOT.read(&file)).transpose() {
            // No result rests on it, so its damage is no reason to stop.
            Err(damage) if !PILOT.is_later(&file) => {
                console::warn(format!("{damage}; the pilot starts afresh"));
                Ok(None)
            }
            other => other,
        }
    }

    /// The results are missing or damaged, but the checkpoint holds all that they did but the times.
    fn recover(path: &Path, checkpoint: &Checkpoint) -> Result<Self> {
        let settings = Request::stored_in(&path.join(RUN_FILE))?;
        if settings.model != FIRST_MODEL && checkpoint.saved_model()?.is_none() {
            refuse!(
                "the checkpoint in {} is of the model {FIRST_MODEL}, but its run file says {}",
                path.display(),
                settings.model
            );
        }
        console::warn(format!(
            "{} has no readable results; they will be restored from its checkpoint",
            path.display()
        ));
        Ok(Self::untimed(settings, checkpoint.plan()?))
    }
}
