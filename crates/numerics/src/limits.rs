//! The allowed ranges of settings. Each algorithm states its own, and they are checked before any
//! work starts.

use std::fmt::Display;
use std::ops::RangeInclusive;

/// The most steps that one simulation may take, which is about ten minutes on one core.
pub const MAX_STEPS: f64 = 1e11;
/// The most steps that a year can have. Limits assume it, since they are checked before the data's
/// frequency is known.
pub const MOST_STEPS_A_YEAR: usize = 12;
const MAX_LIST: usize = 12;

/// Settings that can state their own limits.
pub trait Limited {
    /// Tells `limits` each range and condition, whether or not it holds.
    fn limit(&self, limits: &mut Limits);
}

/// A setting that can be compared with a range.
pub trait Number: Copy + Display {
    /// Returns the setting as a double.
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

/// The limits that have been stated so far, and the first that is broken.
#[derive(Debug, Default)]
pub struct Limits {
    /// Each config key with its range, which the config reference must list.
    pub ranges: Vec<(&'static str, RangeInclusive<f64>)>,
    /// The message for the first broken limit, which names the key, the cause and the way out.
    pub fault: Option<String>,
}

impl Limits {
    /// Collects and checks the limits of `settings`.
    pub fn of(settings: &impl Limited) -> Self {
        let mut limits = Self::default();
        settings.limit(&mut limits);
        limits
    }

    /// Requires `value` to lie in `range`.
    pub fn range(&mut self, key: &'static str, value: impl Number, range: RangeInclusive<f64>) {
        self.each(key, &[value], range);
    }

    /// Requires each of `values` to lie in `range`, and the list to be short.
    pub fn each(&mut self, key: &'static str, values: &[impl Number], range: RangeInclusive<f64>) {
        self.require(
            values.len() <= MAX_LIST,
            format!(
                "{key} has {} entries, but the limit is {MAX_LIST}",
                values.len()
            ),
        );
        let low = range.start();
        let high = range.end();
        if let Some(value) = values.iter().find(|value| !range.contains(&value.value())) {
            let verb = if values.len() == 1 { "is" } else { "holds" };
            self.refuse(format!(
                "{key} {verb} {value}, but must be between {low} and the limit of {high}"
            ));
        }
        self.ranges.push((key, range));
    }

    /// Requires the product of `factors`, a number of steps, to be no more than `most`. `keys`
    /// names the settings behind them.
    pub fn steps(&mut self, keys: &str, factors: &[usize], most: f64) {
        let steps: f64 = factors.iter().map(|factor| factor.value()).product();
        self.require(
            steps <= most,
            format!(
                "{keys} ask for up to {steps:.1e} steps in all, but the limit is {most:.0e}; \
                 lower one of them"
            ),
        );
    }

    /// Records `fault` unless the condition holds.
    pub fn require(&mut self, holds: bool, fault: impl Display) {
        if !holds {
            self.refuse(fault);
        }
    }

    /// Records the error in `outcome`, if there is one, against the settings that `keys` names.
    pub fn accept<T>(&mut self, keys: impl Display, outcome: Result<T, impl Display>) {
        if let Err(error) = outcome {
            self.refuse(format!("{keys}: {error}"));
        }
    }

    /// Records `fault`, unless an earlier one has been recorded.
    pub fn refuse(&mut self, fault: impl Display) {
        self.fault.get_or_insert_with(|| fault.to_string());
    }
}
