use std::path::Path;

use anyhow::Result;

use crate::folder::{self, Claim, Contents};
use crate::study::Study;
use crate::{arguments, console, present};

pub fn execute(arguments: &arguments::Analyze) -> Result<()> {
    let study =
        Study::read(&arguments.inputs, &arguments.import, arguments.estimator, &arguments.beta)?;
    if let Some(out) = &arguments.out {
        write(&study, out)?;
    } else if study.results().is_none() {
        let name = arguments.inputs[0].file_stem().unwrap_or("slopes".as_ref()).to_string_lossy();
        // Nobody asked for this folder, so its failure must not cost the results.
        if let Err(error) = write(&study, &Path::new("runs").join(format!("{name}-analysis"))) {
            console::warn(format!("no plots were written: {error:#}"));
        }
    }
    present::print(&study, arguments.json)
}

fn write(study: &Study, out: &Path) -> Result<()> {
    folder::require(out, Contents::Analysis)?;
    present::write_folder(study, &Claim::new(out, "analyze")?.path)?;
    console::note(format!("tables and plots are in {}", out.display()));
    Ok(())
}
