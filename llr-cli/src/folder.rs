//! Output folders, and what they hold.

use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::failure::refuse;
use crate::settings::HEADING;
use crate::stored::{HOLDER, RESULTS, SUMMARY, begins_with};

pub const RUN_FILE: &str = "run.toml";
pub const CHECKPOINT: &str = "checkpoint.bin";
pub const VERIFY_CHECKPOINT: &str = "verify.bin";
pub const LOCK: &str = "llr.lock";
/// What file managers leave in any folder that they show.
const SYSTEM_FILES: [&str; 4] = [".DS_Store", ".directory", "Thumbs.db", "desktop.ini"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Contents {
    Nothing,
    Run,
    Merge,
    Analysis,
    Foreign,
}

pub fn contents(folder: &Path) -> Contents {
    let is_empty = |mut listing: fs::ReadDir| {
        listing.all(|entry| entry.is_ok_and(|e| is_litter(&e.file_name().to_string_lossy())))
    };
    match folder {
        _ if !folder.exists() || folder.read_dir().is_ok_and(is_empty) => Contents::Nothing,
        _ if begins_with(&folder.join(RUN_FILE), HEADING) => Contents::Run,
        _ if RESULTS.labels(&folder.join(RESULTS.file)) => {
            match folder.join(CHECKPOINT).exists() || folder.join(RUN_FILE).exists() {
                true => Contents::Run,
                false => Contents::Merge,
            }
        }
        _ if SUMMARY.labels(&folder.join(SUMMARY.file)) => Contents::Analysis,
        _ => Contents::Foreign,
    }
}

fn is_litter(name: &str) -> bool {
    [LOCK, HOLDER.file, "run.toml.partial"].contains(&name)
        || name.ends_with(".json.partial")
        || SYSTEM_FILES.iter().any(|file| file.eq_ignore_ascii_case(name))
        // Where macOS keeps a file's attributes on another system's disk.
        || name.starts_with("._")
}

/// Refuses a folder that holds anything but the `expected` kind of output.
pub fn require(folder: &Path, expected: Contents) -> Result<()> {
    let held = match contents(folder) {
        found if found == expected => return Ok(()),
        Contents::Nothing => return Ok(()),
        Contents::Run => "a run",
        Contents::Merge => "merged results",
        Contents::Analysis => "an analysis",
        Contents::Foreign => "something that llr did not write",
    };
    refuse!(
        "{} holds {held}, which will not be overwritten: choose a new or empty folder with --out",
        folder.display()
    )
}
