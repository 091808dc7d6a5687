//! Starts and ends the process: alone, as one task of a farm, or as one of the ranks of a run.

use std::error::Error;

use anyhow::Result;
use llr_core::Team;

use crate::arguments::Command;
use crate::console;
use crate::failure::{self, BAD_INPUT, refuse};

const FOR_A_FARM: &str = "if each task is a run of its own, give --no-mpi";

/// Runs `work` and returns the exit status. A rank that fails takes the others down with it.
pub fn in_team(command: Command, work: impl FnOnce(Command, &Team) -> Result<u8>) -> u8 {
    let team = match team(&command) {
        Ok(team) => team,
        Err(error) => return report(&error, 0),
    };
    // Unwinding would finalise MPI, which waits for ranks that are waiting for this one.
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(command, &team))) {
        Ok(Ok(status)) => status,
        outcome => {
            let status = match outcome {
                Ok(Err(error)) => report(&error, team.rank()),
                _ => failure::FAILURE,
            };
            team.abort(status.into());
            status
        }
    }
}

fn report(error: &anyhow::Error, rank: usize) -> u8 {
    let status = failure::exit_status(error);
    if rank == 0 {
        console::note(format!("error: {error:#}"));
    } else {
        // Bad input is the same on all ranks: give rank 0 the time to say it once.
        std::thread::sleep(std::time::Duration::from_secs(if status == BAD_INPUT { 2 } else { 0 }));
        console::note(format!("error on rank {rank}: {error:#}"));
    }
    status
}

/// What the environment says of the tasks that were started together with this one.
struct Launch {
    /// Their number, or a lower bound of it.
    tasks: usize,
    is_first: bool,
    /// Whether they might be MPI ranks. Slurm offers that to independent tasks too.
    offers_mpi: bool,
}

impl Launch {
    fn of_environment() -> Self {
        let read = |name: &str| std::env::var(name).ok()?.parse::<usize>().ok();
        let first_of = |names: &[&str]| names.iter().copied().find_map(read);
        let size = first_of(&["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE"]);
        let rank =
            first_of(&["OMPI_COMM_WORLD_RANK", "PMI_RANK", "MV2_COMM_WORLD_RANK", "PMIX_RANK"]);
        let known = size.or(read("SLURM_STEP_NUM_TASKS"));
        Self {
            tasks: known.unwrap_or(rank.map_or(1, |rank| rank.saturating_add(1))),
            is_first: rank.or(read("SLURM_PROCID")).unwrap_or(0) == 0,
            offers_mpi: known != Some(1) && size.or(read("PMIX_RANK")).is_some(),
        }
    }

    /// Says it once for all tasks.
    fn note(&self, text: &str) {
        if self.is_first {
            console::note(text);
        }
    }
}

fn team(command: &Command) -> Result<Team> {
    let launch = Launch::of_environment();
    match command {
        Command::Run(run) if run.no_mpi => Ok(Team::solo()),
        Command::Run(run) if run.mpi || launch.offers_mpi => join(&launch, run.mpi),
        _ => {
            if launch.tasks > 1 {
                launch.note(&format!("each of the {} tasks works on its own", launch.tasks));
            }
            Ok(Team::solo())
        }
    }
}

#[cfg(feature = "mpi")]
fn join(launch: &Launch, is_asked_for: bool) -> Result<Team> {
    if !is_asked_for {
        launch.note(&format!("the tasks join in one run, as with --mpi; {FOR_A_FARM}"));
    }
    let team = Team::mpi()?;
    if team.size() == 1 && launch.tasks > 1 {
        refuse!(
            "this is one of {} tasks, but MPI does not connect them: for one run, start them with \
             mpirun, or give srun the --mpi that suits your MPI library; {FOR_A_FARM}",
            launch.tasks
        );
    }
    Ok(team)
}

#[cfg(not(feature = "mpi"))]
fn join(launch: &Launch, is_asked_for: bool) -> Result<Team> {
    match launch.tasks {
        _ if is_asked_for => {
            refuse!("this llr was built without MPI: rebuild it with `--features mpi`")
        }
        tasks @ 2.. => refuse!(
            "this llr was built without MPI, but was started as one of {tasks} tasks: for one run on \
             all of them, rebuild it with `--features mpi`; {FOR_A_FARM}"
        ),
        _ => Ok(Team::solo()),
    }
}

/// Refuses ranks that were asked for different things. Only those of rank 0 would be done.
pub fn require_one_run(team: &Team, asked: &str) -> Result<()> {
    let first = team.follow(Some(asked.to_owned()))?;
    let agree = team.gather(first.as_deref() == Some(asked))?;
    if let Some(rank) = agree.iter().position(|agrees| !agrees) {
        refuse!(
            "ranks 0 and {rank} were given different settings or folders, so they are not one run: \
             {FOR_A_FARM}"
        );
    }
    Ok(())
}

/// Sizes rayon's pool; without a number it has one thread for each core.
pub fn use_threads(threads: Option<usize>) -> Result<()> {
    if let Some(threads) = threads.filter(|threads| !(1..=4096).contains(threads)) {
        refuse!("threads = {threads} cannot be used: use 1 to 4096");
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build_global();
    // Without a cause, the pool exists already, and results do not depend on its size.
    if let Some(cause) = pool.as_ref().err().and_then(Error::source) {
        refuse!(
            "the threads cannot be started ({cause}): ask for fewer with --threads or \
             RAYON_NUM_THREADS, or raise `ulimit -v` or `ulimit -u`"
        );
    }
    Ok(())
}
