use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::claim::Claim;
use crate::folder::{self, Contents};
use crate::hdf5::{self, Inputs};
use crate::outcome::Outcome;
use crate::{arguments, console, present};

pub fn execute(arguments: &arguments::Analyze) -> Result<()> {
    let analyse = |paths: &[PathBuf]| {
        Outcome::read(paths, &arguments.import, arguments.estimator, &arguments.beta)
    };
    let batches = match Inputs::of(&arguments.inputs, &arguments.import)? {
        Inputs::Apart(batches) => batches,
        Inputs::Together(paths) => {
            let outcome = analyse(&paths)?;
            save(arguments, &outcome, None)?;
            return present::print(&outcome, arguments.json);
        }
    };
    let mut warnings = Vec::new();
    let outcomes = hdf5::outcomes(batches, analyse, &mut warnings)?;
    warnings.iter().for_each(console::warn);
    let titled: Vec<(&str, &Outcome)> =
        outcomes.iter().map(|(batch, outcome)| (batch.title.as_str(), outcome)).collect();
    titled.iter().try_for_each(|(title, outcome)| save(arguments, outcome, Some(title)))?;
    present::print_all(&titled, arguments.json)
}

/// One of several, which has a `title`, goes into a subfolder.
fn save(arguments: &arguments::Analyze, outcome: &Outcome, title: Option<&str>) -> Result<()> {
    let place = |mut folder: PathBuf| {
        folder.extend(title.map(present::file_name));
        folder
    };
    if let Some(out) = &arguments.out {
        write(outcome, &place(out.clone()))?;
    } else if outcome.results().is_none() {
        let name = arguments.inputs[0].file_stem().unwrap_or("slopes".as_ref()).to_string_lossy();
        // Nobody asked for this folder, so its failure must not cost the results.
        if let Err(error) =
            write(outcome, &place(Path::new("runs").join(format!("{name}-analysis"))))
        {
            console::warn(format!("no plots were written: {error:#}"));
        }
    }
    Ok(())
}

fn write(outcome: &Outcome, out: &Path) -> Result<()> {
    folder::require(out, Contents::Analysis)?;
    present::write_folder(outcome, &Claim::new(out, "analyze")?.path)?;
    console::note(format!("tables and plots are in {}", out.display()));
    Ok(())
}
