//! The comparison of models: their probabilities, and what the bound on the spell rests on.

use crate::document::{Section, headings, row};
use crate::figure::{Axis, BLUE, Figure, GREEN, Mark, ORANGE, PURPLE, Panel, RED, tint};
use crate::sections::evidence::verdict::{spell_years, whose_spells};
use crate::text::numbers::{chance, count, digits, fixed, listing, percent};
use crate::text::wording::{capitalised, fewer_regimes, spans};
use plotters::style::RGBColor;
use solowell_evidence::{Answer, Evidence, Family, FamilyKind, Models, Noise, TrendModel};
use solowell_study::Config;
use solowell_study::stages::ingest::Ingested;

/// The article's section on the comparison of models. It is empty if there is none to show.
pub(crate) fn section(config: &Config, data: &Ingested, evidence: &Evidence) -> Section {
    let mut section = Section::new("evidence", "The evidence");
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
    section.figure(grid(evidence));
    section.say_if(
        evidence
            .answer
            .as_ref()
            .filter(|answer| answer.fits)
            .and_then(about_the_spell),
    );
    section
}

/// The appendix's table of the models.
pub(crate) fn details(evidence: &Evidence) -> Section {
    let mut section = Section::new("models", "The models");
    let rows = evidence.models.iter().map(|(model, result)| {
        row![
            renamed(&model.name(), evidence),
            percent(result.prior),
            fixed(result.evidence.log_evidence, 2),
            fixed(result.evidence.error, 2),
            chance(result.evidence.probability)
        ]
    });
    section.table(
        "models",
        "Each model's prior probability, its log marginal likelihood with the standard error from \
         independent runs of the sampler, and its posterior probability. An improbable model gets \
         as few as two runs, so its error is itself rough.",
        headings![
            "Model",
            "Prior",
            "Log marginal likelihood",
            "Error",
            "Probability"
        ],
        rows,
    );
    section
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
    let mut families: Vec<Family> = Vec::new();
    for model in models.keys() {
        if !families.contains(&model.family()) {
            families.push(model.family());
        }
    }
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
            text: chance(probability).to_string(),
        };
        panel = panel.with(
            mark,
            format!(" {}", model.key()),
            colour,
            [(column as f64, row as f64)],
        );
    }
    let caption = "The probability of each model. Before the data the trends are equally \
                   probable, and within each, two regimes have one half. A model with no cycle \
                   counts as having a moving trend.";
    Figure::new("models", caption, [panel]).laid_out(1, 60.0 + 30.0 * families.len() as f64)
}

/// A paragraph on what a spell is, how it is computed, and what the prior says of it.
fn about_the_spell(answer: &Answer) -> Option<String> {
    let spell = answer.mean_spell.as_ref()?;
    let checks = spell.checks.as_ref()?;
    let mut sentences = vec![format!(
        "A spell runs from one side of the trend to the other, and a swing of less than {}% of \
         output beyond the trend is not counted.",
        digits(100.0 * answer.threshold, 2)
    )];
    if let (Some(given), Some(before), Some(after)) = (
        answer.given_spell,
        checks.prior_as_short_as_given,
        spell.as_short_as_given,
    ) {
        sentences.push(format!(
            "If there are two regimes, the chance of a mean spell as short as {} {} years is {} \
             before the data and {} after.",
            whose_spells(answer),
            spell_years(given),
            rarely(before),
            rarely(after)
        ));
    }
    let agreement = checks.formula_over_simulation.map(|ratio| {
        format!(
            "; on the draws with the shortest spells it gives {} to {} times the simulated value, \
             nine times in ten",
            fixed(ratio.low, 2),
            fixed(ratio.high, 2)
        )
    });
    sentences.push(if spell.simulated == 1.0 {
        "The formula for the spell cannot be trusted for these draws, so it is simulated."
            .to_owned()
    } else {
        format!(
            "The spell comes from a formula, except in {} of the draws, where that cannot be \
             trusted and it is simulated{}.",
            percent(spell.simulated),
            agreement.unwrap_or_default()
        )
    });
    Some(sentences.join(" "))
}

/// A share of draws as a probability. A share of 0 shows only that the probability is small.
fn rarely(share: f64) -> String {
    if share < 0.005 {
        "under 0.5%".to_owned()
    } else {
        chance(share).to_string()
    }
}
