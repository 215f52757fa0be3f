//! What the probability of two regimes turns on, and which assumptions the data prefer.

use crate::document::{Cell, Part, Section, headings, row};
use crate::sections::evidence::verdict::SEPARATING_ODDS;
use crate::text::numbers::{chance, chance_in_words, fixed, listing, percent};
use crate::text::wording::{excluded_briefly, noise_named};
use solowell_evidence::{
    AssumptionRow, CapitalAssumption, Dates, Evidence, MEASURED_TURNOVER, Noise, TrendAssumption,
    TrendModel,
};
use solowell_study::Findings;
use std::ops::RangeBounds;

/// A probability beyond this, or below its complement, is firm.
const FIRM: f64 = 0.95;

/// The rows that leave capital free, with the paper's first.
fn free_rows(evidence: &Evidence) -> impl Iterator<Item = &AssumptionRow> + Clone {
    evidence
        .assumptions
        .iter()
        .filter(|row| row.capital == CapitalAssumption::Free)
}

/// The dates that some rows leave out, if any do.
fn dates_left_out(findings: &Findings, evidence: &Evidence) -> Option<String> {
    free_rows(evidence).find(|row| row.dates != Dates::All)?;
    Some(excluded_briefly(findings).unwrap_or_else(|| "2020".to_owned()))
}

/// The comparison, if its rows exist and its answer is a verdict on two regimes.
fn with_verdict(findings: &Findings) -> Option<&Evidence> {
    let evidence = findings.evidence()?;
    let answer = evidence.answer.as_ref()?;
    (answer.fits && answer.bayes_factor.is_some() && !evidence.assumptions.is_empty())
        .then_some(evidence)
}

/// One sentence on how far the probability moves over the rows.
pub(crate) fn headline(findings: &Findings) -> Option<String> {
    let evidence = with_verdict(findings)?;
    let mut subjects = Vec::new();
    if free_rows(evidence).any(|row| row.trend == TrendAssumption::Any) {
        subjects.push("the trend".to_owned());
    }
    subjects.push("the shocks".to_owned());
    subjects.extend(dates_left_out(findings, evidence));
    on_the_range(&Vec::from_iter(free_rows(evidence)), &listing(subjects))
}

/// The lowest and the highest probability of two regimes in some rows.
struct Range {
    lowest: f64,
    highest: f64,
}

impl Range {
    /// The range over the `rows` whose number of dropped assumptions is within `dropped`.
    fn of(rows: &[&AssumptionRow], dropped: impl RangeBounds<usize>) -> Option<Self> {
        let probabilities = rows
            .iter()
            .filter(|row| dropped.contains(&row.departures_from_paper()))
            .map(|row| row.two_regimes);
        Some(Self {
            lowest: probabilities.clone().reduce(f64::min)?,
            highest: probabilities.reduce(f64::max)?,
        })
    }

    fn in_words(&self) -> String {
        let lowest = chance_in_words(self.lowest);
        let highest = chance_in_words(self.highest);
        if lowest == highest {
            lowest
        } else {
            format!("{lowest} to {highest}")
        }
    }
}

/// The headline for `rows` that vary the assumptions about `subjects`. The paper's own row is the
/// one that drops none. If two regimes are firm there and improbable with any one dropped, the
/// sentence gives each step; otherwise it gives the range over all the rows.
fn on_the_range(rows: &[&AssumptionRow], subjects: &str) -> Option<String> {
    let papers = Range::of(rows, 0..=0)?.lowest;
    let with_one_dropped = Range::of(rows, 1..=1)?.highest;
    let Range { lowest, highest } = Range::of(rows, ..)?;
    let probable = SEPARATING_ODDS / (1.0 + SEPARATING_ODDS);
    Some(if papers >= FIRM && with_one_dropped < 0.5 {
        let opening = format!(
            "The probability of two regimes is {} under the paper's assumptions about {subjects}",
            chance_in_words(papers)
        );
        let one = format!(
            "at most {} once any one is dropped",
            chance_in_words(with_one_dropped)
        );
        match Range::of(rows, 2..) {
            Some(more) => format!(
                "{opening}, {one}, and {} once two or more are.",
                more.in_words()
            ),
            None => format!("{opening}, and {one}."),
        }
    } else if lowest >= probable {
        format!(
            "Two regimes stay probable under each assumption that we try about {subjects}, with {} at the least.",
            chance_in_words(lowest)
        )
    } else if highest <= 1.0 - probable {
        format!(
            "Two regimes stay improbable under each assumption that we try about {subjects}, with {} at the most.",
            chance_in_words(highest)
        )
    } else {
        format!(
            "As we vary the assumptions about {subjects}, the probability of two regimes runs from \
             {} to {}.",
            chance_in_words(lowest),
            chance_in_words(highest)
        )
    })
}

