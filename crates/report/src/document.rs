//! A report before it has a format. All of its text is plain: each format escapes it.

use crate::figure::Figure;

pub(crate) struct Document {
    pub title: String,
    pub subtitle: String,
    pub sections: Vec<Section>,
}

pub(crate) struct Section {
    pub id: &'static str,
    pub title: &'static str,
    pub blocks: Vec<Block>,
}

pub(crate) enum Block {
    Paragraph(String),
    List(Vec<String>),
    /// Text and address.
    Links(Vec<(&'static str, &'static str)>),
    Table(Table),
    Figure(Figure),
}

#[derive(Clone)]
pub(crate) struct Table {
    pub id: &'static str,
    pub caption: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// Where each row's first cell leads, if anywhere.
    pub links: Vec<Option<String>>,
}

/// A table row from cells of any printable type.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;

impl Section {
    pub fn new(id: &'static str, title: &'static str) -> Self {
        Self { id, title, blocks: Vec::new() }
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Paragraph(text.into()));
    }

    pub fn list(&mut self, items: Vec<String>) {
        self.blocks.extend((!items.is_empty()).then_some(Block::List(items)));
    }

    pub fn table(
        &mut self,
        id: &'static str,
        caption: impl Into<String>,
        header: Vec<String>,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) {
        let table = Table { id, caption: caption.into(), header, rows: rows.into_iter().collect(), links: Vec::new() };
        self.blocks.extend((!table.rows.is_empty()).then_some(Block::Table(table)));
    }

    pub fn figure(&mut self, figure: Figure) {
        self.blocks.extend((!figure.panels.is_empty()).then_some(Block::Figure(figure)));
    }
}

impl Table {
    /// Whether each column holds numbers, and so is set flush right.
    pub fn numeric_columns(&self) -> Vec<bool> {
        let is_number =
            |cell: &String| cell.len() <= 26 && cell.starts_with(|c: char| c.is_ascii_digit() || "-–<>".contains(c));
        let numbers =
            |column: usize| self.rows.iter().filter_map(|row| row.get(column)).filter(|cell| is_number(cell)).count();
        let filled = |column: usize| self.rows.iter().filter(|row| !row[column].is_empty()).count();
        (0..self.header.len()).map(|column| column > 0 && 4 * numbers(column) > 3 * filled(column)).collect()
    }
}

impl Document {
    /// Every block with its label. The paper's figures and its one table keep their numbers, and ours follow them.
    pub fn labelled(&self) -> Vec<(&Section, Vec<(String, &Block)>)> {
        let mut figures = self.figures().filter_map(|figure| figure.number).map(|_| 6).next().unwrap_or(0);
        let is_the_papers = |block: &Block| matches!(block, Block::Table(table) if table.id == "parameters");
        let mut tables = usize::from(self.blocks().any(is_the_papers));
        let mut label = |block: &Block| match block {
            Block::Figure(Figure { number: Some(number), .. }) => format!("Figure {number}"),
            Block::Figure(_) => {
                figures += 1;
                format!("Figure {figures}")
            }
            Block::Table(_) if is_the_papers(block) => "Table 1".to_owned(),
            Block::Table(_) => {
                tables += 1;
                format!("Table {tables}")
            }
            _ => String::new(),
        };
        let sections = self.sections.iter().filter(|section| !section.blocks.is_empty());
        sections.map(|section| (section, section.blocks.iter().map(|block| (label(block), block)).collect())).collect()
    }

    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.sections.iter().flat_map(|section| &section.blocks)
    }

    fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.blocks().filter_map(|block| if let Block::Figure(figure) = block { Some(figure) } else { None })
    }
}
