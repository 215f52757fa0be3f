//! The page of a panel: the five stories for each of many series.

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
use solowell_infer::evidence::{Story, Weighing};
use solowell_study::panel::{Panel, Weighed};

/// A sentence names the series that a story leads, if they are no more than this.
const MOST_NAMED: usize = 3;

/// At least one of its series has been weighed.
pub fn panel(panel: &Panel) -> Pages {
    let (sorted, summary) = (sorted(&panel.weighed), summary(panel));
    let mut first = Section::new("findings", "Findings");
    first.list(summary.clone());
    let title = panel
        .config
        .title
        .clone()
        .unwrap_or_else(|| format!("Five stories for {} series: {}", count(sorted.len()), panel.source.title));
    let sections = vec![first, stories(&sorted), shares(panel), trends(&sorted), about(panel)];
    let document = Document::new(title, format!("An independent test of {PAPER}"), sections);
    pages(&document, &results(panel), summary, Extent::Full)
}

fn weighing(one: &Weighed) -> &Weighing {
    &one.evidence.weighing
}

fn leads(all: &[Weighed], story: Story) -> Vec<&Weighed> {
    all.iter().filter(|one| weighing(one).leader() == story).collect()
}

/// The stories that lead anywhere, the commonest first.
fn leaders(all: &[Weighed]) -> Vec<Story> {
    let mut stories: Vec<Story> = Story::ALL.into_iter().filter(|&story| !leads(all, story).is_empty()).collect();
    stories.sort_by_key(|&story| std::cmp::Reverse(leads(all, story).len()));
    stories
}

/// By their leading story, and then by its probability.
fn sorted(all: &[Weighed]) -> Vec<&Weighed> {
    let by_probability = |story: Story| {
        let mut own = leads(all, story);
        own.sort_by(|left, right| weighing(right).probability(story).total_cmp(&weighing(left).probability(story)));
        own
    };
    leaders(all).into_iter().flat_map(by_probability).collect()
}

fn summary(panel: &Panel) -> Vec<String> {
    let (all, leaders) = (&panel.weighed[..], leaders(&panel.weighed));
    let wins = leaders.iter().map(|&story| {
        let names: Vec<&str> = leads(all, story).iter().map(|one| one.title.as_str()).collect();
        let named = if names.len() <= MOST_NAMED { format!(" ({})", listing(&names)) } else { String::new() };
        format!("{} in {}{named}", story.words().phrase, names.len())
    });
    let never = if leaders.contains(&Story::TwoRegimes) { "" } else { "; two regimes come first in none" };
    let mut sentences =
        vec![format!("Among {} series, the most probable story is {}{never}.", count(all.len()), listing(wins))];

    let counted = |test: &dyn Fn(&Weighing) -> bool| all.iter().filter(|one| test(weighing(one))).count();
    sentences.push(format!(
        "The leader is at least three times as probable as any other story in {} of them. If {} is taken for granted, \
         two regimes are likelier than one in {}.",
        counted(&|own| contenders(own).len() == 1),
        model_named(panel.saving.is_some()),
        counted(&|own| own.two_regimes_within_model > Some(0.5))
    ));
    let share = |story: Story| {
        let spread = panel.shares[&story];
        format!(
            "{} for {} ({} to {})",
            percent(spread.median),
            story.words().phrase,
            percent(spread.low),
            percent(spread.high)
        )
    };
    let quoted = Story::ALL
        .into_iter()
        .filter(|&story| story == Story::TwoRegimes || leaders.iter().take(2).any(|&own| own == story));
    sentences.push(format!(
        "Treating the series as independent, the share of such economies that a story describes is, with its 90% \
         interval, {}.",
        listing(quoted.rev().map(share))
    ));
    sentences.extend(panel.saving.map(|saving| format!("Saving follows the rule {}.", saving.rule.text())));
    if !panel.skipped.is_empty() {
        sentences
            .push(format!("{} more could not be weighed; the page gives each reason.", count(panel.skipped.len())));
    }
    sentences
}

fn stories(sorted: &[&Weighed]) -> Section {
    let mut section = Section::new("evidence", "Which story does each series tell?");
    section.list(
        Story::ALL
            .map(|story| format!("{}. {}", story.words().name, story.meaning(weighing(sorted[0]).has_own_rule())))
            .into(),
    );
    let bars: Vec<(&str, &Weighing)> = sorted.iter().map(|one| (one.title.as_str(), weighing(one))).collect();
    let caption =
        "The probability of each story, from equal ones before the data. The series are sorted by their leading story.";
    section.figure(stacked_bars(&bars, caption, 19.0));
    let rows = sorted.iter().map(|one| {
        let series = &one.series;
        [row![one.title, series.first, series.last(), series.values.len()], probability_cells(weighing(one))].concat()
    });
    let caption = "The same probabilities; that of two regimes if the model is taken for granted; and the largest \
        standard error of a log evidence. Each series is its longest unbroken run.";
    section.table("stories", caption, [row!["Series", "From", "To", "N"], probability_header()].concat(), rows);
    section
}

