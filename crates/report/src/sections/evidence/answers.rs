//! The answers for several series side by side, as a comparison and a panel both show them.

use crate::document::{Cell, Section, Table, headings, row};
use crate::figure::{Axis, BLUE, Figure, GREY, INK, Mark, Panel, Point, RED, axis_of, tint};
use crate::sections::evidence::spell::{
    NO_BOUND, QUANTILE_HEADING, prior_quantile_beyond_given, quantile_years, spell_years,
    whose_spells,
};
use crate::sections::evidence::verdict::{Finding, SEPARATING_ODDS};
use crate::text::numbers::{chance, count, fixed, listing};
use solowell_evidence::{Answer, LONGEST_MEASURED_YEARS, TrendModel};
use solowell_ingest::{Frequency, Series};

/// A sentence names the series of a group if they are no more than this, and otherwise counts them.
const MOST_NAMED: usize = 9;

/// A figure with a row for each of more series than this would not fit a page.
const MOST_DRAWN: usize = 30;
/// Of many series, a figure names this many at each end.
const NAMED_AT_AN_END: usize = 7;

/// One series with its answer.
#[derive(Clone, Copy)]
pub(crate) struct Answered<'a> {
    pub name: &'a str,
    pub series: &'a Series,
    pub answer: &'a Answer,
    /// The name of a longer series whose data this one repeats, if any.
    pub repeats: Option<&'a str>,
}

impl Answered<'_> {
    fn spell_quantile(&self) -> Option<f64> {
        Some(
            self.answer
                .mean_spell
                .as_ref()
                .filter(|_| self.answer.fits)?
                .low,
        )
    }

    fn frequency(&self) -> Frequency {
        self.series.first.frequency()
    }
}

/// The series that pass `test`: by name if they are few, and otherwise by the number that repeat no
/// other. Returns `None` if there are none.
fn named(all: &[Answered], test: impl Fn(&Answered) -> bool) -> Option<String> {
    let chosen: Vec<&Answered> = all.iter().filter(|one| test(one)).collect();
    if chosen.len() <= MOST_NAMED {
        return (!chosen.is_empty()).then(|| listing(chosen.iter().map(|one| one.name)));
    }
    let separate = chosen.iter().filter(|one| one.repeats.is_none()).count();
    let total = all.iter().filter(|one| one.repeats.is_none()).count();
    Some(if separate == total && total > 1 {
        format!("all {} series", count(total))
    } else {
        format!("{} of {} series", count(separate), count(total))
    })
}

/// Sentences on whether there are two regimes, with one for each kind of finding.
pub(crate) fn on_regimes(all: &[Answered]) -> Vec<String> {
    let openings = [
        (
            Finding::CannotTell,
            "The data cannot tell whether there are two regimes in",
        ),
        (Finding::For, "They give evidence for two regimes in"),
        (
            Finding::ForOrOneShift,
            "They give evidence for two regimes that did not recur, or else for a one-off shift \
             in level, in",
        ),
        (
            Finding::Against,
            "They give evidence against two regimes in",
        ),
        (
            Finding::NoVerdict,
            "No model describes the data, so there is no verdict, in",
        ),
        (
            Finding::RuledOut,
            "The saving rule cannot have two regimes in",
        ),
    ];
    let mut sentences: Vec<String> = Vec::new();
    for (finding, opening) in openings {
        if let Some(names) = named(all, |one| Finding::of(one.answer) == finding) {
            let opening = if sentences.is_empty() {
                opening.replacen("They", "The data", 1)
            } else {
                opening.to_owned()
            };
            sentences.push(format!("{opening} {names}."));
        }
    }
    sentences
}

