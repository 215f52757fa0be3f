//! A file's sheets as blocks: tables with one line of periods each, running down.

use super::boundaries::{self, TableStart};
use super::row_set::RowSet;
use super::timeline::{SEVERAL, Timeline};
use super::{Cells, Table, labelled_dates, melt, merged};
use crate::{Period, Result, excerpt, refuse};
use std::collections::BTreeSet;
use std::rc::Rc;

/// Tables beside each other may each have tables below each other, and so on, to this depth.
const DEEPEST: usize = 3;
const MOST_TABLES: usize = 2_000;
/// The most cells that the rows or columns of one table may become when it is turned or melted.
const MOST_LINES: usize = 500_000;

/// A table with one column of periods, which run down.
pub(super) struct Block {
    pub table: Rc<Table>,
    pub timeline: Timeline,
    /// Each dated row with its period, in the table's order.
    pub rows: Vec<(usize, Period)>,
    /// The same rows, for a quick test.
    pub dated_rows: RowSet,
    /// Whether the block's series are chosen only if no other matches the selector.
    pub is_secondary: bool,
    /// The columns that are read as the parts of another block's series, and so are not listed
    /// alone.
    pub melted_columns: BTreeSet<usize>,
    /// The columns that repeat the dates in another form, and so are never series.
    pub copies_of_dates: BTreeSet<usize>,
    /// Dated rows that a label has ruled out.
    pub set_aside: BTreeSet<usize>,
}

impl Block {
    fn new(
        table: &Rc<Table>,
        timeline: Timeline,
        copies_of_dates: &BTreeSet<usize>,
        is_secondary: bool,
    ) -> Self {
        let rows = timeline.periods();
        Self {
            table: table.clone(),
            dated_rows: rows.iter().map(|&(row, _)| row).collect(),
            rows,
            timeline,
            is_secondary,
            melted_columns: BTreeSet::new(),
            copies_of_dates: copies_of_dates.clone(),
            set_aside: BTreeSet::new(),
        }
    }

    pub fn other_columns(&self) -> impl Iterator<Item = (usize, &Cells)> {
        let columns = self
            .table
            .columns
            .iter()
            .filter(|(index, _)| !self.timeline.columns.contains(index));
        columns.map(|(&index, cells)| (index, cells))
    }

    pub fn is_dated(&self, row: usize) -> bool {
        self.dated_rows.contains(row)
    }

    pub fn notes(&self) -> Vec<String> {
        let about = &self.table.about;
        let sheet = about
            .sheet
            .iter()
            .map(|name| format!("The data is on the sheet \"{}\".", excerpt(name, 60)));
        let calendar = self
            .timeline
            .calendar
            .iter()
            .flat_map(|calendar| calendar.notes.clone());
        sheet.chain(about.notes.clone()).chain(calendar).collect()
    }
}

/// Finds every block in a file's sheets. It is an error if none has a usable calendar.
pub(super) fn blocks(tables: Vec<Table>) -> Result<Vec<Block>> {
    let mut blocks = Vec::new();
    for mut table in tables {
        merged::fill(&mut table);
        let (mut table, mut timelines) = orient(table);
        if timelines.iter().all(|timeline| timeline.distinct < SEVERAL) {
            table = with_labels_separated(table);
            timelines = Timeline::all(&table);
        }
        split(table, timelines, 0, &mut blocks)?;
    }
    // A sheet of notes may hold a few dates too.
    let Some(most) = blocks.iter().map(|block| block.timeline.distinct).max() else {
        refuse!(
            "no periods were found; the file needs a column or row of at least two dates, such as \
             1990-01-01, 1990Q1 or 1990, with a number beside each. Stata's counts of quarters or \
             months need the name qdate or mdate"
        );
    };
    blocks.retain(|block| block.timeline.distinct >= most.min(SEVERAL));
    if blocks.iter().all(|block| block.timeline.calendar.is_err()) {
        blocks[0].timeline.calendar.clone()?;
    }
    blocks.retain(|block| block.timeline.calendar.is_ok());
    Ok(blocks)
}

/// Turns the table so that its periods run down.
fn orient(table: Table) -> (Table, Vec<Timeline>) {
    let distinct =
        |timelines: &[Timeline]| Timeline::best(timelines).map_or(0, |timeline| timeline.distinct);
    let down = Timeline::all(&table);
    if distinct(&down) >= table.columns.len() || !can_be_turned(&table) {
        return (table, down);
    }
    let turned = table.transpose();
    let across = Timeline::all(&turned);
    // Numbers in a row that has a written date are values, however much they look like years.
    let is_values = |across: &Timeline| {
        let written =
            Timeline::best(&down).filter(|down| !down.is_numeric && down.distinct >= SEVERAL);
        across.is_numeric
            && written
                .is_some_and(|down| down.dates.iter().any(|date| date.row == across.columns[0]))
    };
    if distinct(&across) > distinct(&down) && !Timeline::best(&across).is_some_and(is_values) {
        (turned, across)
    } else {
        (turned.transpose(), down)
    }
}

