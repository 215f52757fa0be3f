//! Settings laid over the defaults one key at a time, so that an error can name its key.

use super::format::{Resolved, former_defaults};
use super::tree::{Layer, leaves};
use serde_json::{Value, json};
use solowell_ingest::excerpt;
use solowell_model::rule::MOST_OWN;
use solowell_study::Config;
use solowell_study::observed::Measure;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The keys that choose the source of the data. A run has only one.
pub(super) const SOURCES: [&str; 4] = ["data.embedded", "data.country", "data.file", "data.series"];
/// The keys that make the members of a panel windows of one series.
pub(super) const WINDOWS: [&str; 2] = ["panel.expanding", "panel.rolling"];
/// The keys that describe one source of data, and so do not carry over to another.
const ABOUT_THE_SOURCE: [&str; 5] = [
    "data.vintage",
    "data.column",
    "data.per",
    "data.decimal",
    "data.nber",
];

/// The prefix of the keys that the user names, which are the parameters of a saving rule.
const OWN_PARAMETERS: &str = "saving.parameters.";

/// A config that is being built up from layers of settings.
pub(super) struct Settings {
    tree: Value,
    defaults: Layer,
    pub config: Config,
    /// The keys that a layer has set, and no later one has restored to their defaults.
    set_keys: BTreeSet<String>,
    /// For each key that names a file, the folder of the config that set it.
    folders: BTreeMap<String, PathBuf>,
}

impl Settings {
    pub fn new() -> Self {
        let tree = json!(Config::default());
        Self {
            defaults: leaves("", &tree),
            tree,
            config: Config::default(),
            set_keys: BTreeSet::new(),
            folders: BTreeMap::new(),
        }
    }

    /// The config as it is now, and as an earlier release read the same layers.
    pub fn resolved(&self) -> Resolved {
        let now = json!(self.config);
        let mut as_released = now.clone();
        for (key, former) in former_defaults() {
            if !self.set_keys.contains(key) {
                *key.split('.')
                    .fold(&mut as_released, |node, part| &mut node[part]) = former;
            }
        }
        Resolved { now, as_released }
    }

    /// Sets every key of `layer`. Any file that it names is relative to `folder`.
    pub fn apply(&mut self, layer: &Layer, folder: &Path) -> Result<(), String> {
        let sources: Vec<&str> = SOURCES
            .into_iter()
            .filter(|source| {
                layer
                    .iter()
                    .any(|(key, value)| key == source && value != "")
            })
            .collect();
        if let [first, second, ..] = sources[..] {
            return Err(format!(
                "{first} and {second} are both set, but a run has one source; remove one"
            ));
        }
        if !sources.is_empty() {
            self.reset(&SOURCES)?;
            self.reset(&ABOUT_THE_SOURCE)?;
        }
        // A later choice of windows replaces an earlier one.
        if layer
            .iter()
            .any(|(key, value)| WINDOWS.contains(&key.as_str()) && value != "")
        {
            self.reset(&WINDOWS)?;
        }
        // Whoever describes a stimulus wants it run, unless the same layer says otherwise.
        if layer.iter().any(|(key, _)| key.starts_with("stimulus.")) {
            self.set("stimulus.enabled", &json!(true))?;
        }
        if layer.iter().any(|(key, _)| key == "linked.weights") {
            self.reset(&["linked.names", "linked.shares"])?;
        }
        for key in Measure::ALL
            .map(Measure::key)
            .into_iter()
            .chain(["data.file", "linked.weights"])
        {
            if layer
                .iter()
                .any(|(set, _)| set == key || set.strip_suffix(".file") == Some(key))
            {
                self.folders.insert(key.to_owned(), folder.to_owned());
            }
        }
        layer
            .iter()
            .try_for_each(|(key, value)| self.set(key, value))
    }

    /// Restores the defaults of `keys`.
    pub fn reset(&mut self, keys: &[&str]) -> Result<(), String> {
        keys.iter().try_for_each(|key| self.set(key, &json!("")))
    }

    /// The folder to which the file named by `key` is relative.
    pub fn folder_of(&self, key: &str) -> PathBuf {
        self.folders.get(key).cloned().unwrap_or_default()
    }

    /// Sets one key. An empty string restores its default, since TOML has no null.
    pub fn set(&mut self, key: &str, value: &Value) -> Result<(), String> {
        if let Some(own) = key.strip_prefix(OWN_PARAMETERS) {
            return self.set_own(own, value);
        }
        if let Some(name) = value
            .as_str()
            .filter(|_| Measure::ALL.iter().any(|measure| measure.key() == key))
        {
            // A name alone is a country's, unless it looks like a file's.
            ["embedded", "file", "column"]
                .iter()
                .try_for_each(|part| self.set(&format!("{key}.{part}"), &json!("")))?;
            return self.set(
                &format!(
                    "{key}.{}",
                    if name.contains(['.', '/']) {
                        "file"
                    } else {
                        "embedded"
                    }
                ),
                value,
            );
        }
        if value == "" {
            self.set_keys.remove(key);
        } else {
            self.set_keys.insert(key.to_owned());
        }
        if key == "saving.rule" && value == "" {
            self.tree["saving"]["parameters"] = json!({});
        }
        let Some((_, default)) = self.defaults.iter().find(|known| known.0 == key) else {
            return Err(self.unknown(&excerpt(key, 80)));
        };
        self.put(key, value, default.clone())
    }

