//! Dates as they are written, one at a time.

pub(crate) mod stamp;
pub(crate) mod words;
