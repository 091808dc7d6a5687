//! The walkers that the ranks write themselves: `<checkpoint>.walkers-<generation>/<rank>`.
//!
//! Every save makes a new generation, and changes no file of an earlier one. It counts only once
//! the main file, which holds its index, has taken its name.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Encode;
use super::draft::{file_error, finish, sync_folder, with_suffix};
use super::frames::checksum;
use crate::{Result, Team};

const INFIX: &str = ".walkers-";

/// Where each walker is. Stored in checkpoints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Index {
    pub generation: u64,
    /// By walker.
    places: Vec<Place>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Place {
    rank: usize,
    offset: u64,
    length: u64,
    checksum: u32,
}

pub(super) fn folder(checkpoint: &Path, generation: u64) -> PathBuf {
    with_suffix(checkpoint, &format!("{INFIX}{generation}"))
}

/// Those that lie beside the checkpoint, in use or not.
pub(super) fn generations(checkpoint: &Path) -> Vec<u64> {
    let prefix = checkpoint.file_name().unwrap_or_default().to_string_lossy() + INFIX;
    let beside = checkpoint.parent().filter(|folder| !folder.as_os_str().is_empty());
    let entries = beside.unwrap_or(".".as_ref()).read_dir().into_iter().flatten().flatten();
    entries
        .filter_map(|entry| entry.file_name().to_str()?.strip_prefix(&*prefix)?.parse().ok())
        .collect()
}

/// Whether every rank sees the `folder`.
fn is_shared(folder: &Path, team: &Team) -> Result<bool> {
    Ok(!team.gather(folder.is_dir())?.contains(&false))
}

/// Each rank writes its walkers into the `generation` of rank 0. `None` if they share no folder.
pub(super) fn write(
    checkpoint: &Path,
    team: &Team,
    generation: Option<u64>,
    owners: &[usize],
    encode: Encode,
) -> Result<Option<Index>> {
    if let Some(folder) = generation.map(|generation| folder(checkpoint, generation)) {
        fs::create_dir(&folder).map_err(file_error("write", &folder))?;
    }
    let Some(generation) = team.follow(generation)? else { return Ok(None) };
    let folder = folder(checkpoint, generation);
    if !is_shared(&folder, team)? {
        return Ok(None);
    }
    let (rank, path) = (team.rank(), folder.join(team.rank().to_string()));
    let failed = file_error("write", &path);
    let mut file = BufWriter::new(File::create(&path).map_err(&failed)?);
    let (mut own, mut offset) = (Vec::new(), 0);
    for walker in 0..owners.len() {
        let Some(bytes) = encode(walker)? else { continue };
        file.write_all(&bytes).map_err(&failed)?;
        let length = bytes.len() as u64;
        own.push((walker, Place { rank, offset, length, checksum: crc32fast::hash(&bytes) }));
        offset += length;
    }
    finish(file).map_err(&failed)?;
    let mut places: Vec<(usize, Place)> = team.gather(own)?.concat();
    places.sort_by_key(|&(walker, _)| walker);
    // A folder of the same name on another disk would have passed for this one.
    let has_all = || (0..team.size()).all(|rank| folder.join(rank.to_string()).exists());
    let has_all = team.follow((rank == 0).then(has_all))? == Some(true);
    sync_folder(&folder);
    Ok(has_all
        .then(|| Index { generation, places: places.into_iter().map(|(_, at)| at).collect() }))
}

/// One generation, as a team reads it: each rank a part if all see it, and else rank 0 the whole.
pub(super) struct Shares {
    folder: PathBuf,
    places: Vec<Place>,
    readers: usize,
}

impl Shares {
    pub fn open(checkpoint: &Path, index: Index, team: &Team) -> Result<Self> {
        let folder = folder(checkpoint, index.generation);
        let readers = if is_shared(&folder, team)? { team.size() } else { 1 };
        Ok(Self { folder, places: index.places, readers })
    }

    pub fn reader(&self, walker: usize) -> usize {
        walker % self.readers
    }

    /// What is wrong with the first walker that is missing or altered, if any is.
    pub fn damage(&self, team: &Team) -> Result<Option<String>> {
        let mut found = None;
        for walker in (0..self.places.len()).filter(|&walker| self.reader(walker) == team.rank()) {
            let (place, path) = (self.places[walker], self.path(walker));
            let sum = self.seek(walker).and_then(|mut file| checksum(&mut file, place.length));
            let fault = match sum {
                Ok(sum) if sum == place.checksum => continue,
                Ok(_) => "was altered",
                Err(error) if error.kind() == ErrorKind::NotFound => "is missing",
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => "is truncated",
                Err(error) => return Err(file_error("read", &path)(error)),
            };
            found = Some(format!("its file {} {fault}", path.display()));
            break;
        }
        Ok(team.gather(found)?.into_iter().flatten().next())
    }

    /// Empty beyond the last walker, as a frame would be.
    pub fn read(&self, walker: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if let Some(place) = self.places.get(walker) {
            let read =
                self.seek(walker).and_then(|own| own.take(place.length).read_to_end(&mut bytes));
            read.map_err(file_error("read", &self.path(walker)))?;
        }
        Ok(bytes)
    }

    fn path(&self, walker: usize) -> PathBuf {
        self.folder.join(self.places[walker].rank.to_string())
    }

    fn seek(&self, walker: usize) -> io::Result<File> {
        let mut file = File::open(self.path(walker))?;
        file.seek(SeekFrom::Start(self.places[walker].offset)).map(|_| file)
    }
}