    /// Sets one of a saving rule's parameters. A number stands for the parameter's value, and an
    /// empty string removes it.
    fn set_own(&mut self, key: &str, value: &Value) -> Result<(), String> {
        let full = format!("{OWN_PARAMETERS}{}", excerpt(key, 80));
        match key.split_once('.') {
            None if value == "" => {
                self.tree["saving"]["parameters"]
                    .as_object_mut()
                    .map(|own| own.shift_remove(key));
                self.config.saving.parameters.remove(key);
                Ok(())
            }
            _ if self.config.saving.parameters.len() > 2 * MOST_OWN => Err(format!(
                "saving.parameters has too many entries; the limit is {MOST_OWN}"
            )),
            None => self.put(&format!("{full}.value"), value, Value::Null),
            Some((_, "value" | "bounds")) => self.put(&full, value, Value::Null),
            Some(_) => Err(format!(
                "unknown key {full}; a parameter has a value and bounds"
            )),
        }
    }

    /// Sets `key` to the first interpretation of `value` that gives a valid config.
    fn put(&mut self, key: &str, value: &Value, default: Value) -> Result<(), String> {
        let interpretations = match value {
            _ if value == "" => vec![default],
            _ if default.is_array() && !value.is_array() => interpretations(&json!([value])),
            _ => interpretations(value),
        };
        let mut errors = Vec::new();
        for interpretation in interpretations {
            *key.split('.')
                .fold(&mut self.tree, |node, part| &mut node[part]) = interpretation;
            match serde_json::from_value(self.tree.clone()) {
                Ok(config) => {
                    self.config = config;
                    return Ok(());
                }
                Err(error) => errors.push(error.to_string()),
            }
        }
        let error = errors
            .iter()
            .find(|error| !error.starts_with("invalid type"))
            .unwrap_or(&errors[0]);
        let words = [
            ("usize", "a whole number, 0 or more"),
            ("u64", "a whole number, 0 or more"),
            ("f64", "a number"),
            ("a tuple of size 2", "[low, high]"),
            ("unknown variant", "unknown choice"),
        ];
        Err(format!(
            "{key} cannot be {}: {}",
            excerpt(&value.to_string(), 200),
            words
                .iter()
                .fold(error.clone(), |error, (jargon, plain)| error
                    .replace(jargon, plain))
        ))
    }

    /// The error for a key that does not exist, which suggests the nearest that does.
    fn unknown(&self, key: &str) -> String {
        let last = |key: &str| key.rsplit('.').next().unwrap_or_default().to_lowercase();
        let keys = || self.defaults.iter().map(|known| known.0.as_str());
        if let Some(inside) = keys().find(|known| {
            known
                .strip_prefix(key)
                .is_some_and(|rest| rest.starts_with('.'))
        }) {
            return format!("{key} is a section, not a key; set a key inside it, such as {inside}");
        }
        if key == "saving.parameters" {
            return "saving.parameters is a section; set a key inside it, such as \
                    saving.parameters.phi.value"
                .to_owned();
        }
        let likeness = |known: &str| {
            strsim::normalized_damerau_levenshtein(key, known)
                + strsim::jaro_winkler(&last(key), &last(known))
        };
        let nearest = keys()
            .chain(["extends"])
            .max_by(|left, right| likeness(left).total_cmp(&likeness(right)));
        format!(
            "unknown key {key}; did you mean {}?",
            nearest.unwrap_or_default()
        )
    }
}

/// The ways to interpret a value, in order: as written, with 1e6 as a whole number, and with 1990
/// as text.
fn interpretations(value: &Value) -> Vec<Value> {
    fn each(value: &Value, convert: fn(&Value) -> Option<Value>) -> Value {
        value.as_array().map_or_else(
            || convert(value).unwrap_or_else(|| value.clone()),
            |items| items.iter().map(|item| each(item, convert)).collect(),
        )
    }
    let whole = |value: &Value| {
        value
            .as_f64()
            .filter(|x| x.fract() == 0.0 && (0.0..9e18).contains(x))
            .map(|x| json!(x as u64))
    };
    vec![
        value.clone(),
        each(value, whole),
        each(value, |value| {
            value.is_number().then(|| json!(value.to_string()))
        }),
    ]
}
