//! What the user sees: results on stdout; progress, warnings and errors on stderr.
//!
//! A failed write means a closed pipe. That must not fail a run, so write errors are dropped.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use solowell_numerics::tasks::Progress;
use std::io::{Write, stderr, stdout};
use std::sync::Mutex;

pub(crate) struct Console {
    quiet: bool,
    bar: ProgressBar,
    /// The warnings so far, if they are kept for another program and not printed.
    warnings: Option<Mutex<Vec<String>>>,
}

impl Console {
    /// Makes a console that prints. Its progress bar appears only if stderr is a terminal.
    pub fn new(quiet: bool) -> Self {
        let bar = ProgressBar::with_draw_target(
            None,
            if quiet {
                ProgressDrawTarget::hidden()
            } else {
                ProgressDrawTarget::stderr()
            },
        );
        let style = ProgressStyle::with_template("{msg:22} {bar:30} {pos}/{len}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            quiet,
            bar: bar.with_style(style),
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
        let total = self.bar.length().unwrap_or(0);
        (self.bar.message(), self.bar.position().min(total), total)
    }

    pub fn say(&self, text: impl AsRef<str>) {
        if !self.quiet {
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
        self.bar.finish_and_clear();
        let _ = writeln!(stdout(), "{}", printable(text.as_ref()));
    }

    pub fn warn(&self, text: impl AsRef<str>) {
        if let Some(Ok(mut kept)) = self.warnings.as_ref().map(Mutex::lock) {
            return kept.push(printable(text.as_ref()));
        }
        self.bar.finish_and_clear();
        let _ = writeln!(stderr(), "warning: {}", printable(text.as_ref()));
    }

    pub fn fail(&self, error: &anyhow::Error) {
        self.bar.finish_and_clear();
        Self::error(error);
    }

    pub fn error(error: &anyhow::Error) {
        let _ = writeln!(stderr(), "error: {}", printable(&format!("{error:#}")));
    }
}

impl Progress for Console {
    fn begin(&self, label: &str, tasks: usize) {
        self.bar.reset();
        self.bar.set_length(tasks as u64);
        self.bar.set_message(label.to_owned());
    }

    fn tick(&self) {
        self.bar.inc(1);
    }
}

/// Replaces control characters, so that a file's text cannot steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}
