//! The response to a stimulus at each parameter set, and over the posterior.

use crate::observed::mean_investment_share;
use crate::stages::ingest::Ingested;
use crate::{Set, Sets, Study};
use solowell_evidence::{Evidence, PosteriorResponse, StoredDraws};
use solowell_model::{Model, Parameter};
use solowell_montecarlo::studies::stimulus::{
    Contrasts, Economy, PAIRS, Response, Stimulus, contrasts,
};
use solowell_numerics::tasks::Stream;

/// What a stimulus does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stimulated {
    /// The stimulus that the config asks for, in whole steps.
    pub stimulus: Stimulus,
    /// The measured mean share of investment. Output hardly determines the level of saving, so at
    /// fitted parameters and posterior draws a point is relative to this.
    pub measured_share: Option<f64>,
    /// The response at each set.
    pub responses: Sets<Response>,
    /// Other stimuli, at the first set that has a response.
    pub contrasts: Option<(Set, Contrasts)>,
    /// The response over the posterior draws.
    pub posterior: Option<PosteriorResponse>,
    /// Notes on what was rounded or left out.
    pub notes: Vec<String>,
}

impl Stimulated {
    /// Returns `None` unless the config asks for a stimulus.
    pub(crate) fn of(
        study: &Study,
        data: &Ingested,
        sets: Sets<Model>,
        evidence: Option<&Evidence>,
    ) -> Option<Self> {
        let config = &study.config;
        let per_year = data.series.first.frequency().per_year();
        let stimulus = Stimulus::new(&config.stimulus, per_year)
            .ok()
            .filter(|_| config.stimulus.enabled)?;
        let mut found = Self {
            stimulus,
            measured_share: mean_investment_share(config, data),
            responses: Sets::default(),
            contrasts: None,
            posterior: None,
            notes: Vec::new(),
        };
        if (stimulus.years() - config.stimulus.years).abs() > 0.001 {
            found.notes.push(format!(
                "stimulus.years is {}, which is rounded to whole {}s.",
                config.stimulus.years,
                data.series.first.frequency().unit()
            ));
        }
        found.responses = Sets {
            given: sets
                .given
                .and_then(|model| found.at(study, Set::Given, &model)),
            fitted: sets
                .fitted
                .and_then(|model| found.at(study, Set::Fitted, &model)),
        };
        if let Some(evidence) = evidence.filter(|evidence| !evidence.draws.is_empty()) {
            let draws = StoredDraws {
                columns: &evidence.draws,
                held: study.given.with(Parameter::Alpha, evidence.alpha),
            };
            match draws.response(stimulus, found.measured_share, stream(config.seed)) {
                Ok(response) => found.posterior = Some(response),
                Err(fault) => found.note_absent("over the posterior", &fault),
            }
        }
        Some(found)
    }

    /// The response at one set. The first set to have one also gets the contrasts.
    fn at(&mut self, study: &Study, set: Set, model: &Model) -> Option<Response> {
        let config = &study.config;
        let stimulus = self.stimulus;
        let share = self.measured_share.filter(|_| set == Set::Fitted);
        let kernel_for = |model: &Model| config.variants().kernel(model, config.model.variant);
        let kernel = kernel_for(model);
        let economy = Economy::new(&kernel, share);
        if let Err(fault) = stimulus.check(economy.level) {
            self.note_absent("at the fitted parameters", &fault);
            return None;
        }
        let stream = stream(config.seed);
        self.contrasts
            .get_or_insert_with(|| (set, contrasts(model, &kernel_for, share, stimulus, stream)));
        Some(economy.response(stimulus, stimulus.horizon(), PAIRS, stream))
    }

    fn note_absent(&mut self, place: &str, fault: &str) {
        self.notes
            .push(format!("The response {place} is absent: {fault}."));
    }
}

/// The random stream of every response.
pub fn stream(seed: u64) -> Stream {
    Stream::new(seed).named("stimulus")
}
