//! What each command does with its configs and folders.

mod check;
mod compare;
mod describe;
mod evidence;
mod figures;
mod init;
mod list;
mod options;
mod output;
mod panel;
mod reproduce;
mod stage;

pub(crate) use compare::compare;
pub(crate) use evidence::{Compared, compare_models, evidence};
pub(crate) use figures::figures;
pub use figures::{FigureFormat, FigureStyle};
pub(crate) use init::init;
pub(crate) use list::{list, listing_as_json};
pub use options::checked_threads;
pub(crate) use options::{Options, thread_pool};
pub(crate) use output::{Built, Destination, WRITING, add_pages, findings};
pub(crate) use panel::{build_panel, panel};
pub(crate) use reproduce::reproduce;
pub(crate) use stage::{one_stage, report};

use anyhow::{Result, ensure};

fn require_none_failed(failed: Vec<&str>) -> Result<()> {
    ensure!(
        failed.is_empty(),
        "the other configs ran, but these failed: {}; see the errors above",
        failed.join(", ")
    );
    Ok(())
}
