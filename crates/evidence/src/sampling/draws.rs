//! Posterior draws from the sampler's runs, mixed over the models.

use super::probabilities::Models;
use super::runs::SamplerRuns;
use crate::models::list::ModelId;
use crate::models::parameters::Parameters;
use solowell_numerics::smc;
use solowell_numerics::tasks::Stream;

/// One posterior draw.
#[derive(Clone, Copy)]
pub(crate) struct Draw<'r> {
    pub model: ModelId,
    /// The number of the run that the draw is from.
    pub run: usize,
    pub values: &'r [f64],
}

/// Posterior draws from several chains in turn, so that draw i is from chain i mod `count`.
pub(crate) struct Chains<'r> {
    pub draws: Vec<Draw<'r>>,
    pub count: usize,
}

/// One run, with the draws that it has yet to give.
struct Source<Draws> {
    model: ModelId,
    run: usize,
    remaining: Draws,
}

impl SamplerRuns<'_> {
    /// Draws from the posterior of the paper's map. Before the data, each trend and each number of
    /// regimes is equally probable.
    ///
    /// Draw i belongs to chain i modulo `evidence.runs`. All the runs decide how many draws each
    /// model gets. Chain c then takes its values from the runs with the number c, and so is
    /// independent of the others, except where an improbable model has fewer runs than there are
    /// chains.
    pub(crate) fn map_draws(&self, count: usize, stream: Stream) -> Chains<'_> {
        let chains = self.settings.runs;
        let prior =
            |id: ModelId| f64::from(id.is_map() && self.settings.trends.contains(&id.trend()));
        let mut draws = self.mixed_draws(prior, count, stream);
        for chain in 0..chains {
            self.take_from_chain(&mut draws, chain, stream.nth(chain));
        }
        Chains {
            count: if draws.is_empty() { 0 } else { chains },
            draws,
        }
    }

    /// Replaces each of `draws` that belongs to `chain` by one of the same model from that chain's
    /// own runs.
    fn take_from_chain<'r>(&'r self, draws: &mut [Draw<'r>], chain: usize, stream: Stream) {
        let chains = self.settings.runs;
        let has_run = |run: usize, runs: usize| {
            let period = runs.min(chains);
            run % period == chain % period
        };
        for &id in self.models.keys() {
            let places: Vec<usize> = (chain..draws.len())
                .step_by(chains)
                .filter(|&place| draws[place].model == id)
                .collect();
            if places.is_empty() {
                continue;
            }
            // If the chain's runs found nothing for this model, the pooled draws stay.
            let own = self.mixed_draws_from(
                |other| f64::from(other == id),
                has_run,
                places.len(),
                stream.nth(id.index()),
            );
            for (place, draw) in places.into_iter().zip(own) {
                draws[place] = draw;
            }
        }
    }

    /// Draws from the posterior over those of `models` that pass `test`.
    pub(crate) fn draws_of(
        &self,
        models: &Models,
        test: impl Fn(ModelId) -> bool,
        count: usize,
        stream: Stream,
    ) -> Vec<Draw<'_>> {
        let prior = |id: ModelId| {
            models
                .get(&id)
                .filter(|_| test(id))
                .map_or(0.0, |result| result.prior)
        };
        self.mixed_draws(prior, count, stream)
    }

    /// Takes `count` draws in a random order, from each run in proportion to its model's `prior`
    /// times its share of that model's marginal likelihood.
    pub(crate) fn mixed_draws(
        &self,
        prior: impl Fn(ModelId) -> f64,
        count: usize,
        stream: Stream,
    ) -> Vec<Draw<'_>> {
        self.mixed_draws_from(prior, |_, _| true, count, stream)
    }

    /// Does as [`Self::mixed_draws`] does, with only some of each model's runs. `has_run` is given
    /// a run's number, and the number of its model's runs.
    fn mixed_draws_from(
        &self,
        prior: impl Fn(ModelId) -> f64,
        has_run: impl Fn(usize, usize) -> bool,
        count: usize,
        stream: Stream,
    ) -> Vec<Draw<'_>> {
        let mut sources = Vec::new();
        let mut log_weights = Vec::new();
        for (&id, model) in &self.models {
            let numbers: Vec<usize> = (0..model.runs.len())
                .filter(|&number| has_run(number, model.runs.len()))
                .collect();
            let log_prior = libm::log(prior(id) / numbers.len() as f64);
            for number in numbers {
                let run = &model.runs[number];
                sources.push(Source {
                    model: id,
                    run: number,
                    remaining: run.draws().iter().cycle(),
                });
                log_weights.push(log_prior + run.log_evidence());
            }
        }
        let highest = log_weights
            .iter()
            .copied()
            .fold(f64::NEG_INFINITY, f64::max);
        if !highest.is_finite() {
            return Vec::new();
        }
        let weights: Vec<f64> = log_weights
            .iter()
            .map(|log| libm::exp(log - highest))
            .collect();
        let mut draws = Vec::new();
        for source in smc::resample(&weights, count, stream) {
            let Source {
                model,
                run,
                remaining,
            } = &mut sources[source];
            draws.extend(remaining.next().map(|values| Draw {
                model: *model,
                run: *run,
                values,
            }));
        }
        draws
    }

    pub(crate) fn parameters<'r>(&'r self, draw: &Draw<'r>) -> Parameters<'r, f64> {
        self.model(draw.model).named(draw.values)
    }
}
