//! Who is working in a folder.
//!
//! The system frees a lock however its process ends, but on some cluster file systems a lock holds
//! within one node only. So the holder also writes its host and a heartbeat, into a file of their
//! own: on Windows nobody else could read a locked one.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};

use crate::failure::refuse;
use crate::folder::LOCK;
use crate::run::unix_time;
use crate::stored::HOLDER;
use crate::{console, memory};

const BEAT: Duration = Duration::from_secs(5);
/// A holder that is silent for so long is taken for dead.
const SILENCE: Duration = Duration::from_secs(30);
/// A beat that is older by the clock needs no listening to: no two nodes' clocks differ so much.
const LONG_AGO_SECONDS: f64 = 600.0;

/// What the process that holds a folder is doing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Activity {
    pub command: String,
    /// When `--max-time` ends it, in seconds since 1970.
    pub deadline: Option<f64>,
}

/// The contents of `holder.json`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Holder {
    pub host: String,
    process: u32,
    /// In seconds since 1970.
    heartbeat: f64,
    pub activity: Activity,
}

impl Holder {
    fn read(folder: &Path) -> Option<Self> {
        HOLDER.read(&folder.join(HOLDER.file)).ok()
    }

    /// The one that the folder names, unless it is this one.
    fn rival(&self, folder: &Path) -> Option<Self> {
        Self::read(folder).filter(|held| (&held.host, held.process) != (&self.host, self.process))
    }

    /// That is not worth failing for.
    fn beat(&mut self, folder: &Path) {
        self.heartbeat = unix_time();
        let _ = HOLDER.write(folder, self);
    }

    /// Whether its heartbeat changes within `patience`. That needs no common clock.
    fn is_alive(&self, folder: &Path, patience: Duration) -> bool {
        let began = Instant::now();
        while began.elapsed() < patience {
            thread::sleep(Duration::from_millis(100));
            match Self::read(folder) {
                Some(now) if now == *self => {}
                now => return now.is_some(),
            }
        }
        console::warn(format!("{self} has gone silent, so its folder is taken over"));
        false
    }
}

impl std::fmt::Display for Holder {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "process {} on {}", self.process, self.host)
    }
}

/// A folder that this process alone writes to.
pub struct Claim {
    pub path: PathBuf,
    holder: Holder,
    /// Closing the channel ends the thread.
    heart: Option<(Sender<Activity>, JoinHandle<()>)>,
    _lock: File,
}

impl Claim {
    pub fn new(folder: &Path, command: &str) -> Result<Self> {
        Self::with_patience(folder, command, SILENCE)
    }

    fn with_patience(folder: &Path, command: &str, patience: Duration) -> Result<Self> {
        let cannot = || format!("cannot write to {}", folder.display());
        fs::create_dir_all(folder).with_context(cannot)?;
        // Windows locks only a file that is open for reading or writing, and appending is neither.
        let mut options = File::options();
        options.read(true).write(true).create(true).truncate(false);
        let lock = options.open(folder.join(LOCK)).with_context(cannot)?;
        let has_locks = match try_patiently(&lock) {
            Err(TryLockError::WouldBlock) => return in_use(folder),
            other => other.is_ok(),
        };
        let activity = Activity { command: command.into(), deadline: None };
        let mut holder =
            Holder { host: memory::host(), process: std::process::id(), heartbeat: 0.0, activity };
        if let Some(rival) = holder.rival(folder)
            && (rival.host != holder.host || !has_locks)
            && unix_time() - rival.heartbeat < LONG_AGO_SECONDS
        {
            let (name, limit) = (folder.display(), patience.as_secs());
            console::note(format!(
                "{name} was held by {rival}: listening for it, for up to {limit} s"
            ));
            if rival.is_alive(folder, patience) {
                return in_use(folder);
            }
        }
        // On a full disk the beat fails, and a dead holder must not then pass for a rival.
        let _ = fs::remove_file(folder.join(HOLDER.file));
        holder.beat(folder);
        let heart = Some(keep_beating(holder.clone(), folder.into()).with_context(cannot)?);
        Ok(Self { path: folder.into(), holder, heart, _lock: lock })
    }

    /// Tells `llr status`.
    pub fn announce(&self, activity: Activity) {
        if let Some((news, _)) = &self.heart {
            let _ = news.send(activity);
        }
    }

    /// Call it before every write. Another node may have begun at the same instant, or have taken
    /// the folder over while this process was suspended.
    pub fn confirm(&self) -> Result<()> {
        if let Some(rival) = self.holder.rival(&self.path) {
            bail!(
                "{rival} has taken over {}, so this one stops without saving",
                self.path.display()
            );
        }
        Ok(())
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if let Some((news, thread)) = self.heart.take() {
            drop(news);
            let _ = thread.join();
        }
        if self.confirm().is_ok() {
            let _ = fs::remove_file(self.path.join(HOLDER.file));
        }
    }
}

/// `llr status` takes the lock for an instant, so this tries again before giving up.
fn try_patiently(lock: &File) -> Result<(), TryLockError> {
    for _ in 0..5 {
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => thread::sleep(Duration::from_millis(40)),
            other => return other,
        }
    }
    lock.try_lock()
}

fn in_use(folder: &Path) -> Result<Claim> {
    let holder = Holder::read(folder).map_or(String::new(), |holder| format!(" ({holder})"));
    refuse!(
        "{} is in use by another llr process{holder}: wait for it, or choose another folder",
        folder.display()
    )
}

/// In a thread, since one walker's round can take hours.
fn keep_beating(
    mut holder: Holder,
    folder: PathBuf,
) -> std::io::Result<(Sender<Activity>, JoinHandle<()>)> {
    let (sender, news) = mpsc::channel();
    let thread = thread::Builder::new().spawn(move || {
        loop {
            match news.recv_timeout(BEAT) {
                Ok(activity) => holder.activity = activity,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            if holder.rival(&folder).is_some() {
                return;
            }
            holder.beat(&folder);
        }
    })?;
    Ok((sender, thread))
}

/// The process that is working in a folder, if there is one.
pub fn holder(folder: &Path) -> Option<Holder> {
    let lock = File::open(folder.join(LOCK)).map(|lock| lock.try_lock_shared());
    let named = Holder::read(folder);
    if matches!(lock, Ok(Err(TryLockError::WouldBlock))) {
        return Some(named.unwrap_or_default());
    }
    let is_disproved =
        |holder: &Holder| matches!(lock, Ok(Ok(()))) && holder.host == memory::host();
    named.filter(|own| !is_disproved(own) && unix_time() - own.heartbeat < SILENCE.as_secs_f64())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_silent_holder_on_another_host_is_taken_over() {
        let folder = tempfile::tempdir().unwrap();
        Holder { host: "another node".into(), ..Holder::default() }.beat(folder.path());
        assert_eq!(holder(folder.path()).unwrap().host, "another node");
        let claim = Claim::with_patience(folder.path(), "run", Duration::from_millis(200)).unwrap();
        assert_eq!(holder(folder.path()).unwrap().process, std::process::id());
        drop(claim);
        assert_eq!(holder(folder.path()), None);
    }
}
