use llr_analysis::planning::{Goal, Pilot, Scope};
use llr_analysis::verify::{Verdict, assess};
use llr_analysis::{DensityOfStates, Estimate, Estimator, SlopeTable};
use llr_core::{Multicanonical, MulticanonicalPlan, Plan, Probe, Record, Simulation, Window};

use crate::assert_covers;
use crate::toys::{Gaussian, OSCILLATORS, Valleys, simulate, windows};

fn density(record: &Record, estimator: Estimator) -> DensityOfStates {
    DensityOfStates::from_records(&[record], estimator, 1.0).unwrap()
}

fn rise(density: &DensityOfStates, from: f64, to: f64) -> Estimate {
    density.estimate(|rho| Some(rho.ln_rho(to) - rho.ln_rho(from))).unwrap()
}

#[test]
fn the_papers_algorithm_finds_the_slopes_from_a_wrong_guess() {
    let mut plan = Plan::new(windows(4.0, 8.0, 8, 0.0), 1);
    plan.first_slopes.fill(-20.0);
    let schedule = &mut plan.schedule;
    (schedule.repeats, schedule.robbins_monro, schedule.sweeps, schedule.thermalisation) =
        (20, 100, 350, 10);
    (schedule.overrelaxation, schedule.swaps) = (0, 0);
    let density = density(&simulate(&OSCILLATORS, plan, 0), Estimator::Auto);
    assert_eq!(density.diagnostics().estimator, Estimator::Plain);
    assert_eq!(density.warnings(), []);
    assert_covers(&rise(&density, 4.0, 8.0), 5.0 * 2_f64.ln(), 0.03);
}

#[test]
fn the_error_of_ln_rho_is_flat_over_340_orders_of_magnitude_and_falls_as_the_width_squared() {
    for width in [2.0_f64, 1.0] {
        let mut plan = Plan::new(windows(0.0, 40.0, (40.0 / width) as usize, 0.0), 1);
        plan.first_slopes = plan.windows.iter().map(|window| 0.5 - window.centre()).collect();
        let record = simulate(&Gaussian, plan, (2400.0 / width.powi(2)) as u64);
        let (plain, corrected) =
            (density(&record, Estimator::Plain), density(&record, Estimator::MeanShift));
        for first_edge in [0.0, 10.0, 20.0, 38.0] {
            // A straight piece misses the parabola by width^2 / 8 in its middle, however small rho is.
            let middle = first_edge + 0.5 * width;
            let exact = -0.5 * middle * middle;
            assert_covers(&rise(&plain, 0.0, middle), exact - width.powi(2) / 8.0, 0.025);
            assert_covers(&rise(&corrected, 0.0, middle), exact, 0.05);
        }
    }
}

#[test]
fn the_force_estimator_is_exact_with_its_volume_term() {
    let density = density(
        &simulate(&OSCILLATORS, Plan::new(windows(4.0, 8.0, 7, 0.5), 1), 500),
        Estimator::Auto,
    );
    assert_eq!(density.diagnostics().estimator, Estimator::Force);
    // This toy's force has no noise. Without the term g' the factor would be 6.
    assert!((rise(&density, 4.0, 8.0).value - 5.0 * 2_f64.ln()).abs() < 1e-4);
    assert_eq!(density.warnings(), []);
}

#[test]
fn exchange_mends_windows_that_fall_into_disconnected_regions() {
    let model = Valleys { hot_x: -1.0 };
    let run =
        |count, overlap| simulate(&model, Plan::new(windows(0.0, 1.0, count, overlap), 1), 20_000);
    let exact = (1.0 + 3.0 * 0.81_f64).ln() - (1.0 + 3.0 * 0.25_f64).ln();

    let trapped = rise(&density(&run(4, 0.0), Estimator::MeanShift), 0.5, 0.9);
    assert!(trapped.error.unwrap() < 0.02 && exact - trapped.value > 0.5, "{trapped}");

    let exchanging = run(7, 0.5);
    assert_covers(&rise(&density(&exchanging, Estimator::MeanShift), 0.5, 0.9), exact, 0.03);
    assert!(exchanging.repeats.iter().all(|repeat| repeat.crossings > 200));
}

#[test]
fn a_users_model_goes_from_the_pilot_to_its_own_observable_at_a_target_error() {
    let probe = Probe { seed: 1, sweeps: 600, overrelaxation: 1, interrupt: &|| false };
    let pilot = Pilot { probe, bounds: Window::new(0.0, 1000.0).unwrap() };
    let sketch = pilot.sketch(&OSCILLATORS, Scope::Beta(-1.2, -1.0)).unwrap();
    let plan = sketch.plan(sketch.windows(1.0, 0.5).unwrap(), 1).unwrap();
    let mut simulation = Simulation::new(&OSCILLATORS, plan).unwrap();
    let mut goal = Goal::default();
    (goal.target_error, goal.estimator) = (Some(1e-3), Estimator::MeanShift);
    goal.pursue(&mut simulation).unwrap();

    let density = density(simulation.record(), Estimator::MeanShift);
    assert!(density.estimate(|rho| Some(rho.mean_slope())).unwrap().error.unwrap() <= 1e-3);
    // At beta = -1 each variable is normal with the variance 1/2.
    let at = density.at_beta(-1.0).unwrap();
    assert_eq!(at.clipped, None);
    assert_covers(&at.mean, 6.0, 0.03);
    assert_covers(&at.variance, 6.0, 0.1);
    assert_covers(&at.observables[0].1, 0.5, 0.01);
    assert_eq!(at.observables[1].0, "first_squared_susceptibility");
    assert_covers(&at.observables[1].1, 3.0 * 0.5, 0.1);
    assert_covers(&density.free_energy_difference(-1.2, -1.0).unwrap().0, 6.0 * 1.2_f64.ln(), 0.01);
}

