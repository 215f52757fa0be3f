//! The report's sections, one module each, in the order of reading.

mod about;
pub(crate) mod bifurcation;
mod continuous;
mod cycles;
mod data;
mod escape;
mod estimates;
mod evidence;
mod fit;
mod long_run;
pub(crate) mod observed;
mod opening;
mod outlook;
mod posterior;
mod power;
mod regimes;
mod rivals;
mod rule;
mod sweep;
mod tipping;
mod uncertainty;
mod variants;

pub(crate) use evidence::{probability_cells, probability_header};
pub(crate) use fit::settles_regimes;
pub(crate) use opening::PAPER;

use crate::claims::{Claim, claims, shown};
use crate::document::{Document, Section, row};
use crate::figure::{BLUE, RED};
use crate::render::{Extent, Pages, pages};
use crate::results::results;
use crate::wording::Wording;
use plotters::style::RGBColor;
use solowell_model::Sides;
use solowell_study::Findings;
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

/// The report of one run.
pub fn report(findings: &Findings, extent: Extent) -> Pages {
    let claims = claims(findings);
    let summary = opening::summary(findings, &claims);
    let mut first = Section::new("findings", "Findings");
    first.list(summary.clone());
    let rest: [fn(&Findings) -> Option<Section>; 16] = [
        bifurcation::section,
        long_run::section,
        data::section,
        observed::section,
        posterior::section,
        regimes::section,
        uncertainty::section,
        rivals::section,
        cycles::section,
        outlook::section,
        continuous::section,
        escape::section,
        sweep::section,
        tipping::section,
        variants::section,
        about::section,
    ];
    let sections = [first]
        .into_iter()
        .chain(evidence::section(findings))
        .chain(rule::section(findings))
        .chain([estimates::section(findings), scorecard(&claims)])
        .chain(rest.iter().filter_map(|section| section(findings)));
    let document = Document {
        title: findings.title(),
        subtitle: format!("An independent replication of {PAPER}"),
        sections: sections.collect(),
    };
    pages(&document, &results(findings, &claims), summary, extent)
}

fn scorecard(claims: &[Claim]) -> Section {
    let mut section = Section::new("scorecard", "Scorecard of the paper's claims");
    let rows = claims
        .iter()
        .map(|claim| row![claim.claim, shown(&claim.paper), shown(&claim.ours), claim.verdict.words(), claim.evidence]);
    let caption = "Each verdict is computed from this run, and only where it has the paper's settings for that claim. \
                   \"Within rounding\" means within Table 1's two decimals and sampling error together.";
    section.table("scorecard", caption, row!["Claim", "Paper", "Ours", "Verdict", "Evidence"], rows);
    section
}
