//! The optional studies of stage 4, at the given set or else the fitted one.

use super::Stages;
use super::simulate::SetRun;
use serde::{Deserialize, Serialize};
use solowell_montecarlo::studies::{continuous, escape, sweep, tipping, variants};
use std::fmt::Display;

/// The studies of the dynamics. One that is off is `None` or empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Dynamics {
    /// The continuous-time system beside the map.
    pub continuous: Option<continuous::Flow>,
    /// Escape from a well.
    pub escape: Option<escape::Arrhenius>,
    /// Maps over one or two parameters.
    pub sweep: Option<sweep::Sweep>,
    /// One ensemble for each ramp.
    pub tipping: Vec<tipping::Tipping>,
    /// The paper's model, then each variant.
    pub variants: Vec<variants::VariantRun>,
    /// Why a study that was asked for is absent.
    pub notes: Vec<String>,
}

impl Dynamics {
    fn note_absent(&mut self, study: &str, reason: impl Display) {
        self.notes.push(format!("The {study} study is absent: {reason}."));
    }
}

impl Stages<'_> {
    pub(super) fn dynamics(&self, set: &SetRun) -> Dynamics {
        let (config, context, model) = (self.config, self.context, &set.theta);
        let mut found = Dynamics::default();
        if config.continuous.enabled {
            match continuous::flow(context, model, &config.continuous) {
                Ok(flow) => found.continuous = Some(flow),
                Err(error) => found.note_absent("continuous-time", error),
            }
        }
        if config.escape.enabled {
            match &set.skeleton.escape {
                Some(escapes) => found.escape = Some(escape::arrhenius(context, model, escapes, &config.escape)),
                None => found.note_absent("escape", "there are not two wells with a path out of each"),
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
        found
    }
}