/// A paragraph on the series in which the spell's 5% quantile is within the given set's spell.
fn on_spells(all: &[Answered]) -> Option<String> {
    let bounded: Vec<Answered> = all
        .iter()
        .filter(|one| one.spell_quantile().is_some() && one.answer.given_spell.is_some())
        .copied()
        .collect();
    let first = bounded.first()?.answer;
    let has_one_given_set = bounded
        .iter()
        .all(|one| one.answer.given_spell == first.given_spell);
    let given = match first.given_spell.filter(|_| has_one_given_set) {
        Some(years) => format!("{} {} years", whose_spells(first), spell_years(years)),
        None => "those of each run's given parameters".to_owned(),
    };
    let allowing = named(&bounded, |one| {
        one.answer.allows_given_spell() == Some(true)
    });
    let opening = "If there are two regimes, the 5% quantile of their mean spell";
    let mut sentence = match allowing {
        Some(names) => format!("{opening} is no longer than {given} in {names}."),
        None => format!("{opening} is longer than {given} wherever there is a verdict."),
    };
    let is_settled_by_prior = |one: &Answered| {
        one.answer.allows_given_spell() == Some(false)
            && prior_quantile_beyond_given(one.answer).is_some()
    };
    if let Some(names) = named(&bounded, is_settled_by_prior) {
        sentence += &format!(" In {names}, the priors alone already make it longer.");
    }
    Some(format!("{sentence} {NO_BOUND}"))
}

/// Sentences on the series that overlap, and on those whose frequency differs.
pub(crate) fn cautions(all: &[Answered]) -> Vec<String> {
    let mut sentences = Vec::new();
    let repeating: Vec<&Answered> = all.iter().filter(|one| one.repeats.is_some()).collect();
    let mut originals: Vec<&str> = repeating.iter().filter_map(|one| one.repeats).collect();
    originals.sort_unstable();
    originals.dedup();
    if repeating.len() > MOST_NAMED {
        sentences.push(format!(
            "{} series repeat the data of longer ones, and are not counted as separate evidence.",
            count(repeating.len())
        ));
    } else {
        for original in originals {
            let names = repeating
                .iter()
                .filter(|one| one.repeats == Some(original))
                .map(|one| one.name);
            sentences.push(format!(
                "The data of {} overlap, so they are not separate evidence.",
                listing(names.chain([original]))
            ));
        }
    }
    let by_frequency: Vec<String> = [Frequency::Annual, Frequency::Quarterly, Frequency::Monthly]
        .into_iter()
        .filter_map(|frequency| {
            Some(format!(
                "{frequency} in {}",
                named(all, |one| one.frequency() == frequency)?
            ))
        })
        .collect();
    if by_frequency.len() > 1 {
        sentences.push(format!(
            "The data are {}. The map takes one step for each observation, so at another \
             frequency it is another model, and the answers are not like for like.",
            by_frequency.join("; ")
        ));
    }
    sentences
}

/// The figure and the table of the answers.
pub(crate) fn section(all: &[Answered]) -> Section {
    let mut section = Section::new("evidence", "Are there two regimes?");
    if all.is_empty() {
        return section;
    }
    section.figure(if all.len() > MOST_DRAWN {
        figure_of_many(all)
    } else {
        figure(all)
    });
    let rows = all.iter().map(|one| {
        let answer = one.answer;
        let if_it_fits = |value: f64| answer.fits.then_some(value);
        let mut cells = row![
            one.name,
            Cell::span(one.series.first, one.series.last()),
            Finding::of(answer).label(),
            chance(if_it_fits(answer.two_regimes)),
            fixed(if_it_fits(100.0 * answer.error), 1),
            quantile_years(one.spell_quantile()),
            fixed(answer.switches.and_then(if_it_fits), 0)
        ];
        cells.extend(
            TrendModel::ALL.map(|trend| Cell::from(chance(if_it_fits(answer.trend[&trend])))),
        );
        cells
    });
    let table = Table::new(
        "answers",
        "The answer for each series: the probability of two regimes from even odds, with its \
         sampling error in points; if there are two, the 5% quantile of their mean spell in years, \
         and the median number of switches in the sample; and the probability of \
         each trend. With fewer than two switches, a one-off shift in level would look the same.",
        headings![
            "Series",
            "Sample",
            "Finding",
            "Two regimes",
            "Error",
            QUANTILE_HEADING,
            "Switches",
            "Steady",
            "Break",
            "Moving"
        ],
        rows,
    );
    section.add_table(Table {
        key_column: Some(3),
        ..table
    });
    section.say_if(on_spells(all));
    section
}

