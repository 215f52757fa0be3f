//! The model against standard time-series models.

use crate::document::{Section, headings, row};
use crate::text::numbers::fixed;
use crate::text::wording::Wording;
use solowell_infer::rivals::Rival;
use solowell_study::Findings;
use solowell_study::stages::infer::Inferred;

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let inferred = findings.inferred.as_ref()?;
    let mut section = Section::new("rivals", "Rival models");

    let best = inferred
        .rivals
        .iter()
        .filter(|rival| is_comparable(findings, rival))
        .filter_map(|rival| Some((rival, rival.bic?)))
        .min_by(|left, right| left.1.total_cmp(&right.1));
    let rows = inferred.rivals.iter().map(|rival| {
        let log_likelihood = rival
            .log_likelihood
            .filter(|_| is_comparable(findings, rival));
        let bic = rival.bic.filter(|_| is_comparable(findings, rival));
        let behind = bic.zip(best).map(|(bic, (_, best))| bic - best);
        row![
            &rival.name,
            if rival.on_cycle { "cycle" } else { "growth" },
            rival.parameters,
            fixed(log_likelihood, 2),
            fixed(bic, 1),
            fixed(behind, 1)
        ]
    });
    let caveat = if findings.detrended.is_filter {
        "A filtered cycle is other data than output, so the models of growth are left out."
    } else {
        "The trend is taken as known and not counted, which favours the models of the cycle."
    };
    let winner = best
        .map(|(rival, _)| format!(" {} has the lowest BIC, which is best.", rival.name))
        .unwrap_or_default();
    let caption = format!(
        "Each model on the same observations.{winner} {caveat} A dash marks a model without a \
         comparable fit."
    );
    section.table(
        "rivals",
        caption,
        headings![
            "Model",
            "Of",
            "Parameters",
            "Log-likelihood",
            "BIC",
            "Above the best"
        ],
        rows,
    );

    forecasts_table(findings, inferred, &mut section);
    Some(section)
}

/// Adds the table of forecasts out of sample, with one pair of columns for each horizon.
fn forecasts_table(findings: &Findings, inferred: &Inferred, section: &mut Section) {
    let Some(first) = inferred.out_of_sample.first() else {
        return;
    };
    let unit = findings.data.series.first.frequency().unit();
    let ahead = |steps: usize| format!("{steps} {unit}{}", if steps == 1 { "" } else { "s" });
    let header = inferred.out_of_sample.iter().flat_map(|horizon| {
        [
            format!("RMSE %, {}", ahead(horizon.steps)),
            format!("Log score, {}", ahead(horizon.steps)),
        ]
    });
    let rows = first.scores.iter().enumerate().map(|(model, score)| {
        let scores = inferred
            .out_of_sample
            .iter()
            .map(|horizon| horizon.scores.get(model));
        row![&score.name]
            .into_iter()
            .chain(scores.flat_map(|score| {
                row![
                    fixed(score.map(|score| 100.0 * score.rmse), 3),
                    fixed(score.map(|score| score.log_score), 3),
                ]
            }))
            .collect()
    });
    let counts = inferred.out_of_sample.iter().map(|horizon| {
        format!(
            " At {}: {} forecasts, {} of them from a Solow fit on the variance floor; {} windows \
             failed.",
            ahead(horizon.steps),
            horizon.forecasts,
            horizon.degenerate,
            horizon.failed
        )
    });
    let caption = format!(
        "Forecasts of log output from an expanding window of at least {} observations, with the \
         trend and parameters from the past only. A lower RMSE and a higher log score are better. \
         Excluded dates are neither forecast nor forecast from.{}",
        first.first_window,
        counts.collect::<String>()
    );
    if first.scores.is_empty() {
        section.say("The sample is too short for forecasts out of sample.");
    }
    section.table(
        "forecasts",
        caption,
        headings!["Model"].into_iter().chain(header).collect(),
        rows,
    );
}

