//! An axis: its range, its ticks and their labels.

use super::label::text_width;
use crate::text::numbers::{fixed, short};
use libm::{exp10, log10};
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use serde::{Deserialize, Serialize};
use solowell_numerics::stats::{quantile, sorted};
use std::ops::Range;

/// A value is an outlier if it is further from the middle 95% than this share of that range.
const OUTLYING: f64 = 0.5;

/// An axis before it is fitted to any data.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Axis {
    pub label: String,
    pub(super) is_log: bool,
    /// Whether ticks fall on whole numbers, as years and counts do.
    pub(super) is_whole: bool,
    /// Whether outliers are drawn at the ends of the axis, and so do not stretch it.
    is_robust: bool,
    low: Option<f64>,
    high: Option<f64>,
    /// The labels of 0, 1, 2 and so on, in place of numbers.
    pub(super) names: Vec<String>,
}

/// An axis fitted to its data.
#[derive(Clone, Copy)]
pub(super) struct Scale<'a> {
    axis: &'a Axis,
    /// The ends of the axis, as logarithms if it is logarithmic.
    low: f64,
    high: f64,
}

/// A scale with its ticks chosen, which serves as a plotters coordinate.
pub(super) struct Ticked<'a> {
    scale: Scale<'a>,
    ticks: Vec<Tick>,
}

struct Tick {
    value: f64,
    label: String,
}

impl<T: AsRef<str>> From<T> for Axis {
    fn from(label: T) -> Self {
        Self {
            label: label.as_ref().to_owned(),
            ..Self::default()
        }
    }
}

impl Axis {
    pub fn log(label: impl AsRef<str>) -> Self {
        Self {
            is_log: true,
            ..label.into()
        }
    }

    pub fn whole(label: impl AsRef<str>) -> Self {
        Self {
            is_whole: true,
            ..label.into()
        }
    }

    pub fn robust(label: impl AsRef<str>) -> Self {
        Self {
            is_robust: true,
            ..label.into()
        }
    }

    pub fn from_zero(label: impl AsRef<str>) -> Self {
        Self {
            low: Some(0.0),
            ..label.into()
        }
    }

    pub fn named(names: Vec<String>) -> Self {
        Self {
            low: Some(names.len() as f64 - 0.5),
            high: Some(-0.5),
            names,
            ..Self::default()
        }
    }

    /// A horizontal axis with one column for each name. The names are written upwards.
    pub fn named_across(label: &str, names: Vec<String>) -> Self {
        Self {
            low: Some(-0.5),
            high: Some(names.len() as f64 - 0.5),
            names,
            ..label.into()
        }
    }

    pub fn has_names(&self) -> bool {
        !self.names.is_empty()
    }

    pub fn between(self, low: f64, high: f64) -> Self {
        Self {
            low: Some(low),
            high: Some(high),
            ..self
        }
    }

    /// Fits the axis to `values`. The range is always finite and of some length, since plotters
    /// hangs or panics otherwise.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, margin: f64) -> Scale<'_> {
        let mut usable: Vec<f64> = values
            .map(|value| self.warp(value))
            .filter(|value| value.abs() < 1e300)
            .collect();
        if self.is_robust && !usable.is_empty() {
            usable = sorted(usable);
            let low = quantile(&usable, 0.025);
            let high = quantile(&usable, 0.975);
            usable.retain(|value| {
                (low - OUTLYING * (high - low)..=high + OUTLYING * (high - low)).contains(value)
            });
        }
        let low = usable.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let high = usable.iter().copied().reduce(f64::max).unwrap_or(1.0);
        let set = |end: Option<f64>| end.map(|end| self.warp(end)).filter(|end| end.is_finite());
        let margin = margin * (high - set(self.low).unwrap_or(low));
        let low = set(self.low).unwrap_or(low - margin);
        let high = set(self.high).unwrap_or(high + margin);
        let room = if (high - low).abs() > 1e-9 * high.abs().max(1e-3) {
            0.0
        } else {
            0.05 * high.abs().max(1.0)
        };
        Scale {
            axis: self,
            low: low - room,
            high: high + room,
        }
    }

    fn warp(&self, value: f64) -> f64 {
        if self.is_log { log10(value) } else { value }
    }
}

/// Shortens a name to fit an axis or a small panel.
pub(crate) fn cut_short(name: &str) -> String {
    if name.chars().count() > 22 {
        name.chars().take(21).chain(['…']).collect()
    } else {
        name.to_owned()
    }
}

/// An axis with one row for each name.
pub(crate) fn axis_of<'a>(names: impl Iterator<Item = &'a str>) -> Axis {
    Axis::named(names.map(cut_short).collect())
}

impl<'a> Scale<'a> {
    /// The values at the start and the end of the axis.
    pub fn ends(&self) -> [f64; 2] {
        [self.low, self.high].map(|end| if self.axis.is_log { exp10(end) } else { end })
    }

    /// The change along the axis in one pixel, if the axis is `length` pixels long.
    pub fn per_pixel(&self, length: f64) -> f64 {
        (self.high - self.low) / length
    }

    /// The position of `value`, from 0 at one end of the axis to 1 at the other.
    pub fn share(&self, value: f64) -> f64 {
        (self.axis.warp(value) - self.low) / (self.high - self.low)
    }

