//! The paper's checkable claims, each with a computed verdict.

use crate::numbers::{ABSENT, digits, fixed, listing, p_value, percent, range, short};
use crate::wording::Wording;
use serde::Serialize;
use serde_json::{Value, json};
use solowell_infer::bootstrap::LEVEL;
use solowell_model::{Side, Sides};
use solowell_numerics::stats::Interval;
use solowell_study::Findings;
use solowell_study::stages::simulate::SetRun;

/// J differs by about a tenth of this from one set of fresh shocks to another.
const SAME_OBJECTIVE: f64 = 0.005;
/// A tail counts as exponential if its exit rate changes by less than this share.
const SAME_RATE: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Verdict {
    Reproduced,
    WithinRounding,
    NotReproduced,
    NotJudged,
}

#[derive(Serialize)]
pub(crate) struct Claim {
    pub id: &'static str,
    pub claim: &'static str,
    pub paper: Value,
    pub ours: Value,
    pub verdict: Verdict,
    pub evidence: String,
}

/// Our value, the verdict and a line of evidence; or why there is no verdict.
type Judgement = Result<(Value, Verdict, String), &'static str>;

impl Verdict {
    fn of(holds: bool, holds_within_rounding: bool) -> Self {
        match (holds, holds_within_rounding) {
            (true, _) => Self::Reproduced,
            (_, true) => Self::WithinRounding,
            _ => Self::NotReproduced,
        }
    }

    pub fn words(self) -> &'static str {
        ["reproduced", "reproduced within rounding", "not reproduced", "not judged"][self as usize]
    }
}

pub(crate) fn shown(value: &Value) -> String {
    value.as_f64().map(short).or_else(|| value.as_str().map(str::to_owned)).unwrap_or_else(|| ABSENT.to_owned())
}

pub(crate) fn claims(findings: &Findings) -> Vec<Claim> {
    let table_1 = findings
        .simulated
        .sets
        .given
        .as_ref()
        .filter(|_| findings.given_is_table_1())
        .ok_or("The given set is not the paper's quarterly Table 1.");
    let long_run = table_1.and_then(|set| {
        if findings.config.simulate.simulation.is_the_papers() {
            Ok(set)
        } else {
            Err("The simulation's length, thresholds or dwell rule are not the paper's.")
        }
    });
    let data = if has_papers_data(findings) {
        Ok(())
    } else {
        Err("The data are not the paper's: US real GDP, 1990Q1 to 2025Q4, about a linear trend.")
    };
    let dwell = |id: &'static str, claim: &'static str, side: Side, is_median: bool, paper: f64| {
        (id, claim, json!(paper), long_run.and_then(|set| dwell_figure(findings, set, side, is_median, paper)))
    };
    let (gamma_c, margin) = (15.12, 37.0);
    let claims = [
        (
            "gamma_c",
            "The critical gain γ_c",
            json!(gamma_c),
            table_1.map(|set| rounds_to(set.skeleton.gamma_c, gamma_c, 2, "2(1−α)/d")),
        ),
        (
            "margin",
            "γ exceeds γ_c, in per cent",
            json!(margin),
            table_1.map(|set| rounds_to(100.0 * (set.skeleton.gamma_ratio - 1.0), margin, 0, "100(γ/γ_c − 1)")),
        ),
        (
            "table_1_minimises_j",
            "Table 1 minimises J",
            json!("minimum"),
            data.and(table_1).and_then(|_| minimiser(findings)),
        ),
        (
            "symmetric_pitchfork",
            "The bifurcation is a symmetric pitchfork",
            json!("symmetric"),
            table_1.and_then(pitchfork),
        ),
        (
            "eigenvalue_crossing",
            "A real eigenvalue crosses 1 at γ_c",
            json!(gamma_c),
            table_1.and_then(|set| crossing(set, gamma_c)),
        ),
        ("p_stays_inside", "p stays inside (0, η)", json!("always"), long_run.map(bounded_p)),
        ("bimodal_k", "The density of k has two modes", json!(2), table_1.and_then(|set| modes(set, true))),
        ("unimodal_s", "The density of s has one mode", json!(1), table_1.and_then(|set| modes(set, false))),
        dwell("dwell_lower_median", "Median lower dwell, years", Side::Lower, true, 5.0),
        dwell("dwell_upper_median", "Median upper dwell, years", Side::Upper, true, 4.25),
        dwell("dwell_lower_p90", "90th percentile of lower dwell, years", Side::Lower, false, 16.25),
        dwell("dwell_upper_p90", "90th percentile of upper dwell, years", Side::Upper, false, 14.75),
        ("right_skew", "Dwell times are strongly right-skewed", json!("skewed"), long_run.and_then(skew)),
        (
            "exponential_tails",
            "Their tails are about exponential",
            json!("constant exit rate"),
            long_run.and_then(tails),
        ),
        (
            "postwar_cycles",
            "Durations match postwar US cycles",
            json!("match"),
            data.and(long_run).and_then(|set| postwar(findings, set)),
        ),
        (
            "firmly_bistable",
            "The estimate places the economy firmly in the bistable regime",
            json!("firmly"),
            data.and_then(|()| bistable(findings)),
        ),
    ];
    let complete = |(id, claim, paper, judgement): (&'static str, &'static str, Value, Judgement)| {
        let (ours, verdict, evidence) =
            judgement.unwrap_or_else(|reason| (Value::Null, Verdict::NotJudged, reason.to_owned()));
        Claim { id, claim, paper, ours, verdict, evidence }
    };
    claims.into_iter().map(complete).collect()
}

