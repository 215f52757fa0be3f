//! The simulated correlation of annual growth beside the measured one.

use crate::document::Section;
use crate::figure::{Axis, BLUE, Figure, GREY, Mark, Panel, RED};
use crate::text::numbers::{fixed, listing, range};
use solowell_study::countries::CREDIT;
use solowell_study::linked::Comovement;

/// A sentence on the gap between the two, and on the common shock that would close it.
pub(super) fn finding(comovement: &Comovement) -> String {
    let is_within = comovement
        .simulated_range
        .is_some_and(|range| range.contains(comovement.measured));
    let verdict = match comovement.closing_shock_correlation {
        _ if is_within => "The measured value is within that range.".to_owned(),
        Some(rho) => format!(
            "To match the data, the shocks would need a common correlation of {}.",
            fixed(rho, 2)
        ),
        None => "The links alone give more comovement than the data have.".to_owned(),
    };
    format!(
        "In the {} economies for which we have data, annual growth has a mean correlation of {}, \
         against {} in the model (95% of samples {}). {verdict}",
        comovement.names.len(),
        fixed(comovement.measured, 2),
        fixed(comovement.simulated, 2),
        range(comovement.simulated_range, 2)
    )
}

pub(super) fn add_to(section: &mut Section, comovement: &Comovement) {
    let pattern = comovement.pattern.map(|pattern| {
        format!(
            " Across the {} pairs, the model's values have a correlation of {} with the measured \
             ones.",
            comovement.pairs.len(),
            fixed(pattern, 2)
        )
    });
    section.say(finding(comovement) + &pattern.unwrap_or_default());
    let pairs = comovement
        .pairs
        .iter()
        .map(|pair| (pair.simulated, pair.measured));
    let by_pair = Panel::new("Each pair", "Simulated correlation", "Measured correlation").with(
        Mark::Dots,
        " pairs",
        BLUE,
        pairs,
    );
    let by_shock = Panel::new(
        "The mean over pairs",
        Axis::from_zero("Correlation ρ of the shocks"),
        "Correlation of growth",
    )
    .line(
        "simulated",
        BLUE,
        comovement.by_shock_correlation.iter().copied(),
    )
    .horizontal("measured", RED, [comovement.measured])
    .vertical(
        " closes the gap",
        GREY,
        comovement.closing_shock_correlation,
    );
    let caption = format!(
        "The correlation of annual growth between {}, over the {} years from {}. Simulated output \
         is summed over each year, and its samples are as long. The measured values include any \
         shared change in trend growth, which the model lacks. {CREDIT}",
        listing(super::spelt_out(&comovement.names)),
        comovement.years,
        comovement.first_year
    );
    section.figure(Figure::new(
        "linked_comovement",
        caption,
        [by_pair, by_shock],
    ));
}
