//! The verdict on one claim, and what it rests on.

use serde::Serialize;
use serde_json::Value;
use solowell_model::Sides;

/// The median dwell times that the paper reports, in years.
pub(super) const MEDIAN_DWELL: Sides<f64> = Sides {
    lower: 5.0,
    upper: 4.25,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Verdict {
    Reproduced,
    WithinRounding,
    NotReproduced,
    NotJudged,
}

/// Our value, the verdict and a line of evidence; or why there is no verdict.
pub(super) type Judgement = Result<(Value, Verdict, String), &'static str>;

impl Verdict {
    pub(super) fn of(holds: bool, holds_within_rounding: bool) -> Self {
        match (holds, holds_within_rounding) {
            (true, _) => Self::Reproduced,
            (_, true) => Self::WithinRounding,
            _ => Self::NotReproduced,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::WithinRounding => "reproduced within rounding",
            Self::NotReproduced => "not reproduced",
            Self::NotJudged => "not judged",
        }
    }
}
