//! Runs of the sampler that serve the five models too.

use super::five_models::{ModelComparison, ModelKind};
use crate::inputs::sample::OutputSample;
use crate::inputs::settings::EvidenceSettings;
use crate::models::list::ModelId;
use crate::sampling::runs::{RunPlan, SamplerRuns};
use solowell_numerics::tasks::{Progress, Stream};

impl<'a> SamplerRuns<'a> {
    /// Runs the sampler on every model that the settings ask for, and on the five of [`ModelKind`]
    /// in any case. Each run keeps `draws` draws.
    pub fn of(
        sample: &'a OutputSample,
        settings: &EvidenceSettings,
        draws: usize,
        stream: Stream,
        progress: &dyn Progress,
    ) -> Self {
        Self::planned(sample, settings, draws, stream).completed(&[], progress)
    }

    /// Plans the runs that [`Self::of`] makes.
    pub(crate) fn planned(
        sample: &'a OutputSample,
        settings: &EvidenceSettings,
        draws: usize,
        stream: Stream,
    ) -> Self {
        let plan = RunPlan {
            draws_per_run: draws,
            also_compared: ModelKind::ALL.map(ModelId::from).into(),
            is_brief: false,
            stream,
        };
        Self::unstarted(sample, settings, plan)
    }

    /// The probabilities of the five models of [`ModelKind`] among themselves.
    pub fn comparison(&self) -> ModelComparison {
        ModelComparison::of(|id| self.evidence_of(id))
    }

    /// The released name of [`Self::comparison`].
    #[doc(hidden)]
    pub fn weighing(&self) -> ModelComparison {
        self.comparison()
    }

    /// Draws from the posterior averaged over `kinds`, which must have the same parameters. The
    /// result is empty if all are impossible.
    pub fn draws(&self, kinds: &[ModelKind], count: usize, stream: Stream) -> Vec<Vec<f64>> {
        let is_chosen = |id: ModelId| ModelKind::of(id).is_some_and(|kind| kinds.contains(&kind));
        let draws = self.mixed_draws(|id| f64::from(is_chosen(id)), count, stream);
        draws.into_iter().map(|draw| draw.values.to_vec()).collect()
    }
}
