//! The page of a panel: the model comparison for each of many series.

use crate::compare::{cut_short, stacked_bars};
use crate::document::{Block, Document, Section, row};
use crate::figure::{Axis, BLUE, Figure, Mark, Panel as Plot, RED, tint};
use crate::numbers::{chance, count, fixed, listing, percent};
use crate::render::{Extent, Pages, pages};
use crate::results::FORMAT;
use crate::sections::{PAPER, probability_cells, probability_header};
use crate::verdict::contenders;
use crate::wording::model_named;
use serde_json::{Value, json};
use solowell_evidence::Spread;
use solowell_evidence::{ModelComparison, ModelKind};
use solowell_study::panel::{ComparedSeries, Panel};

/// A sentence names the series in which a model leads, if they are no more than this.
const MOST_NAMED: usize = 3;

/// Writes the page of a panel, which must have at least one series that was not skipped.
pub fn panel(panel: &Panel) -> Pages {
    let sorted = sorted(&panel.weighed);
    let summary = summary(panel);
    let mut first = Section::new("findings", "Findings");
    first.list(summary.clone());
    let title = panel.config.title.clone().unwrap_or_else(|| {
        format!(
            "Five stories for {} series: {}",
            count(sorted.len()),
            panel.source.title
        )
    });
    let sections = vec![
        first,
        probabilities(&sorted),
        shares(panel),
        trends(&sorted),
        about(panel),
    ];
    let document = Document::new(title, format!("An independent test of {PAPER}"), sections);
    pages(&document, &results(panel), summary, Extent::Full)
}

fn comparison(one: &ComparedSeries) -> &ModelComparison {
    &one.evidence.weighing
}

/// The series in which this model is the most probable.
fn led_by(all: &[ComparedSeries], kind: ModelKind) -> Vec<&ComparedSeries> {
    all.iter()
        .filter(|one| comparison(one).leader() == kind)
        .collect()
}

/// The models that lead in any series, the commonest first.
fn leaders(all: &[ComparedSeries]) -> Vec<ModelKind> {
    let mut stories: Vec<ModelKind> = ModelKind::ALL
        .into_iter()
        .filter(|&kind| !led_by(all, kind).is_empty())
        .collect();
    stories.sort_by_key(|&kind| std::cmp::Reverse(led_by(all, kind).len()));
    stories
}

/// Sorts the series by their leading model, and then by its probability.
fn sorted(all: &[ComparedSeries]) -> Vec<&ComparedSeries> {
    let by_probability = |kind: ModelKind| {
        let mut own = led_by(all, kind);
        own.sort_by(|left, right| {
            comparison(right)
                .probability(kind)
                .total_cmp(&comparison(left).probability(kind))
        });
        own
    };
    leaders(all).into_iter().flat_map(by_probability).collect()
}

fn summary(panel: &Panel) -> Vec<String> {
    let all = &panel.weighed[..];
    let leaders = leaders(&panel.weighed);
    let wins = leaders.iter().map(|&kind| {
        let names: Vec<&str> = led_by(all, kind)
            .iter()
            .map(|one| one.title.as_str())
            .collect();
        let named = if names.len() <= MOST_NAMED {
            format!(" ({})", listing(&names))
        } else {
            String::new()
        };
        format!("{} in {}{named}", kind.words().phrase, names.len())
    });
    let never = if leaders.contains(&ModelKind::TwoRegimes) {
        ""
    } else {
        "; two regimes come first in none"
    };
    let mut sentences = vec![format!(
        "Among {} series, the most probable story is {}{never}.",
        count(all.len()),
        listing(wins)
    )];

    let counted = |test: &dyn Fn(&ModelComparison) -> bool| {
        all.iter().filter(|one| test(comparison(one))).count()
    };
    sentences.push(format!(
        "The leader is at least three times as probable as any other story in {} of them. If {} \
         is taken for granted, two regimes are likelier than one in {}.",
        counted(&|own| contenders(own).len() == 1),
        model_named(panel.saving.is_some()),
        counted(&|own| own.two_regimes_within_model > Some(0.5))
    ));
    let share = |kind: ModelKind| {
        let spread = panel.shares[&kind];
        format!(
            "{} for {} ({} to {})",
            percent(spread.median),
            kind.words().phrase,
            percent(spread.low),
            percent(spread.high)
        )
    };
    let quoted = ModelKind::ALL.into_iter().filter(|&kind| {
        kind == ModelKind::TwoRegimes || leaders.iter().take(2).any(|&own| own == kind)
    });
    sentences.push(format!(
        "Treating the series as independent, the share of such economies that a story describes \
         is, with its 90% interval, {}.",
        listing(quoted.rev().map(share))
    ));
    sentences.extend(
        panel
            .saving
            .map(|saving| format!("Saving follows the rule {}.", saving.rule.text())),
    );
    if !panel.skipped.is_empty() {
        sentences.push(format!(
            "{} more could not be weighed; the page gives each reason.",
            count(panel.skipped.len())
        ));
    }
    sentences
}

