//! From a config's name and the flags to a checked study.

use super::layers::{Layer, SOURCES, Settings, from_toml, leaves};
use super::size::require_modest;
use super::{LATER_INPUTS, LATER_KEYS, WrongCall, remove_key, value_at};
use crate::data::Data;
use clap::Args;
use serde_json::{Value, json};
use solowell_ingest::{excerpt, to_text};
use solowell_study::observed::Measure;
use solowell_study::{Config, Study, sha256, shipped};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

const LONGEST_CHAIN: usize = 16;
const LARGEST_CONFIG: u64 = 1 << 20;

#[derive(Args, Default)]
pub(crate) struct Overrides {
    /// Your own series: text, a workbook, JSON, Parquet or Stata, perhaps in a .gz or .zip
    #[arg(long, value_name = "FILE", conflicts_with = "series")]
    data: Option<String>,
    /// Which series of the file; `solowell list` shows the choices
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// One of the 22 embedded countries, such as FRA or France: annual GDP from 1950
    #[arg(long, value_name = "NAME", conflicts_with_all = ["data", "series"])]
    country: Option<String>,
    /// Download this series from FRED, with FRED_API_KEY if it is set
    #[arg(long, value_name = "FRED_ID")]
    series: Option<String>,
    /// The first period of the sample, like 1990Q1, 1990-01 or 1990
    #[arg(long, value_name = "DATE")]
    from: Option<String>,
    /// The last period of the sample
    #[arg(long, value_name = "DATE")]
    to: Option<String>,
    /// Set any config key; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// What another program sets.
    #[arg(skip)]
    values: Layer,
}

/// A study, with what only the command line needs: where its data is, and where its output goes.
pub(crate) struct Job {
    pub study: Study,
    /// The config's name, made safe for a folder.
    pub name: String,
    /// Set if flags changed the run; the same for the same flags.
    pub fingerprint: Option<String>,
    /// Unless it is embedded or downloaded.
    pub data: Option<Data>,
    pub measured_paths: BTreeMap<Measure, PathBuf>,
    /// In a panel, what narrows its series.
    pub panel_column: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Run,
    Panel,
}

/// For each key that names a file, the folder of the config that set it.
type Folders = BTreeMap<String, PathBuf>;

/// A config's text, and the folder that its paths start from. A shipped one has none.
struct Origin {
    label: String,
    text: String,
    folder: Option<PathBuf>,
}

impl Overrides {
    pub fn of(data: Option<String>, settings: &Value) -> Self {
        let values = if settings.is_null() { Layer::new() } else { leaves("", settings) };
        Self { data, values, ..Self::default() }
    }

    fn layer(&self) -> Result<Layer, String> {
        let flags = [
            ("data.file", &self.data),
            ("data.series", &self.series),
            ("data.country", &self.country),
            ("data.column", &self.column),
            ("sample.from", &self.from),
            ("sample.to", &self.to),
        ];
        let mut layer = Layer::new();
        for (key, value) in flags.into_iter().filter_map(|(key, value)| Some((key, value.as_ref()?))) {
            if value.trim().is_empty() {
                return Err(format!("the flag for {key} is empty; give it a value or leave it out"));
            }
            layer.push((key.to_owned(), json!(value)));
        }
        for assignment in &self.set {
            let (key, text) = assignment
                .split_once('=')
                .ok_or_else(|| format!("--set {assignment} has no value; write it like --set model.sigma=0.1"))?;
            require_modest(text).map_err(|fault| format!("--set {}: {fault}", excerpt(key, 60)))?;
            layer.extend(leaves(
                key.trim(),
                &text.trim().parse().map_or_else(|_| json!(text), |value| from_toml(&value)),
            ));
        }
        layer.extend_from_slice(&self.values);
        Ok(layer)
    }
}

impl Job {
    pub fn load(config: Option<&Path>, overrides: &Overrides) -> Result<Self, WrongCall> {
        Self::resolve(config, overrides, Purpose::Run).map_err(WrongCall)
    }

