use anyhow::Result;

use crate::extrapolation::{Choice, Extrapolation};
use crate::failure::refuse;
use crate::study::{self, Study};
use crate::{Results, arguments, console};

pub fn execute(arguments: &arguments::Fit) -> Result<()> {
    let choice = Choice { l_min: arguments.l_min, k_max: arguments.k_max };
    let fits = match &arguments.inputs[..] {
        [table] if !table.is_dir() && !Results::are_at(table) => {
            Extrapolation::of_table(&llr_analysis::import::read_fit_table(table)?, choice)?
        }
        folders => {
            let studies = study::by_lattice(folders)?;
            Extrapolation::of_studies(
                &studies.iter().map(|(_, study)| study).collect::<Vec<&Study>>(),
                choice,
            )?
        }
    };
    if fits.is_empty() {
        refuse!("nothing could be fitted. {}", fits.warnings.join("; "));
    }
    fits.warnings.iter().for_each(console::warn);
    let mut text = console::aligned(&fits.headline_rows());
    for (title, rows) in fits.sections() {
        text += &format!("\n{title}\n{}", console::aligned(&rows));
    }
    console::print_either(arguments.json, &fits.json(), &text)
}
