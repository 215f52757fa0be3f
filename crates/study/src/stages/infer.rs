//! Stage 5: whether the data support two regimes, and how well the model does against its rivals.

use super::Stages;
use super::detrend::Detrended;
use super::estimate::{Estimated, Method};
use super::other_dates::OtherDates;
pub use crate::config::infer::InferSettings;
use crate::{Sets, StudyError};
use serde::{Deserialize, Serialize};
use solowell_detrend::States;
use solowell_estimate::{Held, Maxima};
use solowell_evidence::Evidence;
use solowell_infer::diagnostics::{Diagnostics, diagnostics};
use solowell_infer::rivals::{self, forecasts};
use solowell_infer::{Fitted, bootstrap, curvature, outlook, profile, trials};
use solowell_model::{Model, Theta};

/// What the data say about the model. A study that is switched off is `None` or empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Inferred {
    /// The Bayesian comparison of models.
    pub evidence: Option<Evidence>,
    /// The highest log-likelihood at each γ/γ_c.
    pub likelihood_profile: Vec<profile::ProfilePoint>,
    /// The lowest J at each γ/γ_c.
    pub objective_profile: Vec<profile::ProfilePoint>,
    /// The test of one regime against two.
    pub test: Option<bootstrap::Test>,
    /// The same test with the excluded dates kept in, or else with 2020 left out.
    pub other_dates: Option<OtherDates>,
    /// The profile-likelihood intervals about the maximum.
    pub intervals: Option<profile::Intervals>,
    /// Which combinations of parameters the data pin down.
    pub curvature: Option<curvature::Curvature>,
    /// Whether the implied shocks look like independent standard normals.
    pub diagnostics: Shocks,
    /// The fit of this model and of its rivals to the same terms.
    pub rivals: Vec<rivals::Rival>,
    /// What each set implies for the next years.
    pub outlook: Sets<outlook::Outlook>,
    /// How often the test rejects when one regime is true.
    pub size: Option<trials::Rejections>,
    /// How often the test rejects when the given set is true, by the length of the sample.
    pub power: Vec<trials::Rejections>,
    /// How well the given set is recovered from long simulated samples.
    pub recovery: Option<trials::Recoveries>,
    /// Forecast scores at each horizon.
    pub out_of_sample: Vec<forecasts::Horizon>,
    /// Why a study that was asked for is absent.
    pub notes: Vec<String>,
}

/// The implied shocks at each parameter set.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Shocks {
    /// The diagnostics at the given set.
    pub given: Option<Diagnostics>,
    /// The diagnostics at the fitted set.
    pub fitted: Option<Diagnostics>,
    /// The diagnostics at the likelihood's maximum, unless that is the fitted set.
    pub maximum: Option<Diagnostics>,
}

solowell_numerics::stored_as_list!(Shocks: given, fitted, maximum);

impl Stages<'_> {
    /// Runs the tests, the intervals, the comparisons and the outlook.
    pub fn infer(
        &self,
        detrended: &Detrended,
        estimated: &Estimated,
    ) -> Result<Inferred, StudyError> {
        let settings = &self.config.infer;
        let procedure = self.procedure();
        let sets = Sets {
            given: detrended.given,
            fitted: estimated.fitted,
        };
        let mut found = Inferred {
            outlook: sets.map(|model| outlook::outlook(self.context, &self.sample, model)),
            ..Inferred::default()
        };
        if self.config.evidence.enabled {
            found.evidence = self.evidence_with(&self.config.evidence, &mut found.notes);
        }
        // The estimate stage has noted why there is no likelihood.
        if estimated.likelihood.is_none() {
            return Ok(found);
        }
        // The data are fitted again, exactly as the replicates are, since an earlier release may
        // have stored the maxima.
        let fitted = procedure
            .fit(&self.sample)
            .map_err(StudyError::at("likelihood.exclude"))?;
        let Fitted { likelihood, maxima } = &fitted;

        let profiles = profile::profiles(procedure, &fitted);
        found.likelihood_profile = profiles.of_ratio;
        found.intervals = Some(profiles.intervals);
        found.objective_profile = self
            .objective_profile(&sets, estimated)?
            .iter()
            .map(Into::into)
            .collect();
        found.test = bootstrap::test(procedure, &fitted, settings.bootstrap.replicates);
        found.other_dates = found
            .test
            .as_ref()
            .and_then(|_| self.other_dates(found.evidence.as_ref()));
        found.curvature = curvature::curvature(likelihood, &self.bounds, &maxima.overall);

        let shocks_at =
            |model: Model| diagnostics(likelihood, &States::reconstruct(&model, &detrended.cycle));
        found.diagnostics.given = sets.given.and_then(shocks_at);
        found.diagnostics.fitted = sets.fitted.and_then(shocks_at);
        if self.config.estimate.method != Method::Likelihood {
            found.diagnostics.maximum = shocks_at(maxima.overall.theta);
        }

        found.rivals = rivals::in_sample(&self.sample, likelihood, &self.bounds, &maxima.overall);
        if settings.out_of_sample {
            found.out_of_sample = forecasts::out_of_sample(procedure);
        }
        self.measure_size(maxima, &mut found);
        self.measure_power_and_recovery(sets.given, &mut found);
        Ok(found)
    }

    /// The profile of J in γ/γ_c. The estimate stage has it already if it minimised J.
    fn objective_profile(
        &self,
        sets: &Sets<Model>,
        estimated: &Estimated,
    ) -> Result<Vec<Held>, StudyError> {
        if let Some(search) = estimated
            .search
            .as_ref()
            .filter(|search| !search.profile.is_empty())
        {
            return Ok(search.profile.clone());
        }
        let starts: Vec<Theta> = sets.iter().map(|(_, model)| **model).collect();
        let matching = &self.config.estimate.matching;
        let profile = matching.profile(
            &self.sample,
            &self.bounds,
            &starts,
            self.config.seed,
            self.context.progress,
        );
        profile.map_err(StudyError::at("estimate.lag_years"))
    }

    fn measure_size(&self, maxima: &Maxima, found: &mut Inferred) {
        let settings = &self.config.infer.trials;
        let samples = if settings.size_trials > 0 {
            settings.size_trials
        } else {
            settings.samples
        };
        if samples == 0 {
            return;
        }
        match &maxima.monostable {
            Some(null) => found.size = Some(trials::size(self.procedure(), &null.theta, samples)),
            None => found
                .notes
                .push("The test's size is not measured: the bounds exclude one regime.".to_owned()),
        }
    }

    fn measure_power_and_recovery(&self, given: Option<Model>, found: &mut Inferred) {
        let settings = &self.config.infer.trials;
        let procedure = self.procedure();
        if settings.samples == 0 && settings.recovery_trials == 0 {
            return;
        }
        // The trials hold α, so their truth must have that α.
        let Some(truth) = given.filter(|given| given.sigma > 0.0 && given.alpha == procedure.alpha)
        else {
            found.notes.push(
                "Power and recovery are not measured: they need given parameters with noise, and \
                 with the α that the likelihood holds."
                    .to_owned(),
            );
            return;
        };
        if settings.samples > 0 {
            for &multiple in &settings.power_lengths {
                found
                    .power
                    .push(trials::power(procedure, &truth, multiple, settings.samples));
            }
        }
        if settings.recovery_trials > 0 {
            found.recovery = Some(trials::recoveries(
                procedure,
                &truth,
                settings.recovery_years,
                settings.recovery_trials,
            ));
        }
    }
}
