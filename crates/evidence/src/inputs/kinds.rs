//! The kinds of noise and of trend among which a config can choose.

use serde::{Deserialize, Serialize};

/// The distribution of the shocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Noise {
    /// Student's t, with a scale that may drift over the sample.
    Robust,
    /// Gaussian with a constant scale, as in the paper.
    Normal,
    /// Robust noise whose scale also rises after large shocks, and falls after small ones.
    Clustered,
}

/// A kind of trend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TrendModel {
    /// Growth is constant.
    Steady,
    /// Growth changes once, at an unknown date.
    Break,
    /// A share of each shock is permanent, and growth adapts.
    Moving,
}

impl TrendModel {
    /// Every kind of trend.
    pub const ALL: [Self; 3] = [Self::Steady, Self::Break, Self::Moving];

    /// The name that configs and results give the trend.
    pub fn key(self) -> &'static str {
        match self {
            Self::Steady => "steady",
            Self::Break => "break",
            Self::Moving => "moving",
        }
    }

    /// The trend's name in the middle of a sentence.
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Steady => "a steady trend",
            Self::Break => "a break in growth",
            Self::Moving => "a moving trend",
        }
    }
}
