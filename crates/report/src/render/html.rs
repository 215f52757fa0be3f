//! One self-contained page.

use super::Extent;
use crate::document::{Block, Document, Labelled};
use crate::figure::{NARROW, WIDE};
use crate::text::escape::escape_markup;
use minijinja::{Environment, Value, context};

pub(super) fn page(document: &Document, extent: Extent) -> String {
    let sections: Vec<Value> = document
        .labelled()
        .iter()
        .map(|labelled| section_values(labelled, extent))
        .collect();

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
        title => document.title,
        subtitle => document.subtitle,
        sections,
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

/// The values that the template needs to show one section.
fn section_values(labelled: &Labelled, extent: Extent) -> Value {
    let blocks: Vec<Value> = labelled
        .blocks
        .iter()
        .map(|(label, block)| block_values(label, block, labelled.is_appendix, extent))
        .collect();
    context! {
        is_appendix => labelled.is_appendix,
        id => labelled.section.id,
        title => labelled.section.title,
        blocks,
    }
}

/// The values that the template needs to show one block.
fn block_values(label: &str, block: &Block, is_appendix: bool, extent: Extent) -> Value {
    match block {
        Block::Paragraph(text) => context! { kind => "paragraph", text },
        Block::List(items) => context! { kind => "list", items },
        Block::Equations { rule } => context! { kind => "equations", rule },
        Block::Links(links) => context! { kind => "links", links },
        Block::Table(table) => context! {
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
        },
        Block::Figure(figure) => {
            let drawn = |width: f64| Value::from_safe_string(figure.svg(width));
            // A brief page saves room by scaling its appendix's figures down for a phone.
            let wide = drawn(WIDE);
            let narrow = (extent == Extent::Full || !is_appendix).then(|| drawn(NARROW));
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
