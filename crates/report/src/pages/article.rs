//! The three pages of a run: the findings, the replication in the paper's order, and an appendix.
//!
//! Each module of `sections` writes its topic in full. The replication takes the paper's table and
//! figures out of them, and the appendix keeps the rest.

use crate::claims::{Claim, claims, is_the_papers};
use crate::document::{Block, Document, Section};
use crate::pages::draft::Draft;
use crate::pages::results::results;
use crate::sections::shared::dated::units;
use crate::sections::{data, dynamics, estimation, evidence, extensions, overview};
use crate::text::wording::Wording;

use solowell_model::Theta;
use solowell_montecarlo::DwellRule;
use solowell_study::Findings;

/// The topics of the appendix, in order.
const DETAILS: [fn(&Findings) -> Option<Section>; 28] = [
    extensions::stimulus::details,
    extensions::rule::section,
    extensions::expectations::section,
    extensions::linked::section,
    |findings| {
        Some(evidence::models::section(
            &findings.config,
            &findings.data,
            findings.evidence()?,
        ))
    },
    |findings| evidence::spell::section(findings.evidence()?),
    evidence::robustness::sensitivity,
    evidence::robustness::trials,
    evidence::posterior::section,
    |findings| {
        Some(estimation::regimes::section(findings)?.led_by(estimation::regimes::summary(findings)))
    },
    estimation::estimates::section,
    estimation::uncertainty::section,
    data::states::section,
    data::observed::section,
    |findings| {
        Some(estimation::rivals::section(findings)?.led_by(estimation::rivals::summary(findings)))
    },
    dynamics::bifurcation::section,
    dynamics::long_run::section,
    data::cycles::section,
    |findings| {
        let forecast = findings.evidence()?.forecast.as_ref()?;
        Some(evidence::forecast::section(
            &findings.data.series,
            &units(&findings.data),
            forecast,
        ))
    },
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
    let point = overview::opening::point(findings, &claims);
    let mut editor = Editor {
        findings,
        appendix: DETAILS
            .iter()
            .filter_map(|section| section(findings))
            .collect(),
    };
    let replication = editor.replication(&claims);
    let mut unshown = editor.take_what_concerns_only_the_paper();
    unshown.extend(findings.evidence().map(evidence::posterior::quantiles));
    let mut sections = findings_page(findings, &claims, &point);
    // A study of linked economies opens with its own figure.
    let mut own = Section::new("", "");
    editor.move_figures(&mut own, &["linked_correlation"]);
    let opening = &mut sections[0].blocks;
    opening.splice(opening.len().min(1)..opening.len().min(1), own.blocks);
    let document = Document {
        unshown,
        title: findings.title(),
        subtitle: overview::opening::subtitle(&findings.data),
        sections,
        replication,
        appendix: editor.appendix,
        former_titles: Vec::new(),
        is_at_table_1: findings.given_is_table_1(),
        is_compared: false,
    };
    Draft {
        document,
        results: results(findings, &claims),
        summary: summary(findings, point),
    }
}

/// The first page, which says each sentence once.
fn findings_page(findings: &Findings, claims: &[Claim], point: &[String]) -> Vec<Section> {
    let mut opening = overview::opening::section(&findings.data, point);
    opening.say_all(overview::opening::terms(findings));

    let mut asked = Section::new("extensions", "What else this run asks");
    for sentence in overview::opening::on_extensions(findings) {
        asked.say(sentence);
    }
    if !asked.blocks.is_empty() {
        asked.see_also(&["rule", "expectations", "linked", "dynamics"]);
    }
    let mut of_the_paper = Section::new("paper", "What replicates?");
    if is_the_papers(findings) {
        of_the_paper.say_all(
            dynamics::long_run::headline(findings)
                .into_iter()
                .chain(overview::scorecard::tally(claims)),
        );
        of_the_paper.see_also(&["dynamics", "scorecard"]);
    }

    let mut sections = vec![asked];
    sections.extend(extensions::stimulus::section(findings));
    sections.extend(data::growth::section(findings));
    sections.extend([
        data::capital::section(findings),
        overview::regimes::section(findings),
        of_the_paper,
    ]);
    let rest = sections.into_iter().map(|section| section.without(point));
    [opening].into_iter().chain(rest).collect()
}

/// What a terminal shows: the `point`, and any main finding that it had no room for.
fn summary(findings: &Findings, mut point: Vec<String>) -> Vec<String> {
    let answer = overview::opening::on_regimes(findings);
    for sentence in answer
        .into_iter()
        .chain(overview::opening::on_extensions(findings))
    {
        if !point.contains(&sentence) {
            point.push(sentence);
        }
    }
    point
}

/// Builds the replication by moving its blocks out of the appendix.
struct Editor<'a> {
    findings: &'a Findings,
    appendix: Vec<Section>,
}

impl Editor<'_> {
    fn replication(&mut self, claims: &[Claim]) -> Vec<Section> {
        let mut sections = vec![self.model(), self.data(), self.fit(), self.dynamics()];
        let scorecard = overview::scorecard::section(claims);
        if is_the_papers(self.findings) {
            sections.push(scorecard);
        } else {
            self.appendix.insert(self.appendix.len() - 1, scorecard);
        }
        sections
    }

    /// Whether the replication shows the paper's own figures. On other data, those at Table 1 would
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
        section.see_also(&["estimates", "uncertainty", "rivals"]);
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
        } else {
            self.move_figures(&mut section, &["fitted"]);
        }
        section.blocks.push(Block::Links(vec![(
            "Move the parameters yourself, in the explorer",
            "explore.html",
        )]));
        section
    }
}
