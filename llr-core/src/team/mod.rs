use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Result;

mod deal;
#[cfg(feature = "mpi")]
mod mpi;
#[cfg(test)]
mod tests;

pub use deal::Deal;

/// The processes that share a simulation: this one alone or, with the feature `mpi`, all ranks.
///
/// Every rank must make the same calls in the same order, from the thread that made the team.
/// A rank that meets an error must [`abort`](Self::abort), or the others wait for ever.
#[derive(Clone, Default)]
pub struct Team {
    link: Option<std::sync::Arc<dyn Link>>,
}

/// Carries bytes between ranks.
trait Link: Send + Sync {
    fn rank(&self) -> usize;
    fn size(&self) -> usize;
    fn all_gather(&self, bytes: &[u8]) -> Vec<Vec<u8>>;
    fn send(&self, to: usize, bytes: &[u8]);
    fn receive(&self, from: usize) -> Vec<u8>;
    /// Sends and receives at the same time.
    fn swap(&self, with: usize, bytes: &[u8]) -> Vec<u8>;
    fn abort(&self, code: i32);
}

impl Team {
    /// This process alone.
    pub fn solo() -> Self {
        Self::default()
    }

    /// All ranks of `MPI_COMM_WORLD`. This initialises MPI, so it works once in a process.
    #[cfg(feature = "mpi")]
    pub fn mpi() -> Result<Self> {
        Ok(Self { link: Some(std::sync::Arc::new(mpi::World::start()?)) })
    }

    /// This process's number.
    pub fn rank(&self) -> usize {
        self.link.as_ref().map_or(0, |link| link.rank())
    }

    /// The number of processes.
    pub fn size(&self) -> usize {
        self.link.as_ref().map_or(1, |link| link.size())
    }

    /// Every rank's `value`, by rank.
    pub fn gather<T: Serialize + DeserializeOwned>(&self, value: T) -> Result<Vec<T>> {
        let Some(link) = &self.link else { return Ok(vec![value]) };
        let parts = link.all_gather(&postcard::to_stdvec(&value)?);
        parts.iter().map(|bytes| Ok(postcard::from_bytes(bytes)?)).collect()
    }

    /// The `value` of rank 0.
    pub fn follow<T: Serialize + DeserializeOwned>(&self, value: Option<T>) -> Result<Option<T>> {
        Ok(self.gather(value.filter(|_| self.rank() == 0))?.swap_remove(0))
    }

    /// Ends all ranks with the exit status `code`. Returns if this process is alone.
    pub fn abort(&self, code: i32) {
        if let Some(link) = self.link.as_ref().filter(|link| link.size() > 1) {
            link.abort(code);
        }
    }

    /// The bytes of another rank, which must ask for these in turn.
    pub(crate) fn swap(&self, with: usize, bytes: Vec<u8>) -> Vec<u8> {
        self.link.as_ref().map(|link| link.swap(with, &bytes)).unwrap_or(bytes)
    }

    /// Moves the `bytes` of rank `from` to rank `to`, where they are returned.
    pub(crate) fn pass(&self, from: usize, to: usize, bytes: Option<Vec<u8>>) -> Option<Vec<u8>> {
        let Some(link) = self.link.as_ref().filter(|_| from != to) else { return bytes };
        if let Some(bytes) = bytes {
            link.send(to, &bytes);
        }
        (link.rank() == to).then(|| link.receive(from))
    }
}
