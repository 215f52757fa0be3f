//! The limit on the size of a file, which every decoder keeps to.

use crate::{Result, refuse};

/// The largest file that is read, also once unpacked: 64 MiB.
pub const MAX_BYTES: usize = 64 << 20;

/// Refuses a file that is over the limit once it is unpacked.
pub(super) fn require_small(unpacked: u128) -> Result<()> {
    if unpacked > MAX_BYTES as u128 {
        refuse!("the file is larger than 64 MiB once unpacked; save only the series you need");
    }
    Ok(())
}
