use anyhow::Result;

use crate::claim::Claim;
use crate::failure::refuse;
use crate::folder::{self, Contents};
use crate::outcome::Outcome;
use crate::stored::RESULTS;
use crate::{Results, arguments, console, present};

pub fn execute(arguments: &arguments::Merge) -> Result<()> {
    let out = &arguments.out;
    let results = Results::load_all(&arguments.inputs)?;
    let outcome = Outcome::of_results(results.clone(), None, &[])?;
    if outcome.analysis.is_none() {
        refuse!("one of the runs has not yet measured anything: let it go on, or leave it out");
    }
    folder::require(out, Contents::Merge)?;
    let claim = Claim::new(out, "merge")?;
    // An earlier merge may be the only copy of its runs.
    if folder::contents(out) == Contents::Merge
        && let Some(seed) = results.lost_seed(&Results::load(out)?)
    {
        refuse!(
            "{} holds a run with seed {seed} that would be lost: name it as an input too, or use another --out",
            out.display()
        );
    }
    RESULTS.write(&claim.path, &results)?;
    present::write_folder(&outcome, out)?;
    console::note(format!("{} runs are merged in {}", results.runs.len(), out.display()));
    present::print(&outcome, arguments.json)
}
