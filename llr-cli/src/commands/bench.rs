use std::time::Instant;

use anyhow::Result;
use llr_core::{Start, Walker, Weight, Window};
use llr_lattice::{U1, Update};
use serde_json::json;

use crate::run::check_memory;
use crate::{arguments, console};

const BETA: f64 = 1.01;
const BATCHES: usize = 21;
const BATCH_SECONDS: f64 = 0.015;

pub fn execute(arguments: &arguments::Bench) -> Result<()> {
    let model = U1::with_kernel(arguments.lattice.clone(), arguments.kernel, Update::Metropolis)?;
    check_memory(&model, 1.0, 1)?;
    let random = &mut llr_core::seeded(1);
    let mut walker = Walker::new(&model, Start::Cold, random);
    for _ in 0..30 {
        walker.sweep(&model, Weight::Canonical { beta: BETA }, random);
    }
    // As wide as the narrower of a run's default windows.
    let half = 0.5 * (model.lattice().plaquettes() as f64).sqrt();
    let window = Window::new(walker.energy() - half, walker.energy() + half)?;
    let weight = Weight::Window { window, slope: -BETA };

    let links = model.lattice().links() as f64;
    let (mut thermal, mut overrelaxation) = (Vec::new(), Vec::new());
    for _ in 0..BATCHES {
        thermal.push(seconds_each(|| walker.sweep(&model, weight, random)));
        overrelaxation.push(seconds_each(|| walker.relax(&model, 1)));
        walker.refresh(&model, weight, random)?;
    }
    let [thermal, overrelaxation] = [thermal, overrelaxation].map(|mut times| {
        times.sort_by(f64::total_cmp);
        1e9 * times[BATCHES / 2] / links
    });
    let (lattice, kernel) = (model.lattice(), model.kernel());
    let json = json!({"lattice": lattice, "kernel": kernel, "ns_per_link": {"thermal": thermal, "overrelaxation": overrelaxation}});
    let text = format!(
        "{lattice}, {kernel} kernel, one thread, inside a window\n\
         thermal         {thermal:.2} ns per link\n\
         overrelaxation  {overrelaxation:.2} ns per link"
    );
    console::print_either(arguments.json, &json, &text)
}

fn seconds_each(mut sweep: impl FnMut()) -> f64 {
    let (began, mut count) = (Instant::now(), 0.0);
    while count == 0.0 || began.elapsed().as_secs_f64() < BATCH_SECONDS {
        sweep();
        count += 1.0;
    }
    began.elapsed().as_secs_f64() / count
}
