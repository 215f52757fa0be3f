//! Claims about the time spent in each regime.

use super::{Judgement, Verdict};
use crate::text::numbers::{digits, fixed, percent, range};
use serde_json::json;
use solowell_model::{Side, Sides};
use solowell_montecarlo::PooledDwell;
use solowell_montecarlo::studies::controls::{CONTROL_RATIO, Controls};
use solowell_numerics::stats::Interval;
use solowell_study::Findings;
use solowell_study::stages::simulate::SetRun;

/// A skewness above this is strong.
const STRONG_SKEW: f64 = 1.0;
/// A tail counts as exponential if its exit rate changes by less than this share.
const SAME_RATE: f64 = 0.1;
/// Two durations agree if the longer exceeds the shorter by less than this share.
pub(super) const SAME_DURATION: f64 = 0.25;
const TOO_FEW: &str = "Too few spells finished.";

/// Whether two durations count as the same.
pub(super) fn agree(one: f64, other: f64) -> bool {
    one.max(other) < (1.0 + SAME_DURATION) * one.min(other)
}

/// Judges one of the paper's dwell times: a median if `is_median` is set, and otherwise a 90th
/// percentile.
pub(super) fn dwell_figure(
    findings: &Findings,
    set: &SetRun,
    side: Side,
    is_median: bool,
    paper: f64,
) -> Judgement {
    let dwell = set.long_run.dwell.pooled()[side];
    let (ours, sampling) = if is_median {
        (dwell.median, dwell.median_range)
    } else {
        (dwell.p90, dwell.p90_range)
    };
    let rounding = findings.simulated.rounding.and_then(|ranges| {
        if is_median {
            ranges[side].median
        } else {
            ranges[side].p90
        }
    });
    let covers =
        |interval: Option<Interval>| interval.is_some_and(|interval| interval.contains(paper));
    let evidence = format!(
        "Ours pools all paths. Of single paths like the paper's, 95% give {}, or {} with the \
         parameters drawn within Table 1's rounding. The paper defines a spell as lying entirely on \
         one side of the band, which gives {}.",
        range(sampling, 2),
        range(rounding, 2),
        fixed(as_defined(set, side, is_median), 2)
    );
    Ok((
        json!(ours.ok_or("No spell finished.")?),
        Verdict::of(covers(sampling), covers(rounding)),
        evidence,
    ))
}

/// The dwell time under the paper's own definition, by which a spell ends on entering the band.
fn as_defined(set: &SetRun, side: Side, is_median: bool) -> Option<f64> {
    let dwell = set.long_run.dwell_other_rule.pooled()[side];
    if is_median { dwell.median } else { dwell.p90 }
}

/// Names our rule for a spell, if the paper's dwell time would be far off under its own definition.
pub(super) fn dwell_rule_choice(
    set: &SetRun,
    side: Side,
    is_median: bool,
    paper: f64,
) -> Option<String> {
    (!agree(as_defined(set, side, is_median)?, paper))
        .then(|| "counting a spell until the other threshold is crossed".to_owned())
}

fn skewness(spells: Sides<&PooledDwell>) -> Result<Sides<f64>, &'static str> {
    spells.map(|side| side.skewness).both().ok_or(TOO_FEW)
}

/// The relative change in the exit rate from ages 10 to 20 to those beyond, in whichever regime it
/// is larger.
fn change_in_exit_rate(spells: Sides<&PooledDwell>) -> Result<f64, &'static str> {
    let change = |side: &PooledDwell| {
        Some((side.exit_rate_beyond_20? / side.exit_rate_10_to_20? - 1.0).abs())
    };
    spells
        .map(change)
        .both()
        .map(|change| change.lower.max(change.upper))
        .ok_or(TOO_FEW)
}

/// Judges whether dwell times are strongly right-skewed.
pub(super) fn skew(set: &SetRun) -> Judgement {
    let Sides { lower, upper } = skewness(set.long_run.dwell.pooled())?;
    let evidence = format!(
        "The skewness is {} below trend and {} above. We call more than {STRONG_SKEW} strong; an \
         exponential law has 2.",
        fixed(lower, 2),
        fixed(upper, 2)
    );
    let least = lower.min(upper);
    Ok((
        json!(format!("skewness {}", fixed(least, 1))),
        Verdict::of(least > STRONG_SKEW, false),
        evidence,
    ))
}

