//! Linked economies: how closely they move together, their spells, and contagion.

mod comovement;
mod contagion;
mod matrix;

use crate::document::{Section, headings, row};
use crate::figure::{Classes, Figure};
use crate::text::numbers::{digits, fixed, percent, short};
use crate::text::wording::Wording;
use solowell_montecarlo::studies::linked::Linked;
use solowell_numerics::regression::mean_over_pairs;
use solowell_study::linked::CREDIT;
use solowell_study::{Findings, countries};

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let economies = findings.simulated.dynamics.linked.as_ref()?;
    let linked = &economies.simulated;
    let (_, at) = findings.shown()?;
    let mut section = Section::new("linked", "Linked economies");
    section.say(together(findings, linked));
    section.say(set_up(findings, at));
    section.figure(correlations(linked));
    section.say_if(spells_by_strength(linked));
    section.table(
        "linked_strength",
        "Averages over the economies, or over their pairs, at each strength of the links. A dash \
         marks too few spells.",
        headings![
            "Strength λ",
            "Correlation of k",
            "S.d. of k",
            "Mean spell, years"
        ],
        linked.by_strength.iter().map(|at| {
            row![
                short(at.strength),
                fixed(at.correlation, 3),
                fixed(at.sd, 3),
                digits(at.mean_spell, 3)
            ]
        }),
    );
    contagion::add_to(&mut section, linked);
    match &economies.comovement {
        Some(comovement) => comovement::add_to(&mut section, comovement),
        None => section.say(
            "Fewer than two of these names are those of embedded countries, so there is no \
             measured comovement to compare with.",
        ),
    }
    Some(section)
}

/// The appendix's table, with a row for each economy.
pub(crate) fn details(findings: &Findings) -> Option<Section> {
    let linked = &findings.simulated.dynamics.linked.as_ref()?.simulated;
    let mut section = Section::new("economies", "Each linked economy");
    let names = spelt_out(&linked.names);
    let row_of = |own: usize| {
        let others = (0..linked.names.len()).filter(|&other| other != own);
        let correlation = |other: &usize| linked.correlation[own][*other];
        let closest =
            others.max_by(|left, right| correlation(left).total_cmp(&correlation(right)))?;
        Some(row![
            &linked.names[own],
            percent(linked.openness[own]),
            fixed(linked.sd[own], 3),
            digits(linked.mean_spell[own], 3),
            &linked.names[closest],
            fixed(correlation(&closest), 2),
            &names[own]
        ])
    };
    section.table(
        "linked",
        "The share of its value added that each economy sells to the others, its long run, and \
         the economy with which its capital is most correlated.",
        headings![
            "Economy",
            "Sold to the others",
            "S.d. of k",
            "Mean spell, years",
            "Closest",
            "Correlation",
            "Name"
        ],
        (0..linked.names.len()).filter_map(row_of),
    );
    Some(section)
}

/// The sentences for the first screen.
pub(crate) fn headlines(findings: &Findings) -> Vec<String> {
    let Some(economies) = &findings.simulated.dynamics.linked else {
        return Vec::new();
    };
    let mut sentences = vec![together(findings, &economies.simulated)];
    sentences.extend(economies.comovement.as_ref().map(comovement::finding));
    sentences.extend(contagion::finding(&economies.simulated));
    sentences
}

/// The economies' `names` for a reader, with a country's name in place of its code.
fn spelt_out(names: &[String]) -> Vec<String> {
    countries::spelt_out(&Vec::from_iter(names.iter().map(String::as_str)))
}

/// The pair of different economies with the largest `value`.
fn largest_pair(count: usize, value: impl Fn(usize, usize) -> f64) -> (usize, usize) {
    let mut largest = (0, 1);
    for row in 0..count {
        for column in (0..count).filter(|&column| column != row) {
            if value(row, column) > value(largest.0, largest.1) {
                largest = (row, column);
            }
        }
    }
    largest
}

/// A sentence on the correlations of capital.
fn together(findings: &Findings, linked: &Linked) -> String {
    let (first, second) = largest_pair(linked.names.len(), |row, column| {
        linked.correlation[row][column]
    });
    let is_bistable = findings
        .shown()
        .is_some_and(|(set, _)| set.skeleton.bistable);
    let doubt = if is_bistable && linked.mean_spell.contains(&None) {
        " Regimes switch too seldom for these paths to forget where they started, so raise \
         linked.years."
    } else {
        ""
    };
    format!(
        "Among {} linked economies, capital has a mean correlation of {}, and at most {}, between \
         {} and {}.{doubt}",
        linked.names.len(),
        fixed(mean_over_pairs(&linked.correlation), 2),
        fixed(linked.correlation[first][second], 2),
        spelt_out(&linked.names)[first],
        spelt_out(&linked.names)[second]
    )
}

/// A paragraph on the equations and the table of shares.
fn set_up(findings: &Findings, at: &str) -> String {
    let settings = &findings.config.linked;
    let source = if settings.names.is_empty() {
        format!("The shares are the G20's in 2019, without the rest of the world. {CREDIT}")
    } else {
        "The shares are your own, and manifest.json holds them.".to_owned()
    };
    format!(
        "Every economy has the same equations, at {at}. Its savers read its own k plus λ times \
         the gap to each partner's k, weighted by the share of its value added that it sells \
         there. Here λ = {}, and the shocks of any two have the correlation ρ = {}. {source}",
        short(settings.strength),
        short(settings.shock_correlation)
    )
}

fn correlations(linked: &Linked) -> Figure {
    let classes = Classes::of_breaks(&[0.02, 0.05, 0.1, 0.2, 0.3, 0.5]);
    let titles = matrix::Titles {
        id: "linked_correlation",
        panel: "Correlation of k",
        columns: "",
        caption: "The long-run correlation of capital between each two economies.",
    };
    matrix::figure(linked, &titles, classes, |row, column| {
        linked.correlation[row][column]
    })
}

/// A sentence on the weakest and the strongest links that were tried.
fn spells_by_strength(linked: &Linked) -> Option<String> {
    let [weakest, .., strongest] = &linked.by_strength[..] else {
        return None;
    };
    Some(format!(
        "As λ rises from {} to {}, the mean spell goes from {} to {} years, and the mean \
         correlation from {} to {}.",
        short(weakest.strength),
        short(strongest.strength),
        digits(weakest.mean_spell?, 3),
        digits(strongest.mean_spell?, 3),
        fixed(weakest.correlation, 2),
        fixed(strongest.correlation, 2)
    ))
}