    /// Whether `value` is an outlier that lies beyond the axis.
    pub fn cuts_off(&self, value: f64) -> bool {
        self.axis.is_robust && value.is_finite() && !(0.0..=1.0).contains(&self.share(value))
    }

    /// The position of `value`, with an outlier placed at the nearer end.
    pub fn held_share(&self, value: f64) -> f64 {
        if self.cuts_off(value) {
            self.share(value).clamp(0.0, 1.0)
        } else {
            self.share(value)
        }
    }

    /// Lengthens the range by `factor`, about its centre.
    pub fn stretch(&mut self, factor: f64) {
        let more = (self.high - self.low) * (factor - 1.0) / 2.0;
        self.low -= more;
        self.high += more;
    }

    /// Chooses about `most` ticks.
    pub fn with_ticks(self, most: usize) -> Ticked<'a> {
        Ticked {
            scale: self,
            ticks: self.ticks(most),
        }
    }

    /// The width of the widest label among about `most` ticks, in text of this `size`.
    pub fn widest_label(&self, most: usize, size: f64) -> f64 {
        self.ticks(most)
            .iter()
            .map(|tick| text_width(&tick.label, size))
            .fold(0.0, f64::max)
    }

    fn ticks(&self, most: usize) -> Vec<Tick> {
        let low = self.low.min(self.high);
        let high = self.low.max(self.high);
        if self.axis.has_names() {
            let tick = |(at, name): (usize, &String)| Tick {
                value: at as f64,
                label: name.clone(),
            };
            self.axis.names.iter().enumerate().map(tick).collect()
        } else if !self.axis.is_log {
            self.even_ticks(low..high, most)
        } else if high - low > 0.9 {
            self.decade_ticks(low, high, most)
        } else {
            self.even_ticks(exp10(low)..exp10(high), most)
        }
    }

    /// Ticks at round multiples of the powers of ten between the exponents `low` and `high`.
    fn decade_ticks(&self, low: f64, high: f64, most: usize) -> Vec<Tick> {
        let decades = high - low;
        let multiples: &[f64] = if 3.0 * decades <= most as f64 + 1.0 {
            &[1.0, 2.0, 5.0]
        } else if decades < 2.0 {
            // Whole decades alone might leave a single tick.
            &[1.0, 3.0]
        } else {
            &[1.0]
        };
        let stride = (decades / most as f64) as usize + 1;
        let mut ticks = Vec::new();
        for exponent in (low.floor() as i32..=high.ceil() as i32).step_by(stride) {
            for multiple in multiples {
                let value = multiple * exp10(f64::from(exponent));
                if (-1e-9..=1.0 + 1e-9).contains(&self.share(value)) {
                    ticks.push(Tick {
                        value,
                        label: short(value).to_string(),
                    });
                }
            }
        }
        ticks
    }

    /// Evenly spaced ticks, all labelled with the decimals that their spacing needs.
    fn even_ticks(&self, span: Range<f64>, most: usize) -> Vec<Tick> {
        // Round values may be far fewer than are allowed, so the allowance grows until there are
        // enough.
        let mut choices = (most..most + 6).map(|allowed| round_values(&span, allowed));
        let mut values = choices
            .find(|values| values.len() >= most.min(3))
            .unwrap_or_default();
        values.retain(|value| !self.axis.is_whole || (value - value.round()).abs() < 1e-9);
        let step = values
            .array_windows()
            .next()
            .map_or(1.0, |[first, second]| second - first);
        let decimals = (-log10(step * 1.001).floor()).clamp(0.0, 12.0) as usize;
        let tick = |value: f64| Tick {
            value,
            label: fixed(value, decimals)
                .to_string()
                .replacen('-', "−", usize::from(value < 0.0)),
        };
        values.into_iter().map(tick).collect()
    }
}

/// The multiples within `span` of the smallest step that has no more than `most` of them. A step is
/// 1, 2 or 5 times a power of ten. plotters' own choice calls the system's `pow`, whose last bit
/// differs between systems.
fn round_values(span: &Range<f64>, most: usize) -> Vec<f64> {
    let decade = log10(span.end - span.start).floor();
    let mut chosen = Vec::new();
    for exponent in [decade + 1.0, decade, decade - 1.0, decade - 2.0] {
        for multiple in [5.0, 2.0, 1.0] {
            let step = multiple * exp10(exponent);
            let first = (span.start / step - 1e-9).ceil();
            let count = (span.end / step + 1e-9).floor() - first + 1.0;
            if count > most as f64 {
                return chosen;
            }
            chosen = (0..count as usize)
                .map(|index| (first + index as f64) * step)
                .collect();
        }
    }
    chosen
}

impl Ranged for Ticked<'_> {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        // plotters moves a position beyond the chart to its edge. The clamp keeps a huge one from
        // overflowing first.
        let share = self.scale.held_share(*value).clamp(-1.0, 2.0);
        start + (share * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        // The grid has no minor lines.
        if hint.weight().allow_light_points() {
            return Vec::new();
        }
        self.ticks.iter().map(|tick| tick.value).collect()
    }

    fn range(&self) -> Range<f64> {
        let [start, end] = self.scale.ends();
        start..end
    }
}

impl ValueFormatter<f64> for Ticked<'_> {
    fn format_ext(&self, value: &f64) -> String {
        let tick = self.ticks.iter().find(|tick| tick.value == *value);
        tick.map(|tick| tick.label.clone()).unwrap_or_default()
    }
}
