//! Expansions and contractions, dated in the same way in the data and in the model.

use crate::document::{Cell, Section, headings, row};
use crate::text::numbers::{fixed, percent, range, short};
use crate::text::wording::Wording;
use solowell_infer::dating::{Cycles, Phases};
use solowell_ingest::Period;
use solowell_study::stages::simulate::Postwar;
use solowell_study::{Findings, Set};
use std::ops::Range;

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let simulated = &findings.simulated;
    let mut section = Section::new("cycles", "Business cycles, like for like");
    section.say(
        "Time below trend is not a recession, in which output falls. So turning points are dated \
         by Harding and Pagan's rule, on the data and on simulated output with the data's average \
         growth.",
    );
    if let Some(postwar) = &simulated.postwar {
        section.say(format!(
            "US real GDP from {} to {} is set against histories of the given set with the same \
             length and the same growth, {} a year. {}",
            postwar.first,
            postwar.last,
            percent(postwar.growth),
            against(postwar)
        ));
        let rows = [
            line("Postwar GDP", postwar.data),
            line(
                &format!("Model: {}", findings.name(Set::Given)),
                postwar.given,
            ),
        ];
        let caption = "Postwar cycles: the number of finished phases and their median length in \
                       months. The range holds 95% of the medians of simulated histories.";
        section.table("postwar_cycles", caption, header(), rows);
    }

    let observed = simulated
        .nber_cycles
        .map(|cycles| line("NBER, postwar", cycles));
    let observed = observed
        .into_iter()
        .chain([line("This sample", simulated.data_cycles)]);
    let rows = observed.chain(
        findings
            .sets()
            .map(|(name, set)| line(&format!("Model: {name}"), set.cycles)),
    );
    let length = findings
        .sets()
        .find_map(|(_, set)| set.cycles.history_years)
        .map(|years| format!(" of the same {} years", short(years)));
    let nber = simulated
        .nber_cycles
        .map(|_| " The NBER's row has another rule and another period, and is for reference.");
    let caption = format!(
        "The finished phases of this sample, and their median length in months. The range holds \
         95% of the medians of simulated histories{}.{}",
        length.unwrap_or_default(),
        nber.unwrap_or_default()
    );
    section.table("cycles", caption, header(), rows);

    let (header, rows) = recessions(findings);
    section.table(
        "turning_points",
        "Peaks and troughs in this sample. A dash means that the rule, or the NBER, finds none \
         there.",
        header,
        rows,
    );
    Some(section)
}

fn header() -> Vec<String> {
    headings![
        "Source",
        "Expansions",
        "Median",
        "95% range",
        "Contractions",
        "Median",
        "95% range"
    ]
}

fn line(name: &str, cycles: Cycles) -> Vec<Cell> {
    let cells = |phases: Phases| {
        row![
            phases.n,
            fixed(phases.median, 1),
            range(phases.median_range, 0)
        ]
    };
    [
        row![name],
        cells(cycles.expansions),
        cells(cycles.contractions),
    ]
    .concat()
}

fn against(Postwar { data, given, .. }: &Postwar) -> String {
    let judged = |data: Phases, model: Phases| {
        let place = match data.median.zip(model.median_range) {
            Some((median, range)) if [range.low, range.high].contains(&median) => "just inside",
            Some((median, range)) if range.contains(median) => "inside",
            _ => "outside",
        };
        format!(
            "{} months is {place} the model's range of {}",
            fixed(data.median, 0),
            range(model.median_range, 0)
        )
    };
    format!(
        "The data's median expansion of {}, and its median contraction of {}.",
        judged(data.expansions, given.expansions),
        judged(data.contractions, given.contractions)
    )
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
fn recessions(findings: &Findings) -> (Vec<String>, Vec<Vec<Cell>>) {
    let series = &findings.data.series;
    let mut rows = Vec::new();
    for turns in findings
        .simulated
        .turning_points
        .chunk_by(|turn, next| turn.peak && !next.peak)
    {
        let date = |peak: bool| {
            turns
                .iter()
                .find(|turn| turn.peak == peak)
                .map(|turn| series.first.plus(turn.at))
        };
        rows.push(Row {
            ours: Dates {
                peak: date(true),
                trough: date(false),
            },
            ..Row::default()
        });
    }
    for recession in findings.data.recessions() {
        let nber = Dates {
            peak: Some(recession.peak),
            trough: Some(recession.trough),
        };
        let from = recession.peak.year();
        let to = recession.trough.plus(1).year();
        let overlaps = |row: &Row| {
            row.ours
                .years()
                .is_some_and(|ours| ours.start < to && from < ours.end)
        };
        match rows
            .iter_mut()
            .find(|row| row.nber.peak.is_none() && overlaps(row))
        {
            Some(row) => row.nber = nber,
            None if series.first.year() < to && from <= series.last().year() => rows.push(Row {
                nber,
                ..Row::default()
            }),
            None => {}
        }
    }
    let start = |row: &Row| {
        row.ours
            .years()
            .or(row.nber.years())
            .map_or(0.0, |years| years.start)
    };
    rows.sort_by(|left, right| start(left).total_cmp(&start(right)));
    let columns = if findings.data.nber.is_some() { 4 } else { 2 };
    let cells = |Row { ours, nber }: Row| {
        let dates = [ours.peak, ours.trough, nber.peak, nber.trough];
        dates[..columns]
            .iter()
            .map(|&date| Cell::from(date))
            .collect()
    };
    (
        headings!["Peak", "Trough", "NBER peak", "NBER trough"][..columns].to_vec(),
        rows.into_iter().map(cells).collect(),
    )
}
