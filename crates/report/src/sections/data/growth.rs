//! Whether the model's output grows as the data do.

use crate::document::{Cell, Part, Section, headings, row};
use crate::figure::{Axis, BLUE, Figure, GREY, Mark, Panel, RED};
use crate::text::numbers::{Number, NumberRange, count, fixed, listing, p_value, percent};
use crate::text::wording::{Wording, excluded_briefly};
use serde_json::{Value, json};
use solowell_evidence::Dates;
use solowell_infer::growth::{Comparison, GrowthCheck, SAMPLES, Statistic};
use solowell_model::Theta;
use solowell_numerics::stats::sorted;
use solowell_study::{Findings, Set};

/// A longer series is drawn as a line, since its bars would merge.
const MOST_BARS: usize = 400;

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let (set, _) = leading(findings)?;
    let mut section = Section::new("growth", "Does the model's output look like the data?");
    section.say_all(paragraph(findings, set));
    for (other, _) in findings.growth.iter().filter(|(other, _)| *other != set) {
        section.say_all(verdicts(findings, other));
    }
    section.figure(figure(findings));
    table(findings, &mut section);
    Some(section)
}

/// The set that is discussed first. The paper offers its parameters only for its own series.
fn leading(findings: &Findings) -> Option<(Set, &GrowthCheck)> {
    let is_borrowed =
        findings.config.model.theta == Theta::TABLE_1 && !findings.data.is_us_real_gdp();
    let mut sets = findings
        .growth
        .iter()
        .filter(|(_, check)| !check.comparisons.is_empty());
    if is_borrowed {
        sets.last()
    } else {
        sets.next()
    }
}

/// Whether the given set misses any statistic on all dates. Returns `None` if it is not checked.
pub(crate) fn given_set_misses(findings: &Findings) -> Option<bool> {
    let check = findings.growth.given.as_ref()?;
    check.on(Dates::All).next()?;
    Some(check.on(Dates::All).any(Comparison::misses))
}

/// One sentence on the leading set. A miss at given parameters is a test, so its numbers are told.
pub(crate) fn headline(findings: &Findings) -> Option<String> {
    let (set, _) = leading(findings)?;
    let contrast = contrasts(findings, set)
        .into_iter()
        .next()
        .filter(|_| set == Set::Given);
    contrast.or_else(|| verdicts(findings, set).into_iter().next())
}

/// The choices of dates in the order in which they are told. The paper keeps every date, so its
/// parameters are held to that first.
fn order_of_dates(set: Set) -> [Dates; 2] {
    match set {
        Set::Given => [Dates::All, Dates::WithoutExcluded],
        Set::Fitted => [Dates::WithoutExcluded, Dates::All],
    }
}

/// The verdicts on `set`, with the numbers that support the first.
fn paragraph(findings: &Findings, set: Set) -> Vec<String> {
    let mut sentences = verdicts(findings, set);
    let contrasts = contrasts(findings, set);
    if !contrasts.is_empty() {
        sentences.splice(1..1, contrasts);
        sentences.push(
            match set {
                Set::Given => "That rejects these parameters, and says nothing of others.",
                Set::Fitted => {
                    "The fit does not aim at these statistics, so other parameters may do better."
                }
            }
            .to_owned(),
        );
    }
    sentences
}

/// A sentence on each statistic that `set` misses on its first choice of dates, the plainest first.
fn contrasts(findings: &Findings, set: Set) -> Vec<String> {
    let Some(check) = findings.growth.get(set) else {
        return Vec::new();
    };
    let first = order_of_dates(set)
        .into_iter()
        .find(|&dates| check.on(dates).next().is_some());
    let mut misses: Vec<&Comparison> = check
        .comparisons
        .iter()
        .filter(|one| Some(one.dates) == first && one.misses())
        .collect();
    misses.sort_by_key(|miss| miss.statistic != Statistic::ShareFalling);
    let mut sentences = Vec::new();
    for miss in misses {
        let contrast = contrast(findings, miss);
        sentences.push(if sentences.is_empty() {
            format!("At {}, the model's {contrast}.", findings.parameters(set))
        } else {
            format!("Its {contrast}.")
        });
    }
    sentences
}

