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

use crate::console;
use crate::stored::SUMMARY;
use crate::study::Study;
use curves::Curves;

pub fn print(study: &Study, as_json: bool) -> Result<()> {
    study.warnings.iter().for_each(console::warn);
    console::print_either(as_json, &json::of(study), &text::of(study))
}

/// Writes the summary, the CSV tables and the SVG plots.
pub fn write_folder(study: &Study, folder: &Path) -> Result<()> {
    SUMMARY.write(folder, &json::of(study))?;
    let Some(analysis) = &study.analysis else { return Ok(()) };
    let curves = Curves::new(analysis);
    let mut files = tables::of(study, &curves)?;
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
