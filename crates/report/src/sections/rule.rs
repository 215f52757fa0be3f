//! A saving rule of the user's own: what it is, what its parameters do, and how it fares against the paper's.

use super::{CAPITAL, colour_of, probability_cells, probability_header};
use crate::document::{Section, row};
use crate::figure::{Figure, GREY, INK, Mark, Panel};
use crate::numbers::{chance, digits, fixed, listing, percent, short};
use crate::verdict::SEPARATING_ODDS;
use crate::wording::{Wording, regimes_counted};
use solowell_infer::evidence::{Quantity, Weighing};
use solowell_model::{Model, Saving};
use solowell_montecarlo::studies::branches::Thresholds;
use solowell_numerics::stats::linspace;
use solowell_study::stages::simulate::SetRun;
use solowell_study::{Findings, Set};

/// The curves are drawn over so many standard deviations of k, and at least so far from 1.
const DEVIATIONS_SHOWN: f64 = 2.0;
const LEAST_SHOWN: f64 = 0.05;

pub(super) fn section(findings: &Findings) -> Option<Section> {
    let saving = findings.saving.as_ref()?;
    let mut section = Section::new("rule", "The saving rule");
    section.say(format!("{} It takes the place of the paper's rule throughout this report.", statement(saving)));
    let panels = findings.simulated.sets.iter().map(|(set, run)| curves(findings.name(set), set, run));
    let caption = "The saving target against capital, beside the paper's rule at the same eight parameters. Capital \
                   rises where the target is above break-even, k^(1−α), and falls where it is below.";
    section.figure(Figure::new("saving_rule", caption, panels));
    section.list(thresholds(findings).into_iter().chain(held(findings)).collect());

    if let Some((evidence, against)) =
        findings.evidence().and_then(|found| Some((found, found.against_paper.as_ref()?)))
    {
        section.say(against_paper(findings).unwrap_or_default());
        let line = |name: &str, weighing: &Weighing| [row![name], probability_cells(weighing)].concat();
        let caption = format!(
            "The five stories under each rule. This rule's log evidence less the paper's is {}, with an error of {}. \
             Both have the same priors, and this rule's own parameters are flat within their bounds, so wider bounds \
             count against it.",
            fixed(against.log_bayes_factor, 2),
            fixed(against.error, 2)
        );
        let rows = [line("This rule", &evidence.weighing), line("The paper's rule", &against.paper)];
        section.table("rules", caption, [row!["Saving"], probability_header()].concat(), rows);
    }
    Some(section)
}

/// What joins the findings.
pub(super) fn summary(findings: &Findings) -> Vec<String> {
    let Some(saving) = &findings.saving else { return Vec::new() };
    let first = [Some(statement(saving)), against_paper(findings), held(findings)];
    let first = first.into_iter().flatten().collect::<Vec<String>>().join(" ");
    [first].into_iter().chain(thresholds(findings)).chain(super::sweep::summary(findings)).collect()
}

fn statement(saving: &Saving) -> String {
    let values: Vec<String> =
        saving.parameters().map(|(own, value)| format!("{} = {}", own.name.as_str(), short(value))).collect();
    let given = if values.is_empty() { String::new() } else { format!(", given {}", listing(values)) };
    format!("Saving follows the rule {}{given}.", saving.rule.text())
}