/// A sentence on which statistics `set` misses, or one for each choice of dates if those differ.
fn verdicts(findings: &Findings, set: Set) -> Vec<String> {
    let on = |dates: Dates| Some((dates, outcome(findings.growth.get(set)?, dates)?));
    let mut outcomes: Vec<(Dates, String)> =
        order_of_dates(set).into_iter().filter_map(on).collect();
    outcomes.dedup_by(|next, first| next.1 == first.1);
    let sentence = |(dates, outcome): &(Dates, String)| {
        let qualifier = match excluded_briefly(findings).filter(|_| outcomes.len() > 1) {
            Some(excluded) if *dates == Dates::All => format!(" and with {excluded}"),
            Some(excluded) => format!(" and without {excluded}"),
            None => String::new(),
        };
        format!(
            "At {}{qualifier}, the model {outcome}.",
            findings.parameters(set)
        )
    };
    outcomes.iter().map(sentence).collect()
}

/// What the model does on one choice of dates, as the predicate of a sentence.
fn outcome(check: &GrowthCheck, dates: Dates) -> Option<String> {
    check.on(dates).next()?;
    let faults: Vec<&str> = check
        .on(dates)
        .filter(|one| one.misses())
        .map(fault)
        .collect();
    let matches: Vec<&str> = check
        .on(dates)
        .filter(|one| !one.misses())
        .map(|one| aspect(one.statistic))
        .collect();
    let matched = format!("matches {}", listing(&matches));
    Some(match (faults.is_empty(), matches.is_empty()) {
        (true, _) => matched,
        (false, true) => listing(faults),
        (false, false) => format!("{}, but {matched}", listing(faults)),
    })
}

fn aspect(statistic: Statistic) -> &'static str {
    match statistic {
        Statistic::Sd => "the volatility of growth",
        Statistic::ShareFalling => "how often output falls",
        Statistic::Autocorrelation => "the persistence of growth",
    }
}

fn fault(miss: &Comparison) -> &'static str {
    let is_too_high = miss.median > miss.data;
    match (miss.statistic, is_too_high) {
        (Statistic::Sd, true) => "is too volatile",
        (Statistic::Sd, false) => "is too quiet",
        (Statistic::ShareFalling, true) => "shrinks too often",
        (Statistic::ShareFalling, false) => "shrinks too seldom",
        (Statistic::Autocorrelation, true) => "has too much persistence in growth",
        (Statistic::Autocorrelation, false) => "has too little persistence in growth",
    }
}

/// The model's median against the data, as a clause.
fn contrast(findings: &Findings, comparison: &Comparison) -> String {
    let model = printed(comparison.statistic, comparison.median);
    let data = printed(comparison.statistic, comparison.data);
    let unit = findings.data.series.first.frequency().unit();
    let clause = match comparison.statistic {
        Statistic::Sd => format!("growth has a standard deviation of {model}%, against {data}%"),
        Statistic::ShareFalling => format!("output falls in {model} of {unit}s, against {data}"),
        Statistic::Autocorrelation => {
            format!("growth has an autocorrelation of {model}, against {data}")
        }
    };
    match excluded_briefly(findings).filter(|_| comparison.dates != Dates::All) {
        Some(dates) => format!("{clause} in the data without {dates}"),
        None => format!("{clause} in the data"),
    }
}

fn printed(statistic: Statistic, value: f64) -> Number {
    match statistic {
        Statistic::ShareFalling => percent(value),
        Statistic::Sd | Statistic::Autocorrelation => fixed(value, 2),
    }
}

