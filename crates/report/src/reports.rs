//! Whole reports, as files in memory.

use crate::compat::{additions, headings};
use crate::pages::compare::{self, Compared};
use crate::pages::draft::Draft;
use crate::pages::quick_answer::QuickAnswer;
use crate::pages::{self, article, explorer};
use crate::render::{Content, Extent, Pages};
use serde_json::Value;
use solowell_study::Findings;
use solowell_study::panel::Panel;

/// Writes the report of one run.
pub fn report(findings: &Findings, extent: Extent) -> Pages {
    of_a_run(article::draft(findings), findings, extent)
}

/// Writes the report of a run that lies in a comparison's folder, under `runs/NAME`.
pub fn compared_run(findings: &Findings, extent: Extent) -> Pages {
    let mut draft = article::draft(findings);
    draft.document.is_compared = true;
    of_a_run(draft, findings, extent)
}

fn of_a_run(mut draft: Draft, findings: &Findings, extent: Extent) -> Pages {
    if let Some(evidence) = findings.evidence() {
        additions::to_run(&mut draft, evidence, findings.data.series.first);
    }
    let mut pages = render(draft, extent);
    if extent != Extent::Words {
        let explorer = Content::Text(explorer::page(findings));
        pages.files.push(("explore.html".to_owned(), explorer));
    }
    pages
}

/// Writes the page of a panel, which must have at least one series that was not skipped.
pub fn panel(panel: &Panel) -> Pages {
    let mut draft = pages::panel::draft(panel);
    additions::to_panel(&mut draft, panel);
    render(draft, Extent::Full)
}

/// Writes the page that sets runs side by side.
pub fn comparison(compared: &[Compared]) -> Pages {
    let mut draft = compare::draft(compared);
    additions::to_comparison(&mut draft, compared);
    render(draft, Extent::Full)
}

fn render(mut draft: Draft, extent: Extent) -> Pages {
    headings::keep_released(&mut draft.document);
    draft.render(extent)
}

impl QuickAnswer<'_> {
    /// The parts of a run's `results.json` that concern the comparison.
    pub fn results(&self) -> Value {
        let mut results = self.own_results();
        additions::to_results(&mut results, self.data.series.first);
        results
    }

    /// A report of one page, with its figures and its table.
    pub fn pages(&self) -> Pages {
        let mut draft = self.draft();
        additions::to_results(&mut draft.results, self.data.series.first);
        render(draft, Extent::Full)
    }
}
