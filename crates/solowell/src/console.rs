//! What the user sees: results on stdout; progress, warnings and errors on stderr.
//!
//! A closed pipe means that nobody is listening, which must not fail a run. Any other failure to
//! write a result is kept, and fails the command once its files are safe.

use crate::progress::ProgressLine;
use solowell_numerics::tasks::Progress;
use std::io::{self, ErrorKind, Write, stderr, stdout};
use std::sync::Mutex;

/// The first failure to write to stdout.
static LOST_OUTPUT: Mutex<Option<io::Error>> = Mutex::new(None);

pub(crate) struct Console {
    quiet: bool,
    /// Whether stdout is kept for JSON.
    pub is_for_a_program: bool,
    progress: ProgressLine,
    /// The warnings so far, if they are kept for another program and not printed.
    warnings: Option<Mutex<Vec<String>>>,
}

impl Console {
    /// Makes a console that prints.
    pub fn new(quiet: bool) -> Self {
        Self {
            quiet,
            is_for_a_program: false,
            progress: ProgressLine::new(!quiet),
            warnings: None,
        }
    }

    /// Makes a console that prints nothing, and keeps its warnings.
    pub fn collecting() -> Self {
        Self {
            warnings: Some(Mutex::default()),
            ..Self::new(true)
        }
    }

    pub fn take_warnings(&self) -> Vec<String> {
        let kept = self.warnings.as_ref().and_then(|kept| kept.lock().ok());
        kept.map(|mut kept| std::mem::take(&mut *kept))
            .unwrap_or_default()
    }

    /// The label of the current work, the number of its tasks that are done, and their total.
    pub fn progress(&self) -> (String, u64, u64) {
        self.progress.state()
    }

    pub fn say(&self, text: impl AsRef<str>) {
        if !self.quiet && !self.is_for_a_program {
            self.print_result(text);
        }
    }

    /// Prints one item of a list, wrapped to the terminal's usual width or to `COLUMNS`.
    pub fn item(&self, sentence: &str) {
        let columns = std::env::var("COLUMNS")
            .ok()
            .and_then(|columns| columns.parse().ok());
        let width = columns.unwrap_or(80).clamp(20, 100);
        let mut lines = vec!["-".to_owned()];
        for word in sentence.split_whitespace() {
            if lines.last().is_some_and(|line| {
                line.len() > 1 && line.chars().count() + word.chars().count() >= width
            }) {
                lines.push(" ".to_owned());
            }
            for line in lines.last_mut().into_iter() {
                *line += &format!(" {word}");
            }
        }
        self.say(lines.join("\n"));
    }

    pub fn notes(&self, notes: &[String]) {
        for note in notes.iter() {
            self.say(format!("Note: {note}"));
        }
    }

    /// Prints a result that `--quiet` does not hide.
    pub fn print_result(&self, text: impl AsRef<str>) {
        self.progress
            .suspend(|| Self::note_outcome(writeln!(stdout(), "{}", printable(text.as_ref()))));
    }

    /// Prints a result for a program, whose every character is kept.
    pub fn print_json(&self, value: &serde_json::Value) {
        self.progress
            .suspend(|| Self::note_outcome(writeln!(stdout(), "{value:#}")));
    }

    pub fn warn(&self, text: impl AsRef<str>) {
        if let Some(Ok(mut kept)) = self.warnings.as_ref().map(Mutex::lock) {
            return kept.push(printable(text.as_ref()));
        }
        self.progress
            .suspend(|| _ = writeln!(stderr(), "warning: {}", printable(text.as_ref())));
    }

    /// Keeps the `outcome` of a write to stdout, if it lost anything that someone wanted.
    pub fn note_outcome(outcome: io::Result<()>) {
        if let Err(error) = outcome.and_then(|()| stdout().flush())
            && error.kind() != ErrorKind::BrokenPipe
            && let Ok(mut lost) = LOST_OUTPUT.lock()
        {
            lost.get_or_insert(error);
        }
    }

    /// Fails if any write to stdout has failed since the last call.
    pub fn require_nothing_lost() -> anyhow::Result<()> {
        match LOST_OUTPUT.lock().ok().and_then(|mut lost| lost.take()) {
            Some(error) => anyhow::bail!(
                "cannot write to standard output ({error}); free some space, or send it elsewhere"
            ),
            None => Ok(()),
        }
    }

    pub fn fail(&self, error: &anyhow::Error) {
        self.progress.suspend(|| Self::error(error));
    }

    pub fn error(error: &anyhow::Error) {
        let _ = writeln!(stderr(), "error: {}", printable(&format!("{error:#}")));
    }
}

impl Progress for Console {
    fn begin(&self, label: &str, tasks: usize) {
        self.progress.begin(label, tasks);
    }

    fn tick(&self) {
        self.progress.tick();
    }
}

/// Replaces control characters, so that a file's text cannot steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}
