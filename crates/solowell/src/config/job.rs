//! From a config's name and the flags to a checked study.
//!
//! Settings apply in order: the defaults, any config that is extended, the config itself, and the
//! flags.

use super::error::WrongCall;
use super::file::ConfigFile;
use super::flags::Overrides;
use super::format::fingerprint;
use super::layers::{SOURCES, Settings, WINDOWS};
use super::tree::Layer;
use crate::data::{Data, square_table};
use solowell_montecarlo::studies::linked::{EMBEDDED_TABLE, LinkedSettings};

use solowell_study::observed::Measure;
use solowell_study::{Config, Study};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The config that is used if none is named.
const DEFAULT_CONFIG: &str = "paper";
const SAMPLE_DATES: [&str; 2] = ["sample.from", "sample.to"];
/// The most characters of a name that go into the name of a folder.
const LONGEST_NAME: usize = 60;

/// A study, with what only the command line needs: where its data is, and where its output goes.
pub(crate) struct Job {
    pub study: Study,
    /// The run's name, made safe for a folder.
    pub name: String,
    /// A suffix for the folder's name, if flags changed the run. The same flags give the same
    /// suffix.
    pub fingerprint: Option<String>,
    /// The user's data, unless the series is embedded or downloaded.
    pub data: Option<Data>,
    /// The files of measured saving and capital.
    pub measured_paths: BTreeMap<Measure, PathBuf>,
    /// The selector that chooses a panel's series from its file.
    pub panel_column: Option<String>,
}

/// The command for which a job is loaded.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Run,
    Panel,
}

impl Job {
    /// Loads a run of one series.
    pub fn load(config: Option<&Path>, overrides: &Overrides) -> Result<Self, WrongCall> {
        Self::resolve(config, overrides, Purpose::Run).map_err(WrongCall)
    }

    /// Loads a panel. Without a data file, its series are the embedded countries.
    pub fn load_panel(config: Option<&Path>, overrides: &Overrides) -> Result<Self, WrongCall> {
        Self::resolve(config, overrides, Purpose::Panel).map_err(WrongCall)
    }

    /// The folder for the output if `--out` is not given.
    pub fn default_folder(&self) -> PathBuf {
        let reports = Path::new("reports");
        match &self.fingerprint {
            Some(fingerprint) => reports.join(format!("{}-{fingerprint}", self.name)),
            None => reports.join(&self.name),
        }
    }

    /// Applies the config at `path` and then the flags, names the run, and checks the result.
    fn resolve(
        path: Option<&Path>,
        overrides: &Overrides,
        purpose: Purpose,
    ) -> Result<Self, String> {
        let has_config = path.is_some();
        let path = path.unwrap_or(Path::new(DEFAULT_CONFIG));
        let file = ConfigFile::named(path)?;
        let mut settings = Settings::new();
        file.apply(&mut settings)?;
        let flags = overrides.layer()?;
        let asks_for_windows = flags
            .iter()
            .any(|(key, value)| WINDOWS.contains(&key.as_str()) && value != "");
        if purpose == Purpose::Panel && !has_config && !asks_for_windows {
            // The default config's dates are the paper's, and a panel uses each series whole.
            settings.reset(&SAMPLE_DATES)?;
        }
        // A shipped title describes the shipped data, but a user's title stays with any data.
        let users_title = settings.config.title.clone().filter(|_| !file.is_shipped());
        let fingerprint = apply_flags(&mut settings, &flags, has_config)
            .map_err(|error| format!("{}: {error}", overrides.place()))?;

        let mut config = settings.config.clone();
        if !flags.iter().any(|(key, _)| key == "title") {
            config.title = config.title.or(users_title);
        }
        let data_path = take_path(&mut config.data.file, &settings.folder_of("data.file"));
        let measured_paths = take_measured_paths(&mut config, &settings);
        read_weights(&mut config.linked, &settings.folder_of("linked.weights"))?;

        // Without a config, a run on other data is named after that data.
        let mut name = match (
            &config.name,
            source_in(&flags).and_then(|source| source.as_str()),
        ) {
            (Some(name), _) => folder_name(name),
            (None, Some(source)) if !has_config => name_of(Path::new(source)),
            (None, _) => name_of(path),
        };
        let mut panel_column = None;
        if purpose == Purpose::Panel && config.panel.has_windows() {
            name += "-windows";
        } else if purpose == Purpose::Panel {
            panel_column = take_panel_column(&mut config)?;
            let is_countries = !has_config && data_path.is_none() && config.name.is_none();
            name = if is_countries {
                "countries".to_owned()
            } else {
                format!("{name}-panel")
            };
        }
        config.name = Some(name.clone());

        let place = if flags.is_empty() {
            file.label
        } else {
            format!("{}, with {}", file.label, overrides.name())
        };
        let study = config
            .check()
            .map_err(|error| format!("{place}: {error}"))?;
        Ok(Self {
            study,
            name,
            fingerprint,
            data: data_path.map(Data::File),
            measured_paths,
            panel_column,
        })
    }
}

