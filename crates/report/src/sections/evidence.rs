//! The model comparison: the probabilities, how far they rest on assumptions, and what the method
//! can detect.

use super::posterior::prior_and_posterior;
use crate::document::{Section, row};
use crate::figure::{Axis, Figure, GREY, Mark, Panel};
use crate::numbers::{ABSENT, chance, count, fixed, listing, percent, short};
use crate::verdict::{colour, flips, name_of};
use crate::wording::{Wording, model_named};
use solowell_evidence::{
    CONFIDENT, Change, Evidence, ModelComparison, ModelKind, Noise, Quantity, STRETCH, Trial,
};
use solowell_study::Findings;

/// The article's section on the model comparison. It is empty if the models were not compared.
pub(crate) fn section(findings: &Findings) -> Section {
    let mut section = Section::new("evidence", "The evidence");
    let Some(evidence) = findings.evidence() else {
        return section;
    };
    let noise = match evidence.noise {
        Noise::Normal => {
            "In every story, shocks are normal and their size is constant, as in the paper."
        }
        _ => "In every story, shocks may have outliers, and their size may drift over the sample.",
    };
    section.say(format!(
        "Five stories start out equally probable. Each is judged by how well it predicts the same \
         {} observations{}, averaged over all that its parameters and its trend could be. {noise} \
         The truth may be none of the five.",
        count(evidence.terms),
        findings
            .excluded()
            .map(|dates| format!(", none of which reads {dates}"))
            .unwrap_or_default()
    ));

    let rows = evidence.weighing.stories.iter().map(|(kind, weight)| {
        let words = kind.words();
        row![
            words.name,
            kind.meaning(findings.saving.is_some()),
            chance(weight.probability),
            fixed(weight.log_evidence, 2),
            fixed(weight.error, 2)
        ]
    });
    let caption = format!(
        "The five stories. The log evidence is the logarithm of the data's density under a story, \
         and its error is the standard error from {} independent runs of the sampler.",
        findings.config.evidence.runs
    );
    section.table(
        "stories",
        caption,
        row![
            "Story",
            "What it says",
            "Probability",
            "Log evidence",
            "Error"
        ],
        rows,
    );
    sensitivity(evidence, &mut section);
    section
}

pub(crate) fn details(findings: &Findings) -> Option<Section> {
    let evidence = findings.evidence()?;
    let mut section = Section::new("stories", "More on the five stories");
    section.figure(probabilities(evidence));
    trials(&evidence.trials, &mut section);
    Some(section)
}

pub(super) fn bars(evidence: &Evidence) -> Panel {
    let stories = &evidence.weighing.stories;
    let names = stories
        .iter()
        .map(|(kind, weight)| format!("{}: {}", kind.words().name, chance(weight.probability)));
    let mut bars = Panel::new(
        "Among five stories",
        Axis::from("Probability, %").between(0.0, 100.0),
        Axis::named(names.collect()),
    );
    for (row, (&kind, weight)) in stories.iter().enumerate() {
        let bar = [(100.0 * weight.probability, row as f64)];
        bars = bars.with(
            Mark::Beams(0.62, vec![0.0]),
            format!(" {}", kind.words().name),
            colour(kind),
            bar,
        );
    }
    bars.vertical(" before the data", GREY, [100.0 / stories.len() as f64])
}

fn probabilities(evidence: &Evidence) -> Figure {
    let has_own_rule = evidence.weighing.has_own_rule();
    let model = model_named(evidence.weighing.has_own_rule());
    let mut panels = vec![bars(evidence)];
    let mut caption =
        "The probability of each story; the line marks where they all started.".to_owned();
    if let Some(shape) = evidence
        .shapes
        .iter()
        .find(|shape| shape.quantity == Quantity::GammaRatio)
    {
        let panel = prior_and_posterior(
            shape,
            &format!("Within {model}"),
            "Feedback over its threshold, γ/γ_c",
            1.0,
        );
        panels.push(panel.vertical(" threshold", GREY, [1.0]));
        caption +=
            &format!(" Beside it, the strength of the saving feedback if {model} is right. ");
        caption += &if has_own_rule {
            "Above 1, trend growth is unstable.".to_owned()
        } else {
            let within = chance(evidence.weighing.two_regimes_within_model);
            format!("Above 1 there are two regimes, and {within} of the posterior lies there.")
        };
    }
    Figure::new("stories", caption, panels).laid_out(2, 240.0)
}

/// The columns of a table of probabilities.
pub(crate) fn probability_header() -> Vec<String> {
    ModelKind::ALL
        .iter()
        .map(|kind| kind.words().name.to_owned())
        .chain(row!["Two, within the model", "Largest error"])
        .collect()
}

