//! The only module that touches files. Rank 0 keeps the main file. In a team, the walkers lie
//! beside it in one file for each rank.

mod draft;
mod frames;
mod shares;
pub(crate) mod version_1;

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Description, Error, Result, Team};
pub use draft::write_atomically;
use draft::{file_error, with_suffix};
use frames::Frames;
pub(crate) use frames::{decode_head, encode_head};
use shares::{Index, Shares};
use version_1::Migration;

/// A walker's bytes, on the rank that holds it.
type Encode<'a> = &'a dyn Fn(usize) -> Result<Option<Vec<u8>>>;

/// Where a simulation is saved: a file, and its predecessor with `.previous` appended. Several
/// ranks put their walkers beside it, into folders with `.walkers-<number>` appended.
///
/// A kill or a failed write at any moment leaves the last good state in one of the two.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    path: PathBuf,
    model: Option<String>,
}

/// Something read back from a [`Checkpoint`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Restored<T> {
    /// What was read.
    pub value: T,
    /// Why the newest file was passed over for its predecessor, if it was. Tell the user.
    pub skipped: Option<Error>,
}

impl<T> Restored<T> {
    pub(crate) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Restored<U> {
        Restored { value: convert(self.value), skipped: self.skipped }
    }
}

impl Checkpoint {
    /// A checkpoint at `path`, in a folder that exists. Nothing is read or written yet.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), model: None }
    }

    /// Makes the file name its model. One that names another is then refused with
    /// [`Error::OtherModel`]; one that names none is not.
    pub fn of_model(self, model: &Description) -> Self {
        Self { model: Some(model.to_string()), ..self }
    }

    /// The model that the saved file names, as its [`Description`] prints.
    pub fn saved_model(&self) -> Result<Option<String>> {
        Ok(self.peek()?.and_then(|frames| frames.model().map(Into::into)))
    }

    /// Whether anything has been saved.
    pub fn exists(&self) -> bool {
        self.path.exists() || self.previous().exists()
    }

    fn previous(&self) -> PathBuf {
        with_suffix(&self.path, ".previous")
    }

    /// Every rank must call it, and rank 0 with the `head`. `owners` has each walker's rank.
    pub(crate) fn write(
        &self,
        team: &Team,
        head: Option<Vec<u8>>,
        owners: &[usize],
        encode: Encode,
    ) -> Result<()> {
        // A damaged state must not displace the good predecessor.
        let is_intact = match Saved::open(self, &self.path, team) {
            Ok(saved) => saved.is_some(),
            Err(Error::Damaged { .. }) => false,
            Err(_) if team.size() == 1 => false,
            Err(other) => return Err(other),
        };
        // A number is never used twice, since ranks of a killed job may still be writing.
        let generation = head.as_ref().map(|_| self.tidy().wrapping_add(1));
        let index = match team.size() {
            1 => None,
            _ => shares::write(&self.path, team, generation, owners, encode)?,
        };
        let mut walkers = (owners.iter().enumerate().filter(|_| index.is_none()))
            .map(|(walker, &owner)| Ok(team.pass(owner, 0, encode(walker)?).unwrap_or_default()));
        let Some(head) = head else {
            return walkers.try_for_each(|sent: Result<_>| sent.map(drop));
        };
        let rest = std::iter::once(Ok(head)).chain(walkers);
        let draft = frames::draft(&self.path, self.model.as_deref(), index.as_ref(), rest)?;
        if is_intact {
            fs::rename(&self.path, self.previous()).map_err(file_error("write", &self.path))?;
        }
        draft.commit()?;
        self.tidy();
        Ok(())
    }

    /// Removes the generations that neither file names, and returns the highest that there was.
    fn tidy(&self) -> u64 {
        let generations = shares::generations(&self.path);
        let named = |path: &Path| match Frames::open(path) {
            Err(Error::Damaged { .. }) => Ok(None),
            other => other.map(|frames| Some(frames?.index?.generation)),
        };
        if !generations.is_empty()
            && let (Ok(newest), Ok(previous)) = (named(&self.path), named(&self.previous()))
        {
            for &unused in
                generations.iter().filter(|&&own| ![newest, previous].contains(&Some(own)))
            {
                // What cannot be removed only wastes room.
                let _ = fs::remove_dir_all(shares::folder(&self.path, unused));
            }
        }
        generations.into_iter().max().unwrap_or(0)
    }

    /// The newest intact state, unless it is of another model. Every rank must call it.
    pub(crate) fn open(&self, team: &Team) -> Result<Option<Restored<Saved>>> {
        let newest = self.newest(|path| Saved::open(self, path, team))?;
        let frames = newest.as_ref().and_then(|newest| newest.value.frames.as_ref());
        self.require_model(frames.and_then(Frames::model))?;
        Ok(newest)
    }

    /// The newest intact main file, without a look at the ranks' files.
    pub(crate) fn peek(&self) -> Result<Option<Frames>> {
        Ok(self.newest(Frames::open)?.map(|newest| newest.value))
    }

    fn newest<T>(&self, open: impl Fn(&Path) -> Result<Option<T>>) -> Result<Option<Restored<T>>> {
        let skipped = match open(&self.path) {
            Ok(Some(value)) => return Ok(Some(Restored { value, skipped: None })),
            Ok(None) => None,
            Err(damage @ Error::Damaged { .. }) => Some(damage),
            Err(other) => return Err(other),
        };
        match (open(&self.previous())?, skipped) {
            (Some(value), skipped) => Ok(Some(Restored { value, skipped })),
            (None, Some(damage)) => Err(damage),
            (None, None) => Ok(None),
        }
    }

    pub(crate) fn require_model(&self, saved: Option<&str>) -> Result<()> {
        match (saved, self.model.clone()) {
            (Some(saved), Some(wanted)) if saved != wanted => {
                Err(Error::OtherModel { path: self.path.clone(), saved: saved.into(), wanted })
            }
            _ => Ok(()),
        }
    }

    /// For contents whose checksum holds.
    pub(crate) fn require_sense(&self, makes_sense: bool) -> Result<()> {
        let reason = "its contents do not fit together, or are of another lattice".into();
        if makes_sense { Ok(()) } else { Err(Error::Damaged { path: self.path.clone(), reason }) }
    }
}

