//! The lock that lets one run at a time write to a folder.

use same_file::Handle;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

const LOCK_FILE: &str = ".solowell-lock";

/// What the operating system is asked to lock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Subject {
    /// The folder itself, which leaves nothing behind even if the run is killed.
    Folder,
    /// A hidden file in the folder, since Windows cannot lock a folder.
    HiddenFile,
}

impl Subject {
    pub const ON_THIS_SYSTEM: Self = if cfg!(unix) {
        Self::Folder
    } else {
        Self::HiddenFile
    };
}

/// The outcome of asking for a lock.
pub(super) enum Attempt {
    Held(Lock),
    /// Another run has the lock.
    Busy,
    /// The file system has no locks. The `Lock` excludes nobody, and only tidies up.
    Unsupported(Lock, io::Error),
}

/// A lock that is released, and its file removed, when it is dropped.
pub(super) struct Lock {
    hidden_file: Option<PathBuf>,
    _handle: File,
}

impl Lock {
    pub fn attempt(folder: &Path, subject: Subject) -> io::Result<Attempt> {
        match subject {
            Subject::Folder => Self::attempt_on(File::open(folder)?, None),
            Subject::HiddenFile => {
                let path = folder.join(LOCK_FILE);
                // Windows refuses to truncate a file that another run has locked.
                let handle = File::options()
                    .read(true)
                    .write(true)
                    .create(true)
                    .truncate(false)
                    .open(&path)?;
                Self::attempt_on(handle, Some(path))
            }
        }
    }

    fn attempt_on(handle: File, hidden_file: Option<PathBuf>) -> io::Result<Attempt> {
        let unsupported = match handle.try_lock() {
            Ok(()) => None,
            Err(TryLockError::WouldBlock) => return Ok(Attempt::Busy),
            Err(TryLockError::Error(error)) => Some(error),
        };
        // The last holder may have removed the file after we opened it, and a lock on a removed
        // file would exclude nobody.
        if let Some(path) = &hidden_file
            && unsupported.is_none()
            && !is_at(&handle, path)?
        {
            return Ok(Attempt::Busy);
        }
        let lock = Self {
            hidden_file,
            _handle: handle,
        };
        Ok(match unsupported {
            None => Attempt::Held(lock),
            Some(error) => Attempt::Unsupported(lock, error),
        })
    }
}

fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    let opened = Handle::from_file(file.try_clone()?)?;
    Ok(Handle::from_path(path).is_ok_and(|named| named == opened))
}

impl Drop for Lock {
    /// Removes the file while it is still locked, so that no other run can be holding it.
    fn drop(&mut self) {
        if let Some(path) = &self.hidden_file {
            let _ = fs::remove_file(path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn either_kind_of_lock_excludes_a_second_run_and_leaves_nothing_behind() {
        for subject in [Subject::ON_THIS_SYSTEM, Subject::HiddenFile] {
            let folder = tempfile::tempdir().unwrap();
            let attempt = || Lock::attempt(folder.path(), subject).unwrap();
            let first = attempt();
            assert!(matches!(first, Attempt::Held(_)));
            // The second refusal shows that the first did not disturb the lock.
            assert!(matches!(attempt(), Attempt::Busy));
            assert!(matches!(attempt(), Attempt::Busy));
            drop(first);
            assert!(matches!(attempt(), Attempt::Held(_)));
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
        }
    }

    #[test]
    fn the_file_of_a_killed_run_is_taken_over_and_removed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(LOCK_FILE);
        fs::write(&path, "").unwrap();
        let attempt = Lock::attempt(folder.path(), Subject::HiddenFile).unwrap();
        assert!(matches!(attempt, Attempt::Held(_)));
        drop(attempt);
        assert!(!path.exists());
    }

    #[test]
    fn a_file_that_was_removed_after_it_was_opened_gives_no_lock() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(LOCK_FILE);
        let first = Lock::attempt(folder.path(), Subject::HiddenFile).unwrap();
        let opened_early = File::open(&path).unwrap();
        drop(first);
        let _third = Lock::attempt(folder.path(), Subject::HiddenFile).unwrap();
        let late = Lock::attempt_on(opened_early, Some(path.clone())).unwrap();
        assert!(matches!(late, Attempt::Busy));
        assert!(path.exists());
    }
}