#[test]
fn runs_with_different_windows_combine_but_not_with_a_shared_seed_or_a_gap() {
    let run = |lo, hi, count, seed| {
        simulate(&OSCILLATORS, Plan::new(windows(lo, hi, count, 0.5), seed), 1000)
    };
    let (first, second, apart) = (run(3.0, 8.0, 5, 1), run(4.0, 9.0, 8, 2), run(10.0, 12.0, 3, 3));
    let combine =
        |records: &[&Record]| DensityOfStates::from_records(records, Estimator::MeanShift, 1.0);
    let both = combine(&[&first, &second]).unwrap();
    assert_covers(&rise(&both, 3.0, 9.0), 5.0 * 3_f64.ln(), 0.05);
    assert!(rise(&both, 4.5, 7.5).error < rise(&combine(&[&first]).unwrap(), 4.5, 7.5).error);
    assert!(combine(&[&first, &first]).err().unwrap().to_string().contains("share the seed 1"));
    assert!(combine(&[&first, &apart]).err().unwrap().to_string().contains("gap"));
}

#[test]
fn verification_passes_the_true_density_and_fails_a_tilted_one() {
    let verify = |tilt: f64, rounds: u64| {
        let energies: Vec<f64> = (0..200).map(|k| 1.0 + 0.1 * f64::from(k)).collect();
        let slopes = energies.iter().map(|energy| 5.0 / energy + tilt).collect();
        let table = SlopeTable::with_errors(energies, slopes, vec![0.01; 200]).unwrap();
        let density = DensityOfStates::from_table(&table, 1.0).unwrap();
        let mut run = Multicanonical::new(
            &OSCILLATORS,
            MulticanonicalPlan::new(density.log_density().clone(), 1),
        )
        .unwrap();
        run.run(u64::MAX, rounds).unwrap();
        assess(&density, run.survey(), &[-1.0 - tilt]).unwrap()
    };
    let true_density = verify(0.0, 1000);
    assert_eq!(true_density.verdict, Verdict::Passed);
    assert_covers(&true_density.comparisons[0].reweighted, 6.0, 0.05);
    assert_eq!(verify(0.0, 22).verdict, Verdict::TooShort);

    // Reweighting is right even though the weight is wrong.
    let tilted = verify(0.06, 1000);
    assert_eq!(tilted.verdict, Verdict::Failed);
    assert_covers(&tilted.comparisons[0].reweighted, 6.0 / 1.06, 0.05);
    assert_eq!(tilted.comparisons[1].observable.as_deref(), Some("variance"));
    assert_covers(&tilted.comparisons[1].reweighted, 6.0 / 1.06_f64.powi(2), 0.1);

    let without_trips = verify(2.0, 1000);
    assert!(without_trips.round_trips < 100);
    assert_eq!(without_trips.verdict, Verdict::Failed);
}

#[test]
fn canonical_tails_let_the_outer_walkers_out_and_change_no_result() {
    let mut plan = Plan::new(windows(4.0, 8.0, 3, 0.5), 1);
    plan.schedule.canonical_tails = true;
    let record = simulate(&OSCILLATORS, plan, 5000);
    let share_in_tail: Vec<f64> =
        record.totals().iter().map(|tally| tally.in_tail / tally.moves[0]).collect();
    assert!(share_in_tail[0] > 0.3 && share_in_tail[1] == 0.0 && share_in_tail[2] > 0.3);
    assert!(record.repeats.iter().all(|repeat| repeat.crossings > 20));
    let exact = 5.0 * 2_f64.ln();
    assert_covers(&rise(&density(&record, Estimator::MeanShift), 4.0, 8.0), exact, 0.02);
    assert!((rise(&density(&record, Estimator::Force), 4.0, 8.0).value - exact).abs() < 2e-3);
}

#[test]
fn robbins_monro_ends_at_the_first_iteration_whose_steps_are_all_below_epsilon() {
    const EPSILON: f64 = 5e-3;
    let mut plan = Plan::new(windows(4.0, 8.0, 4, 0.0), 1);
    let schedule = &mut plan.schedule;
    (schedule.robbins_monro, schedule.epsilon) = (10_000, Some(EPSILON));
    (schedule.repeats, schedule.sweeps) = (20, 300);
    let record = simulate(&OSCILLATORS, plan.clone(), 0);
    let largest_step = |round: usize| {
        let steps = record.repeats.iter().flat_map(|repeat| {
            let (now, before) = (&repeat.history[round], &repeat.history[round - 1]);
            now.iter().zip(before).map(|(now, before)| (now - before).abs())
        });
        steps.fold(0.0, f64::max)
    };
    let last = record.rounds as usize - 1;
    assert!(last < 1000 && record.measured_rounds() == 0);
    assert!(largest_step(last) <= EPSILON);
    assert!((plan.schedule.newton_raphson..last).all(|round| largest_step(round) > EPSILON));
    assert_covers(&rise(&density(&record, Estimator::Auto), 4.0, 8.0), 5.0 * 2_f64.ln(), 0.03);
    assert_eq!(simulate(&OSCILLATORS, plan, 3).rounds, record.rounds + 3);
}
