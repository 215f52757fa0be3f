//! An ensemble under a ramp.

use crate::document::{Section, headings, row};
use crate::figure::{Axis, BLUE, Figure, GREY, Panel, SERIES};
use crate::sections::shared::style::CAPITAL;
use crate::text::numbers::{count, digits, fixed, percent, short};
use crate::text::wording::Wording;
use solowell_model::Parameter;
use solowell_montecarlo::studies::tipping::{CommitmentYear, Tipping};
use solowell_study::Findings;

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let ramps = &findings.simulated.dynamics.tipping;
    let settings = &findings.config.tipping;
    let (_, at) = findings.shown()?;
    let symbol = settings.parameter.symbol();
    let noise = if settings.parameter != Parameter::Sigma {
        format!("σ = {} and ", short(settings.sigma))
    } else {
        String::new()
    };
    let mut section = Section::new("tipping", "Tipping");
    section.say(format!(
        "{symbol} moves in a straight line from {} to {} and then stays there, on {} paths, with \
         {noise}the rest at {at}. A path commits to a regime when it leaves the transition band \
         and then stays on that side of trend for {} years.",
        short(settings.from),
        short(settings.to),
        count(ramps.first()?.paths),
        settings.hold_years
    ));
    let name = |ramp: &Tipping| format!("ramp of {} years", ramp.ramp_years);
    let fans = ramps.iter().map(|ramp| {
        let panel = Panel::new(
            format!("Paths under a {}", name(ramp)),
            Axis::from_zero("Years"),
            CAPITAL,
        )
        .bands(BLUE, &ramp.fan);
        let along = |path: &'_ Vec<f64>| {
            ramp.fan
                .iter()
                .map(|point| point.0)
                .zip(path.clone())
                .chain([(f64::NAN, f64::NAN)])
        };
        panel
            .line("single paths", BLUE, ramp.samples.iter().flat_map(along))
            .vertical(findings.threshold(), GREY, ramp.crossing_year)
    });
    let axes = Panel::new(
        "Commitment",
        Axis::from_zero("Time, in lengths of the ramp"),
        Axis::from_zero("Paths committed, %"),
    );
    let commitment = ramps.iter().enumerate().fold(axes, |panel, (index, ramp)| {
        panel.line(
            name(ramp),
            SERIES[1 + index % 4],
            ramp.curve
                .iter()
                .map(|(year, share)| (year / ramp.ramp_years as f64, 100.0 * share)),
        )
    });
    let commitment = commitment.vertical(
        findings.threshold(),
        GREY,
        ramps[0]
            .crossing_year
            .map(|year| year / ramps[0].ramp_years as f64),
    );
    let caption = "The spread of paths under each ramp, and the distribution of the time of \
                   commitment. Compare how far past the threshold each ramp has gone when its \
                   paths commit.";
    section.figure(Figure::new("tipping", caption, fans.chain([commitment])).laid_out(2, 245.0));

    commitment_table(findings, ramps, &mut section);
    Some(section)
}

/// Adds the table of the years by which paths have committed, with one row for each ramp.
fn commitment_table(findings: &Findings, ramps: &[Tipping], section: &mut Section) {
    let symbol = findings.config.tipping.parameter.symbol();
    let rows = ramps.iter().map(|ramp| {
        let year = |pick: fn(CommitmentYear) -> f64| fixed(ramp.commitment_year.map(pick), 1);
        let upper =
            (ramp.committed > 0).then(|| ramp.committed_upper as f64 / ramp.committed as f64);
        row![
            ramp.ramp_years,
            fixed(ramp.crossing_year, 1),
            percent(ramp.committed as f64 / ramp.paths as f64),
            percent(upper),
            year(|year| year.p10),
            year(|year| year.median),
            year(|year| year.p90),
            digits(ramp.value_at_median, 3)
        ]
    });
    let header = headings![
        "Ramp, years",
        if findings.saving.is_some() {
            "Crosses the threshold in year"
        } else {
            "Crosses γ_c in year"
        },
        "Committed",
        "Of those, upper",
        "10% by year",
        "50% by year",
        "90% by year",
        format!("{symbol} at the median")
    ];
    section.table(
        "tipping",
        "When paths commit, among those that do so within one holding time after the ramp.",
        header,
        rows,
    );
}
