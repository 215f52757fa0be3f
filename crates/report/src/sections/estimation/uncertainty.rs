//! How well the parameters are known, and whether the shocks behave.

use crate::document::{Cell, Part, Section, headings, row};
use crate::figure::{Axis, Figure, GREY, Mark, Panel, SERIES};
use crate::sections::estimation::regimes::replicates_used;
use crate::text::numbers::{ABSENT, NumberRange, count, digits, fixed, p_value, rounded};
use crate::text::wording::{Wording, openness};
use solowell_infer::curvature::{Curvature, Direction};
use solowell_infer::diagnostics::Diagnostics;
use solowell_infer::profile::Estimate;
use solowell_infer::trials::{Recovered, Recoveries};
use solowell_model::AnyParameter;
use solowell_study::Findings;
use solowell_study::Set;
use solowell_study::stages::infer::Inferred;
use solowell_study::stages::infer::Shocks;

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let inferred = findings.inferred.as_ref()?;
    let mut section = Section::new("uncertainty", "Uncertainty and diagnostics");
    intervals(inferred, &mut section);
    if let Some(curvature) = &inferred.curvature {
        directions(curvature, findings.saving.is_some(), &mut section);
    }
    if let Some(Recoveries {
        trend_known: known,
        trend_estimated: estimated,
    }) = &inferred.recovery
    {
        let spread = |quantity: &Recovered| {
            row![
                digits(quantity.median, 3),
                NumberRange::of(quantity.range, |end| digits(end, 3))
            ]
        };
        let rows = known
            .quantities
            .iter()
            .zip(&estimated.quantities)
            .map(|(quantity, again)| {
                [
                    &row![
                        &quantity.name,
                        if quantity.combination {
                            "combination"
                        } else {
                            "parameter"
                        },
                        digits(quantity.truth, 3)
                    ][..],
                    &spread(quantity),
                    &spread(again),
                ]
                .concat()
            });
        let caption = format!(
            "Recovery of the given parameters from {} simulated observations. An identified \
             quantity comes back in a narrow range about its truth; the rates μ(1−α), β and a can \
             nearly trade places. With the trend known: {} With it estimated: {}",
            count(known.observations),
            replicates_used(&known.replicates),
            replicates_used(&estimated.replicates)
        );
        section.table(
            "recovery",
            caption,
            headings![
                "Quantity",
                "Kind",
                "Truth",
                "Median, trend known",
                "95% range",
                "Median, trend estimated",
                "95% range"
            ],
            rows,
        );
    }
    diagnostics(findings, inferred, &mut section);
    Some(section)
}

fn intervals(inferred: &Inferred, section: &mut Section) {
    let Some(intervals) = &inferred.intervals else {
        return section
            .say("There are no intervals, for want of a sound maximum of the likelihood.");
    };
    let errors = inferred
        .curvature
        .as_ref()
        .and_then(|curvature| curvature.standard_errors.as_ref());
    let line = |name: &str, estimate: &Estimate, parameter: Option<AnyParameter>| {
        // A dwell time comes from a short simulation, so a third digit would be noise.
        let count = if name.contains("dwell") { 2 } else { 3 };
        let error = errors.map(|errors| {
            digits(
                errors
                    .iter()
                    .find(|error| Some(error.0) == parameter)
                    .map(|error| error.1),
                2,
            )
        });
        row![
            name,
            rounded(estimate.value, count),
            rounded(estimate.low, count),
            rounded(estimate.high, count)
        ]
        .into_iter()
        .chain(error.map(Cell::from))
        .chain(row![openness(estimate).unwrap_or_default()])
        .collect::<Vec<Cell>>()
    };
    let derived = [
        ("γ/γ_c", &intervals.gamma_ratio),
        ("Median lower dwell, years", &intervals.median_dwell.lower),
        ("Median upper dwell, years", &intervals.median_dwell.upper),
    ];
    let rows = intervals
        .parameters
        .iter()
        .map(|(parameter, estimate)| line(parameter.symbol(), estimate, Some(*parameter)));
    let why = match &inferred.curvature {
        _ if errors.is_some() => "",
        Some(curvature) if !curvature.singular => {
            " No standard errors are given, because a bound binds."
        }
        _ => " No standard errors are given, because the curvature is singular.",
    };
    let method = if intervals.replicates.used > 0 {
        "These intervals are bootstrap percentiles from an earlier release, and can be far too \
         narrow; run `infer` again."
    } else {
        "Each 95% interval holds the values whose best fit is within 1.92 of the peak, with the \
         other parameters inside their bounds. An open end is only where the bounds stop: the data \
         set no limit there. Dwell times range over those same fits, so their true intervals can \
         only be wider."
    };
    let gamma = if intervals.gamma_binds {
        " The bound on γ sets the upper end for γ/γ_c."
    } else {
        ""
    };
    let caption = format!(
        "The maximum-likelihood estimate. {method}{gamma} A dwell time shown as {ABSENT} is too \
         long to measure.{why}"
    );
    let header = headings!["Quantity", "Estimate", "2.5%", "97.5%"]
        .into_iter()
        .chain(errors.map(|_| "Standard error".to_owned()))
        .chain(headings!["Note"]);
    section.table(
        "intervals",
        caption,
        header.collect(),
        rows.chain(derived.map(|(name, estimate)| line(name, estimate, None))),
    );
}

