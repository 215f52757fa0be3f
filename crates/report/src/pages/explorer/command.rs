//! The command that repeats a run, from its settings alone.

use serde_json::{Value, json};
use solowell_study::Config;

/// The keys that have a flag of their own.
const FLAGS: [(&str, &str); 7] = [
    ("data.file", "--data"),
    ("data.country", "--country"),
    ("data.series", "--series"),
    ("data.column", "--column"),
    ("data.per", "--per"),
    ("sample.from", "--from"),
    ("sample.to", "--to"),
];

/// `solowell reproduce`, with a flag for each setting of `config` that is not the paper's. A file
/// is named without its folder.
pub(super) fn repeating(config: &Config) -> String {
    let mut papers = Config::papers();
    let has_own_source = config.data.embedded != papers.data.embedded;
    if has_own_source {
        // Another source takes the place of the paper's, with its dates.
        papers.data = Default::default();
        papers.sample = Default::default();
    }
    papers.name.clone_from(&config.name);
    if config.linked.weights != papers.linked.weights {
        // These were read from the file of weights.
        papers.linked.names.clone_from(&config.linked.names);
        papers.linked.shares.clone_from(&config.linked.shares);
    }
    let mut words = vec!["solowell reproduce".to_owned()];
    add_differences("", &json!(config), &json!(papers), &mut words);
    if !config.stimulus.enabled && config.stimulus != papers.stimulus {
        words.push("--set stimulus.enabled=false".to_owned());
    }
    words.join(" ")
}

/// Adds a flag for each value under `key` in which `own` differs from `usual`.
fn add_differences(key: &str, own: &Value, usual: &Value, words: &mut Vec<String>) {
    let text = match own {
        _ if own == usual => return,
        Value::Object(fields) => {
            for (name, value) in fields {
                let inner = format!("{key}.{name}");
                add_differences(inner.trim_start_matches('.'), value, &usual[name], words);
            }
            return;
        }
        // An empty value restores a key's default.
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let flag = FLAGS
        .iter()
        .find(|(known, _)| *known == key && !text.is_empty() && !text.starts_with('-'));
    words.push(match flag {
        Some((_, flag)) => format!("{flag} {}", for_a_shell(&text)),
        None => format!("--set {}", for_a_shell(&format!("{key}={text}"))),
    });
}

/// Quotes `text` if it needs that. Double quotes work on Windows too, so they come first.
fn for_a_shell(text: &str) -> String {
    if text
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || "._=-".contains(c))
    {
        text.to_owned()
    } else if text.contains(['"', '$', '`', '\\', '!']) {
        format!("'{}'", text.replace('\'', "'\\''"))
    } else {
        format!("\"{text}\"")
    }
}