/// Applies the flags, and returns the fingerprint of the result if they changed the run.
fn apply_flags(
    settings: &mut Settings,
    flags: &Layer,
    has_config: bool,
) -> Result<Option<String>, String> {
    let before = settings.resolved();
    let has_new_source = source_in(flags).is_some();
    if has_new_source {
        // The title is no part of the fingerprint. The dates describe the old data, unless the user
        // chose the config.
        settings.reset(&["title"])?;
        if !has_config {
            settings.reset(&SAMPLE_DATES)?;
        }
    }
    settings.apply(flags, Path::new(""))?;

    // A new source always counts as a change, since a flag's path is relative to the working folder
    // and a config's is not.
    let after = settings.resolved();
    let has_changed = has_new_source || after != before;
    Ok(has_changed.then(|| fingerprint(after, &before)))
}

/// The source of data that the flags choose, if they choose one.
fn source_in(flags: &Layer) -> Option<&serde_json::Value> {
    let (_, source) = flags
        .iter()
        .find(|(key, _)| SOURCES.contains(&key.as_str()))?;
    Some(source)
}

/// Returns the path of `file` within `folder`, and leaves only its name in the config, since no
/// output may hold a path.
fn take_path(file: &mut Option<String>, folder: &Path) -> Option<PathBuf> {
    let path = folder.join(file.as_ref()?);
    let name = path.file_name().unwrap_or_default();
    *file = Some(name.to_string_lossy().into_owned());
    Some(path)
}

/// Takes the path of each measured series out of the config, as [`take_path`] does.
fn take_measured_paths(config: &mut Config, settings: &Settings) -> BTreeMap<Measure, PathBuf> {
    let mut paths = BTreeMap::new();
    for measure in Measure::ALL {
        let file = &mut config.observed.origin(measure).file;
        if let Some(path) = take_path(file, &settings.folder_of(measure.key())) {
            paths.insert(measure, path);
        }
    }
    paths
}

/// Reads the file of `linked.weights` into the settings, so that a run records the table itself. As
/// in [`take_path`], only the file's name stays.
fn read_weights(linked: &mut LinkedSettings, folder: &Path) -> Result<(), String> {
    if linked.weights == EMBEDDED_TABLE {
        return Ok(());
    }
    let path = folder.join(&linked.weights);
    let name = path.file_name().unwrap_or_default();
    linked.weights = name.to_string_lossy().into_owned();
    if linked.enabled && linked.names.is_empty() && linked.shares.is_empty() {
        let table = square_table(&path)
            .map_err(|error| format!("linked.weights, {}: {error:#}", path.display()))?;
        linked.names = table.names;
        linked.shares = table.rows;
    }
    Ok(())
}

/// Takes the selector of a panel's series out of the config, where it would have to name one
/// series.
fn take_panel_column(config: &mut Config) -> Result<Option<String>, String> {
    if config.data.series.is_some() {
        return Err(
            "a panel needs a file of several series, not a download; give --data, or ask for windows \
             with --expanding or --rolling".to_owned(),
        );
    }
    Ok(config
        .data
        .column
        .take()
        .or(config.data.country.map(String::from)))
}

/// The name of a run that is called after the file at `path`.
pub(crate) fn name_of(path: &Path) -> String {
    folder_name(&path.file_stem().unwrap_or_default().to_string_lossy())
}

/// Makes `name` safe as the name of a folder.
fn folder_name(name: &str) -> String {
    let make_safe = |c: char| {
        if c.is_alphanumeric() || "._-".contains(c) {
            c
        } else {
            '-'
        }
    };
    let safe: String = name.chars().take(LONGEST_NAME).map(make_safe).collect();
    match safe.trim_matches(['.', '-']) {
        "" => "run".to_owned(),
        trimmed => trimmed.to_owned(),
    }
}