fn probabilities(sorted: &[&ComparedSeries]) -> Section {
    let mut section = Section::new("evidence", "Which story does each series tell?");
    section.list(
        ModelKind::ALL
            .map(|kind| {
                format!(
                    "{}. {}",
                    kind.words().name,
                    kind.meaning(comparison(sorted[0]).has_own_rule())
                )
            })
            .into(),
    );
    let bars: Vec<(&str, &ModelComparison)> = sorted
        .iter()
        .map(|one| (one.title.as_str(), comparison(one)))
        .collect();
    let caption = "The probability of each story, from equal ones before the data. The series are \
                   sorted by their leading story.";
    section.figure(stacked_bars(&bars, caption, 19.0));
    let rows = sorted.iter().map(|one| {
        let series = &one.series;
        [
            row![one.title, series.first, series.last(), series.values.len()],
            probability_cells(comparison(one)),
        ]
        .concat()
    });
    let caption = "The same probabilities; that of two regimes if the model is taken for granted; \
                   and the largest standard error of a log evidence. Each series is its longest \
                   unbroken run.";
    section.table(
        "stories",
        caption,
        [row!["Series", "From", "To", "N"], probability_header()].concat(),
        rows,
    );
    section
}

fn shares(panel: &Panel) -> Section {
    let mut section = Section::new("shares", "How common is each story?");
    section.say(
        "Suppose that each economy has one of the five stories, in unknown shares. These \
         estimates treat the series as independent, which economies are not: they share wars, oil \
         shocks and slowdowns, so the intervals are too narrow. The Bayes factors are not \
         multiplied, since that would assume one story for all.",
    );
    let rows = panel
        .shares
        .iter()
        .map(|(&kind, spread)| share_row(panel, kind, spread));
    let caption = "In how many series each story comes first, its mean probability, and the share \
                   that it describes: the posterior median and middle 90%, from a prior that is \
                   flat over all shares.";
    section.table(
        "shares",
        caption,
        row![
            "Story",
            "First in",
            "Mean probability",
            "Share",
            "5%",
            "95%"
        ],
        rows,
    );
    section
}

/// One model's row in the table of shares.
fn share_row(panel: &Panel, kind: ModelKind, spread: &Spread) -> Vec<String> {
    let mean = panel
        .weighed
        .iter()
        .map(|one| comparison(one).probability(kind))
        .sum::<f64>()
        / panel.weighed.len() as f64;
    let median = percent(spread.median);
    let low = percent(spread.low);
    let high = percent(spread.high);
    row![
        kind.words().name,
        led_by(&panel.weighed, kind).len(),
        chance(mean),
        median,
        low,
        high
    ]
}

fn trends(sorted: &[&ComparedSeries]) -> Section {
    let caption = "Each series as a multiple of its first value, on a logarithmic scale, with its \
                   posterior trend. A unit root has no trend, so this averages over the other \
                   four stories, however improbable they are.";
    let mut section = Section::new("trends", "The series and their trends");
    section.figure(
        Figure::new("trends", caption, sorted.iter().copied().map(trend_plot))
            .laid_out(sorted.len().min(4), 140.0),
    );
    section
}

/// Draws one series, as a multiple of its first value, with its posterior trend.
fn trend_plot(one: &ComparedSeries) -> Plot {
    let series = &one.series;
    let trend = &one.evidence.trend;
    let year = |at: usize| series.first.plus(at).year();
    let index = |level: f64| level / series.values[0];
    Plot::new(cut_short(&one.title), Axis::whole(""), Axis::log(""))
        .band(
            "trend, middle 90%",
            tint(RED, 0.25),
            trend
                .iter()
                .enumerate()
                .map(|(at, fan)| (year(at), index(fan.p5)..index(fan.p95))),
        )
        .with(
            Mark::Dashed,
            "trend, median",
            RED,
            trend
                .iter()
                .enumerate()
                .map(|(at, fan)| (year(at), index(fan.median))),
        )
        .line(
            "data",
            BLUE,
            series
                .values
                .iter()
                .enumerate()
                .map(|(at, &level)| (year(at), index(level))),
        )
}

fn about(panel: &Panel) -> Section {
    let mut section = Section::new("about", "Data and notes");
    let credit = panel
        .source
        .credit
        .as_ref()
        .map(|credit| format!(" {credit}"))
        .unwrap_or_default();
    let excluded: Vec<String> = panel
        .config
        .likelihood
        .exclude
        .iter()
        .map(ToString::to_string)
        .collect();
    let excluded = if excluded.is_empty() {
        String::new()
    } else {
        format!(" No prediction reads {}.", listing(excluded))
    };
    section.say(format!(
        "The series are read from {}.{credit}{excluded} α is held at {}.",
        panel.source.origin,
        fixed(panel.alpha, 2)
    ));
    let rows = panel
        .skipped
        .iter()
        .map(|skipped| row![skipped.name, skipped.reason]);
    section.table(
        "skipped",
        "The series that could not be weighed.",
        row!["Series", "Reason"],
        rows,
    );
    section.list(
        panel
            .weighed
            .iter()
            .flat_map(|one| {
                one.series
                    .warnings
                    .iter()
                    .map(|warning| format!("{}: {warning}", one.title))
            })
            .collect(),
    );
    section.blocks.push(Block::Links(vec![
        ("Every number: results.json", "results.json"),
        ("Settings and checksums: manifest.json", "manifest.json"),
    ]));
    section
}

/// The panel's results, as `results.json` has them.
pub fn results(panel: &Panel) -> Value {
    let series = panel.weighed.iter().map(
        |ComparedSeries {
             name,
             title,
             series,
             evidence,
         }| {
            json!({
                "name": name,
                "title": title,
                "first": series.first,
                "last": series.last(),
                "n": series.values.len(),
                "evidence": evidence,
                "notes": ([&series.warnings[..], &series.notes].concat()),
            })
        },
    );
    json!({
        "format": FORMAT,
        "series": series.collect::<Value>(),
        "skipped": panel
            .skipped
            .iter()
            .map(|skipped| json!({ "name": skipped.name, "reason": skipped.reason }))
            .collect::<Value>(),
        "shares": panel.shares,
    })
}
