//! The sections of a report, and the blocks of which they are made.

use super::cell::Cell;
use super::table::Table;
use crate::figure::Figure;

pub(crate) struct Document {
    pub title: String,
    pub subtitle: String,
    /// The sections of the first page.
    pub sections: Vec<Section>,
    /// The sections that follow the paper.
    pub replication: Vec<Section>,
    pub appendix: Vec<Section>,
    /// The sections whose tables and figures are written as files, but appear on no page.
    pub unshown: Vec<Section>,
    /// Headings that a release had on its one page, and to which links may still lead.
    pub former_titles: Vec<(Page, &'static str)>,
    /// Whether the paper's figures are drawn at the paper's parameters.
    pub is_at_table_1: bool,
    /// Whether the report is one run of a comparison, to which its pages lead back.
    pub is_compared: bool,
}

/// One of a report's pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Page {
    Findings,
    Replication,
    Appendix,
}

impl Page {
    pub fn name(self) -> &'static str {
        match self {
            Self::Findings => "Findings",
            Self::Replication => "Replication",
            Self::Appendix => "Appendix",
        }
    }

    pub fn html_file(self) -> &'static str {
        match self {
            Self::Findings => "index.html",
            Self::Replication => "replication.html",
            Self::Appendix => "appendix.html",
        }
    }

    pub fn markdown_file(self) -> &'static str {
        match self {
            Self::Findings => "README.md",
            Self::Replication => "replication.md",
            Self::Appendix => "appendix.md",
        }
    }

    /// The label of the page's figure or table with this `number`, counted from 1. The paper's
    /// figures keep its plain numbers, so ours have letters.
    fn label(self, number: u8) -> String {
        match self {
            Self::Findings => char::from(b'@' + number).to_string(),
            Self::Replication => format!("R{number}"),
            Self::Appendix => format!("S{number}"),
        }
    }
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
    /// Links to the sections with these ids, on whichever page each is.
    SeeAlso(Vec<&'static str>),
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

    /// Joins `sentences` into one paragraph, if there are any.
    pub fn say_all(&mut self, sentences: impl IntoIterator<Item = String>) {
        let paragraph = Vec::from_iter(sentences).join(" ");
        self.say_if(Some(paragraph).filter(|text| !text.is_empty()));
    }

    /// Puts a paragraph before all else.
    #[must_use]
    pub fn led_by(mut self, text: Option<String>) -> Self {
        self.blocks.splice(..0, text.map(Block::Paragraph));
        self
    }

    /// Removes `sentences` that the page has already said.
    #[must_use]
    pub fn without(mut self, sentences: &[String]) -> Self {
        for block in &mut self.blocks {
            if let Block::Paragraph(text) = block {
                for sentence in sentences {
                    *text = text
                        .replace(&format!("{sentence} "), "")
                        .replace(sentence, "");
                }
                text.truncate(text.trim_end().len());
            }
        }
        self.blocks
            .retain(|block| !matches!(block, Block::Paragraph(text) if text.is_empty()));
        self
    }

    pub fn see_also(&mut self, ids: &[&'static str]) {
        self.blocks.push(Block::SeeAlso(ids.to_vec()));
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
        self.add_table(Table::new(id, caption, header, rows));
    }

    /// Adds a table, unless it has no rows.
    pub fn add_table(&mut self, table: Table) {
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

    pub blocks: Vec<(String, &'a Block)>,
}

impl Document {
    /// A report of one page.
    pub fn new(title: String, subtitle: String, sections: Vec<Section>) -> Self {
        Self {
            title,
            subtitle,
            sections,
            replication: Vec::new(),
            appendix: Vec::new(),
            former_titles: Vec::new(),
            unshown: Vec::new(),
            is_at_table_1: false,
            is_compared: false,
        }
    }

    /// The sections that `page` shows.
    pub fn shown_on(&self, page: Page) -> impl Iterator<Item = &Section> {
        let sections = match page {
            Page::Findings => &self.sections,
            Page::Replication => &self.replication,
            Page::Appendix => &self.appendix,
        };
        sections.iter().filter(|section| !section.blocks.is_empty())
    }

    /// The pages that show anything.
    pub fn pages(&self) -> Vec<Page> {
        let mut pages = vec![Page::Findings, Page::Replication, Page::Appendix];
        pages.retain(|&page| self.shown_on(page).next().is_some());
        pages
    }

    /// Those of the sections with these `ids` that are shown, each with its page.
    pub fn find(&self, ids: &[&str]) -> Vec<(Page, &Section)> {
        let mut found = Vec::new();
        for id in ids {
            for page in self.pages() {
                let section = self.shown_on(page).find(|section| section.id == *id);
                found.extend(section.map(|section| (page, section)));
            }
        }
        found
    }

    /// The sections of `page`, with a label for each figure and table.
    pub fn labelled(&self, page: Page) -> Vec<Labelled<'_>> {
        let mut figures = 0;
        let mut tables = 0;
        let mut label = |block: &Block| match block {
            Block::Figure(figure) => match figure.number {
                Some(number) if self.is_at_table_1 => format!("The paper's Figure {number}"),
                Some(number) => format!("After the paper's Figure {number}"),
                None => {
                    figures += 1;
                    format!("Figure {}", page.label(figures))
                }
            },
            Block::Table(_) => {
                tables += 1;
                format!("Table {}", page.label(tables))
            }
            _ => String::new(),
        };
        let mut all = Vec::new();
        for section in self.shown_on(page) {
            let blocks = section.blocks.iter().map(|block| (label(block), block));
            all.push(Labelled {
                section,
                blocks: blocks.collect(),
            });
        }
        all
    }

    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let sections = [
            &self.sections,
            &self.replication,
            &self.appendix,
            &self.unshown,
        ];
        sections
            .into_iter()
            .flatten()
            .flat_map(|section| &section.blocks)
    }

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let sections = [
            &mut self.sections,
            &mut self.replication,
            &mut self.appendix,
            &mut self.unshown,
        ];
        sections
            .into_iter()
            .flatten()
            .flat_map(|section| &mut section.blocks)
    }
}
