//! An axis: its range, its ticks and their labels.

use crate::numbers::{fixed, short};
use libm::{exp10, log10};
use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;
use solowell_numerics::stats::{quantile, sorted};

/// A value is an outlier if it is further from the middle 95% than this share of that range.
const OUTLYING: f64 = 0.5;

#[derive(Clone, Default)]
pub(crate) struct Axis {
    pub label: String,
    is_log: bool,
    /// Ticks fall on whole numbers, as years and counts do.
    is_whole: bool,
    /// Outliers are drawn at its ends, and do not stretch it.
    is_robust: bool,
    low: Option<f64>,
    high: Option<f64>,
    /// Labels for 0, 1, 2 and so on, in place of numbers.
    names: Vec<String>,
}

/// An axis fitted to its data.
pub(super) struct Scale<'a> {
    axis: &'a Axis,
    pub low: f64,
    pub high: f64,
}

impl<T: AsRef<str>> From<T> for Axis {
    fn from(label: T) -> Self {
        Self { label: label.as_ref().to_owned(), ..Self::default() }
    }
}

impl Axis {
    pub fn log(label: impl AsRef<str>) -> Self {
        Self { is_log: true, ..label.into() }
    }

    pub fn whole(label: impl AsRef<str>) -> Self {
        Self { is_whole: true, ..label.into() }
    }

    pub fn robust(label: impl AsRef<str>) -> Self {
        Self { is_robust: true, ..label.into() }
    }

    pub fn from_zero(label: impl AsRef<str>) -> Self {
        Self { low: Some(0.0), ..label.into() }
    }

    pub fn named(names: Vec<String>) -> Self {
        Self { low: Some(names.len() as f64 - 0.5), high: Some(-0.5), names, ..Self::default() }
    }

    pub fn has_names(&self) -> bool {
        !self.names.is_empty()
    }

    pub fn between(self, low: f64, high: f64) -> Self {
        Self { low: Some(low), high: Some(high), ..self }
    }

    /// Always finite and of some length, whatever the values: plotters hangs or panics otherwise.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, margin: f64) -> Scale<'_> {
        let usable = values.map(|value| self.warp(value)).filter(|value| value.abs() < 1e300);
        let mut usable = sorted(usable);
        if self.is_robust && !usable.is_empty() {
            let (low, high) = (quantile(&usable, 0.025), quantile(&usable, 0.975));
            usable.retain(|value| (low - OUTLYING * (high - low)..=high + OUTLYING * (high - low)).contains(value));
        }
        let (low, high) = usable
            .into_iter()
            .fold(None, |ends: Option<(f64, f64)>, x| {
                Some(ends.map_or((x, x), |(low, high)| (low.min(x), high.max(x))))
            })
            .unwrap_or((0.0, 1.0));
        let set = |end: Option<f64>| end.map(|end| self.warp(end)).filter(|end| end.is_finite());
        let margin = margin * (high - set(self.low).unwrap_or(low));
        let (low, high) = (set(self.low).unwrap_or(low - margin), set(self.high).unwrap_or(high + margin));
        let room = if (high - low).abs() > 1e-9 * high.abs().max(1e-3) { 0.0 } else { 0.05 * high.abs().max(1.0) };
        Scale { axis: self, low: low - room, high: high + room }
    }

    fn warp(&self, value: f64) -> f64 {
        if self.is_log { log10(value) } else { value }
    }
}

impl Scale<'_> {
    /// From 0 at one end to 1 at the other.
    pub fn share(&self, value: f64) -> f64 {
        (self.axis.warp(value) - self.low) / (self.high - self.low)
    }

    pub fn cuts_off(&self, value: f64) -> bool {
        self.axis.is_robust && value.is_finite() && !(0.0..=1.0).contains(&self.share(value))
    }

    /// The same, with an outlier at the nearer end.
    pub fn held_share(&self, value: f64) -> f64 {
        if self.cuts_off(value) { self.share(value).clamp(0.0, 1.0) } else { self.share(value) }
    }

    pub fn stretch(&mut self, factor: f64) {
        let more = (self.high - self.low) * (factor - 1.0) / 2.0;
        (self.low, self.high) = (self.low - more, self.high + more);
    }

    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let Axis { names, is_log, is_whole, .. } = self.axis;
        if !names.is_empty() {
            return names.iter().enumerate().map(|(at, name)| (at as f64, name.clone())).collect();
        }
        let (low, high) = (self.low.min(self.high), self.low.max(self.high));
        if *is_log && high - low > 0.9 {
            let multiples: &[f64] = match high - low {
                decades if 3.0 * decades <= most as f64 + 1.0 => &[1.0, 2.0, 5.0],
                // Whole decades alone might leave a single tick.
                decades if decades < 2.0 => &[1.0, 3.0],
                _ => &[1.0],
            };
            let decades = (low.floor() as i32..=high.ceil() as i32).step_by(((high - low) / most as f64) as usize + 1);
            let values =
                decades.flat_map(|decade| multiples.iter().map(move |multiple| multiple * exp10(f64::from(decade))));
            return values
                .filter(|&value| (-1e-9..=1.0 + 1e-9).contains(&self.share(value)))
                .map(|value| (value, short(value)))
                .collect();
        }
        let span = if *is_log { exp10(low)..exp10(high) } else { low..high };
        let even = |most: usize| RangedCoordf64::from(span.clone()).key_points(most);
        let mut values = (most..most + 6).map(even).find(|values| values.len() >= most.min(3)).unwrap_or_default();
        values.retain(|value| !is_whole || (value - value.round()).abs() < 1e-9);
        let step = values.array_windows().next().map_or(1.0, |[first, second]| second - first);
        let decimals = (-log10(step * 1.001).floor()).clamp(0.0, 12.0) as usize;
        values
            .into_iter()
            .map(|value| (value, fixed(value, decimals).replacen('-', "−", usize::from(value < 0.0))))
            .collect()
    }
}
