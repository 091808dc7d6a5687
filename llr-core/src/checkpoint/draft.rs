//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// Replaces the file at `path` so that a kill or a full disk leaves either the old contents or
/// the new. The draft is `path` with `.partial` appended.
pub fn write_atomically(path: &Path, contents: &[u8]) -> Result<()> {
    Draft::write(path, |file| file.write_all(contents).map_err(file_error("write", path)))?.commit()
}

/// A complete file on disk that has not yet taken its final name. Dropping it removes it.
pub(super) struct Draft<'a> {
    target: &'a Path,
    path: PathBuf,
}

impl<'a> Draft<'a> {
    pub fn write(
        target: &'a Path,
        fill: impl FnOnce(&mut BufWriter<File>) -> Result<()>,
    ) -> Result<Self> {
        let failed = file_error("write", target);
        let draft = Self { target, path: with_suffix(target, ".partial") };
        let mut file = BufWriter::new(File::create(&draft.path).map_err(&failed)?);
        fill(&mut file)?;
        finish(file).map_err(&failed)?;
        Ok(draft)
    }

    pub fn commit(self) -> Result<()> {
        fs::rename(&self.path, self.target).map_err(file_error("write", self.target))?;
        self.target.parent().into_iter().for_each(sync_folder);
        Ok(())
    }
}

impl Drop for Draft<'_> {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// Closes a file once its bytes are on the disk, or as near to it as the file system can tell.
pub(super) fn finish(mut file: BufWriter<File>) -> io::Result<()> {
    file.flush()?;
    file.get_ref().sync_all().or_else(|error| sync_weakly(file.get_ref(), error))
}

/// A network share on macOS refuses the full sync, and some file systems refuse any. But others
/// report a failed write only now, and that must stay an error.
#[cfg(unix)]
fn sync_weakly(file: &File, error: io::Error) -> io::Result<()> {
    use rustix::io::Errno;
    const REFUSALS: [Errno; 5] =
        [Errno::INVAL, Errno::NOSYS, Errno::NOTSUP, Errno::NOTTY, Errno::OPNOTSUPP];
    if !Errno::from_io_error(&error).is_some_and(|cause| REFUSALS.contains(&cause)) {
        return Err(error);
    }
    match rustix::fs::fsync(file) {
        Err(cause) if !REFUSALS.contains(&cause) => Err(cause.into()),
        _ => Ok(()),
    }
}

#[cfg(not(unix))]
fn sync_weakly(_: &File, error: io::Error) -> io::Result<()> {
    /// Windows' `ERROR_INVALID_FUNCTION` and `ERROR_NOT_SUPPORTED`.
    const REFUSALS: [i32; 2] = [1, 50];
    if error.raw_os_error().is_some_and(|cause| REFUSALS.contains(&cause)) {
        Ok(())
    } else {
        Err(error)
    }
}

/// Makes its entries survive a power cut, where the system can sync a folder.
pub(super) fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

pub(super) fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

pub(super) fn file_error(action: &'static str, path: &Path) -> impl Fn(io::Error) -> Error {
    move |cause| Error::File { action, path: path.into(), cause }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_refused_sync_is_no_error_but_a_failed_write_is() {
        let unsyncable = || File::options().write(true).open("/dev/null").unwrap();
        assert!(unsyncable().sync_all().is_err());
        finish(BufWriter::new(unsyncable())).unwrap();
        for lost in [rustix::io::Errno::IO, rustix::io::Errno::NOSPC, rustix::io::Errno::DQUOT] {
            assert!(sync_weakly(&unsyncable(), lost.into()).is_err());
        }
    }
}
