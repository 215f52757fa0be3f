//! Reads one checked, regular series of positive levels from a file as people have it, or from
//! FRED.
//!
//! There is one reader, not one per publisher. It decodes the bytes into cells, finds each line of
//! periods and the values beside it, and checks the calendar.
//!
//! ```
//! use solowell_ingest::{Frequency, Selection, read};
//!
//! let file = "Output, chained\n\nQuartal;BIP\nQ3 1990;1.030,5\nQ2 1990;1.020,0\nQ1 1990;1.010,5\n";
//! let series = read(file.as_bytes(), &Selection::default())?;
//! assert_eq!(series.first.frequency(), Frequency::Quarterly);
//! assert_eq!(series.first.to_string(), "1990Q1");
//! assert_eq!(series.values, [1010.5, 1020.0, 1030.5]);
//! # Ok::<(), solowell_ingest::IngestError>(())
//! ```

mod advice;
mod checks;
mod construction;
mod dates;
mod decode;
mod entries;
mod error;
mod fred;
mod period;
mod plausibility;
mod read;
mod selection;
mod series;
mod table;

pub use decode::{MAX_BYTES, to_text, unpacked};
pub use error::{IngestError, excerpt};
#[cfg(feature = "fred")]
pub use fred::Download;
pub use fred::{FRED_NOTICE, Fred};
pub use period::{Frequency, Period, Span};
pub use read::read;
pub use selection::Selection;
pub use series::Series;
pub use table::{Cell, Listed, PanelSeries, Sheets, SquareTable};

use error::{Result, refuse};

// This name was released, so it stays.
#[doc(hidden)]
pub use PanelSeries as Member;