    /// Without a file, its series are the embedded countries.
    pub fn load_panel(config: Option<&Path>, overrides: &Overrides) -> Result<Self, WrongCall> {
        Self::resolve(config, overrides, Purpose::Panel).map_err(WrongCall)
    }

    fn resolve(path: Option<&Path>, overrides: &Overrides, purpose: Purpose) -> Result<Self, String> {
        let asked = path.unwrap_or(Path::new("paper"));
        let in_checkout = Path::new("configs").join(asked).with_extension("toml");
        let origin = Origin::find(
            if !asked.is_file() && asked.extension().is_none() && in_checkout.is_file() { &in_checkout } else { asked },
            asked,
        )?;
        let (mut settings, label) = (Settings::new(), origin.label.clone());
        let mut folders = Folders::new();
        origin.apply(&mut settings, &mut folders, 0)?;
        let is_bare_panel = purpose == Purpose::Panel && path.is_none();
        if is_bare_panel {
            ["sample.from", "sample.to"].iter().try_for_each(|key| settings.set(key, &json!("")))?;
        }
        let (before_flags, unchanged) = (json!(settings.config), settings.as_released());

        let flags = overrides.layer()?;
        let new_source = flags.iter().find(|(key, _)| SOURCES.contains(&key.as_str())).map(|(_, value)| value);
        note_folders(&flags, Path::new(""), &mut folders);
        if new_source.is_some() {
            // The title spoke of other data; and without a config, so did the sample.
            let outdated = ["title", "sample.from", "sample.to"];
            outdated[..if path.is_none() { 3 } else { 1 }].iter().try_for_each(|key| settings.set(key, &json!("")))?;
        }
        settings.apply(&flags).map_err(|error| format!("on the command line: {error}"))?;
        let (mut config, changed) = (settings.config.clone(), settings.as_released());
        let has_changed = changed != unchanged || json!(config) != before_flags;

        // No output may hold a path, so the config keeps only each file's name.
        let located = |key: &str, file: &mut Option<String>| {
            let path = folders.get(key).cloned().unwrap_or_default().join(file.as_ref()?);
            *file = Some(path.file_name().unwrap_or_default().to_string_lossy().into_owned());
            Some(path)
        };
        let data_path = located("data.file", &mut config.data.file);
        let mut measured_paths = BTreeMap::new();
        for measure in Measure::ALL {
            measured_paths
                .extend(located(measure.key(), &mut config.observed.origin(measure).file).map(|path| (measure, path)));
        }
        let named_after = new_source.and_then(Value::as_str).filter(|_| path.is_none()).map_or(asked, Path::new);
        let mut name = config.name.as_deref().map_or_else(|| name_of(named_after), folder_name);
        let mut panel_column = None;
        if purpose == Purpose::Panel {
            if config.data.series.is_some() {
                return Err("a panel needs a file of several series, not a download; give --data".to_owned());
            }
            panel_column = config.data.column.take().or(config.data.country.map(String::from));
            let is_countries = is_bare_panel && data_path.is_none() && config.name.is_none();
            name = if is_countries { "countries".to_owned() } else { format!("{name}-panel") };
        }
        config.name = Some(name.clone());
        // A new source always counts, since the same relative path may lead elsewhere from here.
        let fingerprint = (has_changed || new_source.is_some()).then(|| fingerprint(changed, &unchanged));
        let study = config.check().map_err(|error| {
            if flags.is_empty() { format!("{label}: {error}") } else { format!("{label}, with the flags: {error}") }
        })?;
        Ok(Self { study, name, fingerprint, data: data_path.map(Data::File), measured_paths, panel_column })
    }

    pub fn default_folder(&self) -> PathBuf {
        Path::new("reports").join(
            self.fingerprint.as_ref().map_or(self.name.clone(), |fingerprint| format!("{}-{fingerprint}", self.name)),
        )
    }
}

/// A later key counts only if flags changed it, so that flags lead to the folder that they always did.
fn fingerprint(mut changed: Value, unchanged: &Value) -> String {
    for key in LATER_KEYS {
        if value_at(&changed, key) == value_at(unchanged, key) {
            remove_key(&mut changed, key);
        }
    }
    for key in LATER_INPUTS {
        if value_at(&changed, key) == value_at(&json!(Config::default()), key) {
            remove_key(&mut changed, key);
        }
    }
    sha256(changed.to_string().as_bytes())[..8].to_owned()
}

