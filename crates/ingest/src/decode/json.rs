//! JSON: a list of records, one record a line, or any of pandas' layouts.
//!
//! It is parsed one level at a time, since a whole tree takes many times the file's size.

use crate::table::{Cell, MAX_CELLS, Sheets, TableInfo};
use crate::{IngestError, Result, excerpt, refuse};
use indexmap::{IndexMap, IndexSet};
use serde_json::value::RawValue;

/// How far inside the file the records are looked for.
const DEEPEST: usize = 8;
/// A shorter list of records may be only a description of the data.
const SEVERAL: usize = 8;
const MOST_FIELDS: usize = 200_000;
/// No table opens so many lists at once, and each would be parsed again for every level above it.
const TOO_NESTED: usize = 64;

type Fields<'a> = IndexMap<String, &'a RawValue>;

fn items(value: &RawValue) -> Option<Vec<&RawValue>> {
    value
        .get()
        .starts_with('[')
        .then(|| serde_json::from_str(value.get()).ok())?
}

fn fields(value: &RawValue) -> Option<Fields<'_>> {
    value
        .get()
        .starts_with('{')
        .then(|| serde_json::from_str(value.get()).ok())?
}

fn is_nested(value: &RawValue) -> bool {
    value.get().starts_with(['[', '{'])
}

/// A list's items or an object's fields, each with its name.
fn children(value: &RawValue) -> Vec<(String, &RawValue)> {
    let numbered = |items: Vec<_>| {
        items
            .into_iter()
            .take(MOST_FIELDS)
            .enumerate()
            .map(|(at, item)| (format!("#{}", at + 1), item))
            .collect()
    };
    fields(value)
        .map(|fields| fields.into_iter().collect())
        .or_else(|| items(value).map(numbered))
        .unwrap_or_default()
}

fn cell(value: &RawValue) -> Cell {
    // The World Bank gives each label as an id and a value.
    let label = || {
        fields(value)?
            .get("value")
            .filter(|label| label.get().starts_with('"'))
            .map(|label| cell(label))
    };
    let text = || {
        serde_json::from_str::<String>(value.get())
            .ok()
            .map(|text| Cell::of_text(&text))
    };
    value
        .get()
        .parse()
        .ok()
        .map(Cell::Number)
        .or_else(text)
        .or_else(label)
        .unwrap_or(Cell::of_text(""))
}

pub(super) fn read(text: &str, about: TableInfo, sheets: &mut Sheets) -> Result<()> {
    if text.bytes().filter(|byte| b",\n".contains(byte)).count() > 2 * MAX_CELLS
        || text.matches("\":").count() > MAX_CELLS
    {
        refuse!("the file has more than {MAX_CELLS} cells; save only the series you need");
    }
    if text.contains(&"[".repeat(TOO_NESTED)) {
        refuse!(
            "the JSON is nested too deeply to be a table; save the series as a list of records"
        );
    }
    let values: serde_json::Result<Vec<&RawValue>> = serde_json::Deserializer::from_str(text)
        .into_iter()
        .take(MAX_CELLS)
        .collect();
    let values = values.map_err(|error| {
        IngestError(format!("the JSON is damaged ({error}); download it again"))
    })?;
    sheets.begin(about);
    let [root] = values[..] else {
        return put_records(&values, sheets);
    };
    let top = fields(root).unwrap_or_default();
    if let Some(Cell::Text(message)) = top.get("error_message").map(|message| cell(message)) {
        refuse!(
            "the file holds an error from FRED, not data: \"{}\"; download it again",
            excerpt(&message, 200)
        );
    }
    if let Some((index, data)) = top
        .get("index")
        .and_then(|index| items(index))
        .zip(top.get("data").and_then(|data| items(data)))
    {
        let names = top
            .get("columns")
            .and_then(|names| items(names))
            .unwrap_or_else(|| top.get("name").copied().into_iter().collect());
        return put_split(&names, &index, &data, sheets);
    }
    let records = longest_list(root, 0);
    if records.len() < SEVERAL && top.len() < MOST_FIELDS && !top.contains_key("observations") {
        let longest = top
            .values()
            .map(|value| children(value).len())
            .max()
            .unwrap_or(0);
        if longest.max(top.len()) > records.len() + 2 || records.is_empty() && !top.is_empty() {
            return put_keyed(&top, sheets);
        }
    }
    if records.is_empty() {
        refuse!(
            "the JSON holds no list of observations; it needs records that each have a date and a \
             value"
        );
    }
    if let Some(count) = top
        .get("count")
        .and_then(|count| count.get().parse().ok())
        .filter(|&count: &usize| count > records.len())
    {
        refuse!(
            "the file is one page, with {} of {count} observations; download them all, or use \
             --series",
            records.len()
        );
    }
    put_records(&records, sheets)
}