/// A point for each series that has a verdict: its value by `pick`, and its row.
fn across(all: &[Answered], pick: fn(&Answered) -> Option<f64>) -> Vec<Point> {
    let rows = all.iter().enumerate().filter(|(_, one)| one.answer.fits);
    rows.filter_map(|(row, one)| Some((pick(one)?, row as f64)))
        .collect()
}

/// A panel of the probability of two regimes, with the range in which the data cannot tell shaded.
fn of_probability(title: &str, y: Axis) -> Panel {
    let undecided = 100.0 / (1.0 + SEPARATING_ODDS);
    Panel::new(title, Axis::from("Probability, %").between(-2.0, 102.0), y).with(
        Mark::Columns,
        "cannot tell",
        tint(GREY, 0.18),
        [(undecided, 100.0 - undecided)],
    )
}

fn probability_by_name(title: &str, all: &[Answered]) -> Panel {
    let points = across(all, |one| Some(100.0 * one.answer.two_regimes));
    of_probability(title, axis_of(all.iter().map(|one| one.name))).with(
        Mark::Dots,
        " probability",
        RED,
        points,
    )
}

/// How many series have each probability, beside the highest and the lowest by name.
fn figure_of_many(all: &[Answered]) -> Figure {
    const BINS: usize = 20;
    let mut judged: Vec<Answered> = all.iter().filter(|one| one.answer.fits).copied().collect();
    judged.sort_by(|left, right| right.answer.two_regimes.total_cmp(&left.answer.two_regimes));
    let mut counts = [0.0; BINS];
    for one in &judged {
        counts[((one.answer.two_regimes * BINS as f64) as usize).min(BINS - 1)] += 1.0;
    }
    let width = 100.0 / BINS as f64;
    let bars = (0..BINS).map(|bin| ((bin as f64 + 0.5) * width, counts[bin]));
    let histogram = of_probability("Probability of two regimes", Axis::from_zero("Series")).with(
        Mark::Bars(0.9 * width),
        " series",
        RED,
        bars,
    );
    if judged.len() > 2 * NAMED_AT_AN_END {
        judged.drain(NAMED_AT_AN_END..judged.len() - NAMED_AT_AN_END);
    }
    let caption = "The probability of two regimes, from even odds, in the series that have a verdict. The table has each one.";
    Figure::new(
        "answers",
        caption,
        [
            histogram,
            probability_by_name("The highest and the lowest", &judged),
        ],
    )
    .laid_out(2, 350.0)
}

fn figure(all: &[Answered]) -> Figure {
    let regimes = probability_by_name("Probability of two regimes", all);
    let mut given: Vec<f64> = all
        .iter()
        .filter_map(|one| one.answer.given_spell)
        .map(capped)
        .collect();
    given.dedup();
    let prior_bound = |one: &Answered| {
        one.answer
            .mean_spell
            .as_ref()?
            .checks
            .as_ref()?
            .prior_low
            .map(capped)
    };
    let spells = Panel::new(
        "If two: 5% quantile of the spell",
        Axis::log("Mean spell, years"),
        axis_of(all.iter().map(|one| one.name)),
    )
    .vertical(whose_spells(all[0].answer), INK, given)
    .with(Mark::Rings, "before", GREY, across(all, prior_bound))
    .with(
        Mark::Dots,
        "after",
        BLUE,
        across(all, |one| one.spell_quantile().map(capped)),
    );
    let caption = "The probability of two regimes, from even odds. Beside it, the 5% \
                   quantile of their mean spell, before and after the data. A \
                   series that no model describes is left blank.";
    Figure::new("answers", caption, [regimes, spells]).laid_out(2, 90.0 + 21.0 * all.len() as f64)
}

fn capped(years: f64) -> f64 {
    years.min(LONGEST_MEASURED_YEARS)
}
