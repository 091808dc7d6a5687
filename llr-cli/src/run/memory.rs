//! Refuses work that will not fit, before anything large is allocated.

use anyhow::Result;
use llr_lattice::U1;

use crate::failure::refuse;
use crate::settings::Settings;

/// Tallies, reports and slopes.
const BYTES_PER_WALKER: f64 = 4096.0;
/// Neighbour tables, and the copy of one field on its way to a checkpoint.
const SPARE_FIELDS: f64 = 4.0;
/// The pilot chooses at least this many windows by default.
const FEWEST_WINDOWS: f64 = 8.0;

/// Before the pilot, and for any number of ranks.
pub fn check_memory_in_advance(model: &U1, settings: &Settings) -> Result<()> {
    let chosen = FEWEST_WINDOWS / settings.windows.width_factor / (1.0 - settings.windows.overlap);
    let windows = settings.windows.count.map_or(chosen.floor(), |count| count as f64);
    check_memory(
        model,
        windows * settings.schedule.repeats as f64,
        crate::launch::launched_ranks().unwrap_or(1),
    )
}

pub fn check_memory(model: &U1, walkers: f64, ranks: usize) -> Result<()> {
    let fields = (walkers / ranks as f64).ceil() + SPARE_FIELDS;
    let needed = fields * model.field_bytes() as f64 + walkers * BYTES_PER_WALKER;
    if let Some(available) = available_bytes().filter(|&available| needed > available) {
        refuse!(
            "{} with {walkers} walkers (windows x repeats) needs {:.1} GB of memory, and {:.1} GB are available: use a \
             smaller lattice, fewer windows or repeats, or MPI ranks on more machines",
            model.lattice(),
            needed / 1e9,
            available / 1e9
        );
    }
    Ok(())
}

/// `None` where the system does not say.
fn available_bytes() -> Option<f64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    let limit = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
    Some(system.available_memory().min(limit) as f64).filter(|&bytes| bytes > 0.0)
}
