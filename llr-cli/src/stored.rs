//! JSON files that name their format and version.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::Result;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::failure::refuse;

const MAX_BYTES: u64 = 1 << 30;

pub struct Format {
    pub name: &'static str,
    pub version: u32,
    pub file: &'static str,
}

pub const RESULTS: Format = Format { name: "llr-results", version: 2, file: "results.json" };
pub const PILOT: Format = Format { name: "llr-pilot", version: 1, file: "pilot.json" };
pub const HOLDER: Format = Format { name: "llr-holder", version: 1, file: "holder.json" };
pub const SUMMARY: Format = Format { name: "llr-summary", version: 1, file: "summary.json" };
pub const VERIFICATION: Format =
    Format { name: "llr-verification", version: 1, file: "verification.json" };

#[derive(Serialize)]
struct Labelled<'a, T> {
    format: &'static str,
    version: u32,
    program: &'static str,
    #[serde(flatten)]
    contents: &'a T,
}

#[derive(Deserialize)]
struct Label {
    format: String,
    version: u32,
}

impl Label {
    fn of(path: &Path) -> Option<Self> {
        serde_json::from_str(&llr_analysis::import::read_text(path, MAX_BYTES).ok()?).ok()
    }
}

impl Format {
    pub fn write(&self, folder: &Path, contents: &impl Serialize) -> Result<()> {
        Ok(llr_core::write_atomically(&folder.join(self.file), &self.encode(contents)?)?)
    }

    pub fn encode(&self, contents: &impl Serialize) -> Result<Vec<u8>> {
        let program = concat!("llr ", env!("CARGO_PKG_VERSION"));
        let labelled = Labelled { format: self.name, version: self.version, program, contents };
        // Results hold tens of thousands of numbers, and are not for reading.
        let is_large = self.name == RESULTS.name;
        let mut bytes = if is_large {
            serde_json::to_vec(&labelled)
        } else {
            serde_json::to_vec_pretty(&labelled)
        }?;
        bytes.push(b'\n');
        Ok(bytes)
    }

    pub fn read<T: DeserializeOwned>(&self, path: &Path) -> Result<T> {
        let (text, shown) = (llr_analysis::import::read_text(path, MAX_BYTES)?, path.display());
        let label = serde_json::from_str::<Label>(&text);
        match &label {
            Ok(label) if label.format != self.name => {
                refuse!("{shown} is not an {} file", self.name)
            }
            Ok(label) if label.version > self.version => {
                refuse!(
                    "{shown} has format version {}, from a later release: upgrade llr to read it",
                    label.version
                )
            }
            _ => {}
        }
        match label.and_then(|_| serde_json::from_str(&text)) {
            Ok(contents) => Ok(contents),
            Err(error) => refuse!("{shown} is damaged, or is not an {} file: {error}", self.name),
        }
    }

    /// Whether the file at `path` is whole, but from a later release.
    pub fn is_later(&self, path: &Path) -> bool {
        Label::of(path).is_some_and(|label| label.version > self.version)
    }

    /// Whether the file at `path` says that it has this format.
    pub fn labels(&self, path: &Path) -> bool {
        // Another program may have sorted the keys, or changed the encoding.
        let is_json = || path.is_file() && path.extension().is_some_and(|end| end == "json");
        begins_with(path, self.name)
            || (is_json() && Label::of(path).is_some_and(|label| label.format == self.name))
    }
}

/// Whether `text` stands in the first lines of a regular file.
pub fn begins_with(path: &Path, text: &str) -> bool {
    let mut head = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(256).read_to_end(&mut head)).is_ok()
        && String::from_utf8_lossy(&head).contains(text)
}
