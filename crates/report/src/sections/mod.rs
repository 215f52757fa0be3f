//! The report's sections, one module each. `article` puts them in order.

pub(crate) mod about;
pub(crate) mod bifurcation;
pub(crate) mod continuous;
pub(crate) mod cycles;
pub(crate) mod data;
pub(crate) mod escape;
pub(crate) mod estimates;
pub(crate) mod evidence;
pub(crate) mod fit;
pub(crate) mod long_run;
pub(crate) mod model;
pub(crate) mod observed;
pub(crate) mod opening;
pub(crate) mod outlook;
pub(crate) mod posterior;
mod power;
pub(crate) mod regimes;
pub(crate) mod rivals;
pub(crate) mod rule;
pub(crate) mod sweep;
pub(crate) mod tipping;
pub(crate) mod uncertainty;
pub(crate) mod variants;

pub(crate) use evidence::{probability_cells, probability_header};
pub(crate) use fit::settles_regimes;
pub(crate) use opening::PAPER;

use crate::claims::{Claim, shown};
use crate::document::{Section, row};
use crate::figure::{BLUE, RED};
use plotters::style::RGBColor;
use solowell_model::Sides;
use solowell_study::Set;

const REGIMES: Sides<&str> = Sides { lower: "Lower regime", upper: "Upper regime" };
const REGIME_COLOURS: Sides<RGBColor> = Sides { lower: BLUE, upper: RED };
const CAPITAL: &str = "Capital k, relative to trend";

fn colour_of(set: Set) -> RGBColor {
    match set {
        Set::Given => BLUE,
        Set::Fitted => RED,
    }
}

pub(crate) fn scorecard(claims: &[Claim]) -> Section {
    let mut section = Section::new("scorecard", "Scorecard of the paper's claims");
    section.say_if(opening::tally(claims));
    let rows = claims
        .iter()
        .map(|claim| row![claim.claim, shown(&claim.paper), shown(&claim.ours), claim.verdict.words(), claim.evidence]);
    let caption = "Each verdict is computed from this run, and only where it has the paper's settings for that claim. \
                   \"Within rounding\" means within Table 1's two decimals and sampling error together.";
    section.table("scorecard", caption, row!["Claim", "Paper", "Ours", "Verdict", "Evidence"], rows);
    section
}
