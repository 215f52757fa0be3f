//! Self-contained pages.

use super::{Drawings, Extent};
use crate::document::{Block, Document, Labelled, Page, Section};
use crate::figure::NARROW;
use crate::text::escape::escape_markup;
use minijinja::{Environment, Value, context};

/// How a page shows its figures.
#[derive(Clone, Copy)]
struct Figures<'a> {
    wide: &'a Drawings,
    /// Whether each is drawn again for a phone.
    has_narrow: bool,
}

pub(super) fn page(document: &Document, page: Page, drawings: &Drawings, extent: Extent) -> String {
    let figures = Figures {
        wide: drawings,
        // A brief report saves room by scaling its later pages' figures down for a phone.
        has_narrow: extent == Extent::Full || page == Page::Findings,
    };
    let sections: Vec<Value> = document
        .labelled(page)
        .iter()
        .map(|labelled| section_values(document, labelled, figures))
        .collect();
    let tab = |other: Page| context! { name => other.name(), file => other.html_file(), is_current => other == page };
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.add_filter("typeset", |text: &str| {
        Value::from_safe_string(
            escape_markup(text)
                .replace("γ_c", "γ<sub>c</sub>")
                .replace("k^α", "k<sup>α</sup>")
                .replace("k^(1−α)", "k<sup>1−α</sup>"),
        )
    });
    let values = context! {
        style => Value::from_safe_string(include_str!("page.css").replace('\r', "")),
        title => document.title,
        subtitle => document.subtitle,
        is_compared => document.is_compared,
        sections,
        pages => Vec::from_iter(document.pages().into_iter().map(tab)),
        page => page.name(),
        is_first => page == Page::Findings,
        moved => moved_anchors(document),
        full => extent == Extent::Full,
    };
    // The template's name ends in .html, which switches on escaping.
    environment
        .render_named_str(
            "page.html",
            &include_str!("page.html").replace('\r', ""),
            values,
        )
        .expect("the template is fixed, and every report renders it")
        + "\n"
}

/// Each anchor of the later pages, with its page. Earlier releases had them all on the first.
fn moved_anchors(document: &Document) -> Vec<Value> {
    let mut anchors = Vec::new();
    for page in document.pages().into_iter().skip(1) {
        let mut ids = vec![page.name().to_lowercase()];
        for section in document.shown_on(page) {
            ids.push(section.id.to_owned());
            for block in &section.blocks {
                match block {
                    Block::Table(table) => ids.push(format!("table-{}", table.id)),
                    Block::Figure(figure) => ids.push(format!("figure-{}", figure.id)),
                    _ => {}
                }
            }
        }
        let anchor = |id: String| context! { id, file => page.html_file(), page => page.name() };
        anchors.extend(ids.into_iter().map(anchor));
    }
    anchors
}

/// The values that the template needs to show one section.
fn section_values(document: &Document, labelled: &Labelled, figures: Figures) -> Value {
    let blocks: Vec<Value> = labelled
        .blocks
        .iter()
        .map(|(label, block)| block_values(document, label, block, figures))
        .collect();
    context! { id => labelled.section.id, title => labelled.section.title, blocks }
}

/// The values that the template needs to show one block.
fn block_values(document: &Document, label: &str, block: &Block, figures: Figures) -> Value {
    match block {
        Block::Paragraph(text) => context! { kind => "paragraph", text },
        Block::List(items) => context! { kind => "list", items },
        Block::Equations { rule } => context! { kind => "equations", rule },
        Block::Links(links) => context! { kind => "links", links },
        Block::SeeAlso(ids) => {
            let link = |(page, section): (Page, &Section)| {
                (
                    section.title,
                    format!("{}#{}", page.html_file(), section.id),
                )
            };
            let links: Vec<(&str, String)> = document.find(ids).into_iter().map(link).collect();
            context! { kind => "see also", links }
        }
        Block::Table(table) => {
            let table = table.key_column_first();
            context! {
                kind => "table",
                label,
                id => table.id,
                caption => table.caption,
                header => table.header,
                rows => table.printed_rows(),
                links => table.links,
                numeric => table.numeric_columns(),
                has_repeats => table.distinct_header().is_some(),
                wordy => table.printed_rows().iter().flatten().any(|cell| cell.len() > 80),
            }
        }
        Block::Figure(figure) => {
            let wide = Value::from_safe_string(figures.wide[figure.id].clone());
            let narrow = figures
                .has_narrow
                .then(|| Value::from_safe_string(figure.svg(NARROW)));
            context! {
                kind => "figure",
                label,
                id => figure.id,
                caption => figure.caption,
                wide,
                narrow,
            }
        }
    }
}
