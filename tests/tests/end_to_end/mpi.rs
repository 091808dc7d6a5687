//! Needs Open MPI. The ranks talk over shared memory and the loopback interface only.

use crate::harness::{Desk, LLR, Running, expect_status, signal, wait_until};
use crate::local_mpi::{ENVIRONMENT, ranks_of, wait_after_kill};

/// `line` is all that follows `mpirun`, with `LLR` for the program.
fn launch(desk: &Desk, line: &str) -> Running {
    let words = line.split_whitespace().map(|word| if word == "LLR" { LLR } else { word });
    Running(Some(desk.program("mpirun", "").envs(ENVIRONMENT).args(words).spawn().unwrap()))
}

fn mpirun(desk: &Desk, ranks: usize, line: &str) -> Running {
    launch(desk, &format!("-n {ranks} LLR {line}"))
}

#[test]
fn any_number_of_ranks_gives_the_bits_of_one_process() {
    let desk = Desk::new();
    let alone = desk.json("run small.toml --target-error 6e-4 --out alone");
    for ranks in 1..=3 {
        let job = mpirun(
            &desk,
            ranks,
            &format!(
                "run small.toml --target-error 6e-4 --out {ranks} --threads {} --json",
                1 + ranks % 2
            ),
        );
        let printed: serde_json::Value =
            serde_json::from_str(&expect_status(job.finish(), 0).0).unwrap();
        assert_eq!(printed["beta_c"], alone["beta_c"]);
        assert_eq!(desk.record(&ranks.to_string()), desk.record("alone"));
    }
}

#[test]
fn a_dead_or_signalled_rank_ends_the_job_which_resumes_on_other_ranks() {
    let desk = Desk::new();
    for (ranks, name) in [(3, "KILL"), (2, "USR1")] {
        let (before, mut job) = (
            desk.rounds("run"),
            mpirun(&desk, ranks, "run small.toml --rounds 100000 --out run --threads 1"),
        );
        wait_until(|| desk.rounds("run") > before + 3);
        signal(name, ranks_of(job.id()).unwrap()[1]);
        assert!(!wait_after_kill(job.0.as_mut().unwrap()).unwrap().success());
    }
    let rounds = desk.rounds("run") + 20;
    expect_status(
        mpirun(&desk, 3, &format!("run small.toml --rounds {rounds} --out run --threads 1"))
            .finish(),
        0,
    );
    for folder in ["run", "alone"] {
        desk.ok(&format!("run small.toml --rounds {} --out {folder}", rounds + 5));
    }
    assert_eq!(desk.record("run"), desk.record("alone"));
}

#[test]
fn an_error_on_one_rank_ends_all_with_its_status() {
    let desk = Desk::new();
    desk.write("taken/thesis.tex", "mine");
    assert!(
        expect_status(mpirun(&desk, 3, "run small.toml --out taken").finish(), 2)
            .1
            .contains("will not be overwritten")
    );

    desk.ok("run small.toml --rounds 2 --out run");
    std::os::unix::fs::symlink("/dev/full", desk.path("run/checkpoint.bin.partial")).unwrap();
    assert!(
        expect_status(mpirun(&desk, 2, "run small.toml --out run").finish(), 1)
            .1
            .contains("cannot write")
    );
}

#[test]
fn tasks_with_different_seeds_are_never_joined() {
    let desk = Desk::new();
    let farm = |flag: &str| {
        let task = |seed: u8| format!("-n 1 LLR run small.toml --rounds 3 --seed {seed} {flag}");
        launch(&desk, &format!("{} : {}", task(2), task(3))).finish()
    };
    for flag in ["", "--mpi", "--out same"] {
        let (_, said) = expect_status(farm(flag), 2);
        assert!(said.contains("not one run") && said.contains("--no-mpi"), "{said}");
    }
    assert!(!desk.path("runs").exists());
    expect_status(farm("--no-mpi"), 0);
    desk.ok("run small.toml --rounds 3 --seed 3 --out alone");
    assert_eq!(desk.record("runs/4x4x4x4-seed3"), desk.record("alone"));
}

#[test]
fn a_gauge_theory_keeps_its_bits_through_a_shared_pilot_and_the_ranks_own_files() {
    let desk = Desk::new();
    desk.write("su2.toml", "model = 'su2'\nlattice = '2x4^3'\nschedule.sweeps = 3");
    for (ranks, rounds) in [(3, 18), (2, 24)] {
        let line = format!("run su2.toml --rounds {rounds} --out run --threads 1");
        let (_, said) = expect_status(mpirun(&desk, ranks, &line).finish(), 0);
        assert_eq!(said.matches("the tasks join in one run").count(), 1);
    }
    desk.ok("run su2.toml --rounds 24 --out alone");
    assert_eq!(desk.record("run"), desk.record("alone"));
    let names = desk.path("run").read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(names.filter(|name| name.to_str().unwrap().contains(".walkers-")).count(), 2);
}
