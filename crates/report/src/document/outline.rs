//! The sections of a report, and the blocks of which they are made.

use super::cell::Cell;
use super::table::Table;
use crate::figure::Figure;

pub(crate) struct Document {
    pub title: String,
    pub subtitle: String,
    pub sections: Vec<Section>,
    /// The sections that are folded away on screen.
    pub appendix: Vec<Section>,
    /// The sections whose tables and figures are written as files, but appear on no page.
    pub unshown: Vec<Section>,
    /// Whether the paper's figures are drawn at the paper's parameters.
    pub is_at_table_1: bool,
}

pub(crate) struct Section {
    pub id: &'static str,
    pub title: &'static str,
    pub blocks: Vec<Block>,
}

pub(crate) enum Block {
    Paragraph(String),
    List(Vec<String>),
    /// The model's equations, with the formula `rule` in place of the paper's saving target.
    Equations {
        rule: Option<&'static str>,
    },
    /// Links, each as its text and its address.
    Links(Vec<(&'static str, &'static str)>),
    Table(Table),
    Figure(Figure),
}

impl Section {
    pub fn new(id: &'static str, title: &'static str) -> Self {
        Self {
            id,
            title,
            blocks: Vec::new(),
        }
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Paragraph(text.into()));
    }

    pub fn say_if(&mut self, text: Option<String>) {
        self.blocks.extend(text.map(Block::Paragraph));
    }

    pub fn list(&mut self, items: Vec<String>) {
        self.blocks
            .extend((!items.is_empty()).then_some(Block::List(items)));
    }

    pub fn table(
        &mut self,
        id: &'static str,
        caption: impl Into<String>,
        header: Vec<String>,
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) {
        let table = Table {
            id,
            caption: caption.into(),
            header,
            rows: rows.into_iter().collect(),
            links: Vec::new(),
        };
        self.blocks
            .extend((!table.rows.is_empty()).then_some(Block::Table(table)));
    }

    pub fn figure(&mut self, figure: Figure) {
        self.blocks
            .extend((!figure.panels.is_empty()).then_some(Block::Figure(figure)));
    }
}

/// A section as it is shown.
pub(crate) struct Labelled<'a> {
    pub section: &'a Section,
    pub is_appendix: bool,
    pub blocks: Vec<(String, &'a Block)>,
}

impl Document {
    /// A page with no appendix.
    pub fn new(title: String, subtitle: String, sections: Vec<Section>) -> Self {
        Self {
            title,
            subtitle,
            sections,
            appendix: Vec::new(),
            unshown: Vec::new(),
            is_at_table_1: false,
        }
    }

    /// The sections with a label for each figure and table. The paper's figures keep its numbers,
    /// so ours have letters, or an S in the appendix.
    pub fn labelled(&self) -> Vec<Labelled<'_>> {
        let mut all = Vec::new();
        for (sections, is_appendix) in [(&self.sections, false), (&self.appendix, true)] {
            let mut figures = 0;
            let mut tables = 0;
            let next = |kind: &str, count: &mut u8| {
                *count += 1;
                if is_appendix {
                    format!("{kind} S{count}")
                } else {
                    format!("{kind} {}", char::from(b'@' + *count))
                }
            };
            let mut label = |block: &Block| match block {
                Block::Figure(Figure {
                    number: Some(number),
                    ..
                }) if self.is_at_table_1 => {
                    format!("The paper's Figure {number}")
                }
                Block::Figure(Figure {
                    number: Some(number),
                    ..
                }) => format!("After the paper's Figure {number}"),
                Block::Figure(_) => next("Figure", &mut figures),
                Block::Table(_) => next("Table", &mut tables),
                _ => String::new(),
            };
            for section in sections.iter().filter(|section| !section.blocks.is_empty()) {
                all.push(Labelled {
                    section,
                    is_appendix,
                    blocks: section
                        .blocks
                        .iter()
                        .map(|block| (label(block), block))
                        .collect(),
                });
            }
        }
        all
    }

    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.sections
            .iter()
            .chain(&self.appendix)
            .chain(&self.unshown)
            .flat_map(|section| &section.blocks)
    }
}
