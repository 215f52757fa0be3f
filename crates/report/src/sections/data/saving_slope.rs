//! The slope of the measured investment share on capital, beside the model's.

use crate::figure::{Figure, GREEN, GREY, INK, Mark, Panel};
use crate::sections::shared::style::{CAPITAL, colour_of};
use crate::text::numbers::{fixed, range};
use crate::text::wording::Wording;
use solowell_numerics::stats::linspace;
use solowell_study::observed::{Comparison, SavingCurve, SimulatedSlope};
use solowell_study::{Findings, Set};

/// The measured share against the implied k, with the model's saving curve.
pub(crate) fn figure(findings: &Findings, curve: &SavingCurve, share: &Comparison) -> Figure {
    let middle = share.measured.mean;
    let at = findings.shown().map_or("", |(_, at)| at);
    let from = curve.k.iter().copied().fold(f64::MAX, f64::min);
    let to = curve.k.iter().copied().fold(0.0, f64::max);
    let along = |height: &dyn Fn(f64) -> f64| {
        linspace(from, to, 81)
            .map(|k| (k, middle * height(k)))
            .collect::<Vec<_>>()
    };
    let set = if findings.detrended.given.is_some() {
        Set::Given
    } else {
        Set::Fitted
    };
    let measured = curve
        .k
        .iter()
        .copied()
        .zip(share.measured.values.iter().copied());
    let panel = Panel::new("", CAPITAL, "Investment share, %")
        .with(Mark::Dots, "measured", GREY, measured)
        .line("least-squares line", GREEN, along(&|k| curve.line.at(k)))
        .line(
            "the model's saving curve",
            colour_of(set),
            along(&|k| curve.model.target(k)),
        )
        .with(
            Mark::Dashed,
            "break-even",
            INK,
            along(&|k| libm::pow(k, 1.0 - curve.model.alpha)),
        );
    let caption = format!(
        "The measured investment share against the capital that output implies, at {at}. The \
         model's curves are scaled to the measured mean. In the model, shocks move saving first \
         and capital after it, so even its own samples would not lie along its saving curve."
    );
    Figure::new("observed_saving", caption, [panel]).laid_out(1, 280.0)
}

/// A paragraph that sets the measured slope beside the same regression on simulated samples.
pub(crate) fn paragraph(findings: &Findings, curve: &SavingCurve) -> String {
    let line = &curve.line;
    let measured = format!(
        "Relative to its mean, the measured share has a slope in k of {} (95% interval {} to {}, \
         allowing for serial correlation). That alone does not show the number of regimes, since \
         capital follows saving under any rule. Investment also moves output, so it is no causal \
         estimate.",
        fixed(line.slope, 2),
        fixed(line.low, 2),
        fixed(line.high, 2)
    );
    let Some((own, constant)) = curve.simulated.zip(curve.without_feedback) else {
        return measured;
    };
    let at = findings.shown().map_or("", |(_, at)| at);
    let described = |slope: SimulatedSlope| {
        format!(
            "{} (95% of samples {})",
            fixed(slope.median, 2),
            range(Some(slope.range), 2)
        )
    };
    let verdict = match (
        own.range.contains(line.slope),
        constant.range.contains(line.slope),
    ) {
        (true, true) => "within both ranges, so it cannot tell them apart",
        (true, false) => "within only the first range",
        (false, true) => "within only the range with no feedback",
        (false, false) => "outside both ranges, so it supports neither",
    };
    format!(
        "{measured} On simulated samples the same regression gives {} at {at}, and {} with no \
         feedback at all. The measured slope is {verdict}.",
        described(own),
        described(constant)
    )
}
