//! FRED: its settings, and with the feature `fred` its client.

#[cfg(feature = "fred")]
mod client;
#[cfg(feature = "fred")]
mod http;
mod settings;

#[cfg(feature = "fred")]
pub use client::Download;
pub use settings::Fred;

/// What FRED's terms require an application that uses its API to show.
pub const FRED_NOTICE: &str = "This product uses the FRED® API but is not endorsed or certified \
                               by the Federal Reserve Bank of St. Louis.";
