//! The reader's error, and helpers for its messages.

use std::fmt::Display;

/// Why no series could be read: the place, the cause and the way out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct IngestError(pub(crate) String);

pub(crate) type Result<T> = std::result::Result<T, IngestError>;

/// Returns an [`IngestError`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::IngestError(format!($($message)*)))
    };
}
pub(crate) use refuse;

/// Someone else's text, made short and printable for a message.
pub fn excerpt(text: &str, characters: usize) -> String {
    let shown: String = text
        .chars()
        .take(characters)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    if text.chars().nth(characters).is_some() {
        shown + "…"
    } else {
        shown
    }
}

/// The limit on the number of choices that a message names.
const LISTED: usize = 12;

/// Joins the first few of `count` items, and says how many more there are.
pub(crate) fn first_few(items: impl Iterator<Item = String>, count: usize) -> String {
    let more = count.saturating_sub(LISTED);
    items.take(LISTED).collect::<Vec<String>>().join(", ")
        + &if more > 0 {
            format!(" and {more} more")
        } else {
            String::new()
        }
}

/// The error for a workbook that its decoder cannot read.
pub(crate) fn damaged_workbook<E: Display>(cause: E) -> IngestError {
    IngestError(format!(
        "the workbook is damaged or protected ({cause}); download it again, or save the sheet as \
         CSV"
    ))
}
