//! Jumps in a series that look like a typing error, or a change of base or units.

use crate::{Frequency, Series};
use solowell_numerics::lanes::ln;
use solowell_numerics::stats::{median, significant, sorted};

/// Output never changes by this factor in one period.
const IMPOSSIBLE_FACTOR: f64 = 3.0;
/// A lasting jump is at least this large in logarithms, beyond the usual growth of a year.
const SMALLEST_ANNUAL_JUMP: f64 = 0.15;
/// The same, for a quarter or a month.
const SMALLEST_JUMP: f64 = 0.10;
/// The median absolute deviation of a normal variable, in standard deviations.
const NORMAL_MAD: f64 = 0.6745;
/// A jump of this many robust standard deviations counts if it dwarfs every other change.
const UNUSUAL: f64 = 6.0;
/// A jump of this many robust standard deviations counts whatever else the series does.
const EXTREME: f64 = 15.0;
/// A jump dwarfs a change that it exceeds by this factor.
const DWARFING: f64 = 1.5;
/// A jump lasts if this share of it remains between any period just before it and any just after.
const LASTING_SHARE: f64 = 0.6;
/// A jump must last for a year, and for at least this many periods.
const FEWEST_PERIODS: usize = 3;

/// Output regains its level within this many years of a slump.
const RECOVERY_YEARS: usize = 5;
/// A recovery is a rebound if its growth beyond the usual undoes this share of the fall.
const REBOUND: f64 = 0.15;
/// Growth is disturbed if it is this many robust standard deviations from the usual.
const DISTURBED: f64 = 3.0;

/// A level to five significant digits.
fn quoted(level: f64) -> String {
    let level = significant(level, 5);
    if (1e-5..1e15).contains(&level) {
        level.to_string()
    } else {
        format!("{level:e}")
    }
}

/// A warning of the series' first impossible jump, or else of its first lasting one.
pub(super) fn warning(series: &Series) -> Option<String> {
    let growth = super::growth_rates(&series.values);
    if let Some(at) = growth
        .iter()
        .position(|rate| rate.abs() >= ln(IMPOSSIBLE_FACTOR))
    {
        return Some(format!(
            "The series jumps from {} to {} in {}; check for a typing error or a change of units.",
            quoted(series.values[at]),
            quoted(series.values[at + 1]),
            series.first.plus(at + 1)
        ));
    }
    let at = lasting_jump(&growth, series.first.frequency())?;
    let change = 100.0 * (series.values[at + 1] / series.values[at] - 1.0);
    Some(format!(
        "The series {} by {:.0}% in {} and does not return to its earlier path, as after a change \
         of base, units or definition. One such shift can pass for a change of regime. If it is \
         one, link the two parts, or use only one of them.",
        if change > 0.0 { "rises" } else { "falls" },
        change.abs(),
        series.first.plus(at + 1)
    ))
}

/// The position of the first growth rate that is far out of line and is not undone.
///
/// This is the robust z-score test for an outlier. A surprise is a growth rate less the median one,
/// and the robust standard deviation is median |surprise| / 0.6745.
fn lasting_jump(growth: &[f64], frequency: Frequency) -> Option<usize> {
    let usual = median(growth.iter().copied())?;
    let surprises: Vec<f64> = growth.iter().map(|rate| rate - usual).collect();
    let sizes = sorted(surprises.iter().map(|surprise| surprise.abs()));
    let [.., second_largest, _] = sizes[..] else {
        return None;
    };
    let deviation = sizes[sizes.len() / 2] / NORMAL_MAD;
    let smallest = if frequency == Frequency::Annual {
        SMALLEST_ANNUAL_JUMP
    } else {
        SMALLEST_JUMP
    };
    let window = frequency.per_year().max(FEWEST_PERIODS);
    (window..surprises.len().saturating_sub(window)).find(|&at| {
        let size = surprises[at].abs();
        let stands_alone = size > UNUSUAL * deviation && size > DWARFING * second_largest;
        size > smallest
            && (stands_alone || size > EXTREME * deviation)
            && lasts(&surprises[at - window..=at + window])
            && !is_slump(&growth[at..], usual, deviation, frequency)
    })
}

/// Whether the jump in the middle of `surprises` neither undoes earlier ones nor is undone by
/// later ones: every sum of consecutive surprises that includes it keeps most of it.
fn lasts(surprises: &[f64]) -> bool {
    let middle = surprises.len() / 2;
    let jump = surprises[middle];
    (0..=middle).all(|start| {
        (middle..surprises.len())
            .all(|end| surprises[start..=end].iter().sum::<f64>() / jump > LASTING_SHARE)
    })
}

/// Whether the first of these `growth` rates is a fall from which output recovers as from a real
/// slump. After a change of base, growth just goes on as `usual`.
fn is_slump(growth: &[f64], usual: f64, deviation: f64, frequency: Frequency) -> bool {
    let fall = -growth[0];
    let horizon = RECOVERY_YEARS * frequency.per_year();
    let mut regained = 0.0;
    let mut beyond_usual = 0.0;
    let mut is_disturbed = false;
    for rate in growth.iter().skip(1).take(horizon) {
        regained += rate;
        beyond_usual += rate - usual;
        is_disturbed |= (rate - usual).abs() > DISTURBED * deviation;
        if regained >= fall {
            return fall > 0.0 && (is_disturbed || beyond_usual > REBOUND * fall);
        }
    }
    false
}
