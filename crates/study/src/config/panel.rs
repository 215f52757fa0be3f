//! The `[panel]` section: what a panel's members are, if not simply the series of a file.

use serde::{Deserialize, Serialize};
use solowell_ingest::Period;
use solowell_numerics::limits::{Limited, Limits};

/// The `[panel]` section. Only the `panel` command reads it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PanelSettings {
    /// The members are windows from the start of one series, of which the first ends here.
    pub expanding: Option<Period>,
    /// The members are windows of one series, each of this many years.
    pub rolling: Option<usize>,
    /// The number of periods from the end of one window to the end of the next.
    pub every: usize,
    /// The column that sorts a file's series into groups.
    pub group_by: Option<String>,
}

impl Default for PanelSettings {
    fn default() -> Self {
        Self {
            expanding: None,
            rolling: None,
            every: 1,
            group_by: None,
        }
    }
}

impl PanelSettings {
    /// Whether the members are windows of one series.
    pub fn has_windows(&self) -> bool {
        self.expanding.is_some() || self.rolling.is_some()
    }
}

impl Limited for PanelSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.range("panel.rolling", self.rolling.unwrap_or(1), 1.0..=1e4);
        limits.range("panel.every", self.every, 1.0..=1e4);
        limits.require(
            self.expanding.is_none() || self.rolling.is_none(),
            "panel.expanding and panel.rolling are both set, but windows are of one kind; remove one",
        );
        limits.require(
            self.every == 1 || self.has_windows(),
            "--every and panel.every apply only to windows; add --expanding or --rolling",
        );
        limits.require(
            self.group_by.is_none() || !self.has_windows(),
            "--group-by and panel.group_by sort many series, but windows are of one; remove one",
        );
    }
}
