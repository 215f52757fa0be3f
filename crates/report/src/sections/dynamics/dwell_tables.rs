//! The tables of dwell times and of the stationary distribution.

use crate::document::{Cell, Section, headings, row};
use crate::text::numbers::{digits, fixed, range, short};
use crate::text::wording::Wording;
use solowell_model::Side;
use solowell_montecarlo::{Dwell, DwellRule, DwellTimes};
use solowell_numerics::lanes::LANES;
use solowell_study::Findings;
use solowell_study::stages::simulate::SetRun;

/// Adds the tables of dwell times under each of the two rules for counting a spell.
pub(crate) fn dwell_tables(findings: &Findings, section: &mut Section) {
    let simulation = &findings.config.simulate.simulation;
    let paths = format!("all {}", simulation.paths.next_multiple_of(LANES));
    let rows = |pick: fn(&SetRun) -> &DwellTimes| {
        let sides = findings.sets().flat_map(|(name, set)| {
            pick(set)
                .sides()
                .into_iter()
                .zip(Side::BOTH.map(|side| format!("{name}, {}", side.name())))
        });
        let two_rows = |(one, name): (&Dwell, String)| dwell_rows(one, &name, &paths);
        sides.flat_map(two_rows).collect::<Vec<Vec<Cell>>>()
    };
    let rule = |rule: DwellRule| match rule {
        DwellRule::Hysteresis => format!(
            "the hysteresis rule: a regime starts on crossing {} or {} and lasts until the other \
             is crossed",
            short(simulation.lower_threshold),
            short(simulation.upper_threshold)
        ),
        _ => "the strict rule: a spell is an unbroken run beyond its threshold".to_owned(),
    };
    let header = headings![
        "Set and regime",
        "Paths",
        "Spells",
        "Median",
        "95% range",
        "90th pct.",
        "95% range",
        "Mean",
        "Exit rate"
    ];
    let Some((set, _)) = findings.shown() else {
        return;
    };
    let caption = format!(
        "Dwell times in years under {}. The paper uses one path; 95% of such paths fall in the \
         ranges, and all paths together give the best estimate. Spells cut short by an end of a \
         path are dropped: {} on the first. The exit rate is per year, beyond an age of ten. A \
         dash means that too few spells finished.",
        rule(set.long_run.dwell.rule),
        set.long_run.dwell.lower.unfinished + set.long_run.dwell.upper.unfinished
    );
    section.table(
        "dwell",
        caption,
        header.clone(),
        rows(|set| &set.long_run.dwell),
    );
    section.table(
        "dwell_other_rule",
        format!(
            "The same under {}. The paper's text defines the strict rule, and its figures match \
             the hysteresis rule.",
            rule(set.long_run.dwell_other_rule.rule)
        ),
        header,
        rows(|set| &set.long_run.dwell_other_rule),
    );
}

/// Adds the table of the stationary distribution of k, with one row for each parameter set.
pub(crate) fn stationary_table(findings: &Findings, section: &mut Section) {
    let laws = findings.sets().map(|(name, set)| {
        row![
            name,
            fixed(set.long_run.stationary.mean, 4),
            fixed(set.long_run.stationary.sd, 4),
            fixed(1e5 * set.long_run.clamp_rate, 2)
        ]
        .into_iter()
        .chain(
            set.long_run
                .held_rate
                .map(|rate| fixed(1e5 * rate, 2).into()),
        )
        .collect()
    });
    let caption = "The long-run law of k, and how often a Gaussian step takes p out of (0, η) and \
                   is clamped.";
    section.table(
        "stationary",
        caption,
        headings![
            "Set",
            "Mean of k",
            "Standard deviation",
            "Clamps per 100,000 steps"
        ]
        .into_iter()
        .chain(
            findings
                .saving
                .map(|_| "Targets held per 100,000 steps".to_owned()),
        )
        .collect(),
        laws,
    );
}

/// The rows of one regime's dwell times: on the first path, and on all `paths`.
fn dwell_rows(one: &Dwell, name: &str, paths: &str) -> [Vec<Cell>; 2] {
    let all = &one.all_paths;
    [
        row![
            name,
            "one",
            one.n,
            fixed(one.median, 2),
            range(all.median_range, 2),
            fixed(one.p90, 2),
            range(all.p90_range, 2),
            fixed(one.mean, 2),
            ""
        ],
        row![
            name,
            paths,
            all.n,
            fixed(all.median, 2),
            "",
            fixed(all.p90, 2),
            "",
            fixed(all.mean, 2),
            digits(all.exit_rate, 3)
        ],
    ]
}