/// Where the paper's model stands among its rivals.
pub(crate) fn summary(findings: &Findings) -> Option<String> {
    let inferred = findings.inferred.as_ref()?;
    let bics: Vec<f64> = inferred
        .rivals
        .iter()
        .filter(|rival| is_comparable(findings, rival))
        .filter_map(|rival| rival.bic)
        .collect();
    inferred.rivals.first()?.bic?;
    let mut sentence = format!(
        "Against standard time-series models, {} is {} on BIC",
        findings.model(),
        place(rank(&bics), bics.len())
    );
    let mut ranks = Vec::new();
    let mut models = 0;
    for scores in inferred
        .out_of_sample
        .iter()
        .map(|horizon| &horizon.scores)
        .filter(|scores| !scores.is_empty())
    {
        ranks.push(rank(
            &scores.iter().map(|score| score.rmse).collect::<Vec<f64>>(),
        ));
        ranks.push(rank(
            &scores
                .iter()
                .map(|score| -score.log_score)
                .collect::<Vec<f64>>(),
        ));
        models = scores.len();
    }
    match (ranks.iter().min(), ranks.iter().max()) {
        (Some(&best), Some(&worst)) if best == worst => {
            sentence += &format!(", and {} on every forecast score", place(best, models))
        }
        (Some(&best), Some(&worst)) => {
            sentence += &format!(
                ", and from {} to {} on the forecast scores",
                ORDINALS[best],
                place(worst, models)
            );
        }
        _ => {}
    }
    Some(sentence + "." + &without_flat_directions(findings, inferred).unwrap_or_default())
}

/// A sentence on BIC if only the combinations of parameters that the data determine are counted.
fn without_flat_directions(findings: &Findings, inferred: &Inferred) -> Option<String> {
    let (own, others) = inferred.rivals.split_first()?;
    let flat = inferred
        .curvature
        .as_ref()?
        .directions
        .iter()
        .filter(|direction| direction.flat)
        .count();
    let determined = own.parameters.checked_sub(flat).filter(|_| flat > 0)?;
    let terms = findings.estimated.likelihood.as_ref()?.terms as f64;
    let bic = own.bic? - flat as f64 * libm::log(terms);
    let comparable = others.iter().filter(|rival| is_comparable(findings, rival));
    let rivals: Vec<(&str, f64)> = comparable
        .filter_map(|rival| Some((rival.name.as_str(), rival.bic?)))
        .collect();
    let ahead = || rivals.iter().filter(|(_, other)| *other < bic);
    let nearest = ahead().max_by(|left, right| left.1.total_cmp(&right.1));
    let gap = nearest.map(|(name, other)| format!(", {} behind {name}", fixed(bic - other, 1)));
    Some(format!(
        " But BIC counts all {} of its parameters, and the likelihood is flat in {flat} {}. \
         Counting {determined}, it is {}{}.",
        own.parameters,
        if flat == 1 { "direction" } else { "directions" },
        place(ahead().count(), rivals.len() + 1),
        gap.unwrap_or_default()
    ))
}

const ORDINALS: [&str; 5] = ["first", "second", "third", "fourth", "fifth"];

/// The rank of the first of `losses`, counted from 0 for the smallest.
fn rank(losses: &[f64]) -> usize {
    losses.iter().filter(|&&loss| loss < losses[0]).count()
}

fn place(rank: usize, of: usize) -> String {
    let among = ["one", "two", "three", "four", "five"][of - 1];
    format!(
        "{} of {among}",
        if rank + 1 == of && of > 1 {
            "last"
        } else {
            ORDINALS[rank]
        }
    )
}

/// Whether a rival's likelihood is of the same data. A filter's cycle is not a change of variables
/// of ln Y, so a model of growth is then not comparable.
fn is_comparable(findings: &Findings, rival: &Rival) -> bool {
    rival.on_cycle || !findings.detrended.is_filter
}
