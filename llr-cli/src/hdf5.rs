//! The runs in HDF5 files, of which one file may hold many lattices.

use std::path::PathBuf;

use anyhow::Result;
use llr_analysis::import::{Hdf5Run, hdf5_runs};
use llr_lattice::Lattice;

use crate::arguments::Import;
use crate::failure::refuse;
use crate::outcome::Outcome;

/// The repeats of one lattice with one set of windows.
pub struct Batch {
    /// As in `4x20x20x20, 64 replicas`. No other batch has it, and it holds nothing of the user's.
    pub title: String,
    pub paths: Vec<PathBuf>,
    first: Hdf5Run,
}

/// The batches in those `inputs` that are HDF5, of any lattice or of one, and the other inputs.
pub fn batches(inputs: &[PathBuf], only: Option<&Lattice>) -> Result<(Vec<Batch>, Vec<PathBuf>)> {
    let (mut batches, mut others) = (Vec::<Batch>::new(), Vec::new());
    for input in inputs {
        let runs = hdf5_runs(input)?;
        others.extend(runs.is_empty().then(|| input.clone()));
        for run in runs {
            let is_alike = |batch: &&mut Batch| {
                (&batch.first.extents, batch.first.replicas) == (&run.extents, run.replicas)
            };
            let mut alike: Vec<&mut Batch> = batches.iter_mut().filter(is_alike).collect();
            // Other files add repeats, but what one file keeps apart stays apart.
            let is_elsewhere = |path: &PathBuf| path.parent() != run.path.parent();
            if let Some(batch) = alike.iter_mut().find(|batch| batch.paths.iter().all(is_elsewhere))
            {
                batch.paths.push(run.path);
                continue;
            }
            let mut title = vec![Lattice::new(&run.extents)?.to_string()];
            title.extend(run.replicas.map(|replicas| format!("{replicas} replicas")));
            title.extend((!alike.is_empty()).then(|| format!("run {}", alike.len() + 1)));
            batches.push(Batch {
                title: title.join(", "),
                paths: vec![run.path.clone()],
                first: run,
            });
        }
    }
    batches.sort_by_key(|batch| (batch.first.extents.clone(), batch.first.replicas));
    if let Some(lattice) = only.filter(|_| !batches.is_empty()) {
        let held: Vec<String> = batches.iter().map(|batch| batch.title.clone()).collect();
        batches.retain(|batch| batch.first.extents == lattice.extents());
        if batches.is_empty() {
            refuse!("there is no run of {lattice}, but only {}", held.join("; "));
        }
    }
    Ok((batches, others))
}

/// Each batch with its analysis. One that cannot be read is named in `warnings`, unless none can.
pub fn outcomes(
    batches: Vec<Batch>,
    analyse: impl Fn(&[PathBuf]) -> Result<Outcome>,
    warnings: &mut Vec<String>,
) -> Result<Vec<(Batch, Outcome)>> {
    let (mut outcomes, mut failure) = (Vec::new(), None);
    for batch in batches {
        match analyse(&batch.paths) {
            Ok(outcome) => outcomes.push((batch, outcome)),
            Err(error) => {
                warnings.push(format!("{} is left out: {error:#}", batch.title));
                failure.get_or_insert(error);
            }
        }
    }
    failure.filter(|_| outcomes.is_empty()).map_or(Ok(outcomes), Err)
}

/// What `analyze` and `report` are given.
pub enum Inputs {
    Together(Vec<PathBuf>),
    Apart(Vec<Batch>),
}

impl Inputs {
    pub fn of(inputs: &[PathBuf], flags: &Import) -> Result<Self> {
        let (batches, others) = batches(inputs, flags.lattice.as_ref())?;
        match (&batches[..], others.first()) {
            ([], _) => Ok(Self::Together(others)),
            ([only], _) => Ok(Self::Together([only.paths.clone(), others].concat())),
            (_, None) => Ok(Self::Apart(batches)),
            (_, Some(other)) => refuse!(
                "there are several runs in HDF5, and {} cannot belong to all: choose one with \
                 --lattice, or as <file>/<run>",
                other.display()
            ),
        }
    }
}
