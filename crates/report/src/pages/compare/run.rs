//! One run, as the comparison's tables and figures show it.

use crate::document::{Cell, row};

use crate::sections::estimation::fit::settles_regimes;
use crate::text::numbers::{digits, fixed, p_value};
use crate::text::wording::{at_bounds, model_named};
use serde_json::{Value, json};
use solowell_evidence::Answer;
use solowell_infer::bootstrap::LEVEL;
use solowell_infer::profile::Estimate;
use solowell_model::{Parameter, Side};
use solowell_study::stages::simulate::SetRun;
use solowell_study::{Findings, Sets};

/// A run that succeeded, with the results that are compared.
pub(super) struct Run<'a> {
    pub name: &'a str,
    pub findings: &'a Findings,
    pub fitted: Option<&'a SetRun>,
    objective: Sets<f64>,
    /// The profile-likelihood interval of γ/γ_c.
    pub by_likelihood: Option<Estimate>,
}

impl<'a> Run<'a> {
    /// A sentence on the run's saving rule, unless that is the paper's.
    pub fn rule(&self) -> Option<String> {
        Some(format!(
            "Run {} has the saving rule {}.",
            self.name,
            self.findings.saving?.rule.text()
        ))
    }

    pub fn new(name: &'a str, findings: &'a Findings) -> Self {
        Self {
            name,
            findings,
            fitted: findings.simulated.sets.fitted.as_ref(),
            objective: findings
                .estimated
                .evaluations
                .map(|evaluation| evaluation.objective.total),
            by_likelihood: findings
                .inferred
                .as_ref()
                .and_then(|inferred| inferred.intervals.as_ref())
                .map(|intervals| intervals.gamma_ratio),
        }
    }

    /// The address of the run's report, from the comparison's page.
    pub fn address(&self) -> String {
        format!("runs/{}/index.html", self.name)
    }

    /// The answer of the comparison of models, if the run has one.
    pub fn answer(&self) -> Option<&'a Answer> {
        self.findings.evidence()?.answer.as_ref()
    }

    /// The test's p-value under the other choice of dates.
    fn other_p_value(&self) -> Option<f64> {
        self.findings
            .inferred
            .as_ref()?
            .other_dates
            .as_ref()?
            .p_value
    }

    /// Whether the other choice of dates changes the test's verdict.
    pub fn test_turns_on_dates(&self) -> bool {
        self.other_p_value()
            .zip(self.findings.p_value())
            .is_some_and(|(other, own)| (other <= LEVEL) != (own <= LEVEL))
    }

    /// The fit's number of stable equilibria. It is `None` if the fit does not settle that.
    pub fn settled_on(&self) -> Option<usize> {
        self.fitted
            .filter(|_| settles_regimes(self.findings))
            .map(|set| set.theta.regimes())
    }

    pub fn ratio(&self) -> Option<f64> {
        self.fitted?.skeleton.gamma_ratio
    }

    pub fn dwell(&self, side: Side) -> Option<f64> {
        self.fitted?.long_run.dwell.pooled()[side].median
    }

    /// The run's row in the main table.
    pub fn headline(&self) -> Vec<Cell> {
        let series = &self.findings.data.series;
        let sample = Cell::span(series.first, series.last());
        let trend = self
            .findings
            .detrended
            .trend
            .split(',')
            .next()
            .unwrap_or_default();
        let p = p_value(self.findings.p_value());
        row![
            self.name,
            sample,
            series.values.len(),
            trend,
            fixed(self.ratio(), 1),
            fixed(self.objective.fitted, 3),
            fixed(self.objective.given, 3),
            fixed(self.dwell(Side::Lower), 2),
            fixed(self.dwell(Side::Upper), 2),
            p,
            p_value(self.other_p_value())
        ]
    }

    /// The run's row in the table of estimates.
    pub fn parameters(&self) -> Vec<Cell> {
        let values = Parameter::ALL.map(|parameter| {
            Cell::from(digits(self.fitted.map(|set| set.theta.get(parameter)), 3))
        });
        let bounds = at_bounds(
            &self.findings.estimated.at_bounds,
            self.fitted.map(|set| &*set.theta),
        );
        row![self.name]
            .into_iter()
            .chain(values)
            .chain(row![bounds.join(", ")])
            .collect()
    }

    /// The run's entry in `results.json`.
    pub fn results(&self) -> Value {
        let series = &self.findings.data.series;
        json!({
                    "name": self.name,
                    "sample": { "first": series.first, "last": series.last(), "n": series.values.len() },
                    "theta": self.fitted.map(|set| set.theta),
                    "gamma_ratio": self.ratio(),
                    "gamma_ratio_by_likelihood": self.by_likelihood,
                    "objective": { "given": self.objective.given, "fitted": self.objective.fitted },
                    "median_dwell": { "lower": self.dwell(Side::Lower), "upper": self.dwell(Side::Upper) },
                    "p_value": self.findings.p_value(),
                    "evidence": self.findings.evidence().map(|evidence| {
                        json!({ "answer": evidence.answer, "models": evidence.models })
        }),
                })
    }
}

/// What to call the model that the runs share, or each run's own.
pub(super) fn models(runs: &[Run]) -> &'static str {
    if runs.iter().any(|run| run.findings.saving.is_some()) {
        "each run's model"
    } else {
        model_named(false)
    }
}
