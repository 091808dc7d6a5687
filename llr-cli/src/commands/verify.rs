use anyhow::Result;
use llr_analysis::DensityOfStates;
use llr_analysis::verify::{Verdict, assess};
use llr_core::{Checkpoint, Multicanonical, MulticanonicalPlan};
use llr_lattice::U1;

use crate::failure::{FAILURE, refuse};
use crate::folder::{Claim, VERIFY_CHECKPOINT};
use crate::present::verification::{self, Stored};
use crate::run::{Pace, Progress, Stop, check_memory};
use crate::stored::VERIFICATION;
use crate::study::five_across;
use crate::{Results, arguments, console, launch};

pub fn execute(arguments: &arguments::Verify) -> Result<u8> {
    launch::use_threads(arguments.threads)?;
    let mut pace = Pace::start()?;
    let folder = &arguments.folder;
    if folder.is_file() {
        refuse!("{} is a file: give the run folder", folder.display());
    }
    let results = Results::load(folder)?;
    let claim = Claim::new(folder, "verify")?;
    let settings = &results.runs[0].settings;
    pace.limit(Some(arguments.max_time), settings.checkpoint_interval);
    let (model, density) = (settings.model()?, results.density(None)?);
    let betas = couplings(&density, &arguments.beta)?;

    let schedule = model.schedule();
    let mut plan = MulticanonicalPlan::new(density.log_density().clone(), settings.seed.0);
    plan.overrelaxation = schedule.overrelaxation.min(plan.overrelaxation);
    plan.warm_up_rounds = schedule.warm_up_rounds();
    check_memory(&model, plan.walkers as f64, 1)?;
    let checkpoint = Checkpoint::new(claim.path.join(VERIFY_CHECKPOINT));
    let (mut run, resumed) = resume(&model, plan, &checkpoint)?;
    let earlier =
        Stored::load(folder, &results).filter(|_| resumed).map_or(0.0, |stored| stored.cpu_seconds);

    let save = |run: &Multicanonical<U1>, pace: &mut Pace| -> Result<Stored> {
        let began = pace.elapsed();
        run.save(&checkpoint)?;
        let verification = assess(&density, run.survey(), &betas)?;
        let stored = Stored {
            of_runs: results.extent(),
            cpu_seconds: earlier + pace.cpu_seconds(),
            verification,
        };
        VERIFICATION.write(folder, &stored)?;
        pace.saved(began);
        Ok(stored)
    };
    let mut progress = Progress::new(false);
    let stop = loop {
        let (rounds, round_trips) = (run.survey().rounds, run.survey().round_trips());
        // Judged in fixed rounds, eight for each doubling, so that interruptions change nothing.
        if rounds >= 64 && rounds >> rounds.trailing_zeros() < 16 {
            match assess(&density, run.survey(), &betas)?.verdict {
                Verdict::Failed => break Stop::Finished,
                Verdict::Passed if round_trips >= arguments.round_trips => break Stop::Finished,
                _ => {}
            }
        }
        if let Some(stop) = pace.must_stop() {
            break stop;
        }
        if pace.save_is_due() {
            save(&run, &mut pace)?;
        }
        progress.show(
            &format!("multicanonical, {round_trips} of {} round trips", arguments.round_trips),
            None,
        );
        run.advance(&|| pace.must_stop().is_some())?;
    };
    drop(progress);
    let stored = save(&run, &mut pace)?;
    console::print_either(
        arguments.json,
        &verification::json(&stored),
        &verification::text(&stored),
    )?;
    Ok(if stop == Stop::Signal || stored.verification.verdict == Verdict::Failed {
        FAILURE
    } else {
        0
    })
}

fn couplings(density: &DensityOfStates, given: &[f64]) -> Result<Vec<f64>> {
    for &beta in given {
        density.clipping(beta)?.iter().for_each(console::warn);
    }
    if !given.is_empty() {
        return Ok(given.into());
    }
    let mut betas = density.beta_range().map_or_else(Vec::new, |(lo, hi)| five_across(lo, hi));
    betas.extend(density.variance_peak().map(|peak| peak.beta.value));
    betas.iter_mut().for_each(|beta| *beta = (*beta * 1e6).round() / 1e6);
    betas.sort_by(f64::total_cmp);
    betas.dedup();
    Ok(betas)
}

/// Also says whether it goes on from earlier work.
fn resume<'m>(
    model: &'m U1,
    plan: MulticanonicalPlan,
    checkpoint: &Checkpoint,
) -> Result<(Multicanonical<'m, U1>, bool)> {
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