pub(crate) fn probability_cells(comparison: &ModelComparison) -> Vec<String> {
    let error = comparison
        .stories
        .values()
        .filter_map(|weight| weight.error)
        .reduce(f64::max);
    let probabilities = ModelKind::ALL.map(|kind| chance(comparison.probability(kind)));
    probabilities
        .into_iter()
        .chain([chance(comparison.two_regimes_within_model), fixed(error, 2)])
        .collect()
}

fn sensitivity(evidence: &Evidence, section: &mut Section) {
    if evidence.sensitivity.is_empty() {
        return;
    }
    let leader = evidence.weighing.leader();
    let all = evidence.sensitivity.iter();
    let (kept, flipped): (Vec<_>, Vec<_>) =
        all.partition(|other| other.weighing.leader() == leader);
    let mut sentences: Vec<String> = flips(evidence).into_iter().collect();
    let in_model = |kind: ModelKind| ModelKind::OF_THE_MODEL.contains(&kind);
    if !in_model(leader)
        && flipped
            .iter()
            .any(|other| other.change == Change::NormalNoise && in_model(other.weighing.leader()))
    {
        sentences.push(format!(
            "With normal noise, {} is the only story in which the size of shocks can vary, so it \
             can win by imitating a change in volatility.",
            model_named(evidence.weighing.has_own_rule())
        ));
    }
    if !kept.is_empty() {
        let names = listing(kept.iter().map(|other| name_of(other.change)));
        sentences.push(format!(
            "Under {names}, the story of {} still leads.",
            leader.words().phrase
        ));
    }
    section.say(sentences.join(" "));

    let line = |name: String, comparison: &ModelComparison| {
        [vec![name], probability_cells(comparison)].concat()
    };
    let others = evidence
        .sensitivity
        .iter()
        .map(|other| line(format!("With {}", name_of(other.change)), &other.weighing));
    let caption = format!(
        "The probabilities with one assumption changed. Wider and narrower priors multiply and \
         divide by {} the spread of every size: of shocks, growth, the cycle, the break, the \
         drift, γ/γ_c and, as far as it can go, d. The error is that of a log evidence.",
        short(STRETCH)
    );
    let rows = [line("As above".to_owned(), &evidence.weighing)]
        .into_iter()
        .chain(others);
    section.table(
        "sensitivity",
        caption,
        [row!["Assumptions"], probability_header()].concat(),
        rows,
    );
}

fn trials(trials: &[Trial], section: &mut Section) {
    let share = |count: usize, trial: &Trial| {
        (trial.samples > 0).then(|| count as f64 / trial.samples as f64)
    };
    let by_length: Vec<&[Trial]> = trials
        .chunk_by(|left, right| left.years == right.years)
        .collect();
    let found = |trials: &&[Trial]| {
        let measured = trials.iter().filter(|trial| trial.samples > 0);
        let parts = measured.map(|trial| {
            format!(
                "{} for {}",
                percent(share(trial.first[&trial.truth], trial)),
                trial.truth.words().phrase
            )
        });
        format!(
            " With {} years, the true story comes first in these shares of samples: {}.",
            trials[0].years,
            listing(parts)
        )
    };
    if !trials.is_empty() {
        let sentences: String = by_length.iter().map(found).collect();
        section.say(format!(
            "What can the method see? We simulate each story as fitted to these data.{sentences}"
        ));
    }
    let rows = trials.iter().map(|trial| {
        let firsts = ModelKind::ALL
            .map(|kind| percent(share(trial.first.get(&kind).copied().unwrap_or(0), trial)));
        let last = [
            trial.median_probability.map_or(ABSENT.to_owned(), chance),
            percent(share(trial.confident_within_model, trial)),
        ];
        [
            &row![trial.truth.words().name, trial.years, trial.samples][..],
            &firsts,
            &last,
        ]
        .concat()
    });
    let header = row!["Truth", "Years", "Samples"]
        .into_iter()
        .chain(ModelKind::ALL.map(|kind| kind.words().name.to_owned()))
        .chain(row![
            "Median for the truth",
            "Sure of two, within the model"
        ]);
    let most = trials.iter().map(|trial| trial.samples).max().unwrap_or(1);
    let caption = format!(
        "How often each story comes first, by the story that made the sample; then the true \
         story's median probability, and how often two regimes reach {} within the model. Each \
         sample has its own draw from the true story's posterior, and one small run of the \
         sampler. A share has a standard error of up to {} points.",
        percent(CONFIDENT),
        fixed(50.0 / (most as f64).sqrt(), 0)
    );
    section.table("story_trials", caption, header.collect(), rows);
}
