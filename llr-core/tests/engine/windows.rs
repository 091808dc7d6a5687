use llr_core::{LogDensity, Plan, Simulation, Window};

use crate::{ROTORS, plan};

#[test]
fn split_windows_cover_the_range_with_the_overlap_asked_for() {
    let range = Window::new(-3.0, 7.3).unwrap();
    for (count, overlap) in [(1, 0.0), (512, 0.0), (7, 0.5), (20, 0.75)] {
        let windows = range.split(count, overlap).unwrap();
        assert_eq!(Plan::new(windows.clone(), 0).validate().unwrap(), range);
        assert_eq!(windows.len(), count);
        for pair in windows.windows(2) {
            assert!(((pair[0].hi() - pair[1].lo()) / pair[0].width() - overlap).abs() < 1e-9);
        }
    }
}

#[test]
fn bad_parameters_are_errors_that_name_them() {
    for (lo, hi) in [(1.0, 1.0), (2.0, 1.0), (f64::NAN, 1.0), (0.0, f64::INFINITY)] {
        assert!(Window::new(lo, hi).is_err());
    }
    let refusal = |change: fn(&mut Plan)| {
        let mut plan = plan(1);
        change(&mut plan);
        Simulation::new(&ROTORS, plan).err().unwrap().to_string()
    };
    assert!(refusal(|plan| plan.schedule.repeats = 0).contains("repeats = 0"));
    assert!(refusal(|plan| plan.schedule.thermalisation = 99).contains("thermalisation = 99"));
    assert!(refusal(|plan| drop(plan.windows.drain(1..3))).contains("no gap"));
    assert!(refusal(|plan| plan.first_slopes[0] = f64::NAN).contains("finite slope"));
    assert!(refusal(|plan| plan.windows.clear()).contains("window count = 0"));
}

#[test]
fn a_linear_slope_integrates_to_a_parabola_with_straight_tails() {
    let density =
        LogDensity::from_points(Window::new(0.0, 4.0).unwrap(), 400, &[[1.0, -1.0], [3.0, -3.0]])
            .unwrap();
    assert!((density.ln_rho(3.0) + 4.5).abs() < 1e-9);
    assert!((density.ln_rho(6.0) - (-8.0 - 2.0 * 3.995)).abs() < 1e-9);
    assert!((density.ln_rho(-2.0) - 0.01).abs() < 1e-9);
}

#[test]
fn the_record_keeps_every_iterate_and_does_not_grow_with_the_run() {
    let mut simulation = Simulation::new(&ROTORS, plan(1)).unwrap();
    simulation.run(1000).unwrap();
    let record = simulation.record();
    assert_eq!(record.repeats[0].history.len(), 10);
    assert_eq!(record.repeats[0].history[9], record.repeats[0].slopes);
    assert!((40..=80).contains(&record.repeats[0].bins.len()));
    assert_eq!(record.totals()[0].sweeps, (2 * 1000 * record.plan.schedule.sweeps) as f64);
}
