//! Settings laid over the defaults one key at a time, so that an error can name its key.

use super::FORMER_DEFAULT;
use serde_json::{Value, json};
use solowell_ingest::excerpt;
use solowell_model::rule::MOST_OWN;
use solowell_study::Config;
use solowell_study::observed::Measure;

pub(super) const SOURCES: [&str; 4] = ["data.embedded", "data.country", "data.file", "data.series"];
/// These describe one source, and so do not carry over to another.
const ABOUT_THE_SOURCE: [&str; 4] = ["data.vintage", "data.column", "data.decimal", "data.nber"];

/// The keys below this are named by the user.
const OWN_PARAMETERS: &str = "saving.parameters.";

pub(super) type Layer = Vec<(String, Value)>;

pub(super) struct Settings {
    tree: Value,
    defaults: Layer,
    pub config: Config,
    /// Whether nothing has set the key of [`FORMER_DEFAULT`].
    has_new_default: bool,
}

impl Settings {
    pub fn new() -> Self {
        let tree = json!(Config::default());
        Self { defaults: leaves("", &tree), tree, config: Config::default(), has_new_default: true }
    }

    /// The config that the same layers gave in format 1, but for later keys.
    pub fn as_released(&self) -> Value {
        let (mut tree, (key, former)) = (json!(self.config), FORMER_DEFAULT);
        if self.has_new_default {
            *key.split('.').fold(&mut tree, |node, part| &mut node[part]) = json!(former);
        }
        tree
    }

    pub fn apply(&mut self, layer: &Layer) -> Result<(), String> {
        let sources: Vec<&str> = SOURCES
            .into_iter()
            .filter(|source| layer.iter().any(|(key, value)| key == source && value != ""))
            .collect();
        if let [first, second, ..] = sources[..] {
            return Err(format!("{first} and {second} are both set, but a run has one source; remove one"));
        }
        if !sources.is_empty() {
            SOURCES.into_iter().chain(ABOUT_THE_SOURCE).try_for_each(|key| self.set(key, &json!("")))?;
        }
        layer.iter().try_for_each(|(key, value)| self.set(key, value))
    }

    /// An empty string restores a key's default, since TOML has no null.
    pub fn set(&mut self, key: &str, value: &Value) -> Result<(), String> {
        if let Some(own) = key.strip_prefix(OWN_PARAMETERS) {
            return self.set_own(own, value);
        }
        if let Some(name) = value.as_str().filter(|_| Measure::ALL.iter().any(|measure| measure.key() == key)) {
            // A name alone is a country's, unless it looks like a file's.
            ["embedded", "file", "column"]
                .iter()
                .try_for_each(|part| self.set(&format!("{key}.{part}"), &json!("")))?;
            return self.set(&format!("{key}.{}", if name.contains(['.', '/']) { "file" } else { "embedded" }), value);
        }
        if key == FORMER_DEFAULT.0 {
            self.has_new_default = value == "";
        }
        if key == "saving.rule" && value == "" {
            self.tree["saving"]["parameters"] = json!({});
        }
        let Some((_, default)) = self.defaults.iter().find(|known| known.0 == key) else {
            return Err(self.unknown(&excerpt(key, 80)));
        };
        self.put(key, value, default.clone())
    }

    /// A number stands for the parameter's value, and an empty string removes it.
    fn set_own(&mut self, key: &str, value: &Value) -> Result<(), String> {
        let full = format!("{OWN_PARAMETERS}{}", excerpt(key, 80));
        match key.split_once('.') {
            None if value == "" => {
                self.tree["saving"]["parameters"].as_object_mut().map(|own| own.shift_remove(key));
                self.config.saving.parameters.remove(key);
                Ok(())
            }
            _ if self.config.saving.parameters.len() > 2 * MOST_OWN => {
                Err(format!("saving.parameters has too many entries; the limit is {MOST_OWN}"))
            }
            None => self.put(&format!("{full}.value"), value, Value::Null),
            Some((_, "value" | "bounds")) => self.put(&full, value, Value::Null),
            Some(_) => Err(format!("unknown key {full}; a parameter has a value and bounds")),
        }
    }

    fn put(&mut self, key: &str, value: &Value, default: Value) -> Result<(), String> {
        let readings = match value {
            _ if value == "" => vec![default],
            _ if default.is_array() && !value.is_array() => readings(&json!([value])),
            _ => readings(value),
        };
        let mut errors = Vec::new();
        for reading in readings {
            *key.split('.').fold(&mut self.tree, |node, part| &mut node[part]) = reading;
            match serde_json::from_value(self.tree.clone()) {
                Ok(config) => {
                    self.config = config;
                    return Ok(());
                }
                Err(error) => errors.push(error.to_string()),
            }
        }
        let error = errors.iter().find(|error| !error.starts_with("invalid type")).unwrap_or(&errors[0]);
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
            words.iter().fold(error.clone(), |error, (jargon, plain)| error.replace(jargon, plain))
        ))
    }

    fn unknown(&self, key: &str) -> String {
        let last = |key: &str| key.rsplit('.').next().unwrap_or_default().to_lowercase();
        let keys = || self.defaults.iter().map(|known| known.0.as_str());
        if let Some(inside) = keys().find(|known| known.strip_prefix(key).is_some_and(|rest| rest.starts_with('.'))) {
            return format!("{key} is a section, not a key; set a key inside it, such as {inside}");
        }
        if key == "saving.parameters" {
            return "saving.parameters is a section; set a key inside it, such as saving.parameters.phi.value"
                .to_owned();
        }
        let likeness = |known: &str| {
            strsim::normalized_damerau_levenshtein(key, known) + strsim::jaro_winkler(&last(key), &last(known))
        };
        let nearest = keys().chain(["extends"]).max_by(|left, right| likeness(left).total_cmp(&likeness(right)));
        format!("unknown key {key}; did you mean {}?", nearest.unwrap_or_default())
    }
}

/// As written; with 1e6 as a whole number; and with 1990 as text.
fn readings(value: &Value) -> Vec<Value> {
    fn each(value: &Value, convert: fn(&Value) -> Option<Value>) -> Value {
        value.as_array().map_or_else(
            || convert(value).unwrap_or_else(|| value.clone()),
            |items| items.iter().map(|item| each(item, convert)).collect(),
        )
    }
    let whole =
        |value: &Value| value.as_f64().filter(|x| x.fract() == 0.0 && (0.0..9e18).contains(x)).map(|x| json!(x as u64));
    vec![value.clone(), each(value, whole), each(value, |value| value.is_number().then(|| json!(value.to_string())))]
}

/// Every value that is not a section, under its dotted key.
pub(crate) fn leaves(prefix: &str, tree: &Value) -> Layer {
    match tree.as_object() {
        Some(fields) => fields
            .iter()
            .flat_map(|(key, value)| {
                leaves(&if prefix.is_empty() { key.clone() } else { format!("{prefix}.{key}") }, value)
            })
            .collect(),
        None => vec![(prefix.to_owned(), tree.clone())],
    }
}

/// Dates, `nan` and `inf` become text, which is then accepted or refused like any other.
pub(super) fn from_toml(value: &toml::Value) -> Value {
    match value {
        toml::Value::Datetime(date) => json!(date.to_string()),
        toml::Value::Float(number) if !number.is_finite() => json!(number.to_string()),
        toml::Value::Array(items) => items.iter().map(from_toml).collect(),
        toml::Value::Table(fields) => fields.iter().map(|(key, value)| (key.clone(), from_toml(value))).collect(),
        other => json!(other),
    }
}
