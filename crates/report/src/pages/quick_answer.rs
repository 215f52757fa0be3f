//! The comparison of models alone: as text, as JSON, and as a short report.

use crate::document::{Document, Section, Table};
use crate::pages::draft::Draft;
use crate::pages::results::{FORMAT, add_setting, evidence_results, name_own_values, sample};
use crate::sections::data::about;
use crate::sections::evidence::robustness::range_over_changes;
use crate::sections::evidence::{forecast, models, spell, verdict};
use crate::sections::overview::{opening, regimes};
use crate::sections::shared::dated::units;
use crate::text::wording::title_of;
use serde_json::{Value, json};
use solowell_evidence::Evidence;
use solowell_study::Config;
use solowell_study::stages::ingest::Ingested;

/// The comparison of models on one series, which needs no other stage of a run.
#[derive(Clone, Copy)]
pub struct QuickAnswer<'a> {
    /// The settings.
    pub config: &'a Config,
    /// The series, with its source.
    pub data: &'a Ingested,
    /// The comparison.
    pub evidence: &'a Evidence,
    /// What the comparison decided or left out.
    pub notes: &'a [String],
}

impl QuickAnswer<'_> {
    /// The answer in a few sentences.
    pub fn sentences(&self) -> Vec<String> {
        let mut sentences = verdict::sentences(self.evidence);
        sentences.extend(verdict::precision(self.evidence));
        sentences.extend(range_over_changes(self.evidence));
        sentences
    }

    /// The parts of a run's `results.json` that concern the comparison.
    pub(crate) fn own_results(&self) -> Value {
        let mut results = json!({
            "format": FORMAT,
            "sample": sample(&self.data.series),
            "evidence": evidence_results(self.evidence, &self.data.series),
            "notes": self.all_notes(),
        });
        name_own_values(&mut results);
        add_setting(&mut results, self.config, self.data);
        results
    }

    /// The table of models in aligned columns, for a terminal.
    pub fn table_as_text(&self) -> String {
        aligned(&models::table(self.evidence))
    }

    /// The outlook for output as a sentence and a table, for a terminal.
    pub fn outlook_as_text(&self) -> Option<String> {
        let series = &self.data.series;
        let outlook = self.evidence.forecast.as_ref()?;
        let table = aligned(&forecast::table(series, outlook));
        Some(format!(
            "{}\n\n{table}",
            forecast::headline(series, outlook)
        ))
    }

    /// A report of one page, with its figures and its table.
    pub(crate) fn draft(&self) -> Draft {
        let sentences = self.sentences();
        let mut first = opening::section(self.data, &sentences);
        first.figure(regimes::figure(self.data, Some(self.evidence)));
        let mut comparison = Section::new("evidence", "The evidence");
        comparison.blocks = models::section(self.config, self.data, self.evidence)
            .without(&sentences)
            .blocks;
        let mut source = Section::new("series", "The data");
        source.say(about::source(self.data));
        let mut sections = vec![first, comparison];
        sections.extend(spell::section(self.evidence));
        if let Some(outlook) = &self.evidence.forecast {
            sections.push(forecast::section(
                &self.data.series,
                &units(self.data),
                outlook,
            ));
        }
        sections.extend([
            source,
            about::notes_and_files(self.all_notes(), self.config.seed),
        ]);
        let document = Document::new(
            title_of(self.config, self.data),
            opening::subtitle(self.data),
            sections,
        );
        Draft {
            document,
            results: self.own_results(),
            summary: sentences,
        }
    }

    fn all_notes(&self) -> Vec<String> {
        let series = &self.data.series;
        [&series.warnings, &series.notes, self.notes].concat()
    }
}

/// A table in columns that line up.
fn aligned(table: &Table) -> String {
    let rows = table.printed_rows();
    let lines = || [&table.header].into_iter().chain(&rows);
    let width_of = |column: usize| {
        lines()
            .map(|cells| cells[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let line_of = |cells: &Vec<String>| {
        let mut line = format!("{:1$}", cells[0], width_of(0));
        for (column, cell) in cells.iter().enumerate().skip(1) {
            line += &format!("  {cell:>0$}", width_of(column));
        }
        line
    };
    lines().map(line_of).collect::<Vec<String>>().join("\n")
}
