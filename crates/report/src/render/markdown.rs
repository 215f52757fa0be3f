//! The same report for reading on a code host.

use crate::document::{Block, Document, Labelled, Table};
use crate::text::escape::escape;

const EQUATIONS: &str =
    "p′ = p + a·(target − p) + σ·ε·√(p(η − p))\ns′ = s + β·(p′ − s)\nk′ = k + μ·(s′·k^α − k)";

pub(super) fn page(document: &Document) -> String {
    let mut parts = vec![
        format!("# {}", plain(&document.title)),
        plain(&document.subtitle),
    ];
    let mut in_appendix = false;
    for Labelled {
        section,
        is_appendix,
        blocks,
    } in document.labelled()
    {
        parts.extend((is_appendix && !in_appendix).then(|| "## Appendix".to_owned()));
        in_appendix = is_appendix;
        parts.push(format!(
            "{} {}",
            if is_appendix { "###" } else { "##" },
            section.title
        ));
        parts.extend(
            blocks
                .into_iter()
                .map(|(label, block)| block_text(&label, block)),
        );
    }
    parts.join("\n\n") + "\n"
}

/// Writes one block as Markdown.
fn block_text(label: &str, block: &Block) -> String {
    match block {
        Block::Paragraph(text) => plain(text),
        Block::List(items) => items
            .iter()
            .map(|item| format!("- {}", plain(item)))
            .collect::<Vec<String>>()
            .join("\n"),
        Block::Equations { rule } => {
            format!(
                "```text\n{EQUATIONS}\ntarget = {}\n```",
                rule.unwrap_or("1 + d·tanh(γ(k − 1)/2)")
            )
        }
        Block::Links(links) => links
            .iter()
            .map(|(text, address)| format!("[{text}]({address})"))
            .collect::<Vec<String>>()
            .join(" · "),
        Block::Table(table) => {
            format!(
                "**{label}.** {} [CSV](tables/{id}.csv) · [LaTeX](tables/{id}.tex)\n\n{}",
                plain(&table.caption),
                grid(table),
                id = table.id
            )
        }
        Block::Figure(figure) => {
            format!(
                "![{label}](figures/{id}.svg)\n\n**{label}.** {} [Data](figures/{id}.parquet)",
                plain(&figure.caption),
                id = figure.id
            )
        }
    }
}

/// Writes a table's cells as a Markdown table.
fn grid(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("| {} |", cells.join(" | "));
    let rule = table
        .numeric_columns()
        .into_iter()
        .map(|numeric| if numeric { "--:" } else { "---" }.to_owned());
    let rows = table
        .printed_rows()
        .into_iter()
        .enumerate()
        .map(|(at, row)| {
            let mut cells: Vec<String> = row.iter().map(|cell| plain(cell)).collect();
            if let Some(Some(address)) = table.links.get(at) {
                cells[0] = format!("[{}]({address})", cells[0]);
            }
            line(cells)
        });
    [
        line(table.header.iter().map(|name| plain(name)).collect()),
        line(rule.collect()),
    ]
    .into_iter()
    .chain(rows)
    .collect::<Vec<String>>()
    .join("\n")
}

/// Escapes everything that Markdown would read as markup.
fn plain(text: &str) -> String {
    let escaped = escape(text, |c| match c {
        '<' => Some("&lt;".to_owned()),
        '>' => Some("&gt;".to_owned()),
        '&' => Some("&amp;".to_owned()),
        _ => "\\`*_[]|#$~".contains(c).then(|| format!("\\{c}")),
    });
    escaped.replace("γ\\_c", "γ<sub>c</sub>")
}
