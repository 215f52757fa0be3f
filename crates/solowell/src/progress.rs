//! Progress on stderr: a bar on a terminal, and a line now and then in a log.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

/// A log gets its first line after this long, so that quick work leaves none.
const FIRST_LINE: Duration = Duration::from_secs(2);
/// The wait between lines doubles up to this.
const LONGEST_WAIT: Duration = Duration::from_secs(30);
const REDRAW: Duration = Duration::from_millis(250);

/// The current work, and how far it is.
pub(crate) struct ProgressLine {
    bar: ProgressBar,
    /// Dropping this ends the thread that keeps the progress shown.
    _keep_showing: Option<Sender<()>>,
}

impl ProgressLine {
    /// Starts to follow the work. Unless `is_shown`, it only keeps count.
    pub fn new(is_shown: bool) -> Self {
        let target = if is_shown {
            ProgressDrawTarget::stderr()
        } else {
            ProgressDrawTarget::hidden()
        };
        let bar = ProgressBar::with_draw_target(None, target);
        let keep_showing = is_shown.then(|| keep_showing(bar.clone()));
        Self {
            bar,
            _keep_showing: keep_showing,
        }
    }

    /// Starts work of this many `tasks`. Work that cannot be counted has none.
    pub fn begin(&self, label: &str, tasks: usize) {
        let template = if tasks == 0 {
            "{msg:22} {elapsed}"
        } else {
            "{msg:22} {bar:30} {pos}/{len}"
        };
        self.bar.set_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        self.bar.set_length(tasks as u64);
        self.bar.set_message(label.to_owned());
        self.bar.reset();
    }

    pub fn tick(&self) {
        self.bar.inc(1);
    }

    /// Writes something else to the terminal, with the bar out of its way.
    pub fn suspend(&self, write: impl FnOnce()) {
        self.bar.suspend(write);
    }

    /// The label of the current work, the number of its tasks that are done, and their total.
    pub fn state(&self) -> (String, u64, u64) {
        state_of(&self.bar)
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn state_of(bar: &ProgressBar) -> (String, u64, u64) {
    let total = bar.length().unwrap_or(0);
    (bar.message(), bar.position().min(total), total)
}

/// Starts a thread that shows the progress until the returned sender is dropped.
fn keep_showing(bar: ProgressBar) -> Sender<()> {
    let (sender, receiver) = channel();
    let is_terminal = stderr().is_terminal();
    let start = Instant::now();
    let show = move || {
        let mut wait = if is_terminal { REDRAW } else { FIRST_LINE };
        while receiver.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
            let (label, done, total) = state_of(&bar);
            if label.is_empty() {
                continue;
            }
            if is_terminal {
                bar.tick();
            } else {
                let _ = writeln!(
                    stderr(),
                    "{}",
                    log_line(&label, done, total, start.elapsed())
                );
                wait = (2 * wait).min(LONGEST_WAIT);
            }
        }
    };
    // Without the thread, the work still runs.
    let _ = std::thread::Builder::new().spawn(show);
    sender
}

fn log_line(label: &str, done: u64, total: u64, elapsed: Duration) -> String {
    let count = if total == 0 {
        String::new()
    } else {
        format!(" {done}/{total}")
    };
    format!("progress: {label}{count}, after {} s", elapsed.as_secs())
}
