use std::path::Path;

use anyhow::Result;
use llr_analysis::Warning;
use serde_json::json;

use crate::claim::{self, Activity, Holder};
use crate::outcome::Outcome;
use crate::run::{describe_stage, unix_time, work_done, work_left};
use crate::stored::{PILOT, RESULTS};
use crate::{Results, arguments, console};

pub fn execute(arguments: &arguments::Status) -> Result<()> {
    let folder = &arguments.folder;
    let holder = claim::holder(folder);
    let (activity, host) = holder.map(|Holder { activity, host, .. }| (activity, host)).unzip();
    let has_begun = activity.is_some() || folder.join(PILOT.file).exists();
    if has_begun && !folder.join(RESULTS.file).exists() {
        let state = if activity.is_some() { "running" } else { "stopped before its goal" };
        let json = json!({"running": activity.is_some(), "host": host, "stage": "pilot", "beta_c": null, "troubled_windows": [], "seconds_left": null, "warnings": []});
        return console::print_either(
            arguments.json,
            &json,
            &format!("state  {state}\nstage  pilot"),
        );
    }
    let results = Results::load(folder)?;
    let outcome = Outcome::of_results(results.clone(), None, &[])?;
    let stage = match &results.runs[..] {
        [run] => describe_stage(&run.record),
        runs => format!("{} merged runs", runs.len()),
    };
    let running = activity.as_ref().filter(|activity| activity.command == "run");
    let age = age(&folder.join(RESULTS.file));
    let seconds_left = seconds_left(&results, &outcome, running, age);
    let troubled =
        outcome.summary().into_iter().flat_map(|summary| &summary.warnings).find_map(|warning| {
            match warning {
                Warning::NotConverged { windows } => Some(windows.clone()),
                _ => None,
            }
        });
    let state = match activity.as_ref().zip(host.as_ref()) {
        Some((Activity { command, .. }, host)) => {
            format!("running `llr {command}` on {host}; last saved {} ago", console::duration(age))
        }
        None if seconds_left.is_some_and(|left| left > 0.0) => "stopped before its goal".into(),
        None if seconds_left.is_some() => "finished".into(),
        None => "not running".into(),
    };
    let rows = [
        ("model", results.model.to_string()),
        ("lattice", results.lattice.to_string()),
        ("state", state),
        ("stage", stage.clone()),
        ("beta_c", outcome.beta_c().map_or("none so far".into(), ToString::to_string)),
        (
            "windows in trouble",
            troubled.as_ref().map_or("none".into(), |windows| format!("{windows:?}")),
        ),
        ("CPU time", console::duration(results.cpu_seconds())),
        (
            "time left",
            seconds_left.map_or(
                if running.is_some() { "not yet known" } else { "none" }.into(),
                console::duration,
            ),
        ),
    ];
    let json = json!({
        "model": results.model.name,
        "lattice": results.lattice,
        "running": activity.is_some(),
        "host": host,
        "stage": stage,
        "beta_c": outcome.beta_c(),
        "troubled_windows": troubled.unwrap_or_default(),
        "cpu_seconds": results.cpu_seconds(),
        "seconds_left": seconds_left,
        "warnings": outcome.warnings,
    });
    outcome.warnings.iter().for_each(console::warn);
    console::print_either(
        arguments.json,
        &json,
        &console::aligned(&rows.map(|(name, value)| vec![name.into(), value])),
    )
}

fn age(file: &Path) -> f64 {
    let modified = file.metadata().and_then(|metadata| metadata.modified()).ok();
    modified.and_then(|time| time.elapsed().ok()).map_or(0.0, |age| age.as_secs_f64())
}

fn seconds_left(
    results: &Results,
    outcome: &Outcome,
    running: Option<&Activity>,
    age: f64,
) -> Option<f64> {
    let [run] = &results.runs[..] else { return None };
    let mean_slope =
        || outcome.analysis.as_ref()?.density.estimate(|density| Some(density.mean_slope()));
    let error = outcome.beta_c().cloned().or_else(mean_slope).and_then(|answer| answer.error);
    let error =
        error.map(|error| (error, run.record.measured_rounds())).filter(|&(_, rounds)| rounds > 0);
    let to_goal = work_left(&run.settings, &run.record, error)
        .map(|rounds| rounds * run.wall_seconds / work_done(&run.settings, &run.record));
    let to_goal = to_goal
        .filter(|left| left.is_finite())
        .map(|left| left - if running.is_some() { age } else { 0.0 });
    let to_deadline =
        running.and_then(|activity| activity.deadline).map(|deadline| deadline - unix_time());
    to_goal.into_iter().chain(to_deadline).reduce(f64::min).map(|left| left.max(0.0))
}