fn has_papers_data(findings: &Findings) -> bool {
    let series = &findings.data.series;
    series.name.to_uppercase().starts_with("GDPC1")
        && findings.detrended.is_linear
        && [series.first, series.last()].map(String::from) == ["1990Q1", "2025Q4"]
}

fn rounds_to(ours: f64, paper: f64, decimals: usize, formula: &str) -> (Value, Verdict, String) {
    let rounded = fixed(ours, decimals);
    (
        json!(ours),
        Verdict::of(rounded == fixed(paper, decimals), false),
        format!("{formula} = {}, which rounds to {rounded}.", fixed(ours, 4)),
    )
}

fn minimiser(findings: &Findings) -> Judgement {
    let estimated = &findings.estimated;
    let search = estimated
        .search
        .as_ref()
        .filter(|_| !findings.config.estimate.matching.finite_sample)
        .ok_or("This run does not minimise the paper's J.")?;
    let given = estimated.evaluations.given.as_ref().ok_or("J was not evaluated at Table 1.")?.objective.total;
    let (best, nearby) = (search.objective.total, estimated.objective_within_rounding);
    let is_minimal = |value: f64| value <= best + SAME_OBJECTIVE;
    let evidence = format!(
        "J is {} at Table 1, {} at best within its rounding, and {} at our fit. The paper does not state its lags; we \
         match {} years.",
        digits(given, 3),
        digits(nearby, 3),
        digits(best, 3),
        short(findings.config.estimate.matching.lag_years)
    );
    Ok((
        json!(format!("{} times our J", digits(given / best, 2))),
        Verdict::of(is_minimal(given), nearby.is_some_and(is_minimal)),
        evidence,
    ))
}

fn pitchfork(set: &SetRun) -> Judgement {
    let (skeleton, wells) = (&set.skeleton, set.theta.wells().ok_or("There is only one equilibrium.")?);
    let is_symmetric = (wells.lower + wells.upper - 2.0).abs() < 1e-6 && skeleton.gamma_c - skeleton.gamma_fold < 1e-6;
    let evidence = format!(
        "The outer equilibria are {} below 1 and {} above it. They are born in a fold at γ = {}, against γ_c = {}; \
         from afar this looks like a pitchfork.",
        fixed(1.0 - wells.lower, 4),
        fixed(wells.upper - 1.0, 4),
        fixed(skeleton.gamma_fold, 4),
        fixed(skeleton.gamma_c, 4)
    );
    Ok((
        json!(if is_symmetric { "symmetric" } else { "transcritical, with a fold" }),
        Verdict::of(is_symmetric, false),
        evidence,
    ))
}

fn crossing(set: &SetRun, paper: f64) -> Judgement {
    let (ours, printed) =
        set.skeleton.crossing.zip(set.skeleton.crossing_as_printed).ok_or("No eigenvalue crosses 1.")?;
    let evidence = format!(
        "The true Jacobian's leading eigenvalue reaches 1 at γ = {}, and that of the paper's I + A at {}.",
        fixed(ours, 4),
        fixed(printed, 4)
    );
    Ok((
        json!(ours),
        Verdict::of(fixed(ours, 2) == fixed(paper, 2) && set.skeleton.eigenvalues[0].im == 0.0, false),
        evidence,
    ))
}

fn bounded_p(set: &SetRun) -> (Value, Verdict, String) {
    let rate = set.long_run.clamp_rate;
    let evidence = format!(
        "The map's Gaussian step leaves the interval in {} of every 100,000 steps, and p is then clamped.",
        digits(1e5 * rate, 2)
    );
    (json!(if rate == 0.0 { "always" } else { "not always" }), Verdict::of(rate == 0.0, false), evidence)
}

fn modes(set: &SetRun, of_k: bool) -> Judgement {
    let own = set.densities.iter().find(|marginals| marginals.own).ok_or("There is no density without noise.")?;
    let (density, expected) = if of_k { (&own.k, 2) } else { (&own.s, 1) };
    let height = |mode: f64| density.curve.iter().find(|point| point.0 == mode).map_or(0.0, |point| point.1);
    let peaks = listing(density.modes.iter().map(|&mode| format!("{} at {}", fixed(height(mode), 2), fixed(mode, 2))));
    let dip = density.modes.array_windows().next().map(|&[left, right]| {
        let between = density.curve.iter().filter(|point| (left..right).contains(&point.0));
        format!(", with a dip to {} between them", fixed(between.map(|point| point.1).fold(f64::MAX, f64::min), 2))
    });
    let evidence = format!("Peaks beyond sampling error: {peaks}{}.", dip.unwrap_or_default());
    Ok((json!(density.modes.len()), Verdict::of(density.modes.len() == expected, false), evidence))
}

