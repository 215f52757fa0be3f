//! The model against standard time-series models.

use crate::document::{Section, row};

use crate::numbers::fixed;
use solowell_infer::rivals::Rival;
use solowell_study::Findings;

pub(super) fn section(findings: &Findings) -> Option<Section> {
    let inferred = findings.inferred.as_ref()?;
    let mut section = Section::new("rivals", "Rival models");
    // A filter's cycle is not a change of variables of ln Y, so its likelihood is another thing.
    let is_comparable = |rival: &&Rival| rival.on_cycle || !findings.detrended.is_filter;
    let best = inferred
        .rivals
        .iter()
        .filter(is_comparable)
        .filter_map(|rival| Some((rival, rival.bic?)))
        .min_by(|left, right| left.1.total_cmp(&right.1));
    let rows = inferred.rivals.iter().map(|rival| {
        let behind = rival.bic.zip(best).filter(|_| is_comparable(&rival)).map(|(bic, (_, best))| bic - best);
        row![
            rival.name,
            if rival.on_cycle { "cycle" } else { "growth" },
            rival.parameters,
            fixed(rival.log_likelihood, 2),
            fixed(rival.bic, 1),
            fixed(behind, 1)
        ]
    });
    let caveat = if findings.detrended.is_filter {
        "Models of a filtered cycle cannot be compared with models of growth."
    } else {
        "The trend is taken as known and not counted, which favours the models of the cycle."
    };
    let winner =
        best.map(|(rival, _)| format!(" {} has the lowest BIC, which is best.", rival.name)).unwrap_or_default();
    let caption =
        format!("Each model on the same observations.{winner} {caveat} A dash marks a degenerate or failed fit.");
    section.table(
        "rivals",
        caption,
        row!["Model", "Of", "Parameters", "Log-likelihood", "BIC", "Above the best"],
        rows,
    );

    let Some(first) = inferred.out_of_sample.first() else { return Some(section) };
    let unit = findings.data.series.first.frequency().unit();
    let ahead = |steps: usize| format!("{steps} {unit}{}", if steps == 1 { "" } else { "s" });
    let header = inferred.out_of_sample.iter().flat_map(|horizon| {
        [format!("RMSE %, {}", ahead(horizon.steps)), format!("Log score, {}", ahead(horizon.steps))]
    });
    let rows = first.scores.iter().enumerate().map(|(model, score)| {
        let scores = inferred.out_of_sample.iter().map(|horizon| horizon.scores.get(model));
        row![score.name]
            .into_iter()
            .chain(scores.flat_map(|score| {
                [fixed(score.map(|score| 100.0 * score.rmse), 3), fixed(score.map(|score| score.log_score), 3)]
            }))
            .collect()
    });
    let counts = inferred.out_of_sample.iter().map(|horizon| {
        format!(
            " At {}: {} forecasts, {} of them from a degenerate Solow fit; {} windows failed.",
            ahead(horizon.steps),
            horizon.forecasts,
            horizon.degenerate,
            horizon.failed
        )
    });
    let caption = format!(
        "Forecasts of log output from an expanding window of at least {} observations, with the trend and parameters \
         from the past only. A lower RMSE and a higher log score are better. Excluded dates are neither forecast nor \
         forecast from.{}",
        first.first_window,
        counts.collect::<String>()
    );
    if first.scores.is_empty() {
        section.say("The sample is too short for forecasts out of sample.");
    }
    section.table("forecasts", caption, row!["Model"].into_iter().chain(header).collect(), rows);
    Some(section)
}
