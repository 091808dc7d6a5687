//! Groups and numbers in an HDF5 file. `file.hdf5/name` stands for a group at its top.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use hdf5_reader::{Datatype, Hdf5File, OpenOptions};

use super::problem;
use crate::{Error, Result};

const SIGNATURE: [u8; 8] = *b"\x89HDF\r\n\x1a\n";
/// A block of the user's own may come first.
const SIGNATURE_OFFSETS: [u64; 5] = [0, 512, 1024, 2048, 4096];
const MAX_DATA_SET_BYTES: usize = 32 << 20;

/// The HDF5 file that `path` is, or that it lies in.
pub(super) fn file_of(path: &Path) -> Option<&Path> {
    let file = path.ancestors().take(2).find(|file| file.is_file())?;
    let mut bytes = File::open(file).ok()?;
    let is_signed = |offset: u64| {
        let mut found = [0; SIGNATURE.len()];
        bytes.seek(SeekFrom::Start(offset)).and_then(|_| bytes.read_exact(&mut found)).is_ok()
            && found == SIGNATURE
    };
    SIGNATURE_OFFSETS.into_iter().any(is_signed).then_some(file)
}

pub(super) struct Group {
    /// The file, then the groups down to this one.
    pub path: PathBuf,
    inner: hdf5_reader::group::Group,
}

impl Group {
    pub fn root(file: &Path) -> Result<Self> {
        let options = OpenOptions::default()
            .with_max_read_bytes(MAX_DATA_SET_BYTES)
            .with_max_chunk_bytes(MAX_DATA_SET_BYTES);
        let root = Hdf5File::open_with_options(file, options).and_then(|own| own.root_group());
        Ok(Self { path: file.into(), inner: root.map_err(|error| unreadable(file, error))? })
    }

    pub fn name(&self) -> &str {
        self.inner.name()
    }

    pub fn groups(&self) -> Result<Vec<Self>> {
        let groups = self.inner.groups().map_err(|error| unreadable(&self.path, error))?;
        let child =
            |inner: hdf5_reader::group::Group| Self { path: self.path.join(inner.name()), inner };
        Ok(groups.into_iter().map(child).collect())
    }

    /// The first of these data sets that it has.
    pub fn numbers(&self, names: &[&str]) -> Result<Option<Vec<f64>>> {
        for name in names {
            let path = self.path.join(name);
            let data = match self.inner.dataset(name) {
                Err(hdf5_reader::error::Error::DatasetNotFound(_)) => continue,
                other => other.map_err(|error| unreadable(&path, error))?,
            };
            let bytes = data.read_native_bytes().map_err(|error| unreadable(&path, error))?;
            let numbers = decode(&bytes, data.dtype());
            return numbers.ok_or_else(|| problem(&path, "does not hold real numbers")).map(Some);
        }
        Ok(None)
    }

    pub fn number(&self, names: &[&str]) -> Result<Option<f64>> {
        Ok(self.numbers(names)?.and_then(|numbers| numbers.first().copied()))
    }
}

/// Julia writes a `Bool` as a bit field, and h5py as an enumeration.
fn decode(bytes: &[u8], kind: &Datatype) -> Option<Vec<f64>> {
    fn each<const N: usize>(bytes: &[u8], read: impl Fn([u8; N]) -> f64) -> Option<Vec<f64>> {
        Some(bytes.as_chunks().0.iter().map(|&number| read(number)).collect())
    }
    match kind {
        Datatype::FloatingPoint { size: 8, .. } => each(bytes, f64::from_ne_bytes),
        Datatype::FloatingPoint { size: 4, .. } => each(bytes, |b| f32::from_ne_bytes(b).into()),
        Datatype::FixedPoint { size: 8, .. } => each(bytes, |b| i64::from_ne_bytes(b) as f64),
        Datatype::FixedPoint { size: 4, .. } => each(bytes, |b| i32::from_ne_bytes(b).into()),
        Datatype::FixedPoint { size: 2, .. } => each(bytes, |b| i16::from_ne_bytes(b).into()),
        Datatype::FixedPoint { size: 1, .. } | Datatype::Bitfield { size: 1, .. } => {
            each(bytes, |[byte]| byte.into())
        }
        Datatype::Enum { base, .. } => decode(bytes, base),
        _ => None,
    }
}

fn unreadable(path: &Path, error: hdf5_reader::error::Error) -> Error {
    problem(path, format!("cannot be read as HDF5, and may be damaged or incomplete: {error}"))
}
