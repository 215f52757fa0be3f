//! The files of the comparison of five models, which version 0.1 wrote and programs may read.
//!
//! No page shows them, unless it is of a stored run that has nothing newer.

use crate::document::{Cell, Section, headings, row};
use crate::figure::{Axis, BLUE, Figure, GREEN, Mark, ORANGE, PURPLE, Panel, RED, axis_of};
use crate::text::numbers::{chance, fixed, percent};
use solowell_evidence::{CONFIDENT, Evidence, ModelComparison, ModelKind, Trial};
use solowell_study::panel::Panel as SeriesPanel;

const CAVEAT: &str = "The paper's model has only a steady trend among these five, so this is no \
                      fair test of its regimes.";

/// What can be said of a run that version 0.1 stored.
pub(crate) fn sentences(comparison: &ModelComparison) -> Vec<String> {
    let leader = comparison.leader();
    vec![
        format!(
            "An earlier version compared five models on these data: that of {} came first with \
             {}, and two regimes had {}.",
            leader.words().phrase,
            chance(comparison.probability(leader)),
            chance(comparison.probability(ModelKind::TwoRegimes))
        ),
        format!("{CAVEAT} Run `infer` again for the answer."),
    ]
}

/// The five-model tables and figure of one run.
pub(crate) fn of_run(evidence: &Evidence) -> Section {
    let mut section = Section::new("stories", "Five of the models");
    let comparison = &evidence.weighing;
    let rows = comparison.stories.iter().map(|(kind, result)| {
        row![
            kind.words().name,
            kind.meaning(comparison.has_own_rule()),
            chance(result.probability),
            fixed(result.log_evidence, 2),
            fixed(result.error, 2)
        ]
    });
    section.table(
        "stories",
        format!(
            "Five models among themselves, with each one's log marginal likelihood and its \
             standard error. {CAVEAT}"
        ),
        headings![
            "Story",
            "What it says",
            "Probability",
            "Log evidence",
            "Error"
        ],
        rows,
    );
    section.figure(stacked_bars(&[("", comparison)]));
    if !evidence.sensitivity.is_empty() {
        let mut rows = vec![(row!["As above"], comparison)];
        for variation in &evidence.sensitivity {
            rows.push((
                row![format!("With {}", variation.change.phrase())],
                &variation.weighing,
            ));
        }
        probability_table(&mut section, "sensitivity", headings!["Assumptions"], rows);
    }
    trials_table(&mut section, &evidence.trials);
    if let Some(against) = &evidence.against_paper {
        let rows = vec![
            (row!["This rule"], comparison),
            (row!["The paper's rule"], &against.paper),
        ];
        probability_table(&mut section, "rules", headings!["Saving"], rows);
    }
    section
}

/// The five-model table and figure of several runs, each with its name.
pub(crate) fn of_runs(runs: &[(&str, &ModelComparison)]) -> Section {
    let mut section = Section::new("stories", "Five of the models");
    if !runs.is_empty() {
        section.figure(stacked_bars(runs));
    }
    let rows = runs
        .iter()
        .map(|&(name, comparison)| (row![name], comparison));
    probability_table(&mut section, "stories", headings!["Run"], rows.collect());
    section
}

