//! From settings to a plan.

use anyhow::{Context, Result};
use llr_analysis::planning::Pilot;
use llr_core::{Interrupt, Plan, Probe};
use llr_lattice::{Kernel, U1};

use crate::settings::{Settings, Windows};

/// The link updates of a run without a limit: about a minute on two cores.
const DEFAULT_SIMD_WORK: f64 = 5e10;
const DEFAULT_SCALAR_WORK: f64 = 2e9;
/// Tiny lattices are precise long before that.
const MOST_DEFAULT_ROUNDS: f64 = 3000.0;

/// Runs the pilot; `None` if it was interrupted.
pub fn plan(settings: &Settings, model: &U1, interrupt: Interrupt) -> Result<Option<Plan>> {
    let probe = Probe { seed: settings.seed.0, sweeps: 120, overrelaxation: 4, interrupt };
    let sketch = match (Pilot { probe, bounds: model.energy_bounds() })
        .sketch(model, settings.scope(model)?)
    {
        Err(llr_analysis::Error::Interrupted) => return Ok(None),
        other => other.with_context(|| match settings.plaquette {
            Some(range) => format!("plaquette = {range} cannot be simulated"),
            None => "the pilot failed".into(),
        })?,
    };
    let Windows { count, overlap, width_factor } = settings.windows;
    let windows = match count {
        Some(count) => sketch.range().split(count, overlap)?,
        None => sketch.windows(width_factor, overlap)?,
    };
    let mut plan = sketch.plan(windows, settings.seed.0)?;
    plan.schedule = settings.schedule;
    Ok(Some(plan))
}

/// The measuring rounds of a run that sets no limit. They depend on no clock, so that the default
/// run is reproducible.
pub fn default_rounds(plan: &Plan, model: &U1) -> u64 {
    let schedule = &plan.schedule;
    let factors = [
        plan.windows.len(),
        schedule.repeats,
        schedule.sweeps,
        1 + schedule.overrelaxation,
        model.lattice().links(),
    ];
    let work =
        if model.kernel() == Kernel::Scalar { DEFAULT_SCALAR_WORK } else { DEFAULT_SIMD_WORK };
    let affordable = factors.iter().fold(work, |rounds, &factor| rounds / factor as f64);
    (affordable.min(MOST_DEFAULT_ROUNDS) as u64).max(4 * schedule.warm_up_rounds())
}
