//! What the data teach about the paper's model, with its parameters and its trend uncertain.

use crate::document::{Cell, Section, headings, row};
use crate::figure::{Axis, BLUE, Figure, GREY, INK, Mark, Panel, tint};
use crate::sections::shared::dated::{dated, units, with_posterior_trend};
use crate::text::numbers::{chance, count, percent, rounded, short};

use crate::text::wording::Wording;
use solowell_evidence::{Bin, DwellSpread, Evidence, Implied, Noise, Quantity, Shape, TrendModel};
use solowell_study::Findings;

struct Described<'a> {
    symbol: &'a str,
    meaning: &'static str,
    /// The factor by which the quantity's values are multiplied for display.
    unit: f64,
}

fn described(quantity: &Quantity) -> Described<'_> {
    let (symbol, meaning, unit) = match quantity {
        Quantity::GammaRatio => ("γ/γ_c", "feedback strength", 1.0),
        Quantity::D => ("d", "reach of saving", 1.0),
        Quantity::Saving => ("1/η", "middle saving rate", 1.0),
        Quantity::Mu => ("μ", "adjustment of k", 1.0),
        Quantity::Beta => ("β", "adjustment of s", 1.0),
        Quantity::A => ("a", "reversion of p", 1.0),
        Quantity::Tau => ("τ", "shock to output, %", 100.0),
        Quantity::Growth => ("g", "growth, % a year", 100.0),
        Quantity::Cycle => ("c", "cycle at the start, %", 100.0),
        Quantity::Tails => ("1/ν", "weight of the tails", 1.0),
        Quantity::Drift => ("λ", "drift in volatility", 1.0),
        Quantity::S1 => ("s1", "lowest saving rate", 1.0),
        Quantity::S2 => ("s2", "highest saving rate", 1.0),
        Quantity::Gamma => ("γ", "gain of the feedback", 1.0),
        Quantity::Clustering => ("κ", "clustering of volatility", 1.0),
        Quantity::ClusterYears => ("D", "years that a cluster lasts", 1.0),
        Quantity::BreakSize => ("δ", "break in growth, % a year", 100.0),
        Quantity::BreakDate => ("T", "its date, as a share of the sample", 1.0),
        Quantity::PermanentShare => ("w", "permanent share of a shock", 1.0),
        Quantity::GrowthGain => ("h", "response of trend growth", 1.0),
        Quantity::Own(name) => (name.as_str(), "of the saving rule", 1.0),
        _ => ("σ", "noise", 1.0),
    };
    Described {
        symbol,
        meaning,
        unit,
    }
}

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let evidence = findings.evidence()?;
    let implied = evidence.implied.as_ref()?;
    let mut section = Section::new("posterior", "The posterior of the three equations");
    let kinds = &evidence.trend_draws.kinds;
    let steady = kinds
        .iter()
        .filter(|&&kind| kind == TrendModel::Steady)
        .count();
    let trends = (!kinds.is_empty()).then(|| {
        format!(
            " The paper's steady trend has {} of the draws.",
            percent(steady as f64 / kinds.len() as f64)
        )
    });
    section.say(format!(
        "This section stays within the equations of {}, with α held at {}. It averages over the \
         number of regimes, over the parameters and over the trend.{}",
        findings.model(),
        short(evidence.alpha),
        trends.unwrap_or_default()
    ));
    section.say_if(summary(findings));
    section.figure(parameters_figure(evidence));
    section.figure(history(findings, implied));
    Some(section)
}

/// Draws a prior and a posterior, each as the share of probability in equal bins.
fn prior_and_posterior(shape: &Shape, title: &str, unit: f64) -> Panel {
    let x = if shape.logarithmic {
        Axis::log("")
    } else {
        Axis::from("")
    };
    let middle = |bin: &Bin| {
        unit * if shape.logarithmic {
            (bin.from * bin.to).sqrt()
        } else {
            (bin.from + bin.to) / 2.0
        }
    };
    let steps = shape
        .bins
        .iter()
        .flat_map(|bin| [bin.from, bin.to].map(|edge| (unit * edge, 0.0..100.0 * bin.posterior)));
    Panel::new(title, x, Axis::from_zero(""))
        .band("posterior, after the data", tint(BLUE, 0.55), steps)
        .with(
            Mark::Dashed,
            "prior",
            INK,
            shape
                .bins
                .iter()
                .map(|bin| (middle(bin), 100.0 * bin.prior)),
        )
}

fn name(quantity: Quantity) -> String {
    let Described {
        symbol, meaning, ..
    } = described(&quantity);
    format!("{symbol}, {meaning}")
}

fn parameters_figure(evidence: &Evidence) -> Figure {
    let drawn = evidence.shapes.iter().filter(|shape| {
        let is_shared =
            !shape.quantity.is_of_one_trend() && shape.quantity != Quantity::ClusterYears;
        is_shared || shape.quantity == Quantity::PermanentShare
    });
    let panels = drawn.map(|shape| {
        prior_and_posterior(
            shape,
            &name(shape.quantity),
            described(&shape.quantity).unit,
        )
    });
    let caption = "The main parameters before and after the data, as the per cent of probability \
                   in each bin. Where the two shapes agree, the data taught nothing. Only a \
                   moving trend has w. The quantiles of every parameter are in tables/posterior.csv.";
    Figure::new("posterior", caption, panels).laid_out(4, 150.0)
}

