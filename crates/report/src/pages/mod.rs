//! Which sections make which page, the numbers that go with it, and the explorer.
//!
//! Invariant: a page only chooses and orders. Its result is a [`Draft`](draft::Draft), which has no
//! format yet.

pub(crate) mod article;
pub(crate) mod compare;
pub(crate) mod draft;
pub mod excerpts;
pub(crate) mod explorer;
pub(crate) mod panel;
pub(crate) mod quick_answer;
pub(crate) mod results;