/// Judges whether the tails of the dwell times are exponential.
pub(super) fn tails(set: &SetRun) -> Judgement {
    let spells = set.long_run.dwell.pooled();
    let change = change_in_exit_rate(spells)?;
    let Sides { lower, upper } = spells.map(|side| {
        format!(
            "{} and {}",
            fixed(side.exit_rate_10_to_20, 3),
            fixed(side.exit_rate_beyond_20, 3)
        )
    });
    let evidence = format!(
        "Exits a year at ages 10 to 20, and beyond 20: {lower} below trend, {upper} above. We \
         allow {}.",
        percent(SAME_RATE)
    );
    Ok((
        json!(format!("constant to {}", percent(change))),
        Verdict::of(change < SAME_RATE, false),
        evidence,
    ))
}

/// Judges whether skewness and exponential tails are signatures of two regimes, which requires that
/// they be absent with one.
pub(super) fn signatures(set: &SetRun, controls: &Controls) -> Judgement {
    let control = controls.one_regime.as_ref();
    let own = set.long_run.dwell.pooled();
    let skew = skewness(control)?;
    let change = change_in_exit_rate(control)?;
    let least = skew.lower.min(skew.upper);
    let also_without = least > STRONG_SKEW && change < SAME_RATE;
    let evidence = format!(
        "With one regime, at γ/γ_c = {CONTROL_RATIO}, the skewness is {} and the exit rate is \
         constant to {}. The second regime does lengthen the spells: their median below trend is \
         {} years, against {} with one.",
        fixed(least, 1),
        percent(change),
        fixed(own.lower.median, 2),
        fixed(control.lower.median, 2)
    );
    let ours = if also_without {
        "also with one regime"
    } else {
        "absent with one regime"
    };
    Ok((json!(ours), Verdict::of(!also_without, false), evidence))
}

/// Judges whether transitions are rare events, in the sense of large deviations.
pub(super) fn rare(set: &SetRun) -> Judgement {
    let barriers = set
        .skeleton
        .escape
        .as_ref()
        .ok_or("There are not two wells.")?
        .sides();
    let Sides { lower, upper } =
        barriers.map(|barrier| barrier.action / (set.theta.sigma * set.theta.sigma));
    let spells = set.long_run.dwell.pooled();
    let evidence = format!(
        "Escapes are rare where the barrier S is large against σ², since the wait grows like \
         exp(S/σ²). We ask for more than 1; it is {} below trend and {} above. Switches are still \
         years apart: {} and {} on average.",
        digits(lower, 2),
        digits(upper, 2),
        fixed(spells.lower.mean, 1),
        fixed(spells.upper.mean, 1)
    );
    let least = lower.min(upper);
    Ok((
        json!(format!("S/σ² = {}", digits(least, 2))),
        Verdict::of(least > 1.0, false),
        evidence,
    ))
}

/// Judges whether the map's spells are as long as the diffusion's.
pub(super) fn approximates(set: &SetRun, controls: &Controls) -> Judgement {
    let medians =
        |spells: Sides<&PooledDwell>| spells.map(|side| side.median).both().ok_or(TOO_FEW);
    let map = medians(set.long_run.dwell.pooled())?;
    let diffusion = medians(controls.diffusion.as_ref())?;
    let evidence = format!(
        "The median spells below and above trend are {} and {} years in the diffusion, against {} \
         and {} in the map. We allow {}. The two have the same equilibria and the same γ_c.",
        fixed(diffusion.lower, 1),
        fixed(diffusion.upper, 1),
        fixed(map.lower, 2),
        fixed(map.upper, 2),
        percent(SAME_DURATION)
    );
    let factor = (diffusion.lower + diffusion.upper) / (map.lower + map.upper);
    let holds = agree(map.lower, diffusion.lower) && agree(map.upper, diffusion.upper);
    Ok((
        json!(format!("spells {} times as long", fixed(factor, 1))),
        Verdict::of(holds, false),
        evidence,
    ))
}
