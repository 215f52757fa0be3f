//! A saving rule of the user's own: what it is, what its parameters do, and how it fares against
//! the paper's.

use crate::document::Section;
use crate::sections::evidence::verdict::SEPARATING_ODDS;
use crate::sections::shared::oscillation;
use crate::text::numbers::{chance, digits, fixed, listing, percent, short};
use crate::text::wording::{Wording, regimes_counted};
use solowell_evidence::{Evidence, ModelId, Quantity};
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
            .chain(crate::sections::dynamics::sweep::summary(findings))
            .chain(held(findings))
            .collect(),
    );

    section.say_if(
        against_paper(findings).map(|verdict| verdict + &posterior(findings).unwrap_or_default()),
    );
    section.say_if(findings.evidence().and_then(bayes_factor));
    section.say_if(
        findings
            .evidence()
            .and_then(odds_of_the_rules_own_prior)
            .map(|odds| {
                odds + " At even odds, values of the rule's parameters that fit badly count only \
                        against the number of regimes that they give."
            }),
    );
    Some(section)
}

/// A paragraph on the log Bayes factor against the paper's rule, and on two regimes under that
/// rule.
fn bayes_factor(evidence: &Evidence) -> Option<String> {
    let against = evidence.against_paper.as_ref()?;
    Some(format!(
        "This rule's log marginal likelihood less the paper's is {}, with an error of {}. Each is \
         over the rule's whole prior and over the trends. This rule's own parameters are flat \
         within their bounds, so bounds that reach values which the data reject count against it. \
         Under the paper's rule, two regimes have a probability of {}.",
        fixed(against.log_bayes_factor?, 2),
        fixed(against.error, 2),
        chance(
            against
                .paper_models
                .as_ref()?
                .probability_of(ModelId::has_two_regimes)
        )
    ))
}

/// A sentence on what starting from even odds does under this rule.
///
/// If a share s of the rule's prior has two regimes, then starting from that share multiplies each
/// map's weight by 2s with two regimes, and by 2(1 − s) with one.
fn odds_of_the_rules_own_prior(evidence: &Evidence) -> Option<String> {
    let (_, bistable) = evidence
        .models
        .iter()
        .find(|(model, _)| model.has_two_regimes())?;
    let share = bistable
        .evidence
        .prior_share
        .filter(|share| *share > 0.0 && *share < 1.0)?;
    let two = evidence.models.probability_of(ModelId::has_two_regimes);
    let one = evidence
        .models
        .probability_of(|model| model.is_map() && !model.has_two_regimes());
    let others = evidence.models.probability_of(|model| !model.is_map());
    let reweighted = 2.0 * share * two / (2.0 * share * two + 2.0 * (1.0 - share) * one + others);
    reweighted.is_finite().then(|| {
        format!(
            "Of this rule's prior, {} has two regimes; from that share in place of even odds, \
             their probability is {}.",
            chance(share),
            chance(reweighted)
        )
    })
}

/// The sentences on the rule for the first screen.
pub(crate) fn headlines(findings: &Findings) -> Vec<String> {
    let Some(saving) = &findings.saving else {
        return Vec::new();
    };
    let mut first = against_paper(findings).unwrap_or_else(|| statement(saving));
    if let Some(odds) = findings.evidence().and_then(odds_of_the_rules_own_prior) {
        first += &format!(" {odds}");
    }
    let at = findings.shown().map_or("", |(_, at)| at);
    let first_own = findings
        .shown()
        .and_then(|(run, _)| run.skeleton.bifurcations.as_ref()?.thresholds.first());
    let cycle = findings
        .shown()
        .map(|(run, _)| oscillation::limit_cycle(&run.skeleton, findings.per_year()));
    let cycle = cycle
        .filter(|cycle| !cycle.is_empty())
        .zip(findings.shown());
    let cycle = cycle.map(|(cycle, (run, _))| {
        format!(
            "At {at}, the model has {}.{cycle}",
            crate::sections::estimation::fit::regimes(run)
        )
    });
    [first]
        .into_iter()
        .chain(cycle)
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
                percent(share).to_string()
            };
            Some(format!(
                "{share} of simulated steps at the {} parameters",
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
        regimes_across(own, at)
            + &stability.unwrap_or_default()
            + &oscillation::onsets(own.parameter.as_str(), &own.onsets)
    };
    run.skeleton
        .bifurcations
        .iter()
        .flat_map(|found| &found.thresholds)
        .map(sentences)
        .collect()
}