/// The target and break-even, with the equilibria where they meet.
pub(super) fn curves(title: &str, set: Set, run: &SetRun) -> Panel {
    let (model, equilibria) = (&run.theta, &run.skeleton.equilibria);
    let reach = (DEVIATIONS_SHOWN * run.long_run.stationary.sd).max(LEAST_SHOWN);
    let from = (1.0 - reach).min(1.0 - 1.3 * (1.0 - equilibria[0].k)).max(1e-3);
    let to = (1.0 + reach).max(1.0 + 1.3 * (equilibria[equilibria.len() - 1].k - 1.0));
    let even = |k: f64| (k, libm::pow(k, 1.0 - model.alpha));
    let target = |model: Model| linspace(from, to, 201).map(move |k| (k, model.target(k)));
    let papers = model.saving().and_then(|_| model.with_saving(None).check().ok());
    let resting = |stable: bool| equilibria.iter().filter(move |at| at.stable == stable).map(move |at| even(at.k));
    Panel::new(title, CAPITAL, "Saving, relative to its middle value")
        .line("break-even", GREY, linspace(from, to, 41).map(even))
        .with(Mark::Dashed, "the paper's rule", INK, papers.into_iter().flat_map(target))
        .line(
            if set == Set::Given { "saving target, given" } else { "saving target, fitted" },
            colour_of(set),
            target(*model),
        )
        .with(Mark::Dots, "stable", INK, resting(true))
        .with(Mark::Rings, "unstable", INK, resting(false))
}

fn against_paper(findings: &Findings) -> Option<String> {
    let evidence = findings.evidence()?;
    let probability = evidence.against_paper.as_ref()?.probability?;
    let verdict = match probability / (1.0 - probability) {
        odds if odds >= SEPARATING_ODDS => "favour this rule over the paper's",
        odds if odds <= 1.0 / SEPARATING_ODDS => "favour the paper's rule over this one",
        _ => "cannot separate this rule from the paper's",
    };
    let spreads: Vec<String> = findings
        .saving?
        .parameters()
        .filter_map(|(own, _)| {
            let (spread, (low, high)) = (evidence.posterior.get(&Quantity::own(own.name))?, own.bounds?);
            let [from, to] = [spread.low, spread.high].map(|end| digits(end, 2));
            Some(format!(
                "{} from {from} to {to}, within bounds of {} and {}",
                own.name.as_str(),
                short(low),
                short(high)
            ))
        })
        .collect();
    let own = if spreads.is_empty() {
        String::new()
    } else {
        format!(" The posterior's middle 90% has {}.", spreads.join("; "))
    };
    Some(format!("The data {verdict}: between the two, this one has a probability of {}.{own}", chance(probability)))
}

fn held(findings: &Findings) -> Option<String> {
    let shares: Vec<String> = findings
        .simulated
        .sets
        .iter()
        .filter_map(|(set, run)| {
            let share = run.long_run.held_rate.filter(|&share| share > 0.0)?;
            let share = if share < 0.001 { "under 0.1%".to_owned() } else { percent(share) };
            Some(format!("{share} of simulated steps at the {} set", findings.name(set).to_lowercase()))
        })
        .collect();
    (!shares.is_empty()).then(|| format!("The target leaves (0, η), and is held inside, in {}.", listing(shares)))
}

fn thresholds(findings: &Findings) -> Vec<String> {
    let Some((run, at)) = findings.shown() else { return Vec::new() };
    let sentence = |Thresholds { parameter, regimes_at_first, regimes, balanced_growth }: &Thresholds| {
        let (name, first) = (parameter.as_str(), regimes_counted(*regimes_at_first));
        let mut sentence = match regimes.first() {
            None => format!("With the rest at {at}, the model has {first} for every {name} within its bounds."),
            Some(change) => {
                let later = regimes[1..]
                    .iter()
                    .map(|next| format!(", then {} from {}", regimes_counted(next.to), digits(next.at, 4)));
                format!(
                    "With the rest at {at}, the model has {first} up to {name} = {}, and then {}{}.",
                    digits(change.at, 4),
                    regimes_counted(change.to),
                    later.collect::<String>()
                )
            }
        };
        if !balanced_growth.is_empty() {
            let values = listing(balanced_growth.iter().map(|&value| digits(value, 4)));
            sentence += &format!(" Trend growth itself changes its stability at {name} = {values}.");
        }
        sentence
    };
    run.skeleton.bifurcations.iter().flat_map(|found| &found.thresholds).map(sentence).collect()
}
