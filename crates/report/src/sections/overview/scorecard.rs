//! The table of the paper's claims, with the verdict on each.

use crate::claims::{Claim, Verdict};
use crate::document::{Cell, Section, headings, row};
use crate::text::numbers::{ABSENT, listing, short};
use serde_json::Value;

pub(crate) fn section(claims: &[Claim]) -> Section {
    let mut section = Section::new("scorecard", "Scorecard of the paper's claims");
    section.say_if(tally(claims));
    let rows = claims.iter().map(|claim| {
        row![
            claim.claim,
            shown(&claim.paper),
            shown(&claim.ours),
            claim.verdict.words(),
            match &claim.turns_on {
                Some(choice) => format!(
                    "The verdict turns on a choice of ours: {choice}. {}",
                    claim.evidence
                ),
                None => claim.evidence.clone(),
            }
        ]
    });
    let caption = "Each verdict is computed from this run, and only where it has the paper's \
                   parameters, or its series and trend. Where we found that a choice of ours \
                   decides a verdict, the evidence names it. \"Within rounding\" means within \
                   Table 1's two decimals and sampling error together.";
    section.table(
        "scorecard",
        caption,
        headings!["Claim", "Paper", "Ours", "Verdict", "Evidence"],
        rows,
    );
    section
}

/// A claim's value, which is a number or some words.
fn shown(value: &Value) -> Cell {
    match value.as_f64() {
        Some(number) => short(number).into(),
        None => value.as_str().unwrap_or(ABSENT).into(),
    }
}

/// One sentence that counts the claims by their verdict, if any was judged.
pub(crate) fn tally(claims: &[Claim]) -> Option<String> {
    let count = |verdict: Verdict, has_value: bool| {
        let matches =
            |claim: &&Claim| claim.verdict == verdict && claim.ours.is_null() != has_value;
        claims.iter().filter(matches).count()
    };
    let unjudged = count(Verdict::NotJudged, false);
    let counts = [
        (count(Verdict::Reproduced, true), "reproduced"),
        (
            count(Verdict::WithinRounding, true),
            "reproduced within its rounding",
        ),
        (count(Verdict::NotReproduced, true), "not reproduced"),
        (count(Verdict::NotJudged, true), "left undecided"),
        (unjudged, "beyond this run's settings"),
    ];
    let parts = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|&(count, words)| {
            format!("{count} {} {words}", if count == 1 { "is" } else { "are" })
        });
    (unjudged < claims.len()).then(|| {
        format!(
            "Of the paper's {} checkable claims, {}.",
            claims.len(),
            listing(parts)
        )
    })
}
