//! Replacing a file so that the earlier one stays whole until the new one is.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::time::Duration;

/// The waits between attempts, in milliseconds. A virus scanner holds a new file only briefly.
const WAITS: [u64; 6] = [10, 30, 100, 300, 600, 1_000];
/// Windows' ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION.
const HELD_ON_WINDOWS: [i32; 2] = [32, 33];
const INPUT_OUTPUT_ERROR: i32 = 5;

/// Writes `bytes` beside `path`, and only then moves them over it.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A link is followed, so that it stays a link.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    if path.exists() && !path.is_file() {
        return fs::write(path, bytes);
    }
    let partial = path.with_file_name(format!(".solowell-{}.partial", std::process::id()));
    write_to_disk(&partial, bytes)
        .and_then(|()| with_retries(|| fs::rename(&partial, &path)))
        .inspect_err(|_| _ = fs::remove_file(&partial))
}

pub(super) fn write_to_disk(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create(path)?;
    file.write_all(bytes)?;
    sync(&file)
}

/// Asks for the file to be on the disk. Network shares may be unable to promise that, and answer in
/// several ways, so only an answer that says the data is lost counts as a failure.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    file.sync_data().or_else(|error| {
        let is_full = matches!(
            error.kind(),
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded
        );
        if is_full || (cfg!(unix) && error.raw_os_error() == Some(INPUT_OUTPUT_ERROR)) {
            Err(error)
        } else {
            Ok(())
        }
    })
}

/// Repeats `attempt` for about two seconds, while another program may be holding its file.
pub(super) fn with_retries(mut attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    for wait in WAITS {
        match attempt() {
            Err(error) if may_be_held(&error) => std::thread::sleep(Duration::from_millis(wait)),
            outcome => return outcome,
        }
    }
    attempt()
}

fn may_be_held(error: &io::Error) -> bool {
    let is_violation = error
        .raw_os_error()
        .is_some_and(|code| HELD_ON_WINDOWS.contains(&code));
    matches!(
        error.kind(),
        ErrorKind::PermissionDenied | ErrorKind::ResourceBusy
    ) || (cfg!(windows) && is_violation)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_held_file_is_tried_again() {
        for (kind, attempts, succeeds) in [
            (ErrorKind::PermissionDenied, 3, true),
            (ErrorKind::NotFound, 1, false),
        ] {
            let mut made = 0;
            let outcome = with_retries(|| {
                made += 1;
                if made < 3 { Err(kind.into()) } else { Ok(()) }
            });
            assert_eq!((made, outcome.is_ok()), (attempts, succeeds));
        }
    }
}
