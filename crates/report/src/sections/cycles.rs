//! Expansions and contractions, dated in the same way in the data and in the model.

use crate::document::{Section, row};
use crate::numbers::{ABSENT, fixed, range};
use crate::wording::Wording;
use solowell_infer::dating::{Cycles, PHASES_PER_HISTORY};
use solowell_ingest::Period;
use solowell_study::Findings;
use std::ops::Range;

pub(super) fn section(findings: &Findings) -> Option<Section> {
    let simulated = &findings.simulated;
    let mut section = Section::new("cycles", "Business cycles, like for like");
    section.say(
        "Time below trend is not a recession, in which output falls. So turning points are dated by Harding and \
         Pagan's rule, on the data and on simulated output with the data's average growth.",
    );
    let line = |name: String, Cycles { expansions: up, contractions: down }: Cycles, is_simulated: bool| {
        let [up, down] = [up, down].map(|phases| {
            row![phases.n, fixed(phases.median, 1), range(phases.median_range.filter(|_| is_simulated), 0)]
        });
        [vec![name], up, down].concat()
    };
    let observed = simulated
        .nber_cycles
        .map(|cycles| line("NBER, postwar".to_owned(), cycles, false))
        .into_iter()
        .chain([line("This sample".to_owned(), simulated.data_cycles, false)]);
    let rows = observed.chain(findings.sets().map(|(name, set)| line(format!("Model: {name}"), set.cycles, true)));
    let caption = format!(
        "The number of finished phases and their median length in months. The range holds 95% of the medians of \
         simulated histories of {PHASES_PER_HISTORY} cycles."
    );
    section.table(
        "cycles",
        caption,
        row!["Source", "Expansions", "Median", "95% range", "Contractions", "Median", "95% range"],
        rows,
    );

    let (header, rows) = recessions(findings);
    section.table(
        "turning_points",
        "Peaks and troughs in this sample. A dash means that the rule, or the NBER, finds none there.",
        header,
        rows,
    );
    Some(section)
}

/// A contraction, of which either end may lie outside the sample.
#[derive(Clone, Copy, Default)]
struct Dates {
    peak: Option<Period>,
    trough: Option<Period>,
}

impl Dates {
    fn years(self) -> Option<Range<f64>> {
        Some(self.peak.or(self.trough)?.year()..self.trough.or(self.peak)?.plus(1).year())
    }
}

#[derive(Default)]
struct Row {
    ours: Dates,
    nber: Dates,
}

/// The rule's contractions, each beside the NBER's where the two overlap.
fn recessions(findings: &Findings) -> (Vec<String>, Vec<Vec<String>>) {
    let series = &findings.data.series;
    let mut rows = Vec::new();
    for turns in findings.simulated.turning_points.chunk_by(|turn, next| turn.peak && !next.peak) {
        let date = |peak: bool| turns.iter().find(|turn| turn.peak == peak).map(|turn| series.first.plus(turn.at));
        rows.push(Row { ours: Dates { peak: date(true), trough: date(false) }, ..Row::default() });
    }
    for recession in findings.data.recessions() {
        let nber = Dates { peak: Some(recession.peak), trough: Some(recession.trough) };
        let (from, to) = (recession.peak.year(), recession.trough.plus(1).year());
        let overlaps = |row: &Row| row.ours.years().is_some_and(|ours| ours.start < to && from < ours.end);
        match rows.iter_mut().find(|row| row.nber.peak.is_none() && overlaps(row)) {
            Some(row) => row.nber = nber,
            None if series.first.year() < to && from <= series.last().year() => {
                rows.push(Row { nber, ..Row::default() })
            }
            None => {}
        }
    }
    let start = |row: &Row| row.ours.years().or(row.nber.years()).map_or(0.0, |years| years.start);
    rows.sort_by(|left, right| start(left).total_cmp(&start(right)));
    let columns = if findings.data.nber.is_some() { 4 } else { 2 };
    let cells = |Row { ours, nber }: Row| {
        let dates = [ours.peak, ours.trough, nber.peak, nber.trough];
        dates[..columns].iter().map(|date| date.map_or(ABSENT.to_owned(), String::from)).collect()
    };
    (row!["Peak", "Trough", "NBER peak", "NBER trough"][..columns].to_vec(), rows.into_iter().map(cells).collect())
}
