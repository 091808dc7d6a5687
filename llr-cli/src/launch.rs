//! Starts and ends the process, alone or as one of many ranks.

use anyhow::Result;
use llr_core::Team;

use crate::console;
use crate::failure::{self, BAD_INPUT};

/// Runs `work` and returns the exit status. A rank that fails takes the others down with it.
pub fn in_team(work: impl FnOnce(&Team) -> Result<u8>) -> u8 {
    let team = match team() {
        Ok(team) => team,
        Err(error) => return report(&error, 0),
    };
    // Unwinding would finalise MPI, which waits for ranks that are waiting for this one.
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(&team))) {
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

/// The number of ranks that an MPI launcher has announced, or a lower bound of it.
pub fn launched_ranks() -> Option<usize> {
    let read = |name: &str| std::env::var(name).ok()?.parse::<usize>().ok();
    let size =
        ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE"].into_iter().find_map(read);
    size.or_else(|| read("PMIX_RANK").map(|rank| read("SLURM_STEP_NUM_TASKS").unwrap_or(rank + 1)))
}

#[cfg(feature = "mpi")]
fn team() -> Result<Team> {
    Ok(if launched_ranks().is_some() { Team::mpi()? } else { Team::solo() })
}

#[cfg(not(feature = "mpi"))]
fn team() -> Result<Team> {
    if let Some(ranks @ 2..) = launched_ranks() {
        failure::refuse!(
            "this llr was built without MPI, but was started as one of {ranks} ranks: rebuild it with \
             `--features mpi`, or start one process for each seed and use `llr merge`"
        );
    }
    Ok(Team::solo())
}

/// Sizes rayon's pool; without a number it has one thread for each core.
pub fn use_threads(threads: Option<usize>) -> Result<()> {
    match threads {
        None => {}
        // It fails only if the pool exists already, and results do not depend on its size.
        Some(threads @ 1..=4096) => {
            drop(rayon::ThreadPoolBuilder::new().num_threads(threads).build_global())
        }
        Some(threads) => failure::refuse!("threads = {threads} cannot be used: use 1 to 4096"),
    }
    Ok(())
}
