//! The optional studies of stage 4, at the given set or else the fitted one.

use super::Stages;
use crate::linked::{Comovement, links};
use serde::{Deserialize, Serialize};
use solowell_model::Model;
use solowell_montecarlo::studies::skeleton::Skeleton;
use solowell_montecarlo::studies::{
    continuous, escape, exit_times, expectations, linked, sweep, tipping, variants,
};
use std::fmt::Display;

/// The studies of the dynamics. A study that is switched off is `None` or empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Dynamics {
    /// The continuous-time system beside the map.
    pub continuous: Option<continuous::Flow>,
    /// The rates of escape from each well.
    pub escape: Option<escape::Arrhenius>,
    /// The maps over one or two parameters.
    pub sweep: Option<sweep::Sweep>,
    /// One ensemble for each ramp.
    pub tipping: Vec<tipping::Tipping>,
    /// The spells of the paper's model and of each variant.
    pub variants: Vec<variants::VariantRun>,
    /// The mean spells by formula, at several noise levels.
    pub exit_times: Option<exit_times::ExitTimes>,
    /// The linked economies.
    pub linked: Option<LinkedEconomies>,
    /// The model as savers look further ahead.
    pub expectations: Option<expectations::Expectations>,
    /// Why a study that was asked for is absent.
    pub notes: Vec<String>,
}

/// The simulation of linked economies, and its comparison with data.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LinkedEconomies {
    /// The correlations, the spells and contagion.
    #[serde(flatten)]
    pub simulated: linked::Linked,
    /// The comparison with measured growth, if two or more economies are embedded countries.
    pub comovement: Option<Comovement>,
}

impl Dynamics {
    fn note_absent(&mut self, study: &str, reason: impl Display) {
        self.notes
            .push(format!("The {study} study is absent: {reason}."));
    }
}

impl Stages<'_> {
    /// Runs each study of the dynamics that the config enables.
    pub(super) fn dynamics(&self, model: &Model, skeleton: &Skeleton) -> Dynamics {
        let config = self.config;
        let context = self.context;
        let mut found = Dynamics::default();
        if config.continuous.enabled {
            match continuous::flow(context, model, &config.continuous) {
                Ok(flow) => found.continuous = Some(flow),
                Err(error) => found.note_absent("continuous-time", error),
            }
        }
        if config.escape.enabled {
            match &skeleton.escape {
                Some(escapes) => {
                    found.escape = Some(escape::arrhenius(context, model, escapes, &config.escape))
                }
                None => {
                    found.note_absent("escape", "there are not two wells with a path out of each")
                }
            }
        }
        if config.sweep.enabled {
            found.sweep = Some(sweep::sweep(context, model, &config.sweep));
        }
        if config.tipping.enabled {
            match tipping::tipping(context, model, &config.tipping) {
                Ok(ramps) => found.tipping = ramps,
                Err(error) => found.note_absent("tipping", error),
            }
        }
        if config.variants().enabled() {
            found.variants = variants::variants(context, model, &config.variants());
        }
        if config.exit_times.enabled && !config.has_stochastic_volatility() {
            found.exit_times = exit_times::exit_times(context, model, &config.exit_times);
        }
        if config.linked.enabled {
            match self.linked_economies(model) {
                Ok(economies) => found.linked = Some(economies),
                Err(reason) => found.note_absent("linked", reason),
            }
        }
        if config.expectations.enabled {
            found.expectations = expectations::expectations(context, model, &config.expectations);
        }
        found
    }

    fn linked_economies(&self, model: &Model) -> Result<LinkedEconomies, String> {
        if model.sigma == 0.0 {
            return Err("without noise, nothing moves an economy from its equilibrium".to_owned());
        }
        let settings = &self.config.linked;
        let links = links(settings)?;
        Ok(LinkedEconomies {
            simulated: linked::linked(self.context, model, &links, settings),
            comovement: Comovement::of(self.context, linked::System::of(model, &links, settings)),
        })
    }
}
