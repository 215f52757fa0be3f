//! All that a study found.

use crate::growth::growth_checks;
use crate::observed::{CapitalCheck, Observed};
use crate::stages::detrend::Detrended;
use crate::stages::estimate::Estimated;
use crate::stages::infer::Inferred;
use crate::stages::ingest::Ingested;
use crate::stages::simulate::Simulated;
use crate::stimulus::Stimulated;
use crate::{Config, Sets, Study};
use solowell_evidence::Evidence;
use solowell_infer::growth::GrowthCheck;
use solowell_model::Saving;

/// The settings of a study, and each stage's result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// The settings of the study.
    pub config: Config,
    /// The saving rule at its given values, unless it is the paper's.
    pub saving: Option<Saving>,
    /// The series, with its source.
    pub data: Ingested,
    /// The series' trend and cycle.
    pub detrended: Detrended,
    /// The fitted set, J and the likelihood.
    pub estimated: Estimated,
    /// The long run of each set, and the studies of the dynamics.
    pub simulated: Simulated,
    /// The tests and the model comparison. They are `None` unless `infer.enabled` is set.
    pub inferred: Option<Inferred>,
    /// The growth of output at each parameter set, against the series'.
    pub growth: Sets<GrowthCheck>,
    /// The implied saving and capital against measured ones, where there are any.
    pub observed: Option<Observed>,
    /// What a stimulus does. It is `None` unless `stimulus.enabled` is set.
    pub stimulus: Option<Stimulated>,
    /// Notes on what is missing because an earlier version stored a stage.
    pub absent: Vec<String>,
}

impl Findings {
    /// Combines the results of stages that were run separately.
    pub fn new(
        study: &Study,
        data: Ingested,
        detrended: Detrended,
        estimated: Estimated,
        simulated: Simulated,
        inferred: Option<Inferred>,
    ) -> Self {
        let sets = Sets {
            given: detrended.given,
            fitted: estimated.fitted,
        };
        let evidence = inferred
            .as_ref()
            .and_then(|inferred| inferred.evidence.as_ref());
        Self {
            stimulus: Stimulated::of(study, &data, sets, evidence),
            growth: growth_checks(&study.config, &data, &detrended, sets),
            observed: Observed::of(&study.config, &data, &detrended, &estimated),
            config: study.config.clone(),
            saving: study.given.saving().copied(),
            data,
            detrended,
            estimated,
            simulated,
            inferred,
            absent: Vec::new(),
        }
    }

    /// The Bayesian comparison of models. It is `None` if it was not asked for, or too few terms
    /// remain.
    pub fn evidence(&self) -> Option<&Evidence> {
        self.inferred.as_ref()?.evidence.as_ref()
    }

    /// Whether measured investment can move output as the model needs. It is `None` without an
    /// investment share.
    pub fn capital_check(&self) -> Option<&CapitalCheck> {
        self.observed.as_ref()?.capital_check.as_ref()
    }

    /// The p-value of the bootstrap test of one regime against two.
    pub fn p_value(&self) -> Option<f64> {
        self.inferred.as_ref()?.test.as_ref()?.p_value
    }

    /// What each stage decided, doubted or left out.
    pub fn notes(&self) -> Vec<String> {
        let series = &self.data.series;
        let mut notes = [
            &series.warnings[..],
            &series.notes,
            &self.detrended.notes,
            &self.estimated.notes,
        ]
        .concat();
        notes.extend_from_slice(&self.simulated.dynamics.notes);
        if let Some(inferred) = &self.inferred {
            notes.extend_from_slice(&inferred.notes);
        }
        if let Some(stimulated) = &self.stimulus {
            notes.extend_from_slice(&stimulated.notes);
        }
        notes.extend_from_slice(&self.absent);
        notes
    }
}
