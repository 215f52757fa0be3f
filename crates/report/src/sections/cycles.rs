//! Expansions and contractions, dated in the same way in the data and in the model.

use crate::document::{Section, row};
use crate::findings::Findings;
use crate::numbers::{ABSENT, fixed, range};
use solowell_estimate::cycles::{Cycles, PHASES_PER_HISTORY};
use solowell_ingest::Period;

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
    let rows = observed.chain(findings.sets().map(|(_, name, set)| line(format!("Model: {name}"), set.cycles, true)));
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

type Dates = [Option<Period>; 2];

/// The rule's contractions, each beside the NBER's where the two overlap.
fn recessions(findings: &Findings) -> (Vec<String>, Vec<Vec<String>>) {
    let series = &findings.data.series;
    let phases = findings.simulated.turning_points.chunk_by(|turn, next| turn.peak && !next.peak);
    let ours = phases.map(|turns| {
        [true, false].map(|peak| turns.iter().find(|turn| turn.peak == peak).map(|turn| series.first.plus(turn.at)))
    });
    let mut rows: Vec<(Dates, Dates)> = ours.map(|dates| (dates, [None; 2])).collect();
    let span = |[peak, trough]: Dates| {
        peak.or(trough).zip(trough.or(peak)).map_or((0.0, 0.0), |(peak, trough)| (peak.year(), trough.plus(1).year()))
    };

    for theirs in findings.recessions().map(|dates| dates.map(Some)) {
        let (from, to) = span(theirs);
        match rows.iter_mut().find(|(ours, taken)| taken[0].is_none() && span(*ours).0 < to && from < span(*ours).1) {
            Some(row) => row.1 = theirs,
            None if series.first.year() < to && from <= series.last().year() => rows.push(([None; 2], theirs)),
            None => {}
        }
    }
    let start = |(ours, theirs): &(Dates, Dates)| span(if *ours == [None; 2] { *theirs } else { *ours }).0;
    rows.sort_by(|left, right| start(left).total_cmp(&start(right)));
    let columns = if findings.data.nber.is_some() { 4 } else { 2 };
    let cells = |(ours, theirs): (Dates, Dates)| {
        ours.into_iter().chain(theirs).take(columns).map(|date| date.map_or(ABSENT.to_owned(), String::from)).collect()
    };
    (row!["Peak", "Trough", "NBER peak", "NBER trough"][..columns].to_vec(), rows.into_iter().map(cells).collect())
}
