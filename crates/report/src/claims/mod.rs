//! The paper's checkable claims, each with a computed verdict.
//!
//! Invariant: a claim is judged only in a run that has the settings on which it rests.

mod bistable;
mod data;
mod judgement;
mod spells;
mod structure;

use crate::text::wording::Wording;
use bistable::bistable;
use data::{minimiser, postwar};
pub(crate) use judgement::Verdict;
use judgement::{Judgement, MEDIAN_DWELL};
use serde::Serialize;
use serde_json::Value;
use solowell_model::Side;
use solowell_study::Findings;
use solowell_study::stages::simulate::SetRun;
use spells::{approximates, dwell_figure, dwell_rule_choice, rare, signatures, skew, tails};
use structure::{bounded_p, crossing, modes, pitchfork, rounds_to};

const OTHER_RULE: &str = "The saving rule is not the paper's.";

/// One row of the scorecard.
#[derive(Serialize)]
pub(crate) struct Claim {
    pub id: &'static str,
    pub claim: &'static str,
    pub paper: Value,
    pub ours: Value,
    pub verdict: Verdict,
    pub evidence: String,
    /// The choice of ours on which the verdict turns, if another choice would change it.
    pub turns_on: Option<String>,
}

/// Judges every claim for which this run has the paper's settings.
pub(crate) fn claims(findings: &Findings) -> Vec<Claim> {
    let table_1 = run_at_table_1(findings);
    let long_run = table_1.and_then(|set| with_papers_simulation(findings, set));
    let mut claims = structural_claims(findings, table_1, long_run);
    claims.extend(dwell_claims(findings, long_run));
    claims.extend(empirical_claims(findings, long_run));
    claims.extend(metastability_claims(findings, table_1, long_run));
    claims
}

/// The run on which a claim can be judged, or the reason why there is none.
type Basis<'a> = Result<&'a SetRun, &'static str>;

impl Claim {
    fn new(
        id: &'static str,
        claim: &'static str,
        paper: impl Into<Value>,
        judgement: Judgement,
    ) -> Self {
        let not_judged = |reason: &str| (Value::Null, Verdict::NotJudged, reason.to_owned());
        let (ours, verdict, evidence) = judgement.unwrap_or_else(not_judged);
        Self {
            id,
            claim,
            paper: paper.into(),
            ours,
            verdict,
            evidence,
            turns_on: None,
        }
    }

    /// Names the choice on which the verdict turns, if the claim was judged.
    fn turning_on(self, choice: Option<String>) -> Self {
        Self {
            turns_on: choice.filter(|_| self.verdict != Verdict::NotJudged),
            ..self
        }
    }
}

fn run_at_table_1(findings: &Findings) -> Basis<'_> {
    let reason = if findings.saving.is_some() {
        OTHER_RULE
    } else {
        "The given parameters are not the paper's quarterly Table 1."
    };
    let given = findings.simulated.sets.given.as_ref();
    given.filter(|_| findings.given_is_table_1()).ok_or(reason)
}

fn with_papers_simulation<'a>(findings: &Findings, set: &'a SetRun) -> Basis<'a> {
    if findings.config.simulate.simulation.is_the_papers() {
        Ok(set)
    } else {
        Err("The simulation's length, thresholds or dwell rule are not the paper's.")
    }
}

fn require_papers_data(findings: &Findings) -> Result<(), &'static str> {
    if findings.saving.is_some() {
        Err(OTHER_RULE)
    } else if has_papers_data(findings) {
        Ok(())
    } else {
        Err("The data are not the paper's: US real GDP, 1990Q1 to 2025Q4, about a linear trend.")
    }
}