/// Adds the table of the rows, with what it shows.
pub(crate) fn add_to(section: &mut Section, findings: &Findings) {
    let Some(evidence) = findings.evidence().filter(|evidence| {
        !evidence.assumptions.is_empty() && !findings.data.series.is_coarsely_rounded()
    }) else {
        return;
    };
    if with_verdict(findings).is_some() {
        let papers = "The paper assumes a steady trend and normal shocks, and keeps every date.";
        let sentences = headline(findings).into_iter().chain([papers.to_owned()]);
        section.say_all(sentences.chain(preferences(findings, evidence)));
        section.say_all(measured_capital(evidence));
    }
    table(findings, evidence, section);
}

/// Sentences on the trend and the shocks that the data prefer, with one for each choice of dates
/// if those differ.
fn preferences(findings: &Findings, evidence: &Evidence) -> Vec<String> {
    let on_all = preference(evidence, Dates::All);
    let on_fewer = preference(evidence, Dates::WithoutExcluded);
    let Some(dates) = dates_left_out(findings, evidence) else {
        return Vec::from_iter(on_all.map(|preference| format!("The data {preference}.")));
    };
    if let Some(both) = on_all.as_ref().filter(|_| on_all == on_fewer) {
        return vec![format!("With or without {dates}, the data {both}.")];
    }
    let with = on_all.map(|preference| format!("With {dates}, the data {preference}."));
    let without = on_fewer.map(|preference| format!("Without {dates}, the data {preference}."));
    with.into_iter().chain(without).collect()
}

/// What the data prefer on one choice of dates, by a Bayes factor of [`SEPARATING_ODDS`] or more.
/// The shocks are compared over all the trends, and the trends under the better shocks.
fn preference(evidence: &Evidence, dates: Dates) -> Option<String> {
    let widest = |is_normal: bool| {
        let same = free_rows(evidence)
            .filter(|row| row.dates == dates && (row.noise == Noise::Normal) == is_normal);
        same.max_by_key(|row| row.trend == TrendAssumption::Any)
    };
    let normal = widest(true)?;
    let other = widest(false)?;
    let log_factor = other.log_evidence? - normal.log_evidence.unwrap_or(f64::NEG_INFINITY);
    let better = if log_factor > 0.0 { other } else { normal };
    let mut preferred = Vec::new();
    if log_factor.abs() >= libm::log(SEPARATING_ODDS) {
        preferred.push(format!("{} shocks", noise_named(better.noise)));
    }

    let steady = evidence
        .models
        .values()
        .filter(|model| model.trend == TrendModel::Steady);
    let prior: f64 = steady.map(|model| model.prior).sum();
    if better.trend == TrendAssumption::Any && prior > 0.0 {
        let odds = |probability: f64| probability / (1.0 - probability);
        let factor = odds(better.steady_trend) / odds(prior);
        if factor >= SEPARATING_ODDS {
            preferred.push("a steady trend".to_owned());
        } else if factor <= 1.0 / SEPARATING_ODDS {
            preferred.push("a trend that is not steady".to_owned());
        }
    }
    Some(if preferred.is_empty() {
        "have no clear preference among these assumptions".to_owned()
    } else {
        format!("prefer {}", listing(preferred))
    })
}

