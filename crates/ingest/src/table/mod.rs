//! Finding the dated series among cells.
//!
//! A sheet's `merged` labels are filled in. It is then cut at its `boundaries` into `blocks`, which
//! are tables with one `timeline` each: a column of periods. A block's rows fall into `groups`, one
//! for each series of a long table, and its numbers into `columns`. The `catalogue` knows every
//! series by its names, and `selectors` are the lists of names that choose one.

mod blocks;
mod bookkeeping;
mod boundaries;
mod calendar;
mod catalogue;
mod cell;
mod cells;
mod choice;
mod clock;
mod columns;
mod date_parses;
mod decimal;
mod divisor;
mod estimates;
mod groups;
mod labelled_dates;
mod listing;
mod melt;
mod membership;
mod merged;
mod names;
pub(crate) mod number;
mod panel;
mod row_set;
mod selectors;
mod sheets;
mod square;

mod timeline;
mod undated;
mod values;
mod view;

pub use cell::Cell;
pub(crate) use choice::choose;
pub use listing::Listed;
pub(crate) use listing::list_all;
pub use panel::PanelSeries;
pub(crate) use panel::panel_series;
pub use sheets::Sheets;
pub(crate) use sheets::{MAX_CELLS, TableInfo};
pub use square::SquareTable;

use cells::{Cells, CellsBuilder};
use sheets::Table;
