//! What settings may ask for. Each algorithm states its own limits, and they are checked before any work.

use std::fmt::Display;
use std::ops::RangeInclusive;

/// The most steps that one simulation may take: about ten minutes on one core.
pub const MAX_STEPS: f64 = 1e11;
/// Steps in a year, at most. Limits are checked before the data's frequency is known.
pub const MOST_STEPS_A_YEAR: usize = 12;
const MAX_LIST: usize = 12;

/// Settings that know their limits.
pub trait Limited {
    /// Tells `limits` each range and condition, whether or not it holds.
    fn limit(&self, limits: &mut Limits);
}

/// A setting that can be compared with a range.
pub trait Number: Copy + Display {
    /// Its value.
    fn value(self) -> f64;
}

impl Number for f64 {
    fn value(self) -> f64 {
        self
    }
}

impl Number for usize {
    fn value(self) -> f64 {
        self as f64
    }
}

/// The limits stated so far, and the first that is broken.
#[derive(Debug, Default)]
pub struct Limits {
    /// Each key with its range, which the config reference must list.
    pub ranges: Vec<(&'static str, RangeInclusive<f64>)>,
    /// The key, the cause and the way out.
    pub fault: Option<String>,
}

impl Limits {
    /// The limits of `settings`.
    pub fn of(settings: &impl Limited) -> Self {
        let mut limits = Self::default();
        settings.limit(&mut limits);
        limits
    }

    /// `value` must lie in `range`.
    pub fn range(&mut self, key: &'static str, value: impl Number, range: RangeInclusive<f64>) {
        self.each(key, &[value], range);
    }

    /// There must be few `values`, each in `range`.
    pub fn each(&mut self, key: &'static str, values: &[impl Number], range: RangeInclusive<f64>) {
        self.require(
            values.len() <= MAX_LIST,
            format!("{key} has {} entries, but the limit is {MAX_LIST}", values.len()),
        );
        let (low, high) = (range.start(), range.end());
        if let Some(value) = values.iter().find(|value| !range.contains(&value.value())) {
            let verb = if values.len() == 1 { "is" } else { "holds" };
            self.refuse(format!("{key} {verb} {value}, but must be between {low} and the limit of {high}"));
        }
        self.ranges.push((key, range));
    }

    /// The product of `factors`, which `keys` set, is a number of steps that must not pass `most`.
    pub fn steps(&mut self, keys: &str, factors: &[usize], most: f64) {
        let steps: f64 = factors.iter().map(|factor| factor.value()).product();
        self.require(
            steps <= most,
            format!("{keys} ask for up to {steps:.1e} steps in all, but the limit is {most:.0e}; lower one of them"),
        );
    }

    /// Records `fault` unless the condition holds.
    pub fn require(&mut self, holds: bool, fault: impl Display) {
        if !holds {
            self.refuse(fault);
        }
    }

    /// Records an error, as that of the settings named by `keys`.
    pub fn accept<T>(&mut self, keys: impl Display, outcome: Result<T, impl Display>) {
        if let Err(error) = outcome {
            self.refuse(format!("{keys}: {error}"));
        }
    }

    /// Records `fault`, if it is the first.
    pub fn refuse(&mut self, fault: impl Display) {
        self.fault.get_or_insert_with(|| fault.to_string());
    }
}
