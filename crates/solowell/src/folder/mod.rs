//! A run's folder, changed all at once or not at all.
//!
//! New files are written to a hidden folder, which is then renamed to mark them complete, and
//! only then moved into place. A run that dies before the rename has changed nothing. One that
//! dies after it, within the instant that the moves take, is finished by the next run.

mod lock;
mod manifest;

pub(crate) use manifest::{Files, MANIFEST, Manifest};

use crate::console::Console;
use anyhow::{Context, Result, anyhow, bail};
use lock::{Attempt, Lock, Subject};
use solowell_study::sha256;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// The hidden folder in which new files are written.
const PARTIAL: &str = ".solowell-partial";
/// The hidden folder that is made and removed to test whether its parent can be written.
const PROBE: &str = ".solowell-probe";
/// The name that the staging folder takes once all its files are written.
const READY: &str = ".solowell-ready";

/// A folder that this process alone may write to.
pub(crate) struct Folder {
    pub path: PathBuf,
    /// The folders that were made for this one, innermost first. They are removed again if nothing
    /// is written.
    created: Vec<PathBuf>,
    /// It is `None` only while the folder is being dropped.
    lock: Option<Lock>,
}

impl Folder {
    /// Creates and locks the folder. It fails now, and not after the work, if the folder is busy or
    /// cannot be written.
    pub fn open(path: &Path, console: &Console) -> Result<Self> {
        let unwritable = |error: io::Error| {
            anyhow!(
                "cannot write to the folder {} ({error}); choose another with --out",
                path.display()
            )
        };
        let created = path
            .ancestors()
            .take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists())
            .map(Path::to_owned)
            .collect();
        fs::create_dir_all(path).map_err(unwritable)?;
        let lock = match Lock::attempt(path, Subject::ON_THIS_SYSTEM).map_err(unwritable)? {
            Attempt::Held(lock) => lock,
            Attempt::Busy => bail!(
                "another run is writing to {}; wait for it, or choose another folder with --out",
                path.display()
            ),
            Attempt::Unsupported(lock, error) => {
                console.warn(format!(
                    "the folder {} cannot be locked ({error}); see that no other run writes to it \
                     at the same time",
                    path.display()
                ));
                lock
            }
        };
        let folder = Self {
            path: path.to_owned(),
            created,
            lock: Some(lock),
        };
        folder.move_into_place().map_err(unwritable)?;
        folder
            .fresh_staging()
            .and_then(fs::remove_dir)
            .map_err(unwritable)?;
        Ok(folder)
    }

    /// The files that earlier runs wrote, with their checksums.
    pub fn listed(&self) -> BTreeMap<String, String> {
        Manifest::read(&self.path)
            .map(|manifest| manifest.files)
            .unwrap_or_default()
    }

    /// Whether the file at `path` has exactly these contents already.
    pub fn holds(&self, path: &str, bytes: &[u8]) -> bool {
        fs::read(self.path.join(path)).is_ok_and(|old| old == bytes)
    }

    /// Refuses to replace a file that no run of ours wrote.
    pub fn require_ours<'a>(&self, paths: impl IntoIterator<Item = &'a str>) -> Result<()> {
        let manifest = Manifest::read(&self.path);
        for path in paths {
            let target = self.path.join(path);
            let is_listed = manifest
                .as_ref()
                .is_some_and(|manifest| path == MANIFEST || manifest.files.contains_key(path));
            let is_blocked = target.is_dir() || target.ancestors().skip(1).any(Path::is_file);
            if is_blocked || (!is_listed && target.symlink_metadata().is_ok()) {
                bail!(
                    "{} is in the way, and no readable {MANIFEST} there says that solowell wrote \
                     it; move it, or choose another folder with --out",
                    target.display()
                );
            }
        }
        Ok(())
    }

    /// Writes `files` into the folder. Files of an earlier run stay if `keep` says so, or if
    /// someone has changed them.
    pub fn commit(
        &self,
        mut files: Files,
        mut manifest: Manifest,
        keep: &dyn Fn(&str) -> bool,
    ) -> Result<()> {
        let changed = files
            .iter()
            .filter(|(path, bytes)| !self.holds(path, bytes));
        self.require_ours(changed.map(|(path, _)| path.as_str()).chain([MANIFEST]))?;
        let earlier = self.listed();
        manifest.files = earlier
            .into_iter()
            .filter(|(path, _)| keep(path))
            .chain(manifest.files)
            .collect();
        files.insert(MANIFEST.to_owned(), manifest.to_bytes()?);

        self.stage(&files).with_context(|| {
            format!(
                "cannot write to {}, where the earlier results are untouched; check its \
                 permissions and free space, or choose another folder with --out",
                self.path.display()
            )
        })?;
        self.move_into_place().with_context(|| {
            format!(
                "cannot move the new results into {}; they are in {READY} there, and the next run \
                 will finish the move",
                self.path.display()
            )
        })
    }

    /// Writes `files` to the hidden staging folder, and renames it to mark them complete.
    fn stage(&self, files: &Files) -> io::Result<()> {
        let staging = self.fresh_staging()?;
        // Find out now, not halfway through the moves, if a folder cannot be written.
        let folders: BTreeSet<PathBuf> = files
            .keys()
            .map(|path| self.path.join(path).with_file_name(PROBE))
            .collect();
        folders
            .iter()
            .try_for_each(|probe| fs::create_dir_all(probe).and_then(|()| fs::remove_dir(probe)))?;
        for (path, bytes) in files {
            make_parent(&staging.join(path))?;
            let mut file = File::create(staging.join(path))?;
            file.write_all(bytes)?;
            sync(&file)?;
        }
        fs::rename(staging, self.path.join(READY))
    }

    fn fresh_staging(&self) -> io::Result<PathBuf> {
        let staging = self.path.join(PARTIAL);
        if staging.exists() {
            fs::remove_dir_all(&staging)?;
        }
        fs::create_dir(&staging).map(|()| staging)
    }

    /// Moves the completed files into the folder. It is safe to repeat after an interruption,
    /// because the manifest moves last.
    fn move_into_place(&self) -> io::Result<()> {
        let ready = self.path.join(READY);
        if let Some(new) = Manifest::read(&ready) {
            for path in new.files.keys().filter(|path| ready.join(path).exists()) {
                make_parent(&self.path.join(path))?;
                fs::rename(ready.join(path), self.path.join(path))?;
            }
            let earlier = self.listed();
            for (path, checksum) in earlier
                .iter()
                .filter(|(path, _)| !new.files.contains_key(*path))
            {
                if fs::read(self.path.join(path)).is_ok_and(|bytes| sha256(&bytes) == *checksum) {
                    fs::remove_file(self.path.join(path))?;
                }
            }
            fs::rename(ready.join(MANIFEST), self.path.join(MANIFEST))?;
        }
        if ready.exists() {
            fs::remove_dir_all(ready)
        } else {
            Ok(())
        }
    }
}

impl Drop for Folder {
    /// Tidies up as far as it can. `remove_dir` leaves any folder that is not empty.
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.path.join(PARTIAL));
        // The lock may be a file in the folder, and must go before the folder can.
        drop(self.lock.take());
        let _ = self.created.iter().try_for_each(fs::remove_dir);
    }
}

/// Asks for the file to be on the disk. Network shares may be unable to promise that, and answer in
/// several ways, so only an answer that says the data is lost counts as a failure.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    const INPUT_OUTPUT_ERROR: i32 = 5;
    file.sync_data().or_else(|error| {
        let is_full = matches!(
            error.kind(),
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded
        );
        if is_full || (cfg!(unix) && error.raw_os_error() == Some(INPUT_OUTPUT_ERROR)) {
            Err(error)
        } else {
            Ok(())
        }
    })
}

fn make_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}
