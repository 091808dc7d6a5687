//! How far a run has come. Work is counted in measuring rounds.

use llr_analysis::Estimator;
use llr_core::{Record, Stage};

use crate::settings::Settings;

/// The mean work of a round of the warm-up, if most windows sit it out.
const ECONOMISED_ROUND: f64 = 1.0 / 3.0;

pub fn describe_stage(record: &Record) -> String {
    let schedule = &record.plan.schedule;
    match record.stage() {
        Stage::NewtonRaphson => {
            format!("Newton-Raphson, iteration {} of {}", record.rounds, schedule.newton_raphson)
        }
        Stage::RobbinsMonro => {
            let iteration = record.rounds - schedule.newton_raphson as u64;
            format!("Robbins-Monro, iteration {iteration} of {}", schedule.robbins_monro)
        }
        Stage::Measuring => format!("measuring, round {}", record.measured_rounds()),
    }
}

pub fn work_done(settings: &Settings, record: &Record) -> f64 {
    let warm_up = record.rounds.min(record.warm_up_rounds());
    warm_up as f64 * warm_up_round(settings) + record.measured_rounds() as f64
}

/// The work until the goal, given an `error` and the measuring rounds that it came from.
pub fn work_left(settings: &Settings, record: &Record, error: Option<(f64, u64)>) -> Option<f64> {
    let to_target = settings
        .target_error
        .zip(error)
        .map(|(target, (error, rounds))| rounds as f64 * (error / target).powi(2));
    let measuring = settings
        .rounds
        .map(|rounds| rounds as f64)
        .into_iter()
        .chain(to_target)
        .reduce(f64::min)?;
    let whole = record.warm_up_rounds() as f64 * warm_up_round(settings) + measuring;
    Some((whole - work_done(settings, record)).max(0.0))
}

fn warm_up_round(settings: &Settings) -> f64 {
    let is_economised = settings.balance
        && settings.estimator != Estimator::Plain
        && settings.schedule.epsilon.is_none();
    if is_economised { ECONOMISED_ROUND } else { 1.0 }
}
