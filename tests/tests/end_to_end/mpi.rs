//! Needs Open MPI. The ranks talk over shared memory and the loopback interface only.

use crate::harness::{Desk, LLR, Running, expect_status, signal, wait_until};

fn mpirun(desk: &Desk, ranks: usize, line: &str) -> Running {
    let local = "--allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader \
                 --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 --mca btl_vader_single_copy_mechanism none";
    let mut command = desk.program("mpirun", &format!("{local} -n {ranks}"));
    Running(Some(command.arg(LLR).args(line.split_whitespace()).spawn().unwrap()))
}

/// The ranks, in the order in which they were started.
fn ranks_of(job: &Running) -> Vec<u32> {
    let children =
        std::process::Command::new("pgrep").args(["-P", &job.id().to_string()]).output().unwrap();
    String::from_utf8(children.stdout).unwrap().lines().map(|id| id.parse().unwrap()).collect()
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
        signal(name, ranks_of(&job)[1]);
        wait_until(|| job.has_ended());
        assert!(!job.finish().status.success());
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
