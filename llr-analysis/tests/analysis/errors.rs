use llr_analysis::planning::Goal;
use llr_analysis::{DensityOfStates, Estimate, Estimator, Warning, integrated_time};
use llr_core::rand::RngExt;
use llr_core::{Model, Plan, Simulation, seeded};
use rand_distr::StandardNormal;

use crate::assert_covers;
use crate::toys::{OSCILLATORS, Oscillators, SlowOrder, Valleys, simulate, windows};

fn warnings(model: &impl Model, plan: Plan, rounds: u64) -> Vec<Warning> {
    DensityOfStates::from_records(&[&simulate(model, plan, rounds)], Estimator::Auto, 1.0)
        .unwrap()
        .warnings()
        .to_vec()
}

#[test]
fn the_autocorrelation_time_of_ar1_series() {
    let random = &mut seeded(1);
    for ratio in [0.0_f64, 0.5, 0.9, 0.98] {
        let mut chain = || -> Vec<f64> {
            let mut x: f64 = random.sample(StandardNormal);
            let next = |_| {
                x = ratio * x
                    + (1.0 - ratio * ratio).sqrt() * random.sample::<f64, _>(StandardNormal);
                x + 100.0
            };
            (0..100_000).map(next).collect()
        };
        let exact = 0.5 * (1.0 + ratio) / (1.0 - ratio);
        assert_covers(
            &integrated_time(&[chain(), chain(), chain(), chain()]).unwrap(),
            exact,
            0.08 * exact,
        );
    }
    assert_eq!(integrated_time(&[vec![1.0; 100]]), None);
    assert_eq!(integrated_time(&[]), None);
}

#[test]
fn quoted_errors_match_the_scatter_of_a_hundred_seeds() {
    let pull = |seed: u64| {
        let mut plan = Plan::new(windows(4.0, 8.0, 3, 0.5), seed);
        (plan.schedule.sweeps, plan.schedule.overrelaxation) = (12, 0);
        let density = DensityOfStates::from_records(
            &[&simulate(&OSCILLATORS, plan, 200)],
            Estimator::Auto,
            1.0,
        )
        .unwrap();
        let rise = density.estimate(|rho| Some(rho.ln_rho(8.0))).unwrap();
        assert!(rise.error.unwrap() < 0.1);
        (rise.value - 5.0 * 2_f64.ln()) / rise.error.unwrap()
    };
    let pulls: Vec<f64> = (0..100).map(pull).collect();
    let (mean, width) = (
        pulls.iter().sum::<f64>() / 100.0,
        (pulls.iter().map(|p| p * p).sum::<f64>() / 100.0).sqrt(),
    );
    assert!(
        mean.abs() < 0.4 && (width - 1.0).abs() < 4.0 / 200_f64.sqrt(),
        "mean {mean}, width {width}"
    );
}

#[test]
fn warns_when_hot_and_cold_starts_disagree() {
    let found = warnings(&Valleys { hot_x: 1.0 }, Plan::new(windows(0.5, 1.0, 2, 0.0), 1), 2000);
    assert!(
        found.iter().any(|warning| matches!(warning, Warning::StartsDisagree { .. })),
        "{found:?}"
    );
}

#[test]
fn warns_when_a_window_has_not_converged() {
    let mut plan = Plan::new(windows(4.0, 8.0, 3, 0.0), 1);
    plan.first_slopes = vec![1.1, 30.0, 0.7];
    (plan.schedule.newton_raphson, plan.schedule.robbins_monro, plan.schedule.overrelaxation) =
        (0, 1, 0);
    assert!(
        warnings(&OSCILLATORS, plan.clone(), 200)
            .contains(&Warning::NotConverged { windows: vec![1] })
    );
    (plan.schedule.robbins_monro, plan.schedule.repeats) = (12, 10);
    assert!(warnings(&OSCILLATORS, plan, 0).contains(&Warning::NotConverged { windows: vec![1] }));
}

#[test]
fn warns_when_blocks_are_too_short() {
    // Walkers change valley only every few hundred rounds.
    let mut plan = Plan::new(windows(0.0, 1.0, 15, 0.5), 1);
    (plan.schedule.repeats, plan.schedule.sweeps) = (2, 400);
    let found = warnings(&Valleys { hot_x: 1.0 }, plan, 40);
    assert!(
        found.iter().any(|warning| matches!(warning, Warning::BlocksTooShort { .. })),
        "{found:?}"
    );
}

#[test]
fn warns_when_the_estimators_disagree() {
    let found =
        warnings(&Oscillators { force_scale: 1.1 }, Plan::new(windows(4.0, 8.0, 3, 0.5), 1), 500);
    assert!(
        found.iter().any(|warning| matches!(warning, Warning::EstimatorsDisagree { .. })),
        "{found:?}"
    );
}

#[test]
fn an_unfinished_warm_up_gives_a_warning_or_an_error() {
    let mut simulation =
        Simulation::new(&OSCILLATORS, Plan::new(windows(4.0, 8.0, 3, 0.5), 1)).unwrap();
    for round in 0..30 {
        let density = DensityOfStates::from_records(&[simulation.record()], Estimator::Auto, 1.0);
        match density {
            Ok(density) => assert_eq!(density.warnings()[0], Warning::WarmUpUnfinished),
            Err(error) => assert!(round <= 20 && matches!(error, llr_analysis::Error::TooEarly)),
        }
        simulation.advance(&|| false).unwrap();
    }
}

