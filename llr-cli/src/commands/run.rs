use anyhow::Result;
use llr_core::Team;

use crate::catalogue::{Catalogue, Setup};
use crate::failure::{FAILURE, refuse};
use crate::folder::{self, CHECKPOINT, Contents, RUN_FILE};
use crate::outcome::{Origin, Outcome};
use crate::run::{Job, Stop, earlier};
use crate::settings::Request;
use crate::{arguments, console, launch, present};

pub fn execute(arguments: &arguments::Run, models: &impl Catalogue, team: &Team) -> Result<u8> {
    let arguments = &with_folder_as_out(arguments.clone())?;
    let describe = |setup: &Setup| models.facts(setup);
    let request = Request::new(arguments, &describe, team.size())?;
    launch::use_threads(request.threads()?)?;
    let folder = arguments.out.clone().map_or_else(|| request.folder(), Ok)?;
    // Unless the user has said that it is one run, the same name in two places may be two folders.
    let place =
        (std::env::current_dir().ok().filter(|_| !arguments.mpi)).unwrap_or_default().join(&folder);
    launch::require_one_run(team, &format!("{place:?} {}", request.of_the_run()))?;
    if team.rank() == 0 && folder::contents(&folder) == Contents::Nothing {
        // Bad slopes must leave no folder behind.
        let settings = request.resolve(None)?;
        if let Some(path) = &settings.slopes {
            earlier::sketch(path, &describe(&settings.setup())?)?;
        }
    }
    let mut job = Job::open(&folder, &request, team)?;
    let (stop, results) = models.with_model(&job.settings().setup(), &mut job)?;
    if team.rank() != 0 {
        return Ok(0);
    }
    let settings = job.settings();
    let mut outcome = match results {
        Some(results) => Outcome::of_results(results, None, &[])?,
        None => Outcome {
            model: Some(describe(&settings.setup())?.description),
            lattice: Some(settings.lattice.clone()),
            origin: Origin::Pilot { cpu_seconds: job.cpu_seconds() },
            analysis: None,
            warnings: vec![
                "the run stopped during its pilot: give the same command again, or more time"
                    .into(),
            ],
        },
    };
    if stop == Stop::OutOfTime && (settings.target_error.is_some() || settings.rounds.is_some()) {
        outcome.warnings.push(
            "the time ran out before the goal was reached: give the same command again to go on"
                .into(),
        );
    }
    if outcome.results().is_some() {
        present::write_folder(&outcome, &folder)?;
        console::note(format!(
            "saved in {} (saving took {:.2} s of {:.1} s)",
            folder.display(),
            job.pace.saving,
            job.pace.elapsed()
        ));
    }
    present::print(&outcome, arguments.json)?;
    if stop == Stop::Signal {
        console::note("stopped by a signal: give the same command again to resume");
        return Ok(FAILURE);
    }
    Ok(0)
}

/// `llr run DIR` is `llr run --out DIR`, for a folder that holds a run.
fn with_folder_as_out(mut arguments: arguments::Run) -> Result<arguments::Run> {
    let Some(path) = arguments.file.take_if(|path| path.is_dir()) else { return Ok(arguments) };
    let (name, run_file) = (path.display(), path.join(RUN_FILE));
    if folder::contents(&path) != Contents::Run {
        refuse!("{name} holds no run to resume: give a run folder, a run file, or --lattice");
    }
    if arguments.out.as_ref().is_some_and(|out| out.canonicalize().ok() != path.canonicalize().ok())
    {
        refuse!(
            "{name} resumes in place: leave out --out, or give {} to start its settings afresh",
            run_file.display()
        );
    }
    // A run that was killed before its first save has nothing but its settings.
    arguments.file = (!path.join(CHECKPOINT).exists() && run_file.exists()).then_some(run_file);
    arguments.out = Some(path);
    Ok(arguments)
}
