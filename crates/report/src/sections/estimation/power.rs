//! How often the test rejects, with one regime and with the given set.

use crate::document::{Section, headings, row};
use crate::figure::{Axis, BLUE, Figure, GREY, Mark, Panel, RED};
use crate::text::numbers::{count, digits, fixed, percent, short};
use crate::text::wording::Wording;
use solowell_infer::bootstrap::LEVEL;
use solowell_infer::trials::Rejections;
use solowell_study::stages::infer::Inferred;
use solowell_study::{Findings, Set};

/// The power that a study is usually designed to have.
const ADEQUATE_POWER: f64 = 0.8;

/// Adds the table of rejection rates, with the size first and then the power at each length.
fn rejections_table(findings: &Findings, inferred: &Inferred, section: &mut Section) {
    let line = |truth: &str, trial: &Rejections| {
        let error = fixed(trial.standard_error.map(|error| 100.0 * error), 1);
        row![
            truth,
            short(trial.years),
            percent(trial.rate),
            error,
            percent(trial.rate_over_all),
            trial.replicates.used,
            trial.replicates.degenerate,
            trial.replicates.failed,
            trial.bootstrap.lost()
        ]
    };
    let rows = inferred
        .size
        .iter()
        .map(|trial| line("One regime (size)", trial))
        .chain(
            inferred
                .power
                .iter()
                .map(|trial| line(findings.name(Set::Given), trial)),
        );
    let header = headings![
        "Truth",
        "Years",
        "Rejects",
        "S.e., points",
        "Rejects, of all",
        "Used",
        "Degenerate",
        "Failed",
        "Bootstraps lost"
    ];
    let caption = format!(
        "How often the test rejects at the {} level on simulated data: first among the samples \
         that give a statistic, then among all. For the size, samples come from the best \
         one-regime fit, and each gets a bootstrap of its own. For the power, each adds one \
         replicate to a common critical value (Giacomini, Politis and White 2013), whose noise \
         the standard error leaves out.",
        percent(LEVEL)
    );
    section.table("power", caption, header, rows);
}

/// Adds the size and the power of the test to `section`.
pub(crate) fn power(findings: &Findings, inferred: &Inferred, section: &mut Section) {
    rejections_table(findings, inferred, section);
    let size = inferred.size.as_ref().and_then(|size| size.rate_over_all);
    if let Some(trial) = &inferred.size {
        section.say(format!(
            "When one regime is true, the test wrongly rejects it in {} of {} samples, against \
             its nominal {}.",
            percent(size),
            count(trial.replicates.used + trial.replicates.lost()),
            percent(LEVEL)
        ));
    }
    let Some((first, last)) = inferred.power.first().zip(inferred.power.last()) else {
        return;
    };
    let needed = match inferred
        .power
        .iter()
        .find(|trial| trial.rate_over_all >= Some(ADEQUATE_POWER))
    {
        Some(trial) => format!(
            "The first length tried at which the power reaches {} is {} years.",
            percent(ADEQUATE_POWER),
            count(trial.years as usize)
        ),
        None => format!(
            "With {} years, the last length tried, it would do so in {}.",
            count(last.years as usize),
            percent(last.rate_over_all)
        ),
    };
    section.say(format!(
        "If the given parameters were true, the test would reject one regime in {} of all samples \
         of {} years{}. {needed}",
        percent(first.rate_over_all),
        digits(first.years, 2),
        size.map(|size| format!(", beside that size of {}", percent(size)))
            .unwrap_or_default()
    ));
    power_figure(inferred, size, section);
}

/// Adds the figure of the power against the length of the sample, with a line at the test's `size`.
fn power_figure(inferred: &Inferred, size: Option<f64>, section: &mut Section) {
    let curve = || {
        inferred
            .power
            .iter()
            .filter_map(|trial| Some((trial.years, 100.0 * trial.rate_over_all?)))
    };
    let panel = Panel::new(
        "",
        Axis::log("Years of data"),
        Axis::from("Rejections, %").between(0.0, 102.0),
    )
    .horizontal(
        format!("{} power", percent(ADEQUATE_POWER)),
        GREY,
        [100.0 * ADEQUATE_POWER],
    )
    .horizontal(
        "size: rejections with one regime",
        RED,
        size.map(|size| 100.0 * size),
    )
    .line("of all samples", BLUE, curve())
    .with(Mark::Dots, " points", BLUE, curve());
    section.figure(
        Figure::new(
            "power",
            "The power of the test if the given parameters were true. Read off how much data it \
             would take.",
            [panel],
        )
        .laid_out(1, 250.0),
    );
}
