//! The same report for reading on a code host.

use crate::document::{Block, Document, Labelled, Page, Section, Table};
use crate::text::escape::escape;

const EQUATIONS: &str =
    "p′ = p + a·(target − p) + σ·ε·√(p(η − p))\ns′ = s + β·(p′ − s)\nk′ = k + μ·(s′·k^α − k)";

pub(super) fn page(document: &Document, page: Page) -> String {
    let mut parts = vec![
        format!("# {}", plain(&document.title)),
        plain(&document.subtitle),
    ];
    if document.is_compared {
        parts.push("[Back to the comparison](../../README.md)".to_owned());
    }
    let pages = document.pages();
    if pages.len() > 1 {
        let tab = |&other: &Page| tab(document, other, page);
        parts.push(Vec::from_iter(pages.iter().map(tab)).join(" · "));
    }
    for Labelled { section, blocks } in document.labelled(page) {
        parts.push(format!("## {}", section.title));
        let texts = blocks
            .into_iter()
            .map(|(label, block)| block_text(document, &label, block));
        parts.extend(texts.filter(|text| !text.is_empty()));
    }
    parts.join("\n\n") + "\n"
}

/// The link from the `current` page to `page`. Earlier releases had every heading on the first
/// page, so there the link also has the anchors of the headings to which it leads.
fn tab(document: &Document, page: Page, current: Page) -> String {
    if page == current {
        return format!("**{}**", page.name());
    }
    let mut titles = Vec::new();
    if current == Page::Findings {
        titles.push(page.name());
        titles.extend(document.shown_on(page).map(|section| section.title));
        let former = document.former_titles.iter().filter(|(on, _)| *on == page);
        titles.extend(former.map(|(_, title)| *title));
    }
    let anchors: String = titles
        .iter()
        .map(|title| format!("<a id=\"{}\"></a>", slug(title)))
        .collect();
    format!("{anchors}[{}]({})", page.name(), page.markdown_file())
}

/// The anchor that GitHub gives a heading.
fn slug(title: &str) -> String {
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    let kept: String = title.chars().filter(is_kept).collect();
    kept.to_lowercase().replace(' ', "-")
}

/// Writes one block as Markdown.
fn block_text(document: &Document, label: &str, block: &Block) -> String {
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
        Block::SeeAlso(ids) => {
            let link = |(page, section): (Page, &Section)| {
                format!(
                    "[{}]({}#{})",
                    section.title,
                    page.markdown_file(),
                    slug(section.title)
                )
            };
            let links: Vec<String> = document.find(ids).into_iter().map(link).collect();
            if links.is_empty() {
                String::new()
            } else {
                format!("More: {}", links.join(" · "))
            }
        }
        Block::Table(table) => {
            format!(
                "**{label}.** {} [CSV](tables/{id}.csv) · [LaTeX](tables/{id}.tex) · \
                 [Numbers](numbers/{id}.parquet)\n\n{}",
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
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '$' | '~' => Some(format!("\\{c}")),
        _ => None,
    });
    escaped.replace("γ\\_c", "γ<sub>c</sub>")
}