fn dwell_figure(findings: &Findings, set: &SetRun, side: Side, is_median: bool, paper: f64) -> Judgement {
    let dwell = set.long_run.dwell.pooled()[side];
    let (ours, sampling) = if is_median { (dwell.median, dwell.median_range) } else { (dwell.p90, dwell.p90_range) };
    let rounding =
        findings.simulated.rounding.and_then(|ranges| if is_median { ranges[side].median } else { ranges[side].p90 });
    let covers = |interval: Option<Interval>| interval.is_some_and(|interval| interval.contains(paper));
    let evidence = format!(
        "Ours pools all paths. Of single paths like the paper's, 95% give {}, or {} with the parameters drawn within \
         Table 1's rounding.",
        range(sampling, 2),
        range(rounding, 2)
    );
    Ok((json!(ours.ok_or("No spell finished.")?), Verdict::of(covers(sampling), covers(rounding)), evidence))
}

fn skew(set: &SetRun) -> Judgement {
    let Sides { lower, upper } = set.long_run.dwell.pooled().map(|side| side.skewness);
    let (lower, upper) = lower.zip(upper).ok_or("Too few spells finished.")?;
    let evidence = format!(
        "The skewness is {} below trend and {} above. We call more than 1 strong; an exponential law has 2.",
        fixed(lower, 2),
        fixed(upper, 2)
    );
    Ok((
        json!(format!("skewness {}", fixed(lower.min(upper), 1))),
        Verdict::of(lower.min(upper) > 1.0, false),
        evidence,
    ))
}

fn tails(set: &SetRun) -> Judgement {
    let Sides { lower, upper } =
        set.long_run.dwell.pooled().map(|side| side.exit_rate_10_to_20.zip(side.exit_rate_beyond_20));
    let (lower, upper) = lower.zip(upper).ok_or("Too few long spells finished.")?;
    let change = (lower.1 / lower.0 - 1.0).abs().max((upper.1 / upper.0 - 1.0).abs());
    let [a, b, c, d] = [lower.0, lower.1, upper.0, upper.1].map(|rate| fixed(rate, 3));
    let evidence = format!(
        "Exits a year at ages 10 to 20, and beyond 20: {a} and {b} below trend, {c} and {d} above. We allow {}.",
        percent(SAME_RATE)
    );
    Ok((json!(format!("constant to {}", percent(change))), Verdict::of(change < SAME_RATE, false), evidence))
}

fn postwar(findings: &Findings, set: &SetRun) -> Judgement {
    let nber = findings.simulated.nber_cycles.ok_or("The NBER's dates are switched off.")?;
    let pairs = [(set.cycles.expansions, nber.expansions.median), (set.cycles.contractions, nber.contractions.median)];
    let matches =
        pairs.map(|(ours, actual)| ours.median_range.zip(actual).is_some_and(|(range, actual)| range.contains(actual)));
    let [up, down] = pairs.map(|(ours, actual)| {
        format!(
            "{} months (95% of twelve-cycle histories: {}) against the NBER's {}",
            fixed(ours.median, 0),
            range(ours.median_range, 0),
            actual.map_or(ABSENT.to_owned(), short)
        )
    });
    let evidence = format!(
        "Dated by turning points, the model's median expansion lasts {up}, and its median contraction {down}. The \
         median spell below trend is {} months.",
        fixed(set.long_run.dwell.lower.all_paths.median.map(|years| 12.0 * years), 0)
    );
    let ours = match matches {
        [true, true] => "both match",
        [true, false] => "contractions differ",
        [false, true] => "expansions differ",
        [false, false] => "both differ",
    };
    Ok((json!(ours), Verdict::of(matches == [true; 2], false), evidence))
}

fn bistable(findings: &Findings) -> Judgement {
    let inferred = findings.inferred.as_ref().ok_or("The test is switched off: set infer.enabled.")?;
    let (test, p) = inferred
        .test
        .as_ref()
        .zip(findings.p_value())
        .ok_or("The likelihood's maximum is degenerate or absent, so the test gives no verdict.")?;
    let interval = inferred.intervals.as_ref().map(|intervals| intervals.gamma_ratio);
    let evidence = format!(
        "Allowing γ > γ_c gains {} in log-likelihood.{}",
        fixed(test.statistic / 2.0, 2),
        interval
            .map(|ratio| format!(
                " The 95% interval for γ/γ_c runs from {} to {}.",
                fixed(ratio.low, 2),
                fixed(ratio.high, 2)
            ))
            .unwrap_or_default()
    );
    Ok((json!(format!("p-value {}", p_value(p))), Verdict::of(p <= LEVEL, false), evidence))
}
