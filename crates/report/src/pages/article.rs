//! The order of reading: the answer, a short article, and an appendix of all that remains.
//!
//! Each module of `sections` writes its topic in full. The article takes the blocks that carry the
//! argument.

use crate::claims::{Claim, claims, is_the_papers};
use crate::document::{Block, Document, Section};
use crate::pages::draft::Draft;
use crate::pages::results::results;
use crate::sections::{data, dynamics, estimation, evidence, extensions, overview};
use crate::text::wording::Wording;

use solowell_model::{AnyParameter, Theta};
use solowell_montecarlo::DwellRule;
use solowell_study::Findings;

/// The topics of the appendix, in order.
const DETAILS: [fn(&Findings) -> Option<Section>; 22] = [
    |findings| findings.evidence().map(evidence::models::details),
    evidence::robustness::sensitivity,
    evidence::robustness::trials,
    evidence::posterior::section,
    estimation::regimes::section,
    estimation::estimates::section,
    estimation::uncertainty::section,
    data::states::section,
    data::observed::section,
    estimation::rivals::section,
    dynamics::bifurcation::section,
    dynamics::long_run::section,
    data::cycles::section,
    estimation::outlook::section,
    dynamics::continuous::section,
    dynamics::exit_times::section,
    dynamics::escape::section,
    dynamics::sweep::section,
    dynamics::tipping::section,
    dynamics::variants::section,
    extensions::linked::details,
    data::about::section,
];

/// Puts together the report of one run.
pub(crate) fn draft(findings: &Findings) -> Draft {
    let claims = claims(findings);
    let summary = overview::opening::summary(findings, &claims);
    let mut editor = Editor {
        findings,
        appendix: DETAILS
            .iter()
            .filter_map(|section| section(findings))
            .collect(),
    };
    let sections = editor.article(&claims, &summary);
    let mut unshown = editor.take_what_concerns_only_the_paper();
    unshown.extend(findings.evidence().map(evidence::posterior::quantiles));
    let document = Document {
        unshown,
        title: findings.title(),
        subtitle: overview::opening::subtitle(&findings.data),
        sections,
        appendix: editor.appendix,
        is_at_table_1: findings.given_is_table_1(),
    };
    Draft {
        document,
        results: results(findings, &claims),
        summary,
    }
}

/// Builds the article by moving the main blocks out of the appendix.
struct Editor<'a> {
    findings: &'a Findings,
    appendix: Vec<Section>,
}

