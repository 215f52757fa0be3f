//! Finding a config, on disk or among the shipped ones, and applying it with the configs that it
//! extends.

use super::layers::Settings;
use super::size::require_within_limits;
use super::tree::{Layer, from_toml, leaves};
use serde_json::json;
use solowell_ingest::to_text;
use solowell_study::shipped;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

/// A longer chain of `extends` than this is taken to be a circle.
const LONGEST_CHAIN: usize = 16;
/// The limit on the size of a config, in bytes.
const LARGEST_CONFIG: u64 = 1 << 20;

/// The text of one config.
pub(super) struct ConfigFile {
    /// The path or the shipped name by which an error refers to the config.
    pub label: String,
    text: String,
    /// The folder to which the config's paths are relative. A shipped config has none.
    folder: Option<PathBuf>,
}

impl ConfigFile {
    /// Finds the config that a user asked for. A bare name means the file of that name in
    /// `configs/`, if there is one, so that a checkout's edits count.
    pub fn named(name: &Path) -> Result<Self, String> {
        let in_checkout = Path::new("configs").join(name).with_extension("toml");
        let is_bare_name = !name.is_file() && name.extension().is_none();
        if is_bare_name && in_checkout.is_file() {
            Self::find(&in_checkout, name)
        } else {
            Self::find(name, name)
        }
    }

    /// Whether this is a shipped config, built in or unchanged in a checkout.
    pub fn is_shipped(&self) -> bool {
        let mut texts = shipped::config_names()
            .into_iter()
            .filter_map(shipped::config);
        texts.any(|text| text.lines().eq(self.text.lines()))
    }

    /// Applies any config that this one extends, and then this one.
    pub fn apply(&self, settings: &mut Settings) -> Result<(), String> {
        self.apply_at_depth(settings, 0)
    }

    /// Reads the file at `path`, or else the shipped config that `name` stands for.
    fn find(path: &Path, name: &Path) -> Result<Self, String> {
        let shipped_name = name
            .strip_prefix("configs")
            .unwrap_or(name)
            .to_string_lossy();
        let shipped_name = shipped_name.trim_end_matches(".toml");
        if !path.is_file()
            && let Some(text) = shipped::config(shipped_name)
        {
            return Ok(Self {
                label: shipped_name.to_owned(),
                text: text.to_owned(),
                folder: None,
            });
        }
        let label = path.display().to_string();
        let mut bytes = Vec::new();
        let read =
            File::open(path).and_then(|file| file.take(LARGEST_CONFIG + 1).read_to_end(&mut bytes));
        if let Err(error) = read {
            let shipped = shipped::config_names().join(", ");
            return Err(format!(
                "the config {label} cannot be read ({error}); give a TOML file, or one of \
                 {shipped}. Data goes after --data"
            ));
        }
        if bytes.len() as u64 > LARGEST_CONFIG {
            return Err(format!(
                "{label} is too large for a config; data goes after --data"
            ));
        }
        Ok(Self {
            label,
            text: to_text(&bytes).into_owned(),
            folder: path.parent().map(Path::to_owned),
        })
    }

    /// Applies this config, which `depth` others extend in a chain.
    fn apply_at_depth(&self, settings: &mut Settings, depth: usize) -> Result<(), String> {
        let label = &self.label;
        let mut layer = self.parse()?;
        if let Some((_, parent)) = layer.extract_if(.., |(key, _)| key == "extends").last() {
            let Some(parent) = parent.as_str().map(Path::new) else {
                return Err(format!(
                    "{label}: extends must be one config's name or path, in quotation marks"
                ));
            };
            if depth >= LONGEST_CHAIN {
                return Err(format!(
                    "{label}: the configs extend each other in a circle; remove one `extends`"
                ));
            }
            let path = self
                .folder
                .as_ref()
                .map_or(PathBuf::new(), |folder| folder.join(parent));
            let parent =
                Self::find(&path, parent).map_err(|error| format!("{label}: extends: {error}"))?;
            parent.apply_at_depth(settings, depth + 1)?;
            // A child is another study, and must not land in its parent's folder.
            settings.reset(&["name", "title"])?;
        }
        let folder = self.folder.as_deref().unwrap_or(Path::new(""));
        settings
            .apply(&layer, folder)
            .map_err(|error| format!("{label}: {error}"))
    }

    /// Parses the text into dotted keys and their values.
    fn parse(&self) -> Result<Layer, String> {
        let label = &self.label;
        require_within_limits(&self.text)
            .map_err(|fault| format!("{label} is no config (data goes after --data): {fault}"))?;
        match self.text.parse() {
            Ok(table) => {
                let mut tree = from_toml(&toml::Value::Table(table));
                // The heading alone has no key to show that it is there.
                if tree["stimulus"] == json!({}) {
                    tree["stimulus"]["enabled"] = json!(true);
                }
                Ok(leaves("", &tree))
            }
            Err(error) => Err(format!(
                "{label} is not valid TOML (data goes after --data): {}",
                with_line_number(&error, &self.text)
            )),
        }
    }
}

/// Describes an error in `text` by its line, without the excerpt that toml would print.
fn with_line_number(error: &toml::de::Error, text: &str) -> String {
    let before = error
        .span()
        .and_then(|span| text.get(..span.start))
        .unwrap_or_default();
    let line = 1 + before.matches('\n').count();
    format!("line {line}: {}", error.message())
}
