//! The engine of the web page: [`solowell::stepwise`], in types that JavaScript has.
//!
//! A study and a task travel as JSON, and a finished task as bytes, since its draws are many. Files
//! travel as a `Map` from their paths to their bytes.
#![cfg(feature = "engine")]

use js_sys::{Map, Uint8Array};
use solowell::host::{Data, Output, Request};
use solowell::stepwise::{self, FinishedTask, Opened, Progress};
use std::fmt::Display;
use std::io::{Cursor, Write};
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};
use zip::write::{SimpleFileOptions, ZipWriter};

/// A result, or a refusal in words.
type Reply<T> = Result<T, String>;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = onBegin)]
    fn on_begin(label: &str, tasks: usize);
    #[wasm_bindgen(js_name = onTick)]
    fn on_tick();
    #[wasm_bindgen(js_name = onPanic)]
    fn on_panic(message: &str);
}

/// Passes progress on to the Worker's script.
struct Worker;

impl Progress for Worker {
    fn begin(&self, label: &str, tasks: usize) {
        on_begin(label, tasks);
    }

    fn tick(&self) {
        on_tick();
    }
}

/// Reports each panic, so that the script can tell one from a lack of memory. Both are traps.
#[wasm_bindgen(start)]
pub fn start() {
    std::panic::set_hook(Box::new(|panic| on_panic(&panic.to_string())));
}

/// The embedded series and the limit on a file's size, as JSON.
#[wasm_bindgen]
pub fn choices() -> String {
    let mut choices = stepwise::embedded_series();
    choices["largestFile"] = stepwise::MAX_BYTES.into();
    choices.to_string()
}

/// The series in a file, as JSON.
#[wasm_bindgen]
pub fn list(settings: &str, name: Option<String>, bytes: Option<Vec<u8>>) -> Reply<String> {
    let listing = stepwise::list(request(settings, name, bytes)?).map_err(in_words)?;
    Ok(listing.to_string())
}

/// Reads a series, and returns the study that the other steps take.
#[wasm_bindgen]
pub fn open(settings: &str, name: Option<String>, bytes: Option<Vec<u8>>) -> Reply<String> {
    let opened = Opened::read(request(settings, name, bytes)?).map_err(in_words)?;
    serde_json::to_string(&opened).map_err(in_words)
}

/// See [`Opened::series`].
#[wasm_bindgen]
pub fn series(study: &str) -> Reply<Map> {
    as_map(opened(study)?.series())
}

/// See [`Opened::checks`].
#[wasm_bindgen]
pub fn checks(study: &str, is_fitted: bool) -> Reply<Map> {
    as_map(opened(study)?.checks(is_fitted))
}

/// See [`Opened::next_tasks`].
#[wasm_bindgen(js_name = nextTasks)]
pub fn next_tasks(study: &str, finished: Vec<Uint8Array>) -> Reply<Vec<String>> {
    let tasks = opened(study)?
        .next_tasks(&decoded(&finished)?)
        .map_err(in_words)?;
    tasks
        .iter()
        .map(|task| serde_json::to_string(task).map_err(in_words))
        .collect()
}

/// See [`Opened::finish_task`].
#[wasm_bindgen(js_name = finishTask)]
pub fn finish_task(study: &str, task: &str) -> Reply<Vec<u8>> {
    let task = serde_json::from_str(task).map_err(in_words)?;
    let finished = opened(study)?.finish_task(&task).map_err(in_words)?;
    postcard::to_allocvec(&finished).map_err(in_words)
}

/// See [`Opened::answer`].
#[wasm_bindgen]
pub fn answer(study: &str, finished: Vec<Uint8Array>) -> Reply<Map> {
    as_map(opened(study)?.answer(&decoded(&finished)?, &Worker))
}

/// The files of the whole report, with a zip of their folder as `FOLDER.zip`.
#[wasm_bindgen]
pub fn report(study: &str, finished: Vec<Uint8Array>) -> Reply<Map> {
    let opened = opened(study)?;
    let mut files = opened
        .report(&decoded(&finished)?, &Worker)
        .map_err(in_words)?;
    let archive = zipped(&opened.folder, &files).map_err(in_words)?;
    files.insert(format!("{}.zip", opened.folder), archive);
    as_map(Ok(files))
}

fn request(settings: &str, name: Option<String>, bytes: Option<Vec<u8>>) -> Reply<Request> {
    let file = |(name, bytes): (String, Vec<u8>)| Data::Contents {
        name: name.into(),
        bytes,
    };
    Ok(Request {
        config: None,
        data: name.zip(bytes).map(file),
        settings: serde_json::from_str(settings).map_err(in_words)?,
    })
}

fn opened(study: &str) -> Reply<Opened> {
    serde_json::from_str(study).map_err(in_words)
}

fn decoded(finished: &[Uint8Array]) -> Reply<Vec<FinishedTask>> {
    let decode = |bytes: &Uint8Array| postcard::from_bytes(&bytes.to_vec()).map_err(in_words);
    finished.iter().map(decode).collect()
}

fn as_map(files: anyhow::Result<Output>) -> Reply<Map> {
    let map = Map::new();
    for (path, bytes) in files.map_err(in_words)? {
        map.set(&JsValue::from(path), &Uint8Array::from(&bytes[..]));
    }
    Ok(map)
}

fn zipped(folder: &str, files: &Output) -> anyhow::Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        archive.start_file(format!("{folder}/{path}"), SimpleFileOptions::default())?;
        archive.write_all(bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}

/// An error with its causes, as the command line prints it.
fn in_words(error: impl Display) -> String {
    format!("{error:#}")
}