/// The five-model tables and figure of a panel.
pub(crate) fn of_panel(panel: &SeriesPanel) -> Section {
    let mut section = Section::new("stories", "Five of the models");
    let named: Vec<(&str, &ModelComparison)> = panel
        .compared
        .iter()
        .map(|one| (one.title.as_str(), &one.evidence.weighing))
        .collect();
    section.figure(stacked_bars(&named));
    let rows = panel.compared.iter().map(|one| {
        let series = &one.series;
        (
            row![&one.title, series.first, series.last(), series.values.len()],
            &one.evidence.weighing,
        )
    });
    probability_table(
        &mut section,
        "stories",
        headings!["Series", "From", "To", "N"],
        rows.collect(),
    );

    let rows = panel.shares.iter().map(|(&kind, share)| {
        let times_first = named
            .iter()
            .filter(|(_, comparison)| comparison.leader() == kind)
            .count();
        let total: f64 = named
            .iter()
            .map(|(_, comparison)| comparison.probability(kind))
            .sum();
        row![
            kind.words().name,
            times_first,
            chance(total / named.len() as f64),
            percent(share.median),
            percent(share.low),
            percent(share.high)
        ]
    });
    section.table(
        "shares",
        format!(
            "How often each of five models comes first among them, its mean probability, and the \
             share of series that it describes. {CAVEAT}"
        ),
        headings![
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

fn model_names() -> Vec<String> {
    ModelKind::ALL
        .map(|kind| kind.words().name.to_owned())
        .into()
}

/// Adds a table whose rows each have some leading cells and then the five probabilities.
fn probability_table(
    section: &mut Section,
    id: &'static str,
    leading_header: Vec<String>,
    rows: Vec<(Vec<Cell>, &ModelComparison)>,
) {
    let rows = rows.into_iter().map(|(mut cells, comparison)| {
        let largest_error = comparison
            .stories
            .values()
            .filter_map(|result| result.error)
            .reduce(f64::max);
        cells.extend(ModelKind::ALL.map(|kind| Cell::from(chance(comparison.probability(kind)))));
        cells.extend(row![
            chance(comparison.two_regimes_within_model),
            fixed(largest_error, 2),
        ]);
        cells
    });
    let header = [
        leading_header,
        model_names(),
        headings!["Two, within the model", "Largest error"],
    ];
    let caption = format!(
        "The probabilities of five models among themselves, that of two regimes between the first \
         two, and the largest standard error of a log marginal likelihood. {CAVEAT}"
    );
    section.table(id, caption, header.concat(), rows);
}

fn trials_table(section: &mut Section, trials: &[Trial]) {
    let rows = trials.iter().map(|trial| {
        let share = |count: usize| {
            percent((trial.samples > 0).then(|| count as f64 / trial.samples as f64))
        };
        let mut cells = row![trial.truth.words().name, trial.years, trial.samples];
        cells.extend(
            ModelKind::ALL
                .map(|kind| Cell::from(share(trial.first.get(&kind).copied().unwrap_or(0)))),
        );
        cells.extend(row![
            chance(trial.median_probability),
            share(trial.confident_within_model),
        ]);
        cells
    });
    let header = [
        headings!["Truth", "Years", "Samples"],
        model_names(),
        headings!["Median for the truth", "Sure of two, within the model"],
    ];
    let caption = format!(
        "How often each of five models comes first among them, on samples from the posterior of \
         each; the true model's median probability; and how often two regimes reach {} against \
         one.",
        percent(CONFIDENT)
    );
    section.table("story_trials", caption, header.concat(), rows);
}

/// Draws the five probabilities as one stacked bar for each name.
fn stacked_bars(bars: &[(&str, &ModelComparison)]) -> Figure {
    let names = axis_of(bars.iter().map(|(name, _)| *name));
    let mut panel = Panel::new("", Axis::from("Probability, %").between(0.0, 100.0), names);
    let mut starts = vec![0.0; bars.len()];
    for (kind, colour) in ModelKind::ALL
        .into_iter()
        .zip([RED, ORANGE, GREEN, PURPLE, BLUE])
    {
        let mut ends = starts.clone();
        for (end, (_, comparison)) in ends.iter_mut().zip(bars) {
            *end += 100.0 * comparison.probability(kind);
        }
        let points = ends.iter().enumerate().map(|(row, &end)| (end, row as f64));
        panel = panel.with(Mark::Beams(0.7, starts), kind.words().name, colour, points);
        starts = ends;
    }
    let caption = format!("The probabilities of five models among themselves. {CAVEAT}");
    Figure::new("stories", caption, [panel]).laid_out(1, 70.0 + 22.0 * bars.len() as f64)
}