impl Editor<'_> {
    fn article(&mut self, claims: &[Claim], summary: &[String]) -> Vec<Section> {
        let findings = self.findings;
        let mut sections = vec![overview::opening::section(
            &findings.data,
            findings.evidence(),
            summary,
        )];
        let scorecard = overview::scorecard::section(claims);
        if is_the_papers(findings) {
            sections.push(scorecard);
        } else {
            self.appendix.insert(self.appendix.len() - 1, scorecard);
        }
        sections.extend([self.data(), self.model()]);
        sections.extend(extensions::rule::section(findings));
        sections.extend(extensions::expectations::section(findings));
        sections.extend(extensions::linked::section(findings));
        sections.extend([self.evidence(), self.fit(), self.dynamics()]);
        if findings
            .config
            .sweep
            .parameters
            .iter()
            .any(|parameter| matches!(parameter, AnyParameter::Own(_)))
        {
            sections.extend(
                self.appendix
                    .extract_if(.., |section| section.id == "sweep"),
            );
        }
        sections
    }

    /// Whether the article shows the paper's own figures. On other data, those at Table 1 would
    /// only repeat the paper.
    fn shows_the_papers_figures(&self) -> bool {
        let Findings {
            config,
            saving,
            detrended,
            ..
        } = self.findings;
        let repeats = config.model.theta == Theta::TABLE_1
            && saving.is_none()
            && config.model.variant.is_none();
        is_the_papers(self.findings) || !repeats || detrended.given.is_none()
    }

    /// On another series, takes out of the appendix what says nothing of that series. Its files are
    /// still written.
    fn take_what_concerns_only_the_paper(&mut self) -> Vec<Section> {
        if self.findings.data.is_the_papers_sample() {
            return Vec::new();
        }
        let mut ids = vec!["scorecard"];
        let mut papers_figures = Section::new("papers-figures", "The paper's figures");
        if !self.shows_the_papers_figures() {
            ids.push("exit-times");
            self.move_from_appendix(
                &mut papers_figures,
                |block| matches!(block, Block::Figure(figure) if figure.number.is_some()),
            );
            // Where the given parameters were rescaled, the summary explains the tables that stay.
            let summary = dynamics::long_run::summary(self.findings)
                .filter(|_| self.findings.simulated.quarterly_dwell.is_none());
            self.move_from_appendix(
                &mut papers_figures,
                |block| matches!(block, Block::Paragraph(text) if Some(text) == summary.as_ref()),
            );
        }
        let taken = self
            .appendix
            .extract_if(.., |section| ids.contains(&section.id));
        taken.chain([papers_figures]).collect()
    }

    fn move_from_appendix(&mut self, section: &mut Section, wanted: impl Fn(&Block) -> bool) {
        for source in &mut self.appendix {
            section
                .blocks
                .extend(source.blocks.extract_if(.., |block| wanted(block)));
        }
    }

    fn move_figures(&mut self, section: &mut Section, ids: &[&str]) {
        for id in ids {
            self.move_from_appendix(
                section,
                |block| matches!(block, Block::Figure(figure) if figure.id == *id),
            );
        }
    }

    fn data(&mut self) -> Section {
        let mut section = Section::new("series", "The data");
        section.say(data::about::source(&self.findings.data));
        self.move_figures(&mut section, &["output"]);
        section
    }

    fn model(&mut self) -> Section {
        let mut section = dynamics::model::section(self.findings);
        if self.shows_the_papers_figures() {
            self.move_figures(&mut section, &["bifurcation", "eigenvalues"]);
        }
        section
    }

    fn evidence(&mut self) -> Section {
        let mut section = match self.findings.evidence() {
            Some(found) => {
                evidence::models::section(&self.findings.config, &self.findings.data, found)
            }
            None => Section::new("evidence", "The evidence"),
        };
        section.say_if(estimation::regimes::summary(self.findings));
        section
    }

    fn fit(&mut self) -> Section {
        let findings = self.findings;
        let mut section = Section::new("fit", "The fit");
        section.say(
            "The paper measures misfit by J: the error of its forecasts, plus the gaps between \
             data and model in the mean, the spread and the persistence of k.",
        );
        section.say_if(
            findings
                .simulated
                .sets
                .fitted
                .as_ref()
                .map(|set| estimation::fit::summary(findings, set)),
        );
        section.say_if(
            findings
                .estimated
                .notes
                .first()
                .filter(|_| findings.estimated.fitted.is_none())
                .cloned(),
        );
        self.move_from_appendix(
            &mut section,
            |block| matches!(block, Block::Table(table) if table.id == "parameters"),
        );
        section.say_if(estimation::rivals::summary(findings));
        section.say_if(data::observed::summary(findings));
        self.move_figures(&mut section, &["observed"]);
        section
    }

    fn dynamics(&mut self) -> Section {
        let findings = self.findings;
        let mut section = Section::new("dynamics", "The dynamics");
        let simulation = &findings.config.simulate.simulation;
        let end = if simulation.dwell_rule == DwellRule::Strict {
            "it comes back"
        } else {
            "it passes the other threshold"
        };
        section.say(format!(
            "A spell, or dwell time, starts when k falls below {} or rises above {}, and lasts \
             until {end}.",
            simulation.lower_threshold, simulation.upper_threshold
        ));
        if self.shows_the_papers_figures() {
            section.say_if(dynamics::long_run::summary(findings));
            self.move_figures(&mut section, &["densities", "path", "dwell", "survival"]);
            section.say_if(evidence::posterior::summary(findings));
        } else {
            section.say_if(evidence::posterior::summary(findings));
            self.move_figures(&mut section, &["posterior_regimes", "fitted"]);
        }
        section.blocks.push(Block::Links(vec![(
            "Move the parameters yourself, in the explorer",
            "explore.html",
        )]));
        section
    }
}
