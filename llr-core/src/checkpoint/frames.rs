//! The checkpoint's main file: the magic `LLRCHECK`, a `u32` version, frames (a `u64` length, then
//! that many bytes), and the CRC-32 of all that went before. Integers are little-endian.
//!
//! | Version | Frames |
//! |---|---|
//! | 1 | the head in postcard, the walkers |
//! | 2 | the model, the head, the walkers |
//! | 3 | the model, the [`Index`] of the ranks' files, the head |
//!
//! The model is its name and parameters, as text, or empty. The index and the head are CBOR: it
//! names its fields, so a new one needs only a default. Walkers are postcard.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::draft::{Draft, file_error};
use super::shares::Index;
use super::version_1::Migration;
use crate::{Error, Result};

const MAGIC: &[u8; 8] = b"LLRCHECK";
const WITH_WALKERS: u32 = 2;
const WITH_INDEX: u32 = 3;
const HEADER_BYTES: u64 = 12;
const CHECKSUM_BYTES: u64 = 4;

/// A draft of the file at `path`. The `rest` is the head and, without an index, the walkers.
pub(super) fn draft<'a>(
    path: &'a Path,
    model: Option<&str>,
    index: Option<&Index>,
    rest: impl Iterator<Item = Result<Vec<u8>>>,
) -> Result<Draft<'a>> {
    let failed = file_error("write", path);
    Draft::write(path, |file| {
        let mut checksum = crc32fast::Hasher::new();
        let mut put = |bytes: &[u8]| {
            checksum.update(bytes);
            file.write_all(bytes).map_err(&failed)
        };
        put(MAGIC)?;
        put(&if index.is_some() { WITH_INDEX } else { WITH_WALKERS }.to_le_bytes())?;
        let model = Ok(model.unwrap_or_default().into());
        for frame in [model].into_iter().chain(index.map(encode_head)).chain(rest) {
            let frame = frame?;
            put(&(frame.len() as u64).to_le_bytes())?;
            put(&frame)?;
        }
        file.write_all(&checksum.finalize().to_le_bytes()).map_err(&failed)
    })
}

/// The frames of a file whose checksum holds.
pub(crate) struct Frames {
    path: PathBuf,
    version: u32,
    model: Option<String>,
    pub(super) index: Option<Index>,
    reader: BufReader<File>,
}

impl Frames {
    pub(super) fn open(path: &Path) -> Result<Option<Self>> {
        let failed = file_error("read", path);
        let damaged = |reason: &str| Error::Damaged { path: path.into(), reason: reason.into() };
        let file = match File::open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            other => other.map_err(&failed)?,
        };
        let length = file.metadata().map_err(&failed)?.len();
        if length < HEADER_BYTES + CHECKSUM_BYTES {
            return Err(damaged("it is truncated"));
        }
        let mut reader = BufReader::new(file);
        let computed = checksum(&mut reader, length - CHECKSUM_BYTES).map_err(&failed)?;
        if computed != u32::from_le_bytes(read_array(&mut reader).map_err(&failed)?) {
            return Err(damaged("its checksum is wrong, so it was truncated or altered"));
        }
        reader.seek(SeekFrom::Start(0)).map_err(&failed)?;
        if read_array(&mut reader).map_err(&failed)? != *MAGIC {
            return Err(damaged("it is not an llr checkpoint"));
        }
        let version = u32::from_le_bytes(read_array(&mut reader).map_err(&failed)?);
        if !(1..=WITH_INDEX).contains(&version) {
            return Err(Error::LaterFormat { path: path.into(), version });
        }
        let mut frames = Self { path: path.into(), version, model: None, index: None, reader };
        if version > 1 {
            let model = String::from_utf8_lossy(&frames.next()?).into_owned();
            frames.model = Some(model).filter(|model| !model.is_empty());
        }
        if version == WITH_INDEX {
            frames.index = Some(decode_head(&frames.next()?)?);
        }
        Ok(Some(frames))
    }

    pub fn model(&self) -> Option<&str> {
        self.model.as_deref()
    }

    /// The head, in the encoding of the present version.
    pub fn head(&mut self, migrate: Migration) -> Result<Vec<u8>> {
        let frame = self.next()?;
        if self.version == 1 { migrate(&frame) } else { Ok(frame) }
    }

    pub(super) fn next(&mut self) -> Result<Vec<u8>> {
        let failed = file_error("read", &self.path);
        let length = u64::from_le_bytes(read_array(&mut self.reader).map_err(&failed)?);
        let mut frame = Vec::new();
        (&mut self.reader).take(length).read_to_end(&mut frame).map_err(&failed)?;
        Ok(frame)
    }
}

pub(crate) fn encode_head(head: &impl Serialize) -> Result<Vec<u8>> {
    let mut frame = Vec::new();
    ciborium::into_writer(head, &mut frame).map_err(|error| Error::Encoding(error.to_string()))?;
    Ok(frame)
}

pub(crate) fn decode_head<Head: DeserializeOwned>(frame: &[u8]) -> Result<Head> {
    ciborium::from_reader(frame).map_err(|error| Error::Encoding(error.to_string()))
}

pub(super) fn checksum(reader: &mut impl Read, mut remaining: u64) -> io::Result<u32> {
    let mut hasher = crc32fast::Hasher::new();
    let mut buffer = vec![0; remaining.min(1 << 18) as usize];
    while remaining > 0 {
        let count = remaining.min(buffer.len() as u64) as usize;
        reader.read_exact(&mut buffer[..count])?;
        hasher.update(&buffer[..count]);
        remaining -= count as u64;
    }
    Ok(hasher.finalize())
}

fn read_array<const N: usize>(reader: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    reader.read_exact(&mut bytes).map(|()| bytes)
}
