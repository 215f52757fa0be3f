//! Savers who look ahead: when the regimes give way to a cycle, and whether the data want
//! foresight.

use crate::document::{Section, headings, row};
use crate::figure::{Axis, BLUE, Figure, GREY, Mark, Panel, RED};
use crate::sections::dynamics::bifurcation::eigenvalues_listed;
use crate::sections::evidence::verdict::SEPARATING_ODDS;
use crate::sections::shared::oscillation;
use crate::sections::shared::style::CAPITAL;
use crate::text::numbers::{chance, digits, fixed, short};
use crate::text::wording::Wording;
use solowell_evidence::Quantity;
use solowell_model::OwnName;
use solowell_montecarlo::studies::expectations::{AtHorizon, Expectations};
use solowell_study::Findings;

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let study = findings.simulated.dynamics.expectations.as_ref()?;
    let settings = &findings.config.expectations;
    let (_, at) = findings.shown()?;
    let mut section = Section::new("expectations", "Expectations");
    section.say(format!(
        "{}{}",
        headline(findings)?,
        oscillation::onsets(&settings.parameter, &study.onsets)
    ));
    section.say_if(evidence_for_foresight(findings));
    section.say(
        "These expectations extrapolate, and are not rational ones. dk is the next change in k if \
         saving stays as it is. Savers carry it forward, though saving will change, and do not \
         learn from their errors.",
    );
    section.figure(figure(findings, study, at));
    let listed = study
        .by_horizon
        .iter()
        .filter(|at| settings.horizons.contains(&at.horizon));
    section.table(
        "expectations",
        format!(
            "The model at each horizon in {}s, with the rest at {at}. The mean spell and the \
             cycle's period are in years, and the cycle has no shocks. The eigenvalues are those \
             of the lowest equilibrium.",
            unit(findings)
        ),
        headings![
            "Horizon",
            "Stable equilibria",
            "Mean spell",
            "S.d. of k",
            "Cycle's period",
            "Eigenvalues"
        ],
        listed.map(|at| {
            row![
                short(at.horizon),
                at.regimes,
                digits(at.mean_spell, 3),
                fixed(at.sd, 3),
                digits(
                    at.limit_cycle
                        .map(|cycle| cycle.period_steps / findings.per_year()),
                    3
                ),
                eigenvalues_listed(&at.eigenvalues)
            ]
        }),
    );
    Some(section)
}

fn unit(findings: &Findings) -> &'static str {
    findings.data.series.first.frequency().unit()
}

/// A sentence on the horizon from which no regime is left.
pub(crate) fn headline(findings: &Findings) -> Option<String> {
    let study = findings.simulated.dynamics.expectations.as_ref()?;
    let (_, at) = findings.shown()?;
    let unit = unit(findings);
    let longest = study.by_horizon.last()?.horizon;
    let Some(from) = study.none_stable_from else {
        return Some(format!(
            "At {at}, some equilibrium stays stable at every horizon up to {} {unit}s.",
            short(longest)
        ));
    };
    let until = study
        .stable_again_from
        .map(|again| format!(", until they look {}", digits(again, 3)));
    let cycle = study.first_cycle.map(|cycle| {
        format!(
            " Just beyond that, the economy cycles without any shocks, every {} years or so.",
            digits(cycle.period_steps / findings.per_year(), 2)
        )
    });
    Some(format!(
        "At {at}, no equilibrium is stable once savers look {} {unit}s ahead{}.{}",
        digits(from, 3),
        until.unwrap_or_default(),
        cycle.unwrap_or_default()
    ))
}

/// A paragraph on the rule against the paper's, and on the posterior of the horizon.
fn evidence_for_foresight(findings: &Findings) -> Option<String> {
    let evidence = findings.evidence()?;
    let probability = evidence.against_paper.as_ref()?.probability?;
    let verdict = match probability / (1.0 - probability) {
        odds if odds >= SEPARATING_ODDS => "favour foresight",
        odds if odds <= 1.0 / SEPARATING_ODDS => "count against foresight",
        _ => "neither ask for foresight nor reject it",
    };
    let mut paragraph = format!(
        "Within the model, these data {verdict}: from even odds against the paper's rule, which \
         has none, this rule has a probability of {}.",
        chance(probability)
    );
    let horizon = Quantity::own(OwnName::new(&findings.config.expectations.parameter)?);
    if let Some((posterior, prior)) = evidence
        .posterior
        .get(&horizon)
        .zip(evidence.prior.get(&horizon))
    {
        paragraph += &format!(
            " The horizon's median is {} {}s before the data (90% range {} to {}), and {} after \
             ({} to {}). It can trade off against the rates of adjustment, which are estimated \
             too.",
            fixed(prior.median, 1),
            unit(findings),
            fixed(prior.low, 1),
            fixed(prior.high, 1),
            fixed(posterior.median, 1),
            fixed(posterior.low, 1),
            fixed(posterior.high, 1)
        );
    }
    Some(paragraph)
}

fn figure(findings: &Findings, study: &Expectations, at: &str) -> Figure {
    let x = || Axis::from_zero(format!("Horizon, {}s", unit(findings)));
    let curve = |value: fn(&AtHorizon) -> Option<f64>| {
        study
            .by_horizon
            .iter()
            .map(move |at| (at.horizon, value(at).unwrap_or(f64::NAN)))
    };
    let with_onset =
        |panel: Panel| panel.vertical("the last regime gives way", GREY, study.none_stable_from);
    let spells = Panel::new("With shocks", x(), Axis::from_zero("Mean spell, years")).line(
        " mean spell",
        BLUE,
        curve(|at| at.mean_spell),
    );
    let ends = curve(|at| Some(at.limit_cycle?.low)).chain(curve(|at| Some(at.limit_cycle?.high)));
    let mut resting = Vec::new();
    if let Some(((set, _), name)) = findings
        .shown()
        .zip(OwnName::new(&findings.config.expectations.parameter))
    {
        for at in &study.by_horizon {
            let equilibria = set
                .theta
                .with(name, at.horizon)
                .check()
                .map(|model| model.equilibria());
            resting.extend(
                equilibria
                    .into_iter()
                    .flatten()
                    .filter(|root| root.stable)
                    .map(|root| (at.horizon, root.k)),
            );
        }
    }
    let cycles = Panel::new("Without shocks", x(), CAPITAL)
        .with(Mark::Dots, "stable equilibria", BLUE, resting)
        .with(
            Mark::Rings,
            "ends of the cycle",
            RED,
            ends.filter(|end| end.1.is_finite()),
        );
    let caption = format!(
        "The model as savers look further ahead, with the rest at {at}. A cycle is found from \
         beside an unstable equilibrium, and can exist beside stable ones."
    );
    Figure::new("expectations", caption, [spells, cycles].map(with_onset))
}
