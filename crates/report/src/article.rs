//! The order of reading: the answer, a short article, and an appendix of all that remains.
//!
//! Each module of `sections` writes its topic in full. The article takes the blocks that tell the story.

use crate::claims::{Claim, claims, has_papers_data};
use crate::document::{Block, Document, Section};
use crate::explorer;
use crate::render::{Content, Extent, Pages, pages};
use crate::results::results;
use crate::sections::{self as topic, PAPER};
use crate::wording::Wording;
use solowell_model::{AnyParameter, Theta};
use solowell_montecarlo::DwellRule;
use solowell_study::Findings;

const DETAILS: [fn(&Findings) -> Option<Section>; 18] = [
    topic::evidence::details,
    topic::posterior::section,
    topic::regimes::section,
    topic::estimates::section,
    topic::uncertainty::section,
    topic::data::section,
    topic::observed::section,
    topic::rivals::section,
    topic::bifurcation::section,
    topic::long_run::section,
    topic::cycles::section,
    topic::outlook::section,
    topic::continuous::section,
    topic::escape::section,
    topic::sweep::section,
    topic::tipping::section,
    topic::variants::section,
    topic::about::section,
];

/// The report of one run.
pub fn report(findings: &Findings, extent: Extent) -> Pages {
    let claims = claims(findings);
    let summary = topic::opening::summary(findings, &claims);
    let mut editor = Editor { findings, appendix: DETAILS.iter().filter_map(|section| section(findings)).collect() };
    let sections = editor.article(&claims, &summary);
    let document = Document {
        title: findings.title(),
        subtitle: format!("An independent replication of {PAPER}"),
        sections,
        appendix: editor.appendix,
        is_at_table_1: findings.given_is_table_1(),
    };
    let mut pages = pages(&document, &results(findings, &claims), summary, extent);
    pages.files.push(("explore.html".to_owned(), Content::Text(explorer::page(findings))));
    pages
}

/// Whether the run is on the paper's data, at the paper's parameters.
pub(crate) fn is_the_papers(findings: &Findings) -> bool {
    has_papers_data(findings) && findings.given_is_table_1()
}

struct Editor<'a> {
    findings: &'a Findings,
    appendix: Vec<Section>,
}

impl Editor<'_> {
    fn article(&mut self, claims: &[Claim], summary: &[String]) -> Vec<Section> {
        let (findings, mut sections) = (self.findings, vec![topic::opening::section(self.findings, summary)]);
        let scorecard = topic::scorecard(claims);
        if is_the_papers(findings) {
            sections.push(scorecard);
        } else {
            self.appendix.insert(self.appendix.len() - 1, scorecard);
        }
        sections.extend([self.data(), self.model()]);
        sections.extend(topic::rule::section(findings));
        sections.extend([self.evidence(), self.fit(), self.dynamics()]);
        if findings.config.sweep.parameters.iter().any(|parameter| matches!(parameter, AnyParameter::Own(_))) {
            sections.extend(self.appendix.extract_if(.., |section| section.id == "sweep"));
        }
        sections
    }

    /// On other data, the figures at Table 1 only repeat the paper.
    fn shows_the_papers_figures(&self) -> bool {
        let Findings { config, saving, detrended, .. } = self.findings;
        let repeats = config.model.theta == Theta::TABLE_1 && saving.is_none() && config.model.variant.is_none();
        is_the_papers(self.findings) || !repeats || detrended.given.is_none()
    }

    fn bring(&mut self, section: &mut Section, wanted: impl Fn(&Block) -> bool) {
        for source in &mut self.appendix {
            section.blocks.extend(source.blocks.extract_if(.., |block| wanted(block)));
        }
    }

    fn bring_figures(&mut self, section: &mut Section, ids: &[&str]) {
        for id in ids {
            self.bring(section, |block| matches!(block, Block::Figure(figure) if figure.id == *id));
        }
    }

    fn data(&mut self) -> Section {
        let mut section = Section::new("series", "The data");
        section.say(topic::about::source(self.findings));
        self.bring_figures(&mut section, &["output"]);
        section
    }

    fn model(&mut self) -> Section {
        let mut section = topic::model::section(self.findings);
        if self.shows_the_papers_figures() {
            self.bring_figures(&mut section, &["bifurcation", "eigenvalues"]);
        }
        section
    }

    fn evidence(&mut self) -> Section {
        let mut section = topic::evidence::section(self.findings);
        section.say_if(topic::regimes::summary(self.findings));
        section
    }

    fn fit(&mut self) -> Section {
        let (findings, mut section) = (self.findings, Section::new("fit", "The fit"));
        section.say(
            "The given set of parameters comes from the config, and the fitted set is our estimate. The paper measures \
             misfit by J: the error of its forecasts, plus the gaps between data and model in the mean, the spread \
             and the persistence of k.",
        );
        section.say_if(findings.simulated.sets.fitted.as_ref().map(|set| topic::fit::summary(findings, set)));
        section.say_if(findings.estimated.notes.first().filter(|_| findings.estimated.fitted.is_none()).cloned());
        self.bring(&mut section, |block| matches!(block, Block::Table(table) if table.id == "parameters"));
        section.say_if(topic::rivals::summary(findings));
        section.say_if(topic::observed::summary(findings));
        self.bring_figures(&mut section, &["observed"]);
        section
    }

    fn dynamics(&mut self) -> Section {
        let (findings, mut section) = (self.findings, Section::new("dynamics", "The dynamics"));
        let simulation = &findings.config.simulate.simulation;
        let end =
            if simulation.dwell_rule == DwellRule::Strict { "it comes back" } else { "it passes the other threshold" };
        section.say(format!(
            "A spell, or dwell time, starts when k falls below {} or rises above {}, and lasts until {end}.",
            simulation.lower_threshold, simulation.upper_threshold
        ));
        if self.shows_the_papers_figures() {
            section.say_if(topic::long_run::summary(findings));
            self.bring_figures(&mut section, &["densities", "path", "dwell", "survival"]);
            section.say_if(topic::posterior::summary(findings));
        } else {
            section.say_if(topic::posterior::summary(findings));
            self.bring_figures(&mut section, &["posterior_regimes", "fitted"]);
        }
        section.blocks.push(Block::Links(vec![("Move the parameters yourself, in the explorer", "explore.html")]));
        section
    }
}