fn directions(curvature: &Curvature, has_own_rule: bool, section: &mut Section) {
    let line = |direction: &Direction| {
        let moves = direction.powers.iter().map(|(parameter, power)| {
            let way = if *power > 0.0 { "up" } else { "down" };
            vec![
                Part::words(format!(
                    "{} {way} ({})",
                    parameter.symbol(),
                    fixed(power.abs(), 2)
                )),
                Part::unprinted(parameter.symbol(), fixed(*power, 2)),
            ]
        });
        row![
            Cell::listing(moves),
            digits(direction.information, 2),
            if direction.flat { "flat" } else { "" }
        ]
    };
    let caption = "The directions in which the likelihood is flattest, first: eigenvectors of the \
                   Fisher information in the logarithms of the parameters, with their weights. \
                   With information below 1, the parameters can move together by a factor of e \
                   and the data hardly notice.";
    let own = if has_own_rule {
        " A rule's own parameter moves in units of the width of its bounds."
    } else {
        ""
    };
    section.table(
        "directions",
        format!("{caption}{own}"),
        headings!["Parameters that move together", "Information", "Note"],
        curvature.directions.iter().map(line),
    );
}

fn diagnostics(findings: &Findings, inferred: &Inferred, section: &mut Section) {
    let Shocks {
        given,
        fitted,
        maximum,
    } = &inferred.diagnostics;
    let named = [
        (findings.name(Set::Given), given),
        (findings.name(Set::Fitted), fitted),
        ("Likelihood's maximum", maximum),
    ]
    .into_iter()
    .enumerate();
    let sets: Vec<(usize, &str, &Diagnostics)> = named
        .filter_map(|(index, (name, shocks))| Some((index, name, shocks.as_ref()?)))
        .collect();
    let rows = sets.iter().map(|(_, name, shocks)| {
        row![
            *name,
            shocks.n,
            fixed(shocks.mean, 2),
            digits(shocks.variance, 3),
            fixed(shocks.excess_kurtosis, 1),
            fixed(shocks.acf[0], 2),
            p_value(shocks.ljung_box_p)
        ]
    });
    let caption = "The implied shocks ε on the likelihood's terms. The model assumes a variance \
                   of 1, and 0 for the mean, the excess kurtosis and every autocorrelation. A \
                   small Ljung-Box p-value rejects the last, over eight lags.";
    section.table(
        "shocks",
        caption,
        headings![
            "Set",
            "Shocks",
            "Mean",
            "Variance",
            "Excess kurtosis",
            "Lag 1",
            "Ljung-Box p"
        ],
        rows,
    );

    let ranks = sets
        .iter()
        .map(|set| set.2.largest.len())
        .min()
        .unwrap_or(0);
    let dated = |(at, shock): (usize, f64)| {
        Cell::Phrase(vec![
            Part::value("period", findings.detrended.first.plus(at)),
            Part::words(": "),
            Part::value("shock", fixed(shock, 1)),
        ])
    };
    let rows = (0..ranks).map(|rank| {
        row![rank + 1]
            .into_iter()
            .chain(sets.iter().map(|set| dated(set.2.largest[rank])))
            .collect()
    });
    let header = headings!["Rank"]
        .into_iter()
        .chain(sets.iter().map(|set| set.1.to_owned()));
    let limit = crate::sections::estimation::fit::on_the_limit_of_p(findings)
        .map(|sentence| format!(" {sentence}"));
    section.table(
        "largest_shocks",
        format!(
            "The largest shocks, in standard deviations, over all dates where ε exists, including \
             any that the likelihood leaves out.{}",
            limit.unwrap_or_default()
        ),
        header.collect(),
        rows,
    );

    shocks_figure(findings, &sets, section);
}

/// Adds the quantile plot and the autocorrelations of the implied shocks. Each of `sets` has the
/// index of its colour, its name and its diagnostics.
fn shocks_figure(findings: &Findings, sets: &[(usize, &str, &Diagnostics)], section: &mut Section) {
    let Some((_, _, first)) = sets.first() else {
        return;
    };
    let ends = [first.qq[0].0, first.qq[first.qq.len() - 1].0];
    let limit = 1.96 / (first.n as f64).sqrt();
    let mut quantiles = Panel::new(
        "Quantiles",
        "Standard normal",
        Axis::robust("Implied shock ε"),
    )
    .with(
        Mark::Dashed,
        "what the model assumes",
        GREY,
        ends.map(|end| (end, end)),
    );
    let mut correlations = Panel::new(
        "Autocorrelations",
        Axis::whole(format!(
            "Lag, {}s",
            findings.data.series.first.frequency().unit()
        )),
        "Autocorrelation of ε",
    )
    .horizontal(" 95% limits", GREY, [-limit, limit]);
    for &(index, name, shocks) in sets {
        let by_lag = || {
            shocks
                .acf
                .iter()
                .enumerate()
                .map(|(lag, &value)| ((lag + 1) as f64, value))
        };
        quantiles = quantiles.with(Mark::Dots, name, SERIES[index], shocks.qq.iter().copied());
        correlations = correlations
            .line(format!(" {name}"), SERIES[index], by_lag())
            .with(Mark::Dots, name, SERIES[index], by_lag());
    }
    let caption = "The same shocks against the model's assumption. On the left, a slope below the \
                   dashed line's means that σ is too large, and bent ends mean fat tails. On the \
                   right, independent shocks would mostly stay between the two lines.";
    section.figure(Figure::new("shocks", caption, [quantiles, correlations]));
}