/// Sentences on the row with measured capital.
fn measured_capital(evidence: &Evidence) -> Vec<String> {
    let Some(measured) = evidence
        .assumptions
        .iter()
        .find(|row| row.capital == CapitalAssumption::Measured)
    else {
        return Vec::new();
    };
    let mut sentences = vec![format!(
        "If capital turns over as slowly as in real economies, two regimes have {}.",
        chance_in_words(measured.two_regimes)
    )];
    let free = free_rows(evidence).find(|row| {
        (row.trend, row.noise, row.dates) == (measured.trend, measured.noise, measured.dates)
    });
    let do_both_fall = |free: &AssumptionRow| {
        let is_probable = free.two_regimes + free.one_regime > 1.0 - FIRM;
        is_probable
            && measured.two_regimes < free.two_regimes / 2.0
            && measured.one_regime < free.one_regime / 2.0
    };
    if free.is_some_and(do_both_fall) {
        sentences.push(
            "The model with one regime falls too, so that is evidence against the mechanism, not \
             for one regime."
                .to_owned(),
        );
    }
    sentences
}

fn table(findings: &Findings, evidence: &Evidence, section: &mut Section) {
    let without = format!(
        "without {}",
        dates_left_out(findings, evidence).unwrap_or_default()
    );
    let rows = evidence.assumptions.iter().map(|row| {
        let same_dates = evidence
            .assumptions
            .iter()
            .filter(|other| other.dates == row.dates);
        let best = same_dates
            .filter_map(|other| other.log_evidence)
            .reduce(f64::max);
        let behind = best.zip(row.log_evidence).map(|(best, own)| best - own);
        let mark = if row.fits { "" } else { "†" };
        row![
            if row.trend == TrendAssumption::Steady {
                "steady"
            } else {
                "any"
            },
            noise_named(row.noise),
            if row.dates == Dates::All {
                "all"
            } else {
                &without
            },
            if row.capital == CapitalAssumption::Free {
                "free"
            } else {
                "measured"
            },
            Cell::Phrase(vec![
                Part::value("probability", chance(row.two_regimes)),
                Part::words(mark),
                Part::unprinted("fits", usize::from(row.fits)),
            ]),
            fixed(100.0 * row.error, 1),
            fixed(behind, 1)
        ]
    });
    let mut caption = format!(
        "The probability of two regimes, with its sampling error in points. The first row is the \
         paper's. Measured capital turns over at {} to {} a year. The shortfall is the log Bayes \
         factor against the best row with the same dates; 3 is strong.",
        percent(MEASURED_TURNOVER.0),
        percent(MEASURED_TURNOVER.1)
    );
    if evidence.assumptions.iter().any(|row| !row.fits) {
        caption += " † The row's best model fails a test of its errors.";
    }
    let header = headings![
        "Trend",
        "Shocks",
        "Dates",
        "Capital",
        "Two regimes",
        "Error",
        "Shortfall"
    ];
    section.table("probabilities", caption, header, rows);
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    /// The headline for rows with these probabilities. Row n drops the assumptions whose bits are
    /// set in n, which are the shocks, the trend and the dates.
    fn said(probabilities: &[f64]) -> String {
        let row = |(n, probability): (usize, &f64)| -> AssumptionRow {
            let noise = ["normal", "clustered"][n & 1];
            let trend = ["steady", "any"][n >> 1 & 1];
            let dates = ["all", "without_excluded"][n >> 2];
            let row = json!({
                "noise": noise, "trend": trend, "dates": dates, "capital": "free",
                "two_regimes": probability, "error": 0.01, "one_regime": 0.0,
                "steady_trend": 0.5, "fits": true,
            });
            serde_json::from_value(row).unwrap()
        };
        let rows = Vec::from_iter(probabilities.iter().enumerate().map(row));
        on_the_range(&Vec::from_iter(&rows), "these").unwrap()
    }

    #[test]
    fn the_headline_covers_every_row_whichever_way_it_points() {
        for (probabilities, ending) in [
            (
                &[0.99, 0.15, 0.01, 0.72, 0.03, 0.2, 0.12, 0.61][..],
                "these, at most 15% once any one is dropped, and 12% to 72% once two or more are.",
            ),
            (
                &[0.99, 0.15, 0.01, 0.9],
                "at most 15% once any one is dropped, and 90% once two or more are.",
            ),
            (
                &[0.99, 0.15],
                "these, and at most 15% once any one is dropped.",
            ),
            (&[0.99, 0.9, 0.95, 0.8], "with 80% at the least."),
            (&[0.2, 0.1, 0.01, 0.24], "with 24% at the most."),
            (&[0.99, 0.6, 0.3, 0.4], "runs from 30% to 99%."),
        ] {
            let text = said(probabilities);
            assert!(text.ends_with(ending), "{text}");
        }
    }
}
