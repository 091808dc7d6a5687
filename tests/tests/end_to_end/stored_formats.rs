//! Run folders written by releases must open for ever. Never regenerate a fixture: add another.

use std::path::Path;

use crate::harness::{Desk, estimate};

fn desk_with(fixture: &str) -> Desk {
    let desk = Desk::new();
    desk.copy_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(fixture), "run");
    desk
}

#[test]
fn version_1_results_give_the_values_of_their_day() {
    for fixture in ["v1-simd", "v1-scalar"] {
        let desk = desk_with(fixture);
        let stored: serde_json::Value =
            serde_json::from_str(&desk.read("run/summary.json")).unwrap();
        let found = desk.json("analyze run");
        for key in ["plaquette", "variance", "polyakov"] {
            let [found, stored] = [&found, &stored].map(|json| estimate(&json["at_beta"][0][key]));
            assert!(
                found.pull(&stored).unwrap().abs() < 1e-3,
                "{fixture} {key}: {found} was {stored}"
            );
        }
    }
}

#[test]
fn version_1_run_files_and_checkpoints_resume() {
    for fixture in ["v1-simd", "v1-scalar"] {
        let desk = desk_with(fixture);
        let before = desk.record("run");
        let (_, stderr) = desk.ok("run run/run.toml --out run --rounds 9");
        assert!(
            stderr.contains("resuming at: measuring, round 8") && !stderr.contains("damaged"),
            "{stderr}"
        );
        let after = desk.record("run");
        assert_eq!(
            after["repeats"][1]["bins"].as_array().unwrap()[..8],
            before["repeats"][1]["bins"].as_array().unwrap()[..]
        );
    }
}

#[test]
fn a_version_1_verification_is_shown_and_its_checkpoint_opens() {
    let desk = desk_with("v1-simd");
    let stored: serde_json::Value =
        serde_json::from_str(&desk.read("run/verification.json")).unwrap();
    desk.ok("report run");
    assert!(
        desk.read("run/report.html")
            .contains(&format!("{} (100 or more wanted)", stored["round_trips"]))
    );
    let (stdout, stderr) = desk.ok("verify run --json");
    assert!(!stderr.contains("afresh"), "{stderr}");
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&stdout).unwrap()["round_trips"],
        stored["round_trips"]
    );
}

#[test]
fn results_of_a_later_release_are_refused_and_left_alone() {
    let desk = desk_with("v1-scalar");
    let later = desk.read("run/results.json").replacen("\"version\":1", "\"version\":2", 1);
    desk.write("run/results.json", &later);
    for line in ["analyze run", "run --out run"] {
        desk.refused(line, &["version 2", "upgrade"]);
    }
    assert_eq!(desk.read("run/results.json"), later);
}