fn shares(panel: &Panel) -> Section {
    let mut section = Section::new("shares", "How common is each story?");
    section.say(
        "Suppose that each economy has one of the five stories, in unknown shares. These estimates treat the series as \
         independent, which economies are not: they share wars, oil shocks and slowdowns, so the intervals are too \
         narrow. The Bayes factors are not multiplied, since that would assume one story for all.",
    );
    let rows = panel.shares.iter().map(|(&story, spread)| {
        let mean =
            panel.weighed.iter().map(|one| weighing(one).probability(story)).sum::<f64>() / panel.weighed.len() as f64;
        let [median, low, high] = [spread.median, spread.low, spread.high].map(percent);
        row![story.words().name, leads(&panel.weighed, story).len(), chance(mean), median, low, high]
    });
    let caption = "In how many series each story comes first, its mean probability, and the share that it describes: \
        the posterior median and middle 90%, from a prior that is flat over all shares.";
    section.table("shares", caption, row!["Story", "First in", "Mean probability", "Share", "5%", "95%"], rows);
    section
}

fn trends(sorted: &[&Weighed]) -> Section {
    let plot = |one: &&Weighed| {
        let (series, trend) = (&one.series, &one.evidence.trend);
        let (year, index) = (|at: usize| series.first.plus(at).year(), |level: f64| level / series.values[0]);
        Plot::new(cut_short(&one.title), Axis::whole(""), Axis::log(""))
            .band(
                "trend, middle 90%",
                tint(RED, 0.25),
                trend.iter().enumerate().map(|(at, fan)| (year(at), index(fan.p5)..index(fan.p95))),
            )
            .with(
                Mark::Dashed,
                "trend, median",
                RED,
                trend.iter().enumerate().map(|(at, fan)| (year(at), index(fan.median))),
            )
            .line("data", BLUE, series.values.iter().enumerate().map(|(at, &level)| (year(at), index(level))))
    };
    let caption = "Each series as a multiple of its first value, on a logarithmic scale, with its posterior trend. A \
        unit root has no trend, so this averages over the other four stories, however improbable they are.";
    let mut section = Section::new("trends", "The series and their trends");
    section.figure(Figure::new("trends", caption, sorted.iter().map(plot)).laid_out(sorted.len().min(4), 140.0));
    section
}

fn about(panel: &Panel) -> Section {
    let mut section = Section::new("about", "Data and notes");
    let credit = panel.source.credit.as_ref().map(|credit| format!(" {credit}")).unwrap_or_default();
    let excluded: Vec<String> = panel.config.likelihood.exclude.iter().map(ToString::to_string).collect();
    let excluded =
        if excluded.is_empty() { String::new() } else { format!(" No prediction reads {}.", listing(excluded)) };
    section.say(format!(
        "The series are read from {}.{credit}{excluded} α is held at {}.",
        panel.source.origin,
        fixed(panel.alpha, 2)
    ));
    let rows = panel.skipped.iter().map(|skipped| row![skipped.name, skipped.reason]);
    section.table("skipped", "The series that could not be weighed.", row!["Series", "Reason"], rows);
    section.list(
        panel
            .weighed
            .iter()
            .flat_map(|one| one.series.warnings.iter().map(|warning| format!("{}: {warning}", one.title)))
            .collect(),
    );
    section.blocks.push(Block::Links(vec![
        ("Every number: results.json", "results.json"),
        ("Settings and checksums: manifest.json", "manifest.json"),
    ]));
    section
}

/// As `results.json` has it.
pub fn results(panel: &Panel) -> Value {
    let series = panel.weighed.iter().map(|Weighed { name, title, series, evidence }| {
        json!({
            "name": name, "title": title, "first": series.first, "last": series.last(), "n": series.values.len(),
            "evidence": evidence, "notes": ([&series.warnings[..], &series.notes].concat()),
        })
    });
    json!({
        "format": FORMAT,
        "series": series.collect::<Value>(),
        "skipped": panel.skipped.iter().map(|skipped| json!({ "name": skipped.name, "reason": skipped.reason })).collect::<Value>(),
        "shares": panel.shares,
    })
}
