//! `--slopes`: the range and the first slopes from an earlier run or another code's table.

use std::path::Path;

use anyhow::Result;
use llr_analysis::DensityOfStates;
use llr_analysis::import::{self, Options};
use llr_analysis::planning::Sketch;
use llr_core::Description;

use crate::Results;
use crate::catalogue::Facts;
use crate::failure::refuse;
use crate::values::Interval;

/// The sketch that takes the place of the pilot's. The data may be of another lattice.
pub fn sketch(path: &Path, facts: &Facts) -> Result<Sketch> {
    let (name, model) = (path.display(), &facts.description);
    if !path.exists() && import::hdf5_runs(path)?.is_empty() {
        refuse!("{name} does not exist: give --slopes a run folder, or a table of slopes");
    }
    let density = if Results::are_at(path) { of_run(path, model)? } else { of_table(path, model)? };
    let sketch = Sketch::of_density(&density, model.size, facts.levels)?;
    let range = Interval(sketch.range().lo() / model.size, sketch.range().hi() / model.size);
    // A sketch on levels is already cut to them, and its walls lie half a step outside.
    if let Some(bounds) = facts.bounds_beyond(range).filter(|_| facts.levels.is_none()) {
        refuse!("{name} reaches from {} to {}, but {bounds}", range.0, range.1);
    }
    Ok(sketch)
}

fn of_run(path: &Path, model: &Description) -> Result<DensityOfStates> {
    let results = Results::load(path)?;
    if !results.model.is_same_model(model) {
        refuse!(
            "{} holds a run of {}, whose slopes do not suit {model}",
            path.display(),
            results.model
        );
    }
    Ok(results.density(None)?)
}

/// A file that does not say how large its lattice is must be of this one.
fn of_table(path: &Path, model: &Description) -> Result<DensityOfStates> {
    let read = |size: Option<f64>| {
        let mut options = Options::default();
        options.size = size;
        options.is_gauge_lattice = size.is_some() && model.words.energy == "plaquette";
        import::read_slopes(&[path.to_owned()], &options)
    };
    let imported = read(None).or_else(|_| read(Some(model.size)))?;
    Ok(DensityOfStates::from_table(&imported.table, imported.size)?)
}
