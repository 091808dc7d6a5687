//! Run folders written by releases must open for ever. Never regenerate a fixture: add another.

use crate::harness::{Desk, estimate};

#[test]
fn version_1_results_give_the_values_of_their_day() {
    for fixture in ["v1-simd", "v1-scalar"] {
        let desk = Desk::with(fixture);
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
fn version_2_results_give_the_values_of_their_day() {
    for fixture in ["v2-simd", "v2-potts", "v2-su3", "v2-packed"] {
        let desk = Desk::with(fixture);
        let stored: serde_json::Value =
            serde_json::from_str(&desk.read("run/analysis.json")).unwrap();
        let found = desk.json(&format!("analyze run --beta {}", stored["at_beta"][0]["beta"]));
        assert_eq!(found["model"], stored["model"]);
        let values = stored["at_beta"][0].as_object().unwrap();
        let keys =
            values.keys().filter(|key| !["beta", "free_energy_difference"].contains(&&***key));
        for key in keys {
            let [found, stored] = [&found, &stored].map(|json| estimate(&json["at_beta"][0][key]));
            let (pull, ratio) = (found.pull(&stored), found.error.unwrap() / stored.error.unwrap());
            assert!(
                pull.unwrap().abs() < 1e-3 && (ratio - 1.0).abs() < 0.2,
                "{fixture} {key}: {found} was {stored}"
            );
        }
    }
}

#[test]
fn a_version_1_pilot_goes_on() {
    let (_, stderr) = Desk::with("v1-pilot").ok("run run");
    assert!(stderr.contains("the pilot goes on") && !stderr.contains("afresh"), "{stderr}");
}

#[test]
fn run_files_and_checkpoints_of_every_version_resume() {
    for fixture in ["v1-simd", "v1-scalar", "v2-simd", "v2-potts", "v2-su3", "v3-ranks"] {
        let desk = Desk::with(fixture);
        let load = || llr_cli::Results::load(&desk.path("run")).unwrap().records()[0].clone();
        let before = load();
        let (_, stderr) = desk.ok("run run/run.toml --out run --rounds 9");
        assert!(
            stderr.contains("resuming at: measuring, round 8") && !stderr.contains("damaged"),
            "{stderr}"
        );
        assert_eq!(load().repeats[1].bins[..8], before.repeats[1].bins[..]);
    }
}

#[test]
fn a_version_1_verification_is_shown_and_its_checkpoint_opens() {
    let desk = Desk::with("v1-simd");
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
fn a_version_2_verification_checkpoint_opens() {
    let desk = Desk::with("v2-potts");
    let stored: serde_json::Value =
        serde_json::from_str(&desk.read("run/verification.json")).unwrap();
    let output = desk.spawn("verify run --json").finish();
    assert!(!String::from_utf8_lossy(&output.stderr).contains("afresh"));
    let found: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(found["round_trips"], stored["round_trips"]);
}

#[test]
fn results_of_a_later_release_are_refused_and_left_alone() {
    let desk = Desk::with("v1-scalar");
    let later = desk.read("run/results.json").replacen("\"version\":1", "\"version\":3", 1);
    desk.write("run/results.json", &later);
    for line in ["analyze run", "run --out run"] {
        desk.refused(line, &["version 3", "upgrade"]);
    }
    assert_eq!(desk.read("run/results.json"), later);
}

#[test]
fn packed_results_keep_their_values_and_errors() {
    let desk = Desk::new();
    desk.ok("run small.toml --rounds 300 --out whole");
    desk.write("packed/results.json", "");
    let results = llr_cli::Results::load(&desk.path("whole")).unwrap();
    results.save_within(&desk.path("packed"), 60_000).unwrap();
    let packed = desk.read("packed/results.json");
    assert!(packed.len() <= 60_000 && desk.read("whole/results.json").len() > 400_000);
    for estimator in ["force", "mean-shift", "plain"] {
        let [whole, packed] = ["whole", "packed"]
            .map(|folder| desk.json(&format!("analyze {folder} --beta 1 --estimator {estimator}")));
        for key in ["/beta_c", "/peak_variance", "/at_beta/0/polyakov_susceptibility"] {
            let [whole, packed] =
                [&whole, &packed].map(|json| estimate(json.pointer(key).unwrap()));
            assert!(whole.pull(&packed).unwrap().abs() < 1e-3, "{key}: {whole}, {packed}");
            let ratio = packed.error.unwrap() / whole.error.unwrap();
            assert!((ratio - 1.0).abs() < 0.03, "{estimator} {key}: {ratio}");
        }
    }
    desk.ok("report packed");

    let middle = packed.len() - 2000;
    desk.write("packed/results.json", [&packed[..middle], &packed[middle + 400..]].concat());
    desk.refused("analyze packed", &["damaged"]);
}

#[test]
fn results_that_another_program_has_rewritten_are_still_known() {
    let desk = Desk::with("v2-simd");
    let mut json: serde_json::Value = serde_json::from_str(&desk.read("run/results.json")).unwrap();
    let format = json.as_object_mut().unwrap().shift_remove("format").unwrap();
    json["format"] = format;
    let text = json.to_string();
    desk.write("reordered.json", &text);
    desk.write("wide.json", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    let expected = desk.json("analyze run");
    assert_eq!(desk.json("analyze reordered.json"), expected);
    assert_eq!(desk.json("analyze wide.json"), expected);
}
