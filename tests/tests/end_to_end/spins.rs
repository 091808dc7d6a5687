//! `--model ising` and `--model potts<q>`.

use llr_analysis::Estimate;

use crate::exact;
use crate::harness::{Desk, assert_agrees, estimate};

fn exactly(value: f64) -> Estimate {
    Estimate::new(value, None)
}

#[test]
fn ising_has_kaufmans_peak_and_passes_its_verification() {
    let desk = Desk::new();
    let found =
        desk.json("run --model ising --lattice 8x8 --observables magnetisation --rounds 300");
    let variance = |beta: f64| exact::ising(beta, [8, 8])[1];
    let beta_c = exact::peak(variance, 0.3, 0.6);
    assert_eq!(found["model"], "ising");
    assert_agrees(&found["beta_c"], &exactly(beta_c), 1e-3);
    assert_agrees(&found["peak_variance"], &exactly(variance(beta_c)), 0.01 * variance(beta_c));
    assert!(estimate(&found["at_beta"][0]["magnetisation"]).value > 0.5);
    assert_eq!(desk.json("verify runs/ising-8x8")["verdict"], "passed");
    desk.ok("report runs/ising-8x8");
    assert!(!desk.read("runs/ising-8x8/report.html").contains("plaquette"));
}

#[test]
fn ising_is_exact_over_its_whole_spectrum_and_with_canonical_tails() {
    let desk = Desk::new();
    desk.write("whole.toml", "energy = [-2, 2]");
    desk.write("tails.toml", "energy = [-0.6, 1.9]\n[schedule]\ncanonical_tails = true");
    for (name, beta) in [("whole", 0.7), ("tails", 0.2)] {
        desk.ok(&format!("run {name}.toml --model ising --lattice 8x8 --rounds 300 --out {name}"));
        let at = &desk.json(&format!("analyze {name} --beta {beta}"))["at_beta"][0];
        assert_agrees(&at["energy"], &exactly(exact::ising(beta, [8, 8])[0]), 3e-3);
    }
}

#[test]
fn potts_shows_two_phases_and_is_taken_for_no_other_model() {
    let desk = Desk::new();
    let found = desk.json("run --model potts10 --lattice 8x8 --rounds 200 --out ten");
    assert!(estimate(&found["latent_heat"]).value > 0.696);
    desk.ok("run --model potts3 --lattice 4^3 --rounds 20 --out three");
    for (line, words) in [
        ("run --out ten --model potts9", &["potts10", "potts9"][..]),
        ("fit ten three", &["one model"]),
        ("run --model potts --lattice 8x8", &["as in potts10"]),
        ("run --model potts1 --lattice 8x8", &["2 to 256"]),
        ("run --model ising --lattice 4^4", &["2 or 3 extents"]),
        ("run --model ising --lattice 8x8 --observables polyakov", &["it has magnetisation"]),
        ("run --model ising --lattice 8x8 --energy 1:2.1", &["between -2 and 2"]),
        ("run --model ising --lattice 8x8 --rounds 0", &["discrete"]),
    ] {
        desk.refused(line, words);
    }
}

#[test]
fn the_limits_of_potts10_are_the_exact_ones() {
    let desk = Desk::new();
    for length in [16, 20, 24, 32] {
        desk.ok(&format!("run --model potts10 --lattice {length}^2 --rounds 80 --out {length}"));
    }
    let found = desk.json("fit 16 20 24 32");
    assert_eq!(found["model"], "potts10");
    assert_agrees(&found["beta_c_infinity"], &exactly(10_f64.sqrt().ln_1p()), 1.5e-3);
    assert_agrees(&found["latent_heat"], &exactly(0.696_049), 0.02);
}

#[test]
fn a_range_beyond_the_last_level_is_refused_however_little() {
    let line = "run --model ising --lattice 4x4 --energy 0:2.01";
    Desk::new().refused(line, &["unreachable", "between -2 and 2"]);
}
