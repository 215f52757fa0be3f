//! Whether capital can move output as fast as the model needs, under two readings of capital.

use crate::document::{Section, headings, row};
use crate::figure::{Axis, Figure, INK, Panel, RED};
use crate::text::numbers::{fixed, percent};
use crate::text::wording::excluded_briefly;
use serde_json::{Value, json};
use solowell_model::Theta;
use solowell_study::Findings;
use solowell_study::observed::{CapitalCheck, Inventory, NeededShare, SharePath};

/// Capital drives output if it explains this share of the variance of annual growth.
const MOST: f64 = 0.8;
/// Capital that explains less than this share explains little.
const LITTLE: f64 = 1.0 / 3.0;
/// No country's buildings and machines turn over this fast, a year.
const IMPLAUSIBLE_TURNOVER: f64 = 0.3;
/// Two standard deviations are about the same if neither exceeds the other by this factor.
const SAME_SWINGS: f64 = 1.5;

pub(crate) fn section(findings: &Findings) -> Section {
    let mut section = Section::new("capital", "Can capital move output that fast?");
    let Some(check) = findings.capital_check() else {
        section.say(why_absent(findings));
        return section;
    };
    let whose = whose_capital(findings);
    section.say_all(
        verdict(check, whose).into_iter().chain([
            "In the model, output leaves its trend only because capital does, so capital should \
         explain all the variance of growth."
                .to_owned(),
            "We build capital from measured investment.".to_owned(),
            "Its turnover is a year's investment over the stock.".to_owned(),
        ]),
    );
    section.say_all(as_measured(check));
    section.say_all(as_in_model(check, whose));
    if let Some(needed) = &check.needed_share {
        section.figure(figure(needed, whose));
    }
    table(findings, check, &mut section);
    section.see_also(&["observed"]);
    section
}

fn why_absent(findings: &Findings) -> &'static str {
    let has_share = findings
        .observed
        .as_ref()
        .is_some_and(|observed| observed.investment_share.is_some());
    if !findings.config.observed.enabled {
        "This check is switched off: set observed.enabled to run it."
    } else if has_share {
        "Output and the investment share have too few years in common for this check."
    } else {
        "This check needs investment as a share of output on the same dates: name a file that \
         has it in observed.investment_share.file."
    }
}

fn whose_capital(findings: &Findings) -> &'static str {
    if findings.config.model.theta.mu == Theta::TABLE_1.mu {
        "the paper's"
    } else {
        "the given model's"
    }
}

fn verdict(check: &CapitalCheck, whose: &str) -> Option<String> {
    let measured = check.measured.explained.year?;
    let as_in_model = check.as_in_model.explained.year?;
    Some(if measured >= MOST {
        "It can.".to_owned()
    } else if as_in_model >= MOST {
        format!("It can, if it is as short-lived as {whose}.")
    } else if measured >= LITTLE {
        "Only in part.".to_owned()
    } else if as_in_model >= LITTLE {
        "Measured capital cannot, and short-lived capital can only in part.".to_owned()
    } else {
        "It cannot, whether it lasts long or not.".to_owned()
    })
}

/// How much of annual growth an inventory explains, as the object of "explains".
fn explained(inventory: &Inventory) -> Option<String> {
    let share = inventory.explained.year?;
    let amount = if share > 0.0 {
        percent(share).to_string()
    } else {
        "none".to_owned()
    };
    Some(format!("{amount} of annual growth"))
}

fn between(path: &SharePath) -> String {
    format!(
        "between {}% and {}%",
        fixed(path.low, 0),
        fixed(path.high, 0)
    )
}

fn as_measured(check: &CapitalCheck) -> Vec<String> {
    let mut sentences = Vec::new();
    sentences.extend(explained(&check.measured).map(|explained| {
        format!(
            "Capital that wears out at {} a year explains {explained}.",
            percent(check.measured.depreciation)
        )
    }));
    if let Some(needed) = &check.needed_share {
        sentences.push(format!(
            "To move output as it moved, investment would have to swing {} of output.",
            between(&needed.at_measured_turnover)
        ));
        sentences.push(format!("It stayed {}.", between(&needed.measured)));
    }
    sentences
}

fn as_in_model(check: &CapitalCheck, whose: &str) -> Vec<String> {
    let mut sentences = Vec::new();
    sentences.extend(explained(&check.as_in_model).map(|explained| {
        format!(
            "Capital with {whose} turnover, {} a year, explains {explained}.",
            percent(check.model_turnover)
        )
    }));
    if let Some(needed) = &check.needed_share {
        let ratio = needed.at_model_turnover.sd / needed.measured.sd;
        let likeness = if (1.0 / SAME_SWINGS..=SAME_SWINGS).contains(&ratio) {
            ", about as widely as it did"
        } else {
            ""
        };
        sentences.push(format!(
            "Investment would then have to swing {}{likeness}.",
            between(&needed.at_model_turnover)
        ));
    }
    if check.model_turnover > IMPLAUSIBLE_TURNOVER {
        sentences.push("Such capital is not a stock of buildings and machines.".to_owned());
    }
    sentences
}

fn figure(needed: &NeededShare, whose: &str) -> Figure {
    let points = |path: &SharePath| -> Vec<(f64, f64)> {
        let years = (0..).map(|at| needed.first.plus(at).year());
        years.zip(path.values.iter().copied()).collect()
    };
    let panel = |title: String, path: &SharePath| {
        Panel::new(title, Axis::whole(""), "Investment, % of output")
            .line("needed", RED, points(path))
            .line("measured", INK, points(&needed.measured))
    };
    let panels = [
        panel(
            "At the measured turnover".to_owned(),
            &needed.at_measured_turnover,
        ),
        panel(format!("At {whose} turnover"), &needed.at_model_turnover),
    ];
    let caption = "The investment that the model needs to produce the series, over what was \
                   measured. The two scales differ.";
    Figure::new("capital", caption, panels).laid_out(2, 220.0)
}

fn table(findings: &Findings, check: &CapitalCheck, section: &mut Section) {
    let frequency = check.first.frequency();
    let has_short_periods = frequency.per_year() > 1;
    let mut header = headings!["Depreciation a year", "Turnover a year"];
    header.extend(has_short_periods.then(|| format!("Over a {}", frequency.unit())));
    header.extend(headings!["Over a year", "Over five years"]);
    let rows = check.by_depreciation.iter().map(|inventory| {
        let explained = inventory.explained;
        let mut cells = row![percent(inventory.depreciation), percent(inventory.turnover)];
        cells.extend(has_short_periods.then(|| percent(explained.period).into()));
        cells.extend(row![percent(explained.year), percent(explained.five_years)]);
        cells
    });
    let without = excluded_briefly(findings)
        .filter(|_| check.has_excluded)
        .map(|dates| format!(", without {dates}"));
    let caption = format!(
        "The share of the variance of growth that capital explains, from {} to {}{}.",
        check.first,
        check.last,
        without.unwrap_or_default()
    );
    section.table("capital", caption, header, rows);
}

/// The check as `results.json` has it.
pub(crate) fn results(check: &CapitalCheck) -> Value {
    json!({
        "first": check.first,
        "last": check.last,
        "depreciation": check.measured.depreciation,
        "turnover": check.measured.turnover,
        "model_turnover": check.model_turnover,
        "explained": check.measured.explained,
        "explained_at_model_turnover": check.as_in_model.explained,
        "by_depreciation": check.by_depreciation,
        "needed_share": check.needed_share,
    })
}
