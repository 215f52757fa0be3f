//! `manifest.json`: what made a folder, and which of its files are ours.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use solowell_study::sha256;
use std::collections::BTreeMap;
use std::path::{Component, Path};

pub(crate) const MANIFEST: &str = "manifest.json";
const PROGRAM: &str = "solowell";
const FORMAT: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Manifest {
    program: String,
    format: u32,
    version: String,
    #[serde(flatten)]
    about: Map<String, Value>,
    /// The SHA-256 of each file that a run wrote, by its path.
    pub files: BTreeMap<String, String>,
}

/// What a folder holds. No command replaces one kind by another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The stages of one study, or its report.
    Run,
    /// The comparison of models alone.
    Answer,
    Comparison,
    Panel,
}

impl Kind {
    pub fn command(self) -> &'static str {
        match self {
            Self::Run => "reproduce",
            Self::Answer => "evidence",
            Self::Comparison => "compare",
            Self::Panel => "panel",
        }
    }
}

impl Manifest {
    /// Makes the manifest of `files`. The fields of `about` say what the run was.
    pub fn new(about: Value, files: &Files) -> Self {
        Self {
            program: PROGRAM.to_owned(),
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            about: about.as_object().cloned().unwrap_or_default(),
            files: files
                .iter()
                .map(|(path, bytes)| (path.clone(), sha256(bytes)))
                .collect(),
        }
    }

    /// Reads a folder's manifest, dropping any path that leaves the folder. Returns `None` if it is
    /// absent, damaged or another program's.
    pub fn read(folder: &Path) -> Option<Self> {
        let mut manifest: Self =
            serde_json::from_slice(&std::fs::read(folder.join(MANIFEST)).ok()?).ok()?;
        manifest.files.retain(|path, _| {
            Path::new(path)
                .components()
                .all(|part| matches!(part, Component::Normal(_)))
        });
        (manifest.program == PROGRAM).then_some(manifest)
    }

    /// Which command wrote the folder.
    pub fn kind(&self) -> Kind {
        match self.about.get("last_stage").and_then(Value::as_str) {
            Some(stage) if stage == Kind::Answer.command() => Kind::Answer,
            Some(_) => Kind::Run,
            None if self.about.contains_key("runs") => Kind::Comparison,
            None => Kind::Panel,
        }
    }

    pub fn to_bytes(&self) -> serde_json::Result<Vec<u8>> {
        Ok((serde_json::to_string_pretty(self)? + "\n").into_bytes())
    }
}

/// The contents of files, by their paths within a run's folder, with forward slashes.
pub(crate) type Files = BTreeMap<String, Vec<u8>>;
