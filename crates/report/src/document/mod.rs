//! A report before it has a format.
//!
//! Invariant: its text is plain and its numbers are numbers. Each format escapes and prints them.

mod cell;
mod outline;
mod table;

pub(crate) use cell::{Cell, Part, row};
pub(crate) use outline::{Block, Document, Labelled, Page, Section};
pub(crate) use table::{Table, headings};
