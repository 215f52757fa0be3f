//! Parts of the Findings, each as a report of its own, for a page that shows them as they come.

use crate::document::{Document, Section};
use crate::figure::{Axis, Figure};
use crate::pages::draft::Draft;
use crate::pages::quick_answer::QuickAnswer;
use crate::render::{Extent, Pages};
use crate::sections::data::{about, capital, growth};
use crate::sections::evidence::models;
use crate::sections::overview::{opening, regimes};
use crate::sections::shared::dated::{dated, units, with_posterior_trend};
use serde_json::{Value, json};
use solowell_study::Findings;
use solowell_study::stages::ingest::Ingested;

/// The series as it was read, with any notes and warnings.
pub fn series(data: &Ingested) -> Pages {
    let mut section = Section::new("series", "The series");
    for warning in &data.series.warnings {
        section.say(format!("Warning: {warning}"));
    }
    let panel = dated(data, "", Axis::log(units(data)));
    let panel = with_posterior_trend(panel, &data.series, &[], 1.0);
    section.figure(Figure::new("series", about::source(data), [panel]).laid_out(1, 230.0));
    section.list(data.series.notes.clone());
    rendered(vec![section], Value::Null)
}

/// The checks of growth and of capital.
pub fn checks(findings: &Findings) -> Pages {
    let mut terms = Section::new("terms", "The model");
    terms.say_all(opening::terms(findings));
    let mut sections = vec![terms];
    sections.extend(growth::section(findings));
    sections.push(capital::section(findings));
    let results = json!({
        "growth": growth::results(findings),
        "capital": findings.capital_check().map(capital::results),
    });
    rendered(sections, results)
}

/// The answer on regimes, with its figure and the table of models.
pub fn answer(answer: &QuickAnswer) -> Pages {
    let mut section = Section::new("evidence", regimes::TITLE);
    section.say_all(answer.sentences());
    section.figure(regimes::figure(answer.data, Some(answer.evidence)));
    section.list(answer.notes.to_vec());
    section.add_table(models::table(answer.evidence));
    rendered(vec![section], answer.own_results())
}

fn rendered(sections: Vec<Section>, results: Value) -> Pages {
    let draft = Draft {
        document: Document::new(String::new(), String::new(), sections),
        results,
        summary: Vec::new(),
    };
    draft.render(Extent::Full)
}
