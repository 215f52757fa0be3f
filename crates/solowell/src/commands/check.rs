//! `--check`: a rebuilt report against the saved one.

use crate::config::leaves;
use crate::console::Console;
use crate::folder::{Files, MANIFEST, Manifest};
use anyhow::{Result, ensure};
use serde_json::Value;
use std::fs;
use std::path::Path;

const NUMBERS_SHOWN: usize = 40;

/// Names each file in `folder` that differs from the rebuilt `files`, and fails if any does.
pub(crate) fn check(
    folder: &Path,
    mut files: Files,
    manifest: &Manifest,
    console: &Console,
) -> Result<()> {
    files.insert(MANIFEST.to_owned(), manifest.to_bytes()?);
    let mut differing = 0;
    for (path, rebuilt) in &files {
        let saved = fs::read(folder.join(path));
        if saved.as_ref().is_ok_and(|saved| saved == rebuilt) {
            continue;
        }
        differing += 1;
        console.print_result(format!(
            "{}: {}",
            if saved.is_ok() { "differs" } else { "missing" },
            folder.join(path).display()
        ));
        if let Some(saved) = saved.ok().filter(|_| path.ends_with("results.json")) {
            for line in changed_numbers(&saved, rebuilt).into_iter() {
                console.print_result(line);
            }
        }
    }
    for path in Manifest::read(folder)
        .iter()
        .flat_map(|saved| saved.files.keys())
        .filter(|path| !files.contains_key(*path))
    {
        differing += 1;
        console.print_result(format!("no longer made: {}", folder.join(path).display()));
    }
    ensure!(
        differing == 0,
        "{} is not what the code gives now (files that differ: {differing}); if that is intended, \
         run again without --check",
        folder.display()
    );
    console.say(format!(
        "{}: all {} files match.",
        folder.display(),
        files.len()
    ));
    Ok(())
}

/// Lists the numbers that differ between two `results.json` files. The least nested come first,
/// since those are the headlines.
fn changed_numbers(saved: &[u8], rebuilt: &[u8]) -> Vec<String> {
    let parse = |bytes: &[u8]| {
        serde_json::from_slice(bytes).map(|tree| leaves("", &lists_as_sections(tree)))
    };
    let Ok(saved) = parse(saved) else {
        return Vec::new();
    };
    let Ok(rebuilt) = parse(rebuilt) else {
        return Vec::new();
    };
    let saved: std::collections::BTreeMap<String, Value> = saved.into_iter().collect();
    let mut changed: Vec<(String, Value)> = rebuilt
        .into_iter()
        .filter(|(key, value)| saved.get(key) != Some(value))
        .collect();
    changed.sort_by_key(|(key, _)| key.matches('.').count());
    let line = |(key, value): &(String, Value)| {
        format!(
            "  {key}: saved {}, rebuilt {value}",
            saved
                .get(key)
                .map_or("nothing".to_owned(), Value::to_string)
        )
    };
    let more = (changed.len() > NUMBERS_SHOWN)
        .then(|| format!("  and {} more", changed.len() - NUMBERS_SHOWN));
    changed
        .iter()
        .take(NUMBERS_SHOWN)
        .map(line)
        .chain(more)
        .collect()
}

/// Turns each list into an object, keyed by each entry's id or name, or else by its index.
fn lists_as_sections(tree: Value) -> Value {
    let key = |at: usize, item: &Value| {
        item["id"]
            .as_str()
            .or(item["name"].as_str())
            .map_or(at.to_string(), str::to_owned)
    };
    match tree {
        Value::Array(items) => items
            .into_iter()
            .enumerate()
            .map(|(at, item)| (key(at, &item), lists_as_sections(item)))
            .collect(),
        Value::Object(fields) => fields
            .into_iter()
            .map(|(key, value)| (key, lists_as_sections(value)))
            .collect(),
        leaf => leaf,
    }
}
