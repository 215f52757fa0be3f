//! Tables as CSV.

use crate::document::Table;
use crate::numbers::ABSENT;

pub(super) fn csv(header: &[String], table: &Table) -> String {
    let field = |cell: &String| match cell.as_str() {
        ABSENT => String::new(),
        // A spreadsheet would run this as a formula.
        text if text.starts_with(['=', '+', '@'])
            || (text.starts_with('-') && text.contains(['(', '!', '|'])) =>
        {
            format!("'{text}")
        }
        text => text.to_owned(),
    };
    let mut writer = ::csv::WriterBuilder::new()
        .flexible(true)
        .from_writer(Vec::new());
    for row in [header]
        .into_iter()
        .chain(table.rows.iter().map(Vec::as_slice))
    {
        // Writing to memory cannot fail.
        let _ = writer.write_record(row.iter().map(field));
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

/// A header without repeats, if the table's own has any. Each repeated heading is prefixed by the
/// last unique one before it.
pub(super) fn distinct_header(table: &Table) -> Option<Vec<String>> {
    let mut header = table.header.clone();
    let mut leader = "";
    for (name, own) in header.iter_mut().zip(&table.header) {
        if table.header.iter().filter(|other| *other == own).count() > 1 {
            *name = format!("{leader}: {own}");
        } else {
            leader = own;
        }
    }
    (header != table.header).then_some(header)
}
