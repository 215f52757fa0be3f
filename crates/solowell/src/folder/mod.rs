//! A run's folder, changed all at once or not at all.
//!
//! New files are written to a hidden folder, with the manifest last to mark them complete, and only
//! then moved into place. A run that dies before that has changed nothing. One that dies after it,
//! or finds a file held by another program, is finished by the next run.

mod lock;
mod manifest;
mod replace;

pub(crate) use manifest::{Files, Kind, MANIFEST, Manifest};
pub use replace::replace_file;
pub(crate) use replace::sync;
use replace::{with_retries, write_to_disk};

use crate::console::Console;
use anyhow::{Context, Result, anyhow, bail};
use lock::{Attempt, Lock, Subject};
use solowell_study::sha256;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// The hidden folder in which earlier releases wrote new files. A killed run may have left it.
const PARTIAL: &str = ".solowell-partial";
/// The hidden folder that is made and removed to test whether its parent can be written.
const PROBE: &str = ".solowell-probe";
/// The hidden folder in which new files are written.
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
    /// Creates and locks the folder. It fails now, and not after the work, if the folder is busy,
    /// cannot be written, or holds another `kind` of results.
    pub fn open(path: &Path, kind: Kind, console: &Console) -> Result<Self> {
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
        folder.move_into_place()?;
        if let Some(other) = Manifest::read(path)
            .map(|manifest| manifest.kind())
            .filter(|other| *other != kind)
        {
            bail!(
                "{} holds another command's results, those of `{}`; choose another folder with \
                 --out, or delete that one",
                path.display(),
                other.command()
            );
        }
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
        let mut changed = Vec::new();
        for (path, bytes) in &files {
            if !self.holds(path, bytes) {
                changed.push(path.clone());
            }
        }
        self.require_ours(changed.iter().map(String::as_str).chain([MANIFEST]))?;
        let earlier = self.listed();
        manifest.files = earlier
            .into_iter()
            .filter(|(path, _)| keep(path))
            .chain(manifest.files)
            .collect();
        files.insert(MANIFEST.to_owned(), manifest.to_bytes()?);

        self.stage(&files, &changed).with_context(|| {
            format!(
                "cannot write to {}, where the earlier results are untouched; check its \
                 permissions and free space, or choose another folder with --out",
                self.path.display()
            )
        })?;
        self.move_into_place()
    }

    /// Writes the `changed` ones of `files` to the hidden folder, and then the manifest.
    fn stage(&self, files: &Files, changed: &[String]) -> io::Result<()> {
        let staging = self.fresh_staging()?;
        // Find out now, not halfway through the moves, if a folder cannot be written.
        let folders: BTreeSet<PathBuf> = files
            .keys()
            .map(|path| self.path.join(path).with_file_name(PROBE))
            .collect();
        folders
            .iter()
            .try_for_each(|probe| fs::create_dir_all(probe).and_then(|()| fs::remove_dir(probe)))?;
        for path in changed {
            make_parent(&staging.join(path))?;
            write_to_disk(&staging.join(path), &files[path])?;
        }
        write_to_disk(&staging.join(MANIFEST), &files[MANIFEST])
    }

    fn fresh_staging(&self) -> io::Result<PathBuf> {
        for leftover in [PARTIAL, READY].map(|name| self.path.join(name)) {
            if leftover.exists() {
                with_retries(|| fs::remove_dir_all(&leftover))?;
            }
        }
        let staging = self.path.join(READY);
        fs::create_dir(&staging).map(|()| staging)
    }

    /// Moves any completed files into the folder. It is safe to repeat after an interruption,
    /// because the manifest moves last.
    fn move_into_place(&self) -> Result<()> {
        let ready = self.path.join(READY);
        let Some(new) = Manifest::read(&ready) else {
            return Ok(());
        };
        let move_in = |path: &str| {
            self.change(path, |target| {
                make_parent(target).and_then(|()| fs::rename(ready.join(path), target))
            })
        };
        for path in new.files.keys().filter(|path| ready.join(path).exists()) {
            move_in(path)?;
        }
        for (path, checksum) in self.listed() {
            let is_unedited =
                || fs::read(self.path.join(&path)).is_ok_and(|bytes| sha256(&bytes) == checksum);
            if !new.files.contains_key(&path) && is_unedited() {
                self.change(&path, |target| fs::remove_file(target))?;
            }
        }
        move_in(MANIFEST)
    }

    /// Replaces or removes one file, which another program may be holding.
    fn change(&self, path: &str, action: impl Fn(&Path) -> io::Result<()>) -> Result<()> {
        let target = self.path.join(path);
        with_retries(|| action(&target)).map_err(|error| {
            anyhow!(
                "cannot replace {} ({error}); close it in any program that has it open, such as a \
                 spreadsheet. The new results are kept in {}, and the next run into this folder \
                 moves them into place",
                target.display(),
                self.path.join(READY).display()
            )
        })
    }
}

impl Drop for Folder {
    /// Tidies up as far as it can. `remove_dir` leaves any folder that is not empty.
    fn drop(&mut self) {
        let ready = self.path.join(READY);
        if Manifest::read(&ready).is_none() {
            let _ = fs::remove_dir_all(ready);
        }
        // The lock may be a file in the folder, and must go before the folder can.
        drop(self.lock.take());
        let _ = self.created.iter().try_for_each(fs::remove_dir);
    }
}

fn make_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_cannot_be_replaced_is_named_and_the_run_is_kept() {
        let place = tempfile::tempdir().unwrap();
        let open = || Folder::open(place.path(), Kind::Panel, &Console::collecting());
        let mut files = Files::from([("a.csv".to_owned(), b"new".to_vec())]);
        let manifest = Manifest::new(serde_json::json!({}), &files);
        files.insert(MANIFEST.to_owned(), manifest.to_bytes().unwrap());
        let folder = open().unwrap();
        folder.stage(&files, &["a.csv".to_owned()]).unwrap();

        // No system renames a file over a folder, so that stands in for a file that is held.
        fs::create_dir(place.path().join("a.csv")).unwrap();
        let error = folder.move_into_place().unwrap_err().to_string();
        assert!(
            error.contains("a.csv") && error.contains("close it"),
            "{error}"
        );
        drop(folder);
        assert!(open().is_err());

        fs::remove_dir(place.path().join("a.csv")).unwrap();
        drop(open().unwrap());
        assert_eq!(fs::read(place.path().join("a.csv")).unwrap(), b"new");
        assert_eq!(fs::read_dir(place.path()).unwrap().count(), 2);
    }
}