fn table(findings: &Findings, section: &mut Section) {
    let Some((_, first)) = leading(findings) else {
        return;
    };
    let mut header = headings!["Statistic", "Dates", "Data"];
    for (set, _) in findings.growth.iter() {
        header.extend([
            findings.name(set).to_owned(),
            format!("{} p-value", short_name(set)),
        ]);
    }
    let without = format!("without {}", excluded_briefly(findings).unwrap_or_default());
    let rows = first.comparisons.iter().map(|of_data| {
        let name = match of_data.statistic {
            Statistic::Sd => "Standard deviation, %",
            Statistic::ShareFalling => "Share falling",
            Statistic::Autocorrelation => "Autocorrelation",
        };
        let dates = if of_data.dates == Dates::All {
            "all"
        } else {
            &without
        };
        let mut cells = row![name, dates, printed(of_data.statistic, of_data.data)];
        for (_, check) in findings.growth.iter() {
            let same = check
                .on(of_data.dates)
                .find(|one| one.statistic == of_data.statistic);
            cells.push(same.map_or(fixed(None, 2).into(), median_and_band));
            cells.push(p_value(same.map(|one| one.p_value)).into());
        }
        cells
    });
    let mut caption = format!(
        "Growth in the data, and its median and middle 95% over {} simulated samples.",
        count(SAMPLES)
    );
    if findings.growth.fitted.is_some() {
        caption += " At fitted parameters, a p-value is only a description.";
    }
    section.table("growth", caption, header, rows);
}

fn short_name(set: Set) -> &'static str {
    match set {
        Set::Given => "Given",
        Set::Fitted => "Fitted",
    }
}

fn median_and_band(comparison: &Comparison) -> Cell {
    let number = |value: f64| printed(comparison.statistic, value);
    let band = NumberRange {
        low: number(comparison.low),
        high: number(comparison.high),
    };
    Cell::Phrase(vec![
        Part::value("median", number(comparison.median)),
        Part::words(format!(" ({band})")),
        Part::unprinted("low", band.low),
        Part::unprinted("high", band.high),
    ])
}

/// Actual growth above one simulated sample of each set, all on one scale.
fn figure(findings: &Findings) -> Figure {
    let series = &findings.data.series;
    let actual = findings.data.growth();
    let mut samples = vec![("The data".to_owned(), &actual)];
    for (set, check) in findings.growth.iter() {
        samples.push((
            format!("The model, at {}", findings.parameters(set)),
            &check.example,
        ));
    }
    let all = sorted(
        samples
            .iter()
            .flat_map(|(_, changes)| changes.iter().map(|change| 100.0 * change)),
    );
    let lowest = all[0].min(0.0);
    let highest = all[all.len() - 1].max(0.0);
    let margin = 0.03 * (highest - lowest);
    let panels = samples.iter().map(|(title, changes)| {
        let x = Axis::whole("").between(series.first.year(), series.last().plus(1).year());
        let y = Axis::from("Growth, %").between(lowest - margin, highest + margin);
        let panel = Panel::new(title, x, y);
        let points = changes
            .iter()
            .enumerate()
            .map(|(n, change)| (series.first.plus(n + 1).year(), 100.0 * change));
        if changes.len() > MOST_BARS {
            return panel
                .line(" growth", BLUE, points)
                .horizontal(" zero", GREY, [0.0]);
        }
        let bars = Mark::Bars(0.8 / findings.per_year());
        panel
            .with(
                bars.clone(),
                "output rises",
                BLUE,
                points.clone().filter(|point| point.1 >= 0.0),
            )
            .with(
                bars,
                "output falls",
                RED,
                points.filter(|point| point.1 < 0.0),
            )
    });
    let caption = format!(
        "Growth from one {} to the next, on one scale. Each simulated sample is the first that \
         was drawn, with the series' trend added.",
        series.first.frequency().unit()
    );
    Figure::new("growth", caption, panels).laid_out(1, 165.0)
}

/// The comparisons as `results.json` has them.
pub(crate) fn results(findings: &Findings) -> Value {
    let mut rows = Vec::new();
    for (set, check) in findings.growth.iter() {
        for comparison in &check.comparisons {
            let mut row = json!(comparison);
            if let Some(fields) = row.as_object_mut() {
                fields.shift_insert(
                    0,
                    "parameters".to_owned(),
                    json!(short_name(set).to_lowercase()),
                );
            }
            rows.push(row);
        }
    }
    json!(rows)
}
