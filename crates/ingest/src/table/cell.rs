//! One cell of a table, and what it may hold.

use super::number;
use std::borrow::Cow;

/// The limit in bytes on one cell's text. A longer text is a note, and is cut.
const LONGEST_TEXT: usize = 500;

/// One cell of a table.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// A number that the format itself marks as one.
    Number(f64),
    /// Any other content, including numbers that are stored as text.
    Text(String),
}

impl Cell {
    /// Makes a cell of `text`, trimmed, and cut short if it is very long.
    pub fn of_text(text: &str) -> Self {
        Self::Text(trimmed(text).to_owned())
    }

    pub(super) fn text(&self) -> Cow<'_, str> {
        match self {
            // Written in full, the largest numbers would have 300 digits.
            Self::Number(number) if !(1e-6..1e21).contains(&number.abs()) && *number != 0.0 => {
                format!("{number:e}").into()
            }
            Self::Number(number) => number.to_string().into(),
            Self::Text(text) => text.into(),
        }
    }

    pub(super) fn is_number(&self) -> bool {
        self.number().is_some()
    }

    /// The cell's number, by whichever decimal mark makes it one.
    pub(super) fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => number.is_finite().then_some(*number),
            Self::Text(text) => number::either(text),
        }
    }

    /// Whether the cell is neither a number nor the mark of a missing one.
    pub(super) fn is_word(&self) -> bool {
        !self.is_number() && !self.is_missing()
    }

    /// Whether the cell marks a missing number.
    pub(super) fn is_missing(&self) -> bool {
        match self {
            Self::Text(text) => number::marks_missing(text),
            Self::Number(number) => number.is_nan(),
        }
    }
}

/// `text` without the space around it, and cut short if it is very long.
pub(super) fn trimmed(text: &str) -> &str {
    let text = text[..text.floor_char_boundary(4 * LONGEST_TEXT)].trim();
    &text[..text.floor_char_boundary(LONGEST_TEXT)]
}