#[test]
fn estimates_print_with_two_digits_of_the_error() {
    for (value, error, text) in [
        (1.007_441, Some(2.1e-5), "1.007441(21)"),
        (5.51e-4, Some(9.97e-6), "0.000551(10)"),
        (-3.14e-10, Some(2e-11), "-3.14(20)e-10"),
        (1234.5, Some(120.0), "1234(120)"),
        (7.340_134_2, None, "7.340134"),
    ] {
        assert_eq!(Estimate::new(value, error).to_string(), text);
    }
}

/// `cargo xtask validate` measures whether the allowance has the right size.
#[test]
fn a_stop_at_a_target_error_allows_for_its_bias_until_the_run_goes_on() {
    let mut simulation =
        Simulation::new(&OSCILLATORS, Plan::new(windows(4.0, 8.0, 2, 0.5), 1)).unwrap();
    let mut goal = Goal::default();
    // This toy's force has no noise.
    (goal.target_error, goal.estimator) = (Some(5e-3), Estimator::MeanShift);
    let error = |record: &llr_core::Record| {
        let density = DensityOfStates::from_records(&[record], goal.estimator, 1.0).unwrap();
        density.estimate(|rho| Some(rho.mean_slope())).unwrap().error.unwrap()
    };
    goal.pursue(&mut simulation).unwrap();
    let mut record = simulation.record().clone();
    let quoted = error(&record);
    assert!(quoted <= 5e-3);
    record.stopped_at_target = false;
    assert!((1.03..1.1).contains(&(quoted / error(&record))));

    simulation.advance(&|| false).unwrap();
    assert!(!simulation.record().stopped_at_target);
}

#[test]
fn runs_that_disagree_warn_and_widen_the_error() {
    // With the same windows, and with others.
    for count in [3, 5] {
        let mut records = [(3, 1), (count, 2)].map(|(count, seed)| {
            simulate(&OSCILLATORS, Plan::new(windows(4.0, 8.0, count, 0.5), seed), 100)
        });
        let analyse = |records: &[llr_core::Record; 2]| {
            DensityOfStates::from_records(&records.each_ref(), Estimator::MeanShift, 1.0).unwrap()
        };
        assert_eq!(analyse(&records).warnings(), []);

        // As if the second run had been of a slightly different model.
        records[1].fixed_slopes.iter_mut().for_each(|slope| *slope += 0.2);
        let density = analyse(&records);
        assert!(
            matches!(density.warnings(), [Warning::RunsDisagree { .. }]),
            "{:?}",
            density.warnings()
        );
        let error = density.estimate(|rho| Some(rho.mean_slope())).unwrap().error.unwrap();
        assert!((0.06..0.14).contains(&error), "{error} should be about half their distance");
    }
}

#[test]
fn warns_when_only_the_mixed_start_finds_the_other_valley() {
    let mut plan = Plan::new(windows(0.5, 1.0, 2, 0.0), 1);
    (plan.schedule.repeats, plan.schedule.mixed_every) = (3, 3);
    let found = warnings(&Valleys { hot_x: -0.9 }, plan, 2000);
    let is_of_mixed = |w: &Warning| matches!(w, Warning::StartsDisagreeOn { mixed: true, .. });
    assert!(found.iter().any(is_of_mixed), "{found:?}");
    assert!(!found.iter().any(|w| matches!(w, Warning::StartsDisagree { .. })), "{found:?}");
}

fn plan_for_slow_order(seed: u64) -> Plan {
    let mut plan = Plan::new(windows(-6.0, 6.0, 7, 0.5), seed);
    plan.first_slopes = plan.windows.iter().map(|window| -window.centre()).collect();
    (plan.schedule.newton_raphson, plan.schedule.robbins_monro) = (0, 8);
    (plan.schedule.sweeps, plan.schedule.thermalisation, plan.schedule.swaps) = (1, 0, 0);
    plan
}

/// The blocks are 40 rounds long, and alone would give errors 1.4 times too small.
#[test]
fn errors_allow_for_an_order_parameter_that_is_slower_than_the_slope() {
    let square_of_pull = |seed: u64| {
        let record = simulate(&SlowOrder(25.0), plan_for_slow_order(seed), 400);
        let density = DensityOfStates::from_records(&[&record], Estimator::Auto, 1.0).unwrap();
        let order = density.at_beta(0.0).unwrap().observables.swap_remove(0).1;
        assert!(order.error.unwrap() < 0.25, "{order}");
        (order.value / order.error.unwrap()).powi(2)
    };
    let width = ((0..100).map(square_of_pull).sum::<f64>() / 100.0).sqrt();
    assert!((width - 1.0).abs() < 4.0 / 200_f64.sqrt(), "{width}");

    let found = warnings(&SlowOrder(1e4), plan_for_slow_order(1), 400);
    assert!(found.iter().any(|w| matches!(w, Warning::BlocksTooShort { .. })), "{found:?}");
}

#[test]
fn without_a_peak_of_the_variance_the_target_is_for_that_of_the_susceptibility() {
    let model = SlowOrder(0.1);
    let mut simulation = Simulation::new(&model, plan_for_slow_order(1)).unwrap();
    let mut goal = Goal::default();
    goal.target_error = Some(0.015);
    goal.pursue(&mut simulation).unwrap();
    let density =
        DensityOfStates::from_records(&[simulation.record()], Estimator::Auto, 1.0).unwrap();
    assert_eq!(density.variance_peak(), None);
    assert_covers(&density.susceptibility_peak("order").unwrap().beta, 0.0, 0.015);
    let mean_slope = density.estimate(|rho| Some(rho.mean_slope())).unwrap();
    assert!(mean_slope.error.unwrap() < 0.005, "{mean_slope} would have stopped it as well");
}
