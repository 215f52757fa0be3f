//! Reads one checked, regular series of positive levels from a file as people have it, or from FRED.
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

mod decode;
mod fred;
mod period;
mod plausibility;
mod series;
mod table;

pub use decode::{MAX_BYTES, to_text, unpacked};
pub use fred::{Download, FRED_NOTICE, Fred};
pub use period::{Frequency, Period, Span};
pub use series::{Selection, Series};
pub use table::{Cell, Listed, Member, Sheets};

/// Why no series could be read: the place, the cause and the way out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct IngestError(String);

type Result<T> = std::result::Result<T, IngestError>;

macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::IngestError(format!($($message)*))) };
}
use refuse;

/// Reads delimited or aligned text, JSON, a workbook or a Stata file, perhaps in a .gz or a .zip.
/// The content decides which.
pub fn read(bytes: &[u8], selection: &Selection) -> Result<Series> {
    Sheets::decode(bytes)?.read(selection)
}

impl Sheets {
    /// The cells of any file that [`read`] takes.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        decode::sheets(bytes)
    }

    /// The one series that `selection` means.
    pub fn read(self, selection: &Selection) -> Result<Series> {
        Series::from_column(table::choose(self, selection)?, selection)
    }

    /// Every series, or those that `selection` names, in whole or in part.
    pub fn list(self, selection: &Selection) -> Result<Vec<Listed>> {
        table::list_all(self, selection)
    }

    /// The same series, read.
    pub fn read_all(self, selection: &Selection) -> Result<Vec<Member>> {
        table::members(self, selection)
    }
}

/// Someone else's text, made short and printable for a message.
pub fn excerpt(text: &str, characters: usize) -> String {
    let shown: String = text.chars().take(characters).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(characters).is_some() { shown + "…" } else { shown }
}
