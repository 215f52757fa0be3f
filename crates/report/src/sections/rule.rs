//! A saving rule of the user's own: what it is, what its parameters do, and how it fares against
//! the paper's.

use super::{probability_cells, probability_header};
use crate::document::{Section, row};

use crate::numbers::{chance, digits, fixed, listing, percent, short};
use crate::verdict::SEPARATING_ODDS;
use crate::wording::{Wording, regimes_counted};
use solowell_evidence::{ModelComparison, Quantity};
use solowell_model::Saving;
use solowell_montecarlo::studies::branches::Thresholds;
use solowell_study::Findings;

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let saving = findings.saving.as_ref()?;
    let mut section = Section::new("rule", "The saving rule");
    section.say(format!(
        "{} It takes the place of the paper's rule throughout this report.",
        statement(saving)
    ));

    section.list(
        thresholds(findings)
            .into_iter()
            .chain(super::sweep::summary(findings))
            .chain(held(findings))
            .collect(),
    );

    if let Some((evidence, against)) = findings
        .evidence()
        .and_then(|found| Some((found, found.against_paper.as_ref()?)))
    {
        section.say_if(
            against_paper(findings)
                .map(|verdict| verdict + &posterior(findings).unwrap_or_default()),
        );
        let line = |name: &str, comparison: &ModelComparison| {
            [row![name], probability_cells(comparison)].concat()
        };
        let caption = format!(
            "The five stories under each rule. This rule's log evidence less the paper's is {}, \
             with an error of {}. Both have the same priors, and this rule's own parameters are \
             flat within their bounds, so wider bounds count against it.",
            fixed(against.log_bayes_factor, 2),
            fixed(against.error, 2)
        );
        let rows = [
            line("This rule", &evidence.weighing),
            line("The paper's rule", &against.paper),
        ];
        section.table(
            "rules",
            caption,
            [row!["Saving"], probability_header()].concat(),
            rows,
        );
    }
    Some(section)
}

/// The sentences on the rule for the first screen.
pub(super) fn headlines(findings: &Findings) -> Vec<String> {
    let Some(saving) = &findings.saving else {
        return Vec::new();
    };
    let first = against_paper(findings).unwrap_or_else(|| statement(saving));
    let at = findings.shown().map_or("", |(_, at)| at);
    let first_own = findings
        .shown()
        .and_then(|(run, _)| run.skeleton.bifurcations.as_ref()?.thresholds.first());
    [first]
        .into_iter()
        .chain(first_own.map(|own| regimes_across(own, at)))
        .collect()
}

fn statement(saving: &Saving) -> String {
    let values: Vec<String> = saving
        .parameters()
        .map(|(own, value)| format!("{} = {}", own.name.as_str(), short(value)))
        .collect();
    let given = if values.is_empty() {
        String::new()
    } else {
        format!(", given {}", listing(values))
    };
    format!("Saving follows the rule {}{given}.", saving.rule.text())
}

fn against_paper(findings: &Findings) -> Option<String> {
    let evidence = findings.evidence()?;
    let probability = evidence.against_paper.as_ref()?.probability?;
    let verdict = match probability / (1.0 - probability) {
        odds if odds >= SEPARATING_ODDS => "favour this saving rule over the paper's",
        odds if odds <= 1.0 / SEPARATING_ODDS => "favour the paper's saving rule over this one",
        _ => "cannot separate this saving rule from the paper's",
    };
    Some(format!(
        "The data {verdict}: between the two, this one has a probability of {}.",
        chance(probability)
    ))
}

fn posterior(findings: &Findings) -> Option<String> {
    let evidence = findings.evidence()?;
    let spreads: Vec<String> = findings
        .saving?
        .parameters()
        .filter_map(|(own, _)| {
            let spread = evidence.posterior.get(&Quantity::own(own.name))?;
            let (low, high) = own.bounds?;
            let from = digits(spread.low, 2);
            let to = digits(spread.high, 2);
            Some(format!(
                "{} from {from} to {to}, within bounds of {} and {}",
                own.name.as_str(),
                short(low),
                short(high)
            ))
        })
        .collect();
    (!spreads.is_empty())
        .then(|| format!(" The posterior's middle 90% has {}.", spreads.join("; ")))
}

fn held(findings: &Findings) -> Option<String> {
    let shares: Vec<String> = findings
        .simulated
        .sets
        .iter()
        .filter_map(|(set, run)| {
            let share = run.long_run.held_rate.filter(|&share| share > 0.0)?;
            let share = if share < 0.001 {
                "under 0.1%".to_owned()
            } else {
                percent(share)
            };
            Some(format!(
                "{share} of simulated steps at the {} set",
                findings.name(set).to_lowercase()
            ))
        })
        .collect();
    (!shares.is_empty()).then(|| {
        format!(
            "The target leaves (0, η), and is held inside, in {}.",
            listing(shares)
        )
    })
}

fn regimes_across(
    Thresholds {
        parameter,
        regimes_at_first,
        regimes,
        ..
    }: &Thresholds,
    at: &str,
) -> String {
    let name = parameter.as_str();
    let first = regimes_counted(*regimes_at_first);
    let opening = format!(
        "As the rule's parameter {name} rises across its bounds, with the rest at {at}, the model"
    );
    let changes = regimes.iter().map(|change| {
        format!(
            ", then {} from {}",
            regimes_counted(change.to),
            digits(change.at, 4)
        )
    });
    format!(
        "{opening} has {first}{}.",
        if regimes.is_empty() {
            " throughout".to_owned()
        } else {
            changes.collect()
        }
    )
}

fn thresholds(findings: &Findings) -> Vec<String> {
    let Some((run, at)) = findings.shown() else {
        return Vec::new();
    };
    let sentences = |own: &Thresholds| {
        let values = listing(own.balanced_growth.iter().map(|&value| digits(value, 4)));
        let stability = (!values.is_empty())
            .then(|| format!(" Trend growth itself changes its stability at {values}."));
        regimes_across(own, at) + &stability.unwrap_or_default()
    };
    run.skeleton
        .bifurcations
        .iter()
        .flat_map(|found| &found.thresholds)
        .map(sentences)
        .collect()
}
