use llr_core::{Error, Simulation, Start, Walker, Window, seeded};

use crate::{ROTORS, Rotors, plan};

#[test]
fn a_walker_reaches_any_window_from_any_start_with_any_guess() {
    for start in [Start::Cold, Start::Hot] {
        for (lo, hi) in [(-39.0, -38.0), (0.0, 0.01), (20.0, 30.0), (39.0, 39.5)] {
            for slope in [-5.0, 0.0, 5.0] {
                let (random, window) = (&mut seeded(1), Window::new(lo, hi).unwrap());
                let mut walker = Walker::new(&ROTORS, start, random);
                walker.steer(&ROTORS, window, slope, random).unwrap();
                assert!(window.contains(llr_core::Model::energy(&ROTORS, walker.state())));
            }
        }
    }
}

#[test]
fn an_impossible_window_is_an_error_after_bounded_effort() {
    let random = &mut seeded(1);
    let outcome = Walker::new(&ROTORS, Start::Hot, random).steer(
        &ROTORS,
        Window::new(41.0, 42.0).unwrap(),
        0.0,
        random,
    );
    assert!(
        matches!(outcome, Err(Error::Unreachable { sweeps: 1000, energy, .. }) if energy > 39.0)
    );
}

#[test]
fn a_model_that_reports_wrong_changes_is_caught() {
    let outcome = Simulation::new(&Rotors { misreport: 0.5 }, plan(1)).unwrap().run(1);
    assert!(matches!(outcome, Err(Error::EnergyDrift { .. })));
}