/// A saved state whose checksums hold. Every rank must make the same calls.
pub(crate) struct Saved {
    team: Team,
    /// On rank 0.
    frames: Option<Frames>,
    shares: Option<Shares>,
}

impl Saved {
    /// All ranks find the same, and the same damage. Any other error may be one rank's alone.
    fn open(checkpoint: &Checkpoint, path: &Path, team: &Team) -> Result<Option<Self>> {
        let (frames, damage) = match (team.rank() == 0).then(|| Frames::open(path)).transpose() {
            Err(Error::Damaged { reason, .. }) => (None, Some(reason)),
            other => (other?.flatten(), None),
        };
        let damaged = |reason: String| Err(Error::Damaged { path: path.into(), reason });
        if let Some(reason) = team.follow(damage)? {
            return damaged(reason);
        }
        let Some(index) = team.follow(frames.as_ref().map(|frames| frames.index.clone()))? else {
            return Ok(None);
        };
        let open = |index: Index| Shares::open(&checkpoint.path, index, team);
        let shares = index.map(open).transpose()?;
        match shares.as_ref().map(|shares| shares.damage(team)).transpose()?.flatten() {
            Some(reason) => damaged(reason),
            None => Ok(Some(Self { team: team.clone(), frames, shares })),
        }
    }

    /// The head, in the encoding of the present version.
    pub fn head(&mut self, migrate: Migration) -> Result<Vec<u8>> {
        let head = self.frames.as_mut().map(|frames| frames.head(migrate)).transpose()?;
        Ok(self.team.follow(head)?.unwrap_or_default())
    }

    /// The bytes of each walker in turn, on the rank that is to hold it.
    pub fn walker(&mut self, walker: usize, owner: usize) -> Result<Option<Vec<u8>>> {
        let (reader, bytes) = match &self.shares {
            None => (0, self.frames.as_mut().map(Frames::next)),
            Some(shares) => {
                let reader = shares.reader(walker);
                (reader, (reader == self.team.rank()).then(|| shares.read(walker)))
            }
        };
        Ok(self.team.pass(reader, owner, bytes.transpose()?))
    }
}
