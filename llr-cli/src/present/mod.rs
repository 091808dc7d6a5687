//! Results as text, JSON, tables and figures.

pub mod curves;
pub mod extrapolation;
mod json;
pub mod monitoring;
mod tables;
pub mod text;
pub mod verification;

use std::path::Path;

use anyhow::Result;
use llr_core::Words;

use crate::console;
use crate::outcome::Outcome;
use crate::stored::SUMMARY;
use curves::Curves;

/// The label of an axis of `u`.
fn energy_axis(words: &Words) -> String {
    format!("{} u", words.energy)
}

pub fn print(outcome: &Outcome, as_json: bool) -> Result<()> {
    outcome.warnings.iter().for_each(console::warn);
    console::print_either(as_json, &json::of(outcome), &text::of(outcome))
}

/// Several, each under its title, or as a JSON array.
pub fn print_all(outcomes: &[(&str, &Outcome)], as_json: bool) -> Result<()> {
    for (title, outcome) in outcomes {
        outcome.warnings.iter().for_each(|warning| console::warn(format!("{title}: {warning}")));
    }
    let json = outcomes.iter().map(|(_, outcome)| json::of(outcome)).collect();
    let text = |(title, outcome): &(&str, &Outcome)| {
        format!("{title}\n{}\n\n", text::of(outcome).trim_end())
    };
    console::print_either(as_json, &json, &outcomes.iter().map(text).collect::<String>())
}

/// A title as the name of a file.
pub fn file_name(title: &str) -> String {
    title.replace(", ", "-").replace(' ', "-")
}

/// Writes the summary, the CSV tables and the SVG plots.
pub fn write_folder(outcome: &Outcome, folder: &Path) -> Result<()> {
    SUMMARY.write(folder, &json::of(outcome))?;
    let Some(analysis) = &outcome.analysis else { return Ok(()) };
    let words = outcome.words();
    let curves = Curves::new(analysis, &words);
    let mut files = tables::of(outcome, &curves)?;
    for figure in curves.figures() {
        files.push((format!("{}.svg", figure.name()), figure.svg()?));
    }
    // These would otherwise outlive the double peak that an earlier analysis saw.
    for name in curves::COEXISTENCE_FIGURES {
        let _ = std::fs::remove_file(folder.join(format!("{name}.svg")));
    }
    for (name, contents) in files {
        llr_core::write_atomically(&folder.join(name), contents.as_bytes())?;
    }
    Ok(())
}
