//! JSON: the longest list of records becomes the table.

use crate::table::{Cell, Table};
use crate::{IngestError, Result, excerpt, refuse};
use serde_json::Value;
use std::collections::BTreeMap;

pub(super) fn table(text: &str) -> Result<Table> {
    let root: Value = serde_json::from_str(text)
        .map_err(|error| IngestError(format!("the JSON is damaged ({error}); download it again")))?;
    if let Some(message) = root["error_message"].as_str() {
        refuse!("the file holds an error from FRED, not data: \"{}\"; download it again", excerpt(message, 200));
    }
    let Some(records) = longest_list(&root) else {
        refuse!("the JSON holds no list of observations; it needs records that each have a date and a value");
    };
    if let Some(count) = root["count"].as_u64().filter(|&count| count > records.len() as u64) {
        refuse!(
            "the file is one page, with {} of {count} observations; download them all, or use --series",
            records.len()
        );
    }
    let (mut table, mut columns) = (Table::default(), BTreeMap::<String, usize>::new());
    for (row, record) in records.iter().enumerate() {
        let fields: Vec<(String, &Value)> = match record {
            // These date a vintage, not an observation.
            Value::Object(fields) => fields
                .iter()
                .filter(|(key, _)| !key.starts_with("realtime_"))
                .map(|(key, value)| (key.clone(), value))
                .collect(),
            Value::Array(fields) => {
                fields.iter().enumerate().map(|(at, value)| (format!("#{}", at + 1), value)).collect()
            }
            _ => Vec::new(),
        };
        for (key, value) in fields {
            let next = columns.len();
            let column = *columns.entry(key.clone()).or_insert(next);
            if column == next {
                table.put(0, column, Cell::Text(key))?;
            }
            let cell =
                value.as_f64().map(Cell::Number).or_else(|| value.as_str().map(|text| Cell::Text(text.to_owned())));
            cell.map_or(Ok(()), |cell| table.put(row + 1, column, cell))?;
        }
    }
    Ok(table)
}

fn longest_list(value: &Value) -> Option<&Vec<Value>> {
    let (own, children): (_, Vec<&Value>) = match value {
        Value::Array(items) => {
            (items.iter().any(|item| item.is_object() || item.is_array()).then_some(items), items.iter().collect())
        }
        Value::Object(fields) => (None, fields.values().collect()),
        _ => return None,
    };
    children.into_iter().filter_map(longest_list).chain(own).max_by_key(|list| list.len())
}