/// Whether the table has few enough rows for each to become a column.
fn can_be_turned(table: &Table) -> bool {
    let rows: BTreeSet<&usize> = table.columns.values().flat_map(Cells::keys).collect();
    rows.len() <= MOST_LINES
}

/// If each period is written together with a label, separates them and turns the table so that
/// they run down. Any other table is returned as it is.
fn with_labels_separated(mut table: Table) -> Table {
    if labelled_dates::separate(&mut table) || !can_be_turned(&table) {
        return table;
    }
    let mut turned = table.transpose();
    if labelled_dates::separate(&mut turned) {
        turned
    } else {
        turned.transpose()
    }
}

/// Splits a table into those beside or below each other, in turn, and adds a block for each.
fn split(
    mut table: Table,
    timelines: Vec<Timeline>,
    depth: usize,
    blocks: &mut Vec<Block>,
) -> Result<()> {
    let Some(timeline) = Timeline::best(&timelines) else {
        return Ok(());
    };
    let pieces = if depth < DEEPEST {
        pieces(&mut table, &timelines)?
    } else {
        Vec::new()
    };
    if pieces.is_empty() {
        let copies = boundaries::copies_of_dates(timeline, &timelines);
        add(table, timeline.clone(), &copies, blocks);
    }
    for piece in pieces {
        let timelines = Timeline::all(&piece);
        split(piece, timelines, depth + 1, blocks)?;
    }
    require_few(blocks.len())
}

fn require_few(tables: usize) -> Result<()> {
    if tables > MOST_TABLES {
        refuse!(
            "the file falls into more than {MOST_TABLES} tables; save only the series you need"
        );
    }
    Ok(())
}

/// Moves the table's cells into the separate tables that it consists of. If it is only one, the
/// result is empty and it is left as it is.
fn pieces(table: &mut Table, timelines: &[Timeline]) -> Result<Vec<Table>> {
    let columns = boundaries::between_columns(table, timelines);
    require_few(columns.len())?;
    if !columns.is_empty() {
        return Ok(side_by_side(table, timelines, columns));
    }
    let rows = boundaries::between_rows(table, timelines);
    require_few(rows.len())?;
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    Ok(stacked(table, timelines, rows))
}

/// Cuts the table before each of the columns `starts`.
fn side_by_side(table: &mut Table, timelines: &[Timeline], starts: Vec<usize>) -> Vec<Table> {
    let mut pieces = Vec::new();
    for start in [0].into_iter().chain(starts).rev() {
        let mut piece = Table {
            columns: table.columns.split_off(&start),
            about: table.about.clone(),
        };
        let own = timelines
            .iter()
            .find(|timeline| piece.columns.contains_key(&timeline.columns[0]));
        if let Some(own) = own {
            let dates = &piece.columns[&own.columns[0]];
            piece
                .about
                .titles
                .extend(boundaries::titles_above(dates, own.dates[0].row));
        }
        pieces.push(piece);
    }
    pieces.reverse();
    pieces
}

/// Cuts the table above each of the rows `starts`. A piece without a header gets a copy of the
/// first one's.
fn stacked(table: &mut Table, timelines: &[Timeline], starts: Vec<TableStart>) -> Vec<Table> {
    let empty = Table {
        about: table.about.clone(),
        ..Table::default()
    };
    let mut pieces = vec![empty; starts.len()];
    let first_dated = Timeline::best(timelines).map_or(0, |timeline| timeline.dates[0].row);
    for (column, cells) in std::mem::take(&mut table.columns) {
        let name = cells
            .range(..first_dated)
            .next_back()
            .map(|(&row, cell)| (row, cell.clone()));
        for (&row, cell) in cells.iter() {
            let index = starts.partition_point(|start| start.row <= row) - 1;
            let shared_name = name.iter().filter(|_| !starts[index].has_header).cloned();
            let own_cells = pieces[index]
                .columns
                .entry(column)
                .or_insert_with(|| shared_name.collect());
            own_cells.insert(row, cell.clone());
        }
    }
    for (piece, start) in pieces.iter_mut().zip(starts) {
        piece.about.titles.extend(start.titles);
    }
    pieces
}

/// Adds the table's block, with one for its melted form and one for each other frequency of its
/// dates.
fn add(
    table: Table,
    timeline: Timeline,
    copies_of_dates: &BTreeSet<usize>,
    blocks: &mut Vec<Block>,
) {
    let table = Rc::new(table);
    let mut block = Block::new(&table, timeline, copies_of_dates, false);
    if let Some(parts) = melt::parts(&table, &block.timeline)
        .filter(|parts| parts.columns.len() * block.rows.len() <= MOST_LINES)
    {
        let melted = melt::melted(&table, &block.timeline, &parts);
        if let Some(timeline) = Timeline::best(&Timeline::all(&melted)).cloned() {
            blocks.push(Block::new(
                &Rc::new(melted),
                timeline,
                copies_of_dates,
                false,
            ));
            block.is_secondary = true;
            block.melted_columns = parts.columns.into_keys().collect();
        }
    }
    let others = block.timeline.of_other_frequencies();
    blocks.push(block);
    blocks.extend(
        others
            .into_iter()
            .map(|timeline| Block::new(&table, timeline, copies_of_dates, true)),
    );
}
