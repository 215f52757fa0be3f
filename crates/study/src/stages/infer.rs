//! Stage 5: whether the data support two regimes, and how well the model does against its rivals.

use super::Stages;
use super::detrend::Detrended;
use super::estimate::{Estimated, Method};
use crate::{Sets, StudyError};
use serde::{Deserialize, Serialize};
use solowell_detrend::States;
use solowell_estimate::Maxima;
use solowell_infer::diagnostics::{Diagnostics, diagnostics};
use solowell_infer::evidence::Evidence;
use solowell_infer::rivals::{self, forecasts};
use solowell_infer::{bootstrap, curvature, outlook, profile, trials};
use solowell_model::{Model, Theta};
use solowell_numerics::limits::{Limited, Limits};

/// The `[infer]` section.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InferSettings {
    /// Whether this stage runs.
    pub enabled: bool,
    /// The size of the bootstrap.
    #[serde(flatten)]
    pub bootstrap: bootstrap::BootstrapSettings,
    /// The studies of size, power and recovery.
    #[serde(flatten)]
    pub trials: trials::TrialSettings,
    /// Whether to score forecasts from an expanding window.
    pub out_of_sample: bool,
}

impl Limited for InferSettings {
    fn limit(&self, limits: &mut Limits) {
        self.bootstrap.limit(limits);
        self.trials.limit(limits);
    }
}

/// What the data say about the model. A study that is off is `None` or empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Inferred {
    /// How probable each story is.
    pub evidence: Option<Evidence>,
    /// The highest log-likelihood at each γ/γ_c.
    pub likelihood_profile: Vec<profile::ProfilePoint>,
    /// The lowest J at each γ/γ_c.
    pub objective_profile: Vec<profile::ProfilePoint>,
    /// The test of one regime against two.
    pub test: Option<bootstrap::Test>,
    /// Intervals about the likelihood's maximum.
    pub intervals: Option<bootstrap::Intervals>,
    /// Which combinations of parameters the data pin down.
    pub curvature: Option<curvature::Curvature>,
    /// Whether the implied shocks behave.
    pub diagnostics: Shocks,
    /// This model and its rivals, on the same terms.
    pub rivals: Vec<rivals::Rival>,
    /// What each set implies for the next years.
    pub outlook: Sets<outlook::Outlook>,
    /// How often the test rejects when one regime is true.
    pub size: Option<trials::Rejections>,
    /// How often it rejects when the given set is true, by the length of the sample.
    pub power: Vec<trials::Rejections>,
    /// Whether the given set comes back from long samples.
    pub recovery: Option<trials::Recoveries>,
    /// Forecast scores at each horizon.
    pub out_of_sample: Vec<forecasts::Horizon>,
    /// Why a study that was asked for is absent.
    pub notes: Vec<String>,
}

/// The implied shocks at each parameter set.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Shocks {
    /// At the given set.
    pub given: Option<Diagnostics>,
    /// At the fitted set.
    pub fitted: Option<Diagnostics>,
    /// At the likelihood's maximum, unless that is the fitted set.
    pub maximum: Option<Diagnostics>,
}

solowell_numerics::stored_as_list!(Shocks: given, fitted, maximum);

impl Stages<'_> {
    /// Stage 5.
    pub fn infer(&self, detrended: &Detrended, estimated: &Estimated) -> Result<Inferred, StudyError> {
        let (settings, procedure) = (&self.config.infer, self.procedure());
        let sets = Sets { given: detrended.given, fitted: estimated.fitted };
        let mut found = Inferred {
            outlook: sets.map(|model| outlook::outlook(self.context, &self.sample, model)),
            ..Inferred::default()
        };
        if self.config.evidence.enabled {
            found.evidence = self.evidence(&mut found.notes);
        }
        // The estimate stage has noted why there is no likelihood.
        let Some(fit) = &estimated.likelihood else { return Ok(found) };
        let maxima = &fit.maxima;
        let likelihood = procedure.likelihood(&self.sample).map_err(StudyError::at("likelihood.exclude"))?;

        let starts: Vec<Theta> = sets.iter().map(|(_, model)| **model).collect();
        found.likelihood_profile = profile::of_likelihood(procedure, &likelihood, maxima);
        found.objective_profile = profile::of_objective(procedure, &self.config.estimate.matching, &starts)
            .map_err(StudyError::at("estimate.lag_years"))?;
        found.test = bootstrap::test(procedure, maxima, settings.bootstrap.replicates);
        found.intervals = bootstrap::intervals(procedure, maxima, settings.bootstrap.replicates);
        found.curvature = curvature::curvature(&likelihood, &self.bounds, &maxima.overall);

        let shocks_at = |model: Model| diagnostics(&likelihood, &States::reconstruct(&model, &detrended.cycle));
        found.diagnostics.given = sets.given.and_then(shocks_at);
        found.diagnostics.fitted = sets.fitted.and_then(shocks_at);
        if self.config.estimate.method != Method::Likelihood {
            found.diagnostics.maximum = shocks_at(maxima.overall.theta);
        }

        found.rivals = rivals::in_sample(&self.sample, &likelihood, &self.bounds, &maxima.overall);
        if settings.out_of_sample {
            found.out_of_sample = forecasts::out_of_sample(procedure);
        }
        self.measure_size(maxima, &mut found);
        self.measure_power_and_recovery(sets.given, &mut found);
        Ok(found)
    }

    fn measure_size(&self, maxima: &Maxima, found: &mut Inferred) {
        let samples = self.config.infer.trials.samples;
        if samples == 0 {
            return;
        }
        match &maxima.monostable {
            Some(null) if !null.degenerate => {
                found.size = Some(trials::rejections(self.procedure(), &null.theta, 1, samples, "size"));
            }
            _ => found.notes.push(
                "The test's size is not measured: there is no sound one-regime fit to draw samples from.".to_owned(),
            ),
        }
    }

    fn measure_power_and_recovery(&self, given: Option<Model>, found: &mut Inferred) {
        let (settings, procedure) = (&self.config.infer.trials, self.procedure());
        if settings.samples == 0 && settings.recovery_trials == 0 {
            return;
        }
        // The trials hold α, so their truth must have that α.
        let Some(truth) = given.filter(|given| given.sigma > 0.0 && given.alpha == procedure.alpha) else {
            found.notes.push(
                "Power and recovery are not measured: they need a given set with noise, and with the α that the \
                 likelihood holds."
                    .to_owned(),
            );
            return;
        };
        if settings.samples > 0 {
            for &multiple in &settings.power_lengths {
                found.power.push(trials::rejections(procedure, &truth, multiple, settings.samples, "power"));
            }
        }
        if settings.recovery_trials > 0 {
            found.recovery =
                Some(trials::recoveries(procedure, &truth, settings.recovery_years, settings.recovery_trials));
        }
    }
}
