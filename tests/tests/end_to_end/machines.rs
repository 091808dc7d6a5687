//! What clusters and laptops do to a process and its folder.

use std::time::{Duration, SystemTime};

use crate::harness::{Desk, LLR, SMALL_RUN, expect_status, wait_until};

/// As task 0 of `srun --mpi=pmi2 -n 16`.
fn as_task(desk: &Desk, line: &str) -> std::process::Output {
    let slurm = [("PMI_SIZE", "16"), ("PMI_RANK", "0"), ("SLURM_STEP_NUM_TASKS", "16")];
    desk.program(LLR, line).envs(slurm).output().unwrap()
}

#[test]
fn a_task_of_a_farm_runs_when_told_so_and_analyses_anyway() {
    let desk = Desk::new();
    expect_status(as_task(&desk, "run small.toml --rounds 2 --no-mpi --out run"), 0);
    for line in ["analyze run", "status run"] {
        assert!(expect_status(as_task(&desk, line), 0).1.contains("16 tasks works on its own"));
    }
    desk.refused("run small.toml --mpi --no-mpi", &["cannot be used with"]);
}

#[test]
#[cfg_attr(feature = "mpi", ignore = "this binary has MPI")]
fn a_binary_without_mpi_does_not_guess_what_a_launcher_means() {
    let desk = Desk::new();
    let (_, said) = expect_status(as_task(&desk, "run small.toml"), 2);
    assert!(["built without MPI", "16 tasks", "--no-mpi"].iter().all(|word| said.contains(word)));
    desk.refused("run small.toml --mpi", &["--features mpi"]);
    assert!(!desk.path("runs").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_beyond_ulimit_is_refused_before_it_allocates() {
    let desk = Desk::new();
    let limited = |limit: &str, line: &str| {
        let script = format!("ulimit {limit}; exec \"$0\" run {line}");
        desk.program("sh", "-c").args([&script, LLR]).output().unwrap()
    };
    for (limit, line) in [
        ("-v 500000", "--lattice 24^4 --threads 1"),
        ("-d 500000", "--lattice 24^4 --threads 1"),
        ("-v 500000", "--lattice 4^4 --threads 1000"),
    ] {
        let (_, said) = expect_status(limited(limit, line), 2);
        assert!(said.contains("ulimit -v") && !said.contains("backtrace"), "{said}");
    }
    assert!(!desk.path("runs").exists());
    expect_status(limited("-v 500000", "small.toml --rounds 2 --threads 1"), 0);
}

/// As a process on another node would, whose lock this node does not see.
fn beat(desk: &Desk, folder: &str, seconds_ago: f64) {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs_f64();
    let fixture = include_str!("../../fixtures/v1-holder/holder.json");
    desk.write("beat", fixture.replace("1797833400.5", &(now - seconds_ago).to_string()));
    std::fs::rename(desk.path("beat"), desk.path(folder).join("holder.json")).unwrap();
}

#[test]
fn a_holder_on_another_node_is_shown_and_respected_while_its_heart_beats() {
    let desk = Desk::new();
    desk.ok("run small.toml --rounds 2 --out run");
    assert!(!desk.path("run/holder.json").exists());
    beat(&desk, "run", 0.0);
    let status = desk.json("status run");
    assert!(status["running"] == true && status["host"] == "node17");

    let mut second = desk.spawn("run run --rounds 3");
    wait_until(|| {
        beat(&desk, "run", 0.0);
        std::thread::sleep(Duration::from_millis(50));
        second.has_ended()
    });
    let (_, said) = expect_status(second.finish(), 2);
    assert!(said.contains("in use by another llr process (process 4242 on node17)"), "{said}");

    beat(&desk, "run", 3600.0);
    assert_eq!(desk.json("status run")["running"], false);
    desk.ok("run run --rounds 3");
}

#[test]
fn a_run_whose_folder_is_taken_over_stops_and_leaves_it_to_the_other() {
    let desk = Desk::new();
    desk.write("long.toml", SMALL_RUN.replace("rounds = 70", "rounds = 1000000"));
    let mut run = desk.spawn("run long.toml --out run");
    wait_until(|| desk.rounds("run") > 0);
    wait_until(|| {
        beat(&desk, "run", 0.0);
        run.has_ended()
    });
    assert!(expect_status(run.finish(), 1).1.contains("node17 has taken over run"));
    assert!(desk.read("run/holder.json").contains("node17"));
}

#[test]
fn a_file_managers_litter_is_ignored_and_wildcards_need_no_shell() {
    let desk = Desk::new();
    for name in
        [".DS_Store", "seed1/.DS_Store", "seed2/desktop.ini", "seed2/._run.toml", "all/Thumbs.db"]
    {
        desk.write(&format!("runs/{name}"), "litter");
    }
    for seed in [1, 2] {
        desk.ok(&format!("run small.toml --rounds 4 --seed {seed} --out runs/seed{seed}"));
    }
    let merged = desk.json("merge runs/seed* --out runs/all");
    assert_eq!(merged, desk.json("analyze runs/seed1 runs/seed2"));
    assert_eq!(merged, desk.json("analyze runs/se?d[12]"));
    assert_eq!(desk.read("runs/seed1/.DS_Store"), "litter");
    desk.refused("analyze runs/none*", &["runs/none* does not exist"]);
}