/// The claims about Table 1, its bifurcation and its densities.
fn structural_claims(findings: &Findings, table_1: Basis, long_run: Basis) -> Vec<Claim> {
    let gamma_c = 15.12;
    let margin = 37.0;
    let our_margin = |set: &SetRun| 100.0 * (set.theta.gamma_ratio() - 1.0);
    vec![
        Claim::new(
            "gamma_c",
            "The critical gain γ_c",
            gamma_c,
            table_1.map(|set| rounds_to(set.theta.gamma_c(), gamma_c, 2, "2(1−α)/d")),
        ),
        Claim::new(
            "margin",
            "γ exceeds γ_c, in per cent",
            margin,
            table_1.map(|set| rounds_to(our_margin(set), margin, 0, "100(γ/γ_c − 1)")),
        ),
        Claim::new(
            "table_1_minimises_j",
            "Table 1 minimises J",
            "minimum",
            require_papers_data(findings)
                .and(table_1)
                .and_then(|_| minimiser(findings)),
        ),
        Claim::new(
            "symmetric_pitchfork",
            "The bifurcation is a symmetric pitchfork",
            "symmetric",
            table_1.and_then(pitchfork),
        ),
        Claim::new(
            "eigenvalue_crossing",
            "A real eigenvalue crosses 1 at γ_c",
            gamma_c,
            table_1.and_then(|set| crossing(set, gamma_c)),
        ),
        Claim::new(
            "p_stays_inside",
            "In the diffusion, p stays inside (0, η)",
            "always",
            long_run.map(bounded_p),
        ),
        Claim::new(
            "bimodal_k",
            "The density of k has two modes",
            2,
            table_1.and_then(|set| modes(set, true)),
        ),
        Claim::new(
            "unimodal_s",
            "The density of s has one mode",
            1,
            table_1.and_then(|set| modes(set, false)),
        ),
    ]
}

/// The claims about the distribution of dwell times.
fn dwell_claims(findings: &Findings, long_run: Basis) -> Vec<Claim> {
    let dwell = |id: &'static str, claim: &'static str, side: Side, is_median: bool, paper: f64| {
        let judgement =
            long_run.and_then(|set| dwell_figure(findings, set, side, is_median, paper));
        let claim = Claim::new(id, claim, paper, judgement);
        let holds = claim.verdict != Verdict::NotReproduced;
        let choice = long_run
            .ok()
            .filter(|_| holds)
            .and_then(|set| dwell_rule_choice(set, side, is_median, paper));
        claim.turning_on(choice)
    };
    vec![
        dwell(
            "dwell_lower_median",
            "Median lower dwell, years",
            Side::Lower,
            true,
            MEDIAN_DWELL.lower,
        ),
        dwell(
            "dwell_upper_median",
            "Median upper dwell, years",
            Side::Upper,
            true,
            MEDIAN_DWELL.upper,
        ),
        dwell(
            "dwell_lower_p90",
            "90th percentile of lower dwell, years",
            Side::Lower,
            false,
            16.25,
        ),
        dwell(
            "dwell_upper_p90",
            "90th percentile of upper dwell, years",
            Side::Upper,
            false,
            14.75,
        ),
        Claim::new(
            "right_skew",
            "Dwell times are strongly right-skewed",
            "skewed",
            long_run.and_then(skew),
        ),
        Claim::new(
            "exponential_tails",
            "Their tails are about exponential",
            "constant exit rate",
            long_run.and_then(tails),
        ),
    ]
}

/// The claims about the US economy.
fn empirical_claims(findings: &Findings, long_run: Basis) -> Vec<Claim> {
    let data = require_papers_data(findings);
    vec![
        Claim::new(
            "postwar_cycles",
            "Durations match postwar US cycles",
            "match",
            data.and(long_run).and_then(|set| postwar(findings, set)),
        ),
        Claim::new(
            "firmly_bistable",
            "The estimate places the economy firmly in the bistable regime",
            "firmly",
            data.and_then(|()| bistable(findings)),
        ),
    ]
}

/// The claims that read the spells as metastability.
fn metastability_claims(findings: &Findings, table_1: Basis, long_run: Basis) -> Vec<Claim> {
    let controls = findings
        .simulated
        .controls
        .as_ref()
        .ok_or("The stored simulation lacks its controls; run `simulate` again.");
    vec![
        Claim::new(
            "metastable_signatures",
            "Skewed spells and exponential tails are signatures of metastability",
            "signatures",
            long_run.and_then(|set| signatures(set, controls?)),
        )
        .turning_on(Some(
            "taking a signature to be something that one regime lacks".to_owned(),
        )),
        Claim::new(
            "rare_transitions",
            "Transitions between the regimes are rare events",
            "rare",
            table_1.and_then(rare),
        ),
        Claim::new(
            "map_approximates_diffusion",
            "The map approximates the diffusion",
            "approximates",
            long_run.and_then(|set| approximates(set, controls?)),
        ),
    ]
}

/// Whether the series, its dates and its trend are the paper's.
pub(crate) fn has_papers_data(findings: &Findings) -> bool {
    findings.data.is_the_papers_sample() && findings.detrended.is_linear
}

/// Whether the run is on the paper's data, at the paper's parameters.
pub(crate) fn is_the_papers(findings: &Findings) -> bool {
    has_papers_data(findings) && findings.given_is_table_1()
}