fn note_folders(layer: &Layer, folder: &Path, folders: &mut Folders) {
    for key in Measure::ALL.map(Measure::key).into_iter().chain(["data.file"]) {
        if layer.iter().any(|(set, _)| set == key || set.strip_suffix(".file") == Some(key)) {
            folders.insert(key.to_owned(), folder.to_owned());
        }
    }
}

pub(crate) fn name_of(path: &Path) -> String {
    folder_name(&path.file_stem().unwrap_or_default().to_string_lossy())
}

fn folder_name(name: &str) -> String {
    let safe: String =
        name.chars().take(60).map(|c| if c.is_alphanumeric() || "._-".contains(c) { c } else { '-' }).collect();
    Some(safe.trim_matches(['.', '-'])).filter(|name| !name.is_empty()).unwrap_or("run").to_owned()
}

impl Origin {
    /// The file at `path`, or else the shipped config that `name` stands for.
    fn find(path: &Path, name: &Path) -> Result<Self, String> {
        let label = path.display().to_string();
        let bare = name.strip_prefix("configs").unwrap_or(name).to_string_lossy();
        let bare = bare.trim_end_matches(".toml");
        if let Some(text) = shipped::config(bare).filter(|_| !path.is_file()) {
            return Ok(Self { label: bare.to_owned(), text: text.to_owned(), folder: None });
        }
        let mut bytes = Vec::new();
        File::open(path).and_then(|file| file.take(LARGEST_CONFIG + 1).read_to_end(&mut bytes)).map_err(|error| {
            format!(
                "the config {label} cannot be read ({error}); give a TOML file, or one of {}. Data goes after \
                 --data",
                shipped::config_names().join(", ")
            )
        })?;
        if bytes.len() as u64 > LARGEST_CONFIG {
            return Err(format!("{label} is too large for a config; data goes after --data"));
        }
        Ok(Self { label, text: to_text(&bytes).into_owned(), folder: path.parent().map(Path::to_owned) })
    }

    /// Applies what it extends, then itself.
    fn apply(&self, settings: &mut Settings, folders: &mut Folders, depth: usize) -> Result<(), String> {
        let label = &self.label;
        require_modest(&self.text)
            .map_err(|fault| format!("{label} is no config (data goes after --data): {fault}"))?;
        let table: toml::Table = self.text.parse().map_err(|error| {
            format!("{label} is not valid TOML (data goes after --data): {}", brief(&error, &self.text))
        })?;
        let mut layer = leaves("", &from_toml(&toml::Value::Table(table)));

        if let Some((_, parent)) = layer.extract_if(.., |(key, _)| key == "extends").last() {
            let parent =
                Path::new(parent.as_str().ok_or_else(|| {
                    format!("{label}: extends must be one config's name or path, in quotation marks")
                })?);
            if depth >= LONGEST_CHAIN {
                return Err(format!("{label}: the configs extend each other in a circle; remove one `extends`"));
            }
            let path = self.folder.as_ref().map_or(PathBuf::new(), |folder| folder.join(parent));
            Self::find(&path, parent).map_err(|error| format!("{label}: extends: {error}"))?.apply(
                settings,
                folders,
                depth + 1,
            )?;
            // A child is another study, and must not land in its parent's folder.
            ["name", "title"].iter().try_for_each(|key| settings.set(key, &json!("")))?;
        }
        settings.apply(&layer).map_err(|error| format!("{label}: {error}"))?;
        note_folders(&layer, self.folder.as_deref().unwrap_or(Path::new("")), folders);
        Ok(())
    }
}

fn brief(error: &toml::de::Error, text: &str) -> String {
    let line =
        error.span().and_then(|span| text.get(..span.start)).map_or(0, |before| before.matches('\n').count()) + 1;
    format!("line {line}: {}", error.message())
}