/// The longest list of records anywhere within `value`, which lies `depth` levels deep.
fn longest_list(value: &RawValue, depth: usize) -> Vec<&RawValue> {
    if depth > DEEPEST {
        return Vec::new();
    }
    let own = items(value).unwrap_or_default();
    let nested = fields(value).map_or_else(|| own.clone(), |fields| fields.into_values().collect());
    let mut longest = if own.iter().any(|item| is_nested(item)) {
        own
    } else {
        Vec::new()
    };
    // Each record takes at least three bytes.
    for child in nested.into_iter().filter(|child| is_nested(child)) {
        if child.get().len() > 3 * longest.len() {
            let inner = longest_list(child, depth + 1);
            longest = if inner.len() > longest.len() {
                inner
            } else {
                longest
            };
        }
    }
    longest
}

/// Stores each record as a row, under a header of the fields' names.
fn put_records(records: &[&RawValue], sheets: &mut Sheets) -> Result<()> {
    let mut names = IndexSet::new();
    for (row, record) in records.iter().enumerate() {
        // These date a vintage, not an observation.
        for (name, value) in children(record)
            .into_iter()
            .filter(|(name, _)| !name.starts_with("realtime_"))
        {
            let (column, is_new) = names.insert_full(name);
            if is_new {
                sheets.put(0, column, Cell::of_text(&names[column]))?;
            }
            sheets.put(row + 1, column, cell(value))?;
        }
    }
    Ok(())
}

/// pandas' `orient="split"`, of a DataFrame or a Series.
fn put_split(
    names: &[&RawValue],
    index: &[&RawValue],
    data: &[&RawValue],
    sheets: &mut Sheets,
) -> Result<()> {
    names
        .iter()
        .enumerate()
        .try_for_each(|(column, name)| sheets.put(0, column + 1, cell(name)))?;
    for (row, (date, &values)) in index.iter().zip(data).enumerate() {
        let values = items(values).unwrap_or_else(|| vec![values]);
        [*date]
            .iter()
            .chain(&values)
            .enumerate()
            .try_for_each(|(column, value)| sheets.put(row + 1, column, cell(value)))?;
    }
    Ok(())
}

/// An object of values, of lists or of objects. Its keys may be the names or the dates.
fn put_keyed(top: &Fields, sheets: &mut Sheets) -> Result<()> {
    let mut keys = IndexSet::new();
    for (column, (name, value)) in top.iter().enumerate() {
        sheets.put(0, column + 1, Cell::of_text(name))?;
        let inner = if is_nested(value) {
            children(value)
        } else {
            vec![("value".to_owned(), *value)]
        };
        for (key, value) in inner {
            let (row, is_new) = keys.insert_full(key);
            if is_new && !keys[row].starts_with('#') {
                sheets.put(row + 1, 0, Cell::of_text(&keys[row]))?;
            }
            sheets.put(row + 1, column + 1, cell(value))?;
        }
    }
    Ok(())
}