/// The table of prior and posterior quantiles. It is written as a file, since the page has the
/// figure.
pub(crate) fn quantiles(evidence: &Evidence) -> Section {
    let mut section = Section::new("quantiles", "Prior and posterior quantiles");
    let rows = evidence
        .posterior
        .iter()
        .filter_map(|(&quantity, posterior)| {
            let number = |value: f64| {
                // A median of 0 comes out of a quantile function as a rounding error.
                let value = if value.abs() < 1e-12 { 0.0 } else { value };
                Cell::from(rounded(described(&quantity).unit * value, 2))
            };
            let mut cells = row![name(quantity)];
            for spread in [evidence.prior.get(&quantity)?, posterior] {
                cells.extend([spread.low, spread.median, spread.high].map(number));
            }
            Some(cells)
        });
    let caption = format!(
        "The median and the middle 90% of each parameter, before and after the data, with rates \
         per step. s1, s2, γ and σ follow from the others. A parameter of one trend is over the \
         draws with that trend. All {} draws are in tables/posterior.parquet.",
        count(evidence.draws.values().next().map_or(0, Vec::len))
    );
    let header = headings![
        "Parameter",
        "Prior 5%",
        "Prior median",
        "Prior 95%",
        "Posterior 5%",
        "Posterior median",
        "Posterior 95%"
    ];
    section.table("posterior", caption, header, rows);
    section
}

fn history(findings: &Findings, implied: &Implied) -> Figure {
    let series = &findings.data.series;
    let year = |at: usize| series.first.plus(at).year();
    let excluded = findings.config.likelihood.excluded(series);
    let lower = implied.lower_regime.iter().enumerate().map(|(at, share)| {
        (
            year(at),
            if excluded.contains(&at) {
                f64::NAN
            } else {
                100.0 * share
            },
        )
    });
    let has_regimes = findings
        .evidence()
        .is_some_and(|evidence| evidence.models.is_empty() || evidence.models.allows_two_regimes());
    let lower_title = if has_regimes {
        "The chance of being in the lower regime"
    } else {
        "The chance of being in a spell below trend"
    };
    let output = dated(
        &findings.data,
        "Output and its trend, on a logarithmic scale",
        Axis::log(units(&findings.data)),
    );
    let panels = [
        with_posterior_trend(output, series, &implied.trend, 1.0),
        dated(
            &findings.data,
            lower_title,
            Axis::from("Probability, %").between(-3.0, 103.0),
        )
        .horizontal(" even", GREY, [50.0])
        .line(" lower regime", INK, lower),
    ];
    let last_read = (0..implied.lower_regime.len()).rfind(|at| !excluded.contains(at));
    let latest = last_read.map(|at| {
        format!(
            " In {} its chance is {}.",
            series.first.plus(at),
            chance(implied.lower_regime[at])
        )
    });
    let caption = format!(
        "The trend over the posterior, and the regime that it implies at each date, by the last \
         threshold that k crossed. In a draw without two regimes, the lower regime is only a \
         spell below trend.{}",
        latest.unwrap_or_default()
    );
    Figure::new("posterior_regimes", caption, panels).laid_out(1, 235.0)
}

fn summary(findings: &Findings) -> Option<String> {
    let evidence = findings.evidence()?;
    let implied = evidence.implied.as_ref()?;
    // So few draws determine these quantiles to about one digit.
    let years = |years: Option<f64>| {
        years.map_or("over 1,000".to_owned(), |years| {
            rounded(years, 1).to_string()
        })
    };
    let spell = |dwell: DwellSpread| {
        let range = match (dwell.low, dwell.high) {
            (None, _) => String::new(),
            (low, high) => format!(" (middle 90%: {} to {})", years(low), years(high)),
        };
        let about = if dwell.median.is_some() { "about " } else { "" };
        format!("{about}{} years{range}", years(dwell.median))
    };
    let draws = |share: f64| count((share * implied.simulated_draws as f64).round() as usize);
    let undecided = match implied.modes.undecided {
        0.0 => String::new(),
        share => format!(
            "; in {}, a second mode would be too faint for the simulation to see",
            draws(share)
        ),
    };
    let noise = if evidence.noise != Noise::Normal {
        ", each with its own noise as of mid-sample"
    } else {
        ""
    };
    Some(format!(
        "Over {} posterior draws{noise}, the median spell below trend is {}, \
         and above it {}. The density of k has two modes in {} of the draws and one in \
         {}{undecided}.",
        implied.simulated_draws,
        spell(implied.median_dwell.lower),
        spell(implied.median_dwell.upper),
        draws(implied.modes.two),
        draws(implied.modes.one)
    ))
}
