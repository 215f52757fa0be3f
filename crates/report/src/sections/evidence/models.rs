//! The comparison of models: their probabilities before and after the data.

use crate::document::{Block, Section, Table, headings, row};
use crate::figure::{Axis, BLUE, Figure, GREEN, INK, Mark, ORANGE, PURPLE, Panel, RED, tint};
use crate::sections::evidence::verdict::precision;
use crate::text::numbers::{chance, count, fixed, listing, percent};
use crate::text::wording::{capitalised, fewer_regimes, spans};
use plotters::style::RGBColor;
use solowell_evidence::{Evidence, Family, FamilyKind, ModelResult, Models, Noise, TrendModel};
use solowell_study::Config;
use solowell_study::stages::ingest::Ingested;

/// The section on the models that are compared. It is empty if there is none to show.
pub(crate) fn section(config: &Config, data: &Ingested, evidence: &Evidence) -> Section {
    let mut section = Section::new("models", "The models");
    if evidence.models.is_empty() {
        return section;
    }
    let noise = match evidence.noise {
        Noise::Normal => "are normal and of constant size, as in the paper",
        Noise::Robust => "may have outliers, and may drift in size",
        _ => "may have outliers, may drift in size, and may come in clusters",
    };
    let excluded = spans(data.series.first, &config.likelihood.excluded(&data.series))
        .map(|dates| format!(", none of which reads {dates}"));
    section.say(format!(
        "We compare {} models, with every cycle tried about {}. Each is judged by its marginal \
         likelihood: how well it predicts the same {} observations{}, averaged over its priors. \
         In all of them, shocks {noise}.",
        evidence.models.len(),
        listing(trends(&evidence.models).into_iter().map(TrendModel::phrase)),
        count(evidence.terms),
        excluded.unwrap_or_default()
    ));
    section.say_if(precision(evidence));
    section.figure(grid(evidence));
    section.blocks.push(Block::Table(table(evidence)));
    section
}

pub(crate) fn table(evidence: &Evidence) -> Table {
    let rows = evidence.models.iter().map(|(model, result)| {
        row![
            renamed(&model.name(), evidence),
            percent(result.prior),
            fixed(result.evidence.log_evidence, 2),
            fixed(result.evidence.error, 2),
            chance(result.evidence.probability)
        ]
    });
    let caption = "Each model's prior probability, its log marginal likelihood with the standard \
                   error from independent runs of the sampler, and its posterior probability. An \
                   improbable model gets as few as two runs, so its error is itself rough.";
    let header = headings![
        "Model",
        "Prior",
        "Log marginal likelihood",
        "Error",
        "Probability"
    ];
    Table::new("models", caption, header, rows)
}

/// A model's `name` under this run's saving rule, which may have no regime in place of one.
fn renamed(name: &str, evidence: &Evidence) -> String {
    let has_own_rule = evidence.against_paper.is_some();
    name.replace("One regime", &capitalised(fewer_regimes(has_own_rule)))
}

/// The trends that the models have.
fn trends(models: &Models) -> Vec<TrendModel> {
    let has = |trend: &TrendModel| models.keys().any(|model| model.trend() == *trend);
    TrendModel::ALL.into_iter().filter(has).collect()
}

fn colour_of(family: FamilyKind) -> RGBColor {
    match family {
        FamilyKind::TwoRegimes => RED,
        FamilyKind::OneRegime => ORANGE,
        FamilyKind::LinearCycle => GREEN,
        FamilyKind::UnitRoot => BLUE,
        FamilyKind::MarkovSwitching => PURPLE,
    }
}

/// The probability of each model, with a column for each trend and a row for each cycle.
fn grid(evidence: &Evidence) -> Figure {
    let models = &evidence.models;
    let trends = trends(models);
    let families = families(models);
    let trend_names = trends.iter().map(|trend| capitalised(trend.key()));
    let mut columns = Axis::named(trend_names.collect()).between(-0.5, trends.len() as f64 - 0.5);
    columns.label = "Trend".to_owned();
    let rows = Axis::named(
        families
            .iter()
            .map(|family| renamed(family.name, evidence))
            .collect(),
    );

    let mut panel = Panel::new("", columns, rows);
    for (model, result) in models.iter() {
        let column = trends
            .iter()
            .take_while(|trend| **trend != model.trend())
            .count();
        let row = families
            .iter()
            .take_while(|family| **family != model.family())
            .count();
        let probability = result.evidence.probability;
        let colour = tint(
            colour_of(model.family().kind),
            0.08 + 0.72 * probability.sqrt(),
        );
        let mark = Mark::Tile {
            value: probability,
            text: format!("{} ({})", chance(probability), percent(result.prior)),
        };
        panel = panel.with(
            mark,
            format!(" {}", model.key()),
            colour,
            [(column as f64, row as f64)],
        );
    }
    let caption = "The probability of each model, with its prior probability in brackets. \
 Before the data the trends are equally \
                   probable, and within each, two regimes have one half. A model with no cycle \
                   counts as having a moving trend.";
    Figure::new("models", caption, [panel]).laid_out(1, 60.0 + 30.0 * families.len() as f64)
}

/// The probability of each family of models, before and after the data.
pub(crate) fn before_and_after(evidence: &Evidence) -> Option<Panel> {
    evidence.answer.as_ref().filter(|answer| answer.fits)?;
    let models = &evidence.models;
    let families = families(models);
    let total = |family: &Family, pick: fn(&ModelResult) -> f64| -> f64 {
        let members = models.iter().filter(|(model, _)| model.family() == *family);
        members.map(|(_, result)| 100.0 * pick(result)).sum()
    };
    let across = |pick: fn(&ModelResult) -> f64| -> Vec<(f64, f64)> {
        let rows = families.iter().enumerate();
        rows.map(|(row, family)| (total(family, pick), row as f64))
            .collect()
    };
    let names = families.iter().map(|family| renamed(family.name, evidence));
    let x = Axis::from("Probability, %").between(0.0, 100.0);
    let beams = Mark::Beams(0.5, vec![0.0; families.len()]);
    Some(
        Panel::new("The kinds of model", x, Axis::named(names.collect()))
            .with(
                beams,
                "after the data",
                tint(BLUE, 0.7),
                across(|result| result.evidence.probability),
            )
            .with(Mark::Rings, "before", INK, across(|result| result.prior)),
    )
}

fn families(models: &Models) -> Vec<Family> {
    let mut families: Vec<Family> = Vec::new();
    for model in models.keys() {
        if !families.contains(&model.family()) {
            families.push(model.family());
        }
    }
    families
}
