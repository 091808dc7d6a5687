use anyhow::Result;
use llr_analysis::verify::{self, Verdict, assess};
use llr_core::{Checkpoint, Description, Model, Multicanonical, MulticanonicalPlan, Study};
use llr_lattice::Kernel;

use crate::catalogue::{Catalogue, Task};
use crate::claim::Claim;
use crate::failure::{FAILURE, refuse};
use crate::folder::VERIFY_CHECKPOINT;
use crate::present::verification::{self, Stored};
use crate::run::{Pace, Progress, Stop};
use crate::stored::VERIFICATION;
use crate::{Results, arguments, console, launch, memory};

pub fn execute(arguments: &arguments::Verify, models: &impl Catalogue) -> Result<u8> {
    launch::use_threads(arguments.threads)?;
    let mut pace = Pace::start()?;
    let folder = &arguments.folder;
    if folder.is_file() {
        refuse!("{} is a file: give the run folder", folder.display());
    }
    let results = &Results::load(folder)?;
    let claim = &Claim::new(folder, "verify")?;
    let settings = &results.runs[0].settings;
    pace.limit(Some(arguments.max_time), settings.checkpoint_interval);
    let (stop, stored) =
        models.with_model(&settings.setup(), Check { arguments, results, claim, pace })?;
    let words = &results.model.words;
    console::print_either(
        arguments.json,
        &verification::json(&stored, &results.model),
        &verification::text(&stored, words),
    )?;
    let has_failed = stop == Stop::Signal || stored.verification.verdict == Verdict::Failed;
    Ok(if has_failed { FAILURE } else { 0 })
}

struct Check<'a> {
    arguments: &'a arguments::Verify,
    results: &'a Results,
    claim: &'a Claim,
    pace: Pace,
}

impl Task for Check<'_> {
    type Output = (Stop, Stored);
    fn perform<M: Study>(self, model: &M, _: Kernel) -> Result<Self::Output> {
        let Self { arguments, results, claim, mut pace } = self;
        let (folder, density) = (&arguments.folder, results.density(None)?);
        for &beta in &arguments.beta {
            density.clipping(beta)?.iter().for_each(console::warn);
        }
        let betas = if arguments.beta.is_empty() {
            verify::couplings(&density)
        } else {
            arguments.beta.clone()
        };
        let plan = verify::plan(model, &density, results.runs[0].settings.seed.0);
        memory::check(&results.lattice, model.costs(), plan.walkers as f64, 1)?;
        let checkpoint =
            Checkpoint::new(folder.join(VERIFY_CHECKPOINT)).of_model(&Description::of(model)?);
        let (mut run, resumed) = resume(model, plan, &checkpoint)?;
        let earlier = Stored::load(folder, results)
            .filter(|_| resumed)
            .map_or(0.0, |stored| stored.cpu_seconds);

        let save = |run: &Multicanonical<M>, pace: &mut Pace| -> Result<Stored> {
            let began = pace.elapsed();
            claim.confirm()?;
            run.save(&checkpoint)?;
            let stored = Stored {
                of_runs: results.extent(),
                cpu_seconds: earlier + pace.cpu_seconds(),
                verification: assess(&density, run.survey(), &betas)?,
            };
            VERIFICATION.write(folder, &stored)?;
            pace.saved(began);
            Ok(stored)
        };
        let (mut progress, wanted) = (Progress::new(false), arguments.round_trips);
        let stop = loop {
            if verify::is_decided(&density, run.survey(), &betas, wanted)? {
                break Stop::Finished;
            }
            if let Some(stop) = pace.must_stop() {
                break stop;
            }
            if pace.save_is_due() {
                save(&run, &mut pace)?;
            }
            let made = run.survey().round_trips();
            progress.show(&format!("multicanonical, {made} of {wanted} round trips"), None);
            run.advance(&|| pace.must_stop().is_some())?;
        };
        Ok((stop, save(&run, &mut pace)?))
    }
}

/// Also says whether it goes on from earlier work.
fn resume<'m, M: Model>(
    model: &'m M,
    plan: MulticanonicalPlan,
    checkpoint: &Checkpoint,
) -> Result<(Multicanonical<'m, M>, bool)> {
    match Multicanonical::resume(model, plan.clone(), checkpoint) {
        Ok(restored) => {
            restored.skipped.iter().for_each(|damage| {
                console::warn(format!("{damage}; going back to the previous checkpoint"))
            });
            Ok((restored.value, checkpoint.exists()))
        }
        Err(llr_core::Error::Changed(_)) => {
            console::note(
                "the density of states has changed since the last verification, so this one starts afresh",
            );
            Ok((Multicanonical::new(model, plan)?, false))
        }
        // No result rests on this checkpoint, so it is no reason to stop.
        Err(damage @ llr_core::Error::Damaged { .. }) => {
            console::warn(format!("{damage}; starting afresh"));
            Ok((Multicanonical::new(model, plan)?, false))
        }
        Err(other) => Err(other.into()),
    }
}
