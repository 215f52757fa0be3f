//! A config as a tree of JSON values, addressed by dotted keys such as `model.sigma`.

use serde_json::{Value, json};

/// Settings as a list of dotted keys, each with its value.
pub(super) type Layer = Vec<(String, Value)>;

/// The value at a dotted key.
pub(crate) fn value_at<'a>(tree: &'a Value, key: &str) -> Option<&'a Value> {
    key.split('.').try_fold(tree, |node, part| node.get(part))
}

/// Removes the value at a dotted key, if there is one.
pub(crate) fn remove_key(tree: &mut Value, key: &str) {
    match key.split_once('.') {
        Some((section, rest)) => tree
            .get_mut(section)
            .into_iter()
            .for_each(|section| remove_key(section, rest)),
        None => _ = tree.as_object_mut().map(|fields| fields.shift_remove(key)),
    }
}

/// Every value that is not a section, under its dotted key.
pub(crate) fn leaves(prefix: &str, tree: &Value) -> Layer {
    match tree.as_object() {
        Some(fields) => fields
            .iter()
            .flat_map(|(key, value)| {
                leaves(
                    &if prefix.is_empty() {
                        key.clone()
                    } else {
                        format!("{prefix}.{key}")
                    },
                    value,
                )
            })
            .collect(),
        None => vec![(prefix.to_owned(), tree.clone())],
    }
}

/// Converts TOML to JSON. Dates, `nan` and `inf` become text, which is then accepted or refused
/// like any other.
pub(super) fn from_toml(value: &toml::Value) -> Value {
    match value {
        toml::Value::Datetime(date) => json!(date.to_string()),
        toml::Value::Float(number) if !number.is_finite() => json!(number.to_string()),
        toml::Value::Array(items) => items.iter().map(from_toml).collect(),
        toml::Value::Table(fields) => fields
            .iter()
            .map(|(key, value)| (key.clone(), from_toml(value)))
            .collect(),
        other => json!(other),
    }
}
