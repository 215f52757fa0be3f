//! The paper's checkable claims, each with a computed verdict.

mod data;
mod spells;
mod structure;

use crate::numbers::{ABSENT, short};
use crate::wording::Wording;
use data::{bistable, minimiser, postwar};
use serde::Serialize;
use serde_json::{Value, json};
use solowell_model::{Side, Sides};
use solowell_study::Findings;
use spells::{approximates, dwell_figure, rare, signatures, skew, tails};
use structure::{bounded_p, crossing, modes, pitchfork, rounds_to};

const OTHER_RULE: &str = "The saving rule is not the paper's.";
/// The paper's, in years.
const MEDIAN_DWELL: Sides<f64> = Sides { lower: 5.0, upper: 4.25 };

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
    let table_1 = findings.simulated.sets.given.as_ref().filter(|_| findings.given_is_table_1()).ok_or(
        if findings.saving.is_some() { OTHER_RULE } else { "The given set is not the paper's quarterly Table 1." },
    );
    let long_run = table_1.and_then(|set| {
        if findings.config.simulate.simulation.is_the_papers() {
            Ok(set)
        } else {
            Err("The simulation's length, thresholds or dwell rule are not the paper's.")
        }
    });
    let controls =
        findings.simulated.controls.as_ref().ok_or("The stored simulation lacks its controls; run `simulate` again.");
    let controlled = long_run.and_then(|set| Ok((set, controls?)));
    let data = if findings.saving.is_some() {
        Err(OTHER_RULE)
    } else if has_papers_data(findings) {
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
            table_1.map(|set| rounds_to(set.theta.gamma_c(), gamma_c, 2, "2(1−α)/d")),
        ),
        (
            "margin",
            "γ exceeds γ_c, in per cent",
            json!(margin),
            table_1.map(|set| rounds_to(100.0 * (set.theta.gamma_ratio() - 1.0), margin, 0, "100(γ/γ_c − 1)")),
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
        ("p_stays_inside", "In the diffusion, p stays inside (0, η)", json!("always"), long_run.map(bounded_p)),
        ("bimodal_k", "The density of k has two modes", json!(2), table_1.and_then(|set| modes(set, true))),
        ("unimodal_s", "The density of s has one mode", json!(1), table_1.and_then(|set| modes(set, false))),
        dwell("dwell_lower_median", "Median lower dwell, years", Side::Lower, true, MEDIAN_DWELL.lower),
        dwell("dwell_upper_median", "Median upper dwell, years", Side::Upper, true, MEDIAN_DWELL.upper),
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
        (
            "metastable_signatures",
            "Skewed spells and exponential tails are signatures of metastability",
            json!("only with two"),
            controlled.and_then(|(set, controls)| signatures(set, controls)),
        ),
        ("rare_transitions", "Transitions between the regimes are rare events", json!("rare"), table_1.and_then(rare)),
        (
            "map_approximates_diffusion",
            "The map approximates the diffusion",
            json!("approximates"),
            controlled.and_then(|(set, controls)| approximates(set, controls)),
        ),
    ];
    let complete = |(id, claim, paper, judgement): (&'static str, &'static str, Value, Judgement)| {
        let (ours, verdict, evidence) =
            judgement.unwrap_or_else(|reason| (Value::Null, Verdict::NotJudged, reason.to_owned()));
        Claim { id, claim, paper, ours, verdict, evidence }
    };
    claims.into_iter().map(complete).collect()
}

pub(crate) fn has_papers_data(findings: &Findings) -> bool {
    let series = &findings.data.series;
    findings.data.is_us_real_gdp()
        && findings.detrended.is_linear
        && [series.first, series.last()].map(String::from) == ["1990Q1", "2025Q4"]
}
