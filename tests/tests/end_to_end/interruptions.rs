use std::fs;
use std::time::Duration;

use crate::harness::{Desk, LLR, SMALL_RUN, expect_status, signal, wait_until};

#[test]
fn a_run_killed_again_and_again_equals_the_unbroken_one() {
    let desk = Desk::new();
    let mut whole = desk.json("run small.toml --rounds 400 --out whole --threads 2");
    let drafts = ["checkpoint.bin.partial", "results.json.partial"]
        .map(|name| desk.path("broken").join(name));
    let mut in_mid_write = 0;
    for kill in 0..40_u64 {
        let mut run = desk
            .spawn(&format!("run small.toml --rounds 400 --out broken --threads {}", 1 + kill % 3));
        let draft = &drafts[(kill / 2 % 2) as usize];
        if kill % 2 == 0 {
            // The first of these strike before and during the pilot.
            std::thread::sleep(Duration::from_millis(4 * kill));
        } else {
            let stamp = || draft.metadata().and_then(|file| file.modified()).ok();
            let stale = stamp();
            wait_until(|| stamp().is_some_and(|now| Some(now) != stale) || run.has_ended());
        }
        drop(run);
        in_mid_write += usize::from(kill % 2 == 1 && draft.exists());
    }
    assert!(in_mid_write > 0 && desk.rounds("broken") > 0);
    let mut broken = desk.json("run small.toml --rounds 400 --out broken --threads 3");
    assert_eq!(desk.record("broken"), desk.record("whole"));
    assert_eq!(desk.read("broken/canonical.csv"), desk.read("whole/canonical.csv"));
    let _ = (whole["cpu_seconds"].take(), broken["cpu_seconds"].take());
    assert_eq!(broken, whole);
}

#[test]
fn signals_save_and_stop_while_status_answers_and_a_second_process_is_refused() {
    let desk = Desk::new();
    // Only a signal saves this run once it is going.
    desk.write(
        "patient.toml",
        SMALL_RUN.replace("0.01", "1000").replace("rounds = 70", "rounds = 1000000"),
    );
    for name in ["INT", "TERM", "USR1"] {
        let before = desk.rounds("run");
        let run = desk.spawn("run patient.toml --out run");
        wait_until(|| {
            desk.spawn("status run")
                .finish()
                .stdout
                .windows(16)
                .any(|text| text == b"running `llr run")
        });
        desk.refused("run patient.toml --out run", &["in use by another llr process"]);
        std::thread::sleep(Duration::from_millis(500));
        signal(name, run.id());
        assert!(expect_status(run.finish(), 1).1.contains("stopped by a signal"));
        assert!(desk.rounds("run") > before);
    }
    let status = desk.json("status run");
    assert!(status["running"] == false && status["seconds_left"].as_f64().unwrap() > 0.0);
    let rounds = desk.rounds("run");
    for folder in ["run", "whole"] {
        desk.ok(&format!("run patient.toml --rounds {rounds} --out {folder}"));
    }
    assert_eq!(desk.record("run"), desk.record("whole"));
}

#[test]
fn the_time_left_allows_for_a_warm_up_that_most_windows_sat_out() {
    let desk = Desk::new();
    desk.ok("run small.toml --rounds 2 --out run");
    let warm_up = (desk.rounds("run") - 2) as f64;
    let mut results: serde_json::Value =
        serde_json::from_str(&desk.read("run/results.json")).unwrap();
    // As if a measuring round took three seconds, and a hundred were to come.
    for (balance, warm_up_seconds) in [(true, warm_up), (false, 3.0 * warm_up)] {
        let run = &mut results["runs"][0];
        run["wall_seconds"] = (warm_up_seconds + 6.0).into();
        run["settings"]["rounds"] = 102.into();
        run["settings"]["balance"] = balance.into();
        desk.write("run/results.json", results.to_string());
        let left = desk.json("status run")["seconds_left"].as_f64().unwrap();
        assert!((left - 300.0).abs() < 1e-6, "{left} s with balance = {balance}");
    }
}

#[test]
fn damaged_files_fall_back_with_a_warning_and_change_no_result() {
    let desk = Desk::new();
    desk.ok("run small.toml --out run");
    let whole = desk.record("run");
    let truncate = |name: &str| {
        fs::File::options().write(true).open(desk.path(name)).unwrap().set_len(1000).unwrap()
    };
    for (name, warning) in [
        ("run/checkpoint.bin", "previous checkpoint"),
        ("run/results.json", "restored from its checkpoint"),
    ] {
        truncate(name);
        assert!(desk.ok("run small.toml --out run").1.contains(warning));
        assert_eq!(desk.record("run"), whole);
    }
    truncate("run/checkpoint.bin");
    truncate("run/checkpoint.bin.previous");
    assert!(
        expect_status(desk.spawn("run small.toml --out run").finish(), 1).1.contains("damaged")
    );
    assert_eq!(desk.record("run"), whole);
}

#[test]
fn a_failed_write_is_an_error_that_leaves_the_last_good_state() {
    let desk = Desk::new();
    desk.ok("run small.toml --rounds 10 --out run");
    let before = fs::read(desk.path("run/checkpoint.bin")).unwrap();
    let mut limited = desk.program("sh", "-c");
    limited.args(["ulimit -f 50; exec \"$0\" run small.toml --out run", LLR]);
    assert!(
        expect_status(limited.output().unwrap(), 1).1.contains("cannot write run/checkpoint.bin")
    );
    assert_eq!(fs::read(desk.path("run/checkpoint.bin")).unwrap(), before);
    for folder in ["run", "whole"] {
        desk.ok(&format!("run small.toml --out {folder}"));
    }
    assert_eq!(desk.record("run"), desk.record("whole"));
}

#[test]
fn a_killed_verification_equals_the_unbroken_one() {
    let desk = Desk::new();
    desk.write("small.toml", SMALL_RUN.replace("0.01", "0.4"));
    desk.ok("run small.toml --rounds 200 --out whole");
    desk.copy_in(&desk.path("whole"), "broken");
    let saved = || fs::read(desk.path("broken/verification.json")).ok();
    for _ in 0..4 {
        let (before, mut run) = (saved(), desk.spawn("verify broken"));
        wait_until(|| saved() != before || run.has_ended());
    }
    let [whole, broken] =
        ["verify whole --threads 2", "verify broken --threads 1"].map(|line| desk.ok(line).0);
    assert_eq!(whole, broken);
}

#[test]
fn a_pilot_goes_on_where_it_was_killed() {
    let desk = Desk::new();
    let brief = "[schedule]\nsweeps = 1\noverrelaxation = 1\nnewton_raphson = 1\nrobbins_monro = 1";
    desk.write(
        "long.toml",
        format!("lattice = '8^4'\nrounds = 1\ncheckpoint_interval = 1e-3\n{brief}"),
    );
    let run = desk.spawn("run long.toml --out run --threads 1");
    wait_until(|| desk.path("run/pilot.json").exists());
    drop(run);
    assert_eq!(desk.json("status run")["stage"], "pilot");
    assert!(desk.ok("run run").1.contains("the pilot goes on"));
    assert!(!desk.path("run/pilot.json").exists());
    desk.ok("run long.toml --out whole");
    assert_eq!(desk.record("run"), desk.record("whole"));
}
