//! Runs that are killed again and again, and resumed on other numbers of threads and ranks, must
//! end with the bits of an unbroken one.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use llr_cli::Results;
use llr_core::Random;
use llr_core::rand::RngExt;

use crate::invoke::{Outcome, llr};
use crate::local_mpi::{mpirun, ranks_of, wait_after_kill};

/// Each takes about a second, and spends most of it saving.
const CASES: [(&str, &str); 6] = [
    ("u1", "lattice = '4^4'\nobservables = ['polyakov']\nrounds = 60"),
    ("su3", "lattice = '2x4^3'\nplaquette = [0.36, 0.48]\nrounds = 20\nschedule.sweeps = 2"),
    ("potts10", "lattice = '8x8'\nrounds = 40\nschedule.sweeps = 8"),
    ("u1", "lattice = '6x6'\ntarget_error = 4e-3"),
    ("sp4", "lattice = '3x4^3'\nplaquette = [0.33, 0.4]\nrounds = 12\nschedule.sweeps = 2"),
    ("ising", "lattice = '8x8'\nobservables = ['magnetisation']\nrounds = 40\nschedule.sweeps = 8"),
];
/// Then a run may finish.
const MOST_KILLS_OF_A_RUN: usize = 25;
const LONGEST_DELAY: Duration = Duration::from_millis(150);

#[derive(Default)]
struct Count {
    runs: usize,
    kills: usize,
    of_ranks: usize,
    in_pilot: usize,
    in_mid_write: usize,
}

pub fn run(kills: usize, with_mpi: Option<&Path>, seed: u64) -> Result<()> {
    if kills == 0 {
        return Ok(());
    }
    let (random, mut count) = (&mut llr_core::seeded(seed), Count::default());
    let most = MOST_KILLS_OF_A_RUN.min(kills.div_ceil(CASES.len()));
    while count.kills < kills {
        let (model, settings) = CASES[count.runs % CASES.len()];
        let settings = format!("model = '{model}'\n{settings}");
        let (folder, seed) = (tempfile::tempdir()?, random.random::<u32>());
        let victim = Victim { folder: folder.path(), with_mpi };
        let saving = format!("seed = {seed}\ncheckpoint_interval = 0.002\n{settings}");
        fs::write(folder.path().join("run.toml"), saving)?;
        let limit = (count.kills + most).min(kills);
        let outcome = victim.suffer(limit, &mut count, random).and_then(|broken| {
            let whole = Outcome::of(&settings, seed.into(), 2)?.results()?;
            ensure!(broken.records() == whole.records(), "it differs from the unbroken run");
            Ok(())
        });
        outcome.with_context(|| format!("the run of {model} in {}", folder.keep().display()))?;
        count.runs += 1;
    }
    let Count { runs, kills, of_ranks, in_pilot, in_mid_write } = count;
    println!(
        "{kills} kills: {of_ranks} of MPI ranks, {in_pilot} before the first checkpoint, {in_mid_write} in \
         mid-write. All {runs} runs ended with the bits of an unbroken one."
    );
    Ok(())
}

struct Victim<'a> {
    folder: &'a Path,
    with_mpi: Option<&'a Path>,
}

impl Victim<'_> {
    /// Kills the run until the count reaches `limit`, unless it ends before, and lets it finish.
    fn suffer(&self, limit: usize, count: &mut Count, random: &mut Random) -> Result<Results> {
        let (out, log) = (self.folder.join("out"), self.folder.join("log"));
        loop {
            let ranks = if self.with_mpi.is_some() { [1, 1, 1, 1, 2, 3] } else { [1; 6] };
            let ranks = ranks[random.random_range(0..ranks.len())];
            let (holder, drafts) = (fs::read(out.join("holder.json")).ok(), self.drafts());
            let mut job = self.start(ranks, random.random_range(1..=3), File::create(&log)?)?;
            // Starting MPI takes longer than the work that is to be interrupted.
            while ranks > 1
                && fs::read(out.join("holder.json")).ok() == holder
                && job.try_wait()?.is_none()
            {
                std::thread::sleep(Duration::from_millis(1));
            }
            let (delay, choice) = (LONGEST_DELAY.mul_f64(random.random()), random.random::<u32>());
            if count.kills < limit {
                std::thread::sleep(delay);
                kill(&mut job, ranks, choice as usize)?;
            }
            let (status, said) = (job.wait()?, fs::read_to_string(&log)?);
            // A kill damages nothing, so there is never a reason to fall back.
            let is_troubled =
                ["panicked", "damaged", "error:", "error on rank"].map(|word| said.contains(word));
            ensure!(!is_troubled.contains(&true), "llr said:\n{said}");
            if status.success() {
                return Results::load(&out);
            }
            ensure!(count.kills < limit, "it ended with {status}:\n{said}");
            count.kills += 1;
            count.of_ranks += usize::from(ranks > 1);
            let has_checkpoint =
                ["checkpoint.bin", "checkpoint.bin.previous"].map(|name| out.join(name).exists());
            count.in_pilot += usize::from(!has_checkpoint.contains(&true));
            count.in_mid_write +=
                usize::from(self.drafts().iter().any(|own| !drafts.contains(own)));
        }
    }

    fn start(&self, ranks: usize, threads: usize, log: File) -> Result<Child> {
        let mut command = match self.with_mpi.filter(|_| ranks > 1) {
            Some(program) => {
                let mut command = mpirun(ranks);
                command.arg(program);
                command
            }
            None => llr()?,
        };
        command.args(["run", "run.toml", "--out", "out", "--threads", &threads.to_string()]);
        let command = command.current_dir(self.folder).stdin(Stdio::null()).stdout(Stdio::null());
        command.stderr(log).spawn().context("cannot start llr, or mpirun")
    }

    /// When each unfinished file was last written.
    fn drafts(&self) -> Vec<std::time::SystemTime> {
        let files = self.folder.join("out").read_dir().into_iter().flatten().flatten();
        let drafts = files.filter(|file| file.file_name().to_string_lossy().ends_with(".partial"));
        drafts.filter_map(|file| file.metadata().ok()?.modified().ok()).collect()
    }
}

/// By the `choice`, one rank dies, as with its node, or all do at once.
fn kill(job: &mut Child, ranks: usize, choice: usize) -> Result<()> {
    if ranks == 1 {
        return Ok(job.kill()?);
    }
    let all = ranks_of(job.id())?;
    let chosen = all.get(choice % (ranks + 1)).map_or(&all[..], std::slice::from_ref);
    // It fails if they have just ended, and the job's status then tells.
    Command::new("kill").arg("-KILL").args(chosen.iter().map(u32::to_string)).output()?;
    wait_after_kill(job)?;
    Ok(())
}
