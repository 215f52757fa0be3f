//! The share of economies with two regimes, group by group.

use crate::document::{Section, headings, row};
use crate::figure::{Axis, BLUE, Figure, Mark, Panel as Plot, axis_of, tint};
use crate::sections::evidence::verdict::SEPARATING_ODDS;
use crate::text::numbers::{NumberRange, percent, rounded};
use serde_json::{Value, json};
use solowell_study::panel::{Groups, Panel};

/// A figure of more groups than this would not fit a page.
const MOST_DRAWN: usize = 30;
/// A Bayes factor is printed only up to this.
const LARGEST_FACTOR: f64 = 1e4;

/// Whether the groups differ, in one sentence.
pub(super) fn headline(panel: &Panel) -> Option<String> {
    let by = panel.config.panel.group_by.as_ref()?;
    let Some(log_odds) = panel.groups.as_ref()?.log_odds_that_they_differ else {
        return Some(format!(
            "Fewer than two groups under \"{by}\" have a verdict, so none are compared."
        ));
    };
    let factor = libm::exp(log_odds.abs());
    let odds = if factor > LARGEST_FACTOR {
        "over 10,000".to_owned()
    } else {
        rounded(factor, 2).to_string()
    };
    let subject = format!("the share with two regimes differs by \"{by}\"");
    Some(if factor < SEPARATING_ODDS {
        format!("The data cannot tell whether {subject}.")
    } else if log_odds > 0.0 {
        format!("The data say that {subject}, by odds of {odds} to 1.")
    } else {
        format!(
            "The data say that the groups by \"{by}\" have the same share with two regimes, by odds of {odds} to 1."
        )
    })
}

pub(super) fn section(panel: &Panel) -> Option<Section> {
    let Groups { groups, .. } = panel.groups.as_ref()?;
    let mut section = Section::new("groups", "Do the groups differ?");
    section.say(
        "The comparison sets a share for each group against one share for all, under flat priors. A \
         regime here is about an economy's own trend, so it is not a poverty trap.",
    );
    if (1..=MOST_DRAWN).contains(&groups.len()) {
        let shares = || {
            (0..)
                .zip(groups)
                .filter_map(|(row, group)| Some((f64::from(row), group.share_with_two_regimes?)))
        };
        let plot = Plot::new(
            "",
            Axis::from("Share with two regimes, %").between(0.0, 100.0),
            axis_of(groups.iter().map(|group| group.name.as_str())),
        )
        .with(
            Mark::Beams(0.4, shares().map(|(_, share)| 100.0 * share.low).collect()),
            "middle 90%",
            tint(BLUE, 0.3),
            shares().map(|(row, share)| (100.0 * share.high, row)),
        )
        .with(
            Mark::Dots,
            "median",
            BLUE,
            shares().map(|(row, share)| (100.0 * share.median, row)),
        );
        let caption = "The share of each group's economies that have two regimes. A flat prior alone gives 5% to 95%.";
        section.figure(
            Figure::new("groups", caption, [plot]).laid_out(1, 70.0 + 26.0 * groups.len() as f64),
        );
    }
    let rows = groups.iter().map(|group| {
        let share = group.share_with_two_regimes;
        row![
            &group.name,
            percent(share.map(|share| share.median)),
            NumberRange {
                low: percent(share.map(|share| share.low)),
                high: percent(share.map(|share| share.high)),
            },
            group.series,
            group.pooled,
        ]
    });
    section.table(
        "groups",
        "The share with two regimes in each group. A series is pooled if it has a verdict, and repeats no other.",
        headings!["Group", "Share", "Middle 90%", "Series", "Pooled"],
        rows,
    );
    Some(section)
}

/// Adds the groups to a panel's `results`, and each series' own.
pub(super) fn add_results(results: &mut Value, panel: &Panel) {
    let Some(found) = &panel.groups else {
        return;
    };
    for (member, group) in found.of_series.iter().enumerate() {
        results["series"][member]["group"] = json!(group.as_ref().ok());
    }
    results["groups"] = json!(found.groups);
    results["log_odds_that_groups_differ"] = json!(found.log_odds_that_they_differ);
}
