//! The batch scripts of the manual, as they stand there, must save when they are signalled.

use std::path::Path;
use std::process::Command;

use crate::harness::{Desk, LLR, Running, SMALL_RUN, signal, wait_until};
use crate::local_mpi::ENVIRONMENT;

/// A run that only a signal saves, and `program` with `llr` on its path.
fn prepare(desk: &Desk, program: &str, flags: &str, script: &str) -> Command {
    let patient = SMALL_RUN.replace("0.01", "1000").replace("rounds = 70", "rounds = 1000000");
    desk.write("patient.toml", format!("out = 'runs/seed1'\n{patient}"));
    std::os::unix::fs::symlink(LLR, desk.path("llr")).unwrap();
    let path = format!("{}:{}", desk.path("").display(), std::env::var("PATH").unwrap());
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/examples").join(script);
    let mut command = desk.program(program, flags);
    command.arg(script).arg("patient.toml").env("PATH", path).envs(ENVIRONMENT);
    command
}

#[test]
fn the_scripts_pass_the_signal_to_their_shell_on_to_llr() {
    for script in ["array.sbatch", "mpi.sbatch"] {
        let desk = Desk::new();
        let mut shell = prepare(&desk, "bash", "", script);
        shell.envs([
            ("SLURM_NTASKS", "2"),
            ("SLURM_CPUS_PER_TASK", "1"),
            ("SLURM_ARRAY_TASK_ID", "1"),
        ]);
        let job = Running(Some(shell.spawn().unwrap()));
        wait_until(|| !desk.record("runs/seed1").is_null());
        std::thread::sleep(std::time::Duration::from_millis(500));
        signal("USR1", job.id());
        let said = String::from_utf8(job.finish().stderr).unwrap();
        assert!(said.contains("stopped by a signal") && desk.rounds("runs/seed1") > 0, "{said}");
    }
}

/// Each script's own `--signal` comes due within a minute of its start.
#[test]
#[ignore = "needs a Slurm with two processors, and takes three minutes"]
fn slurm_stops_the_scripts_cleanly_before_their_time_limit() {
    for (script, flags, runs) in [
        ("array.sbatch", "--array=1-2 --time=3", 2),
        ("farm.sbatch", "--ntasks=2 --time=3", 2),
        ("mpi.sbatch", "--nodes=1 --ntasks-per-node=2 --time=11", 1),
    ] {
        let desk = Desk::new();
        let flags = format!("--wait --cpus-per-task=1 --output=log --open-mode=append {flags}");
        let submitted = prepare(&desk, "sbatch", &flags, script).output().unwrap();
        assert!(desk.path("log").exists(), "{submitted:?}");
        let said = desk.read("log");
        assert_eq!(said.matches("stopped by a signal").count(), runs, "{script}: {said}");
        assert!((1..=runs).all(|seed| desk.rounds(&format!("runs/seed{seed}")) > 0));
    }
}
