//! Independent runs of the sampler on every story, and the probabilities that follow.

use super::record::Record;
use super::rule::{Halves, error_of};
use super::settings::EvidenceSettings;
use super::stories::{Story, Telling};
use serde::{Deserialize, Serialize};
use solowell_numerics::smc::{self, Pooled, Run};
use solowell_numerics::tasks::{Progress, Stream, map_tasks};
use std::collections::BTreeMap;

/// Standard errors by which a lead must clear the error. More than 2, since few runs estimate that error.
const CLEAR_LEAD: f64 = 3.0;

/// The probability of each story.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Weighing {
    /// Their probabilities add up to 1.
    pub stories: BTreeMap<Story, Weight>,
    /// Of two regimes, if the paper's model is right. It can be high on data from another story, so
    /// never quote it alone. `None` if the model cannot have produced the data.
    pub two_regimes_within_model: Option<f64>,
}

/// What the data say of one story.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Weight {
    /// The logarithm of the data's density under it. `None` if it cannot have produced them.
    pub log_evidence: Option<f64>,
    /// The standard error of that, from independent runs.
    pub error: Option<f64>,
    /// Among all the stories.
    pub probability: f64,
    /// If it cannot have produced the data: the observations, counted from 0, that even the nearest
    /// parameters found could not have.
    pub impossible_at: Vec<usize>,
    /// Under a rule of the user's own, the share of the map's prior that has this number of regimes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prior_share: Option<f64>,
}

/// A story with its weight.
#[derive(Clone, Copy, Debug)]
pub struct Ranked<'a> {
    /// Which.
    pub story: Story,
    /// What the data say of it.
    pub weight: &'a Weight,
}

impl Weighing {
    /// Of one story, among all.
    pub fn probability(&self, story: Story) -> f64 {
        self.stories.get(&story).map_or(0.0, |weight| weight.probability)
    }

    /// The probability of each of these, if one of them is right. `None` if none can have produced the data.
    pub fn among(&self, stories: &[Story]) -> Option<Vec<f64>> {
        let logs: Vec<Option<f64>> = stories.iter().map(|story| self.stories.get(story)?.log_evidence).collect();
        let share = |own: f64| 1.0 / logs.iter().flatten().map(|rival| libm::exp(rival - own)).sum::<f64>();
        logs.iter().any(Option::is_some).then(|| logs.iter().map(|own| own.map_or(0.0, share)).collect())
    }

    /// Whether the map has a rule of the user's own.
    pub fn has_own_rule(&self) -> bool {
        self.stories.values().any(|weight| weight.prior_share.is_some())
    }

    /// The most probable first.
    pub fn ranking(&self) -> Vec<Ranked<'_>> {
        let mut ranking: Vec<Ranked> = self.stories.iter().map(|(&story, weight)| Ranked { story, weight }).collect();
        let key = |ranked: &Ranked| ranked.weight.log_evidence.unwrap_or(f64::NEG_INFINITY);
        ranking.sort_by(|left, right| key(right).total_cmp(&key(left)));
        ranking
    }

    /// The most probable story.
    pub fn leader(&self) -> Story {
        self.ranking()[0].story
    }

    /// The stories that the sampler's error could put ahead of the leader.
    pub fn within_error_of_leader(&self) -> Vec<Story> {
        let ranking = self.ranking();
        let is_close = |other: &Weight| {
            let leader = ranking[0].weight;
            let lead = leader.log_evidence? - other.log_evidence?;
            Some(lead < CLEAR_LEAD * libm::hypot(leader.error?, other.error?))
        };
        ranking[1..].iter().filter(|other| is_close(other.weight) == Some(true)).map(|other| other.story).collect()
    }
}

/// The runs of every story on one record.
pub struct Runs<'a> {
    stories: Vec<StoryRuns<'a>>,
    pub(super) halves: Option<Halves>,
}

struct StoryRuns<'a> {
    story: Story,
    telling: Telling<'a>,
    runs: Vec<Run>,
    prior_share: Option<f64>,
}

impl<'a> Runs<'a> {
    /// Each run ends in so many `draws`. The two halves of the paper's model are run apart, since the
    /// data may leave one of them too few particles for an estimate.
    pub fn of(
        record: &'a Record,
        settings: &EvidenceSettings,
        draws: usize,
        stream: Stream,
        progress: &dyn Progress,
    ) -> Self {
        let tellings = Story::ALL.map(|story| Telling::new(story, record, settings));
        let halves = Halves::of(record, settings, stream);
        let shares = Story::ALL.map(|story| halves.as_ref()?.share(story));
        let mut runs = map_tasks(progress, "evidence", tellings.len() * settings.runs, |index| {
            let (story, run) = (index / settings.runs, index % settings.runs);
            (shares[story] != Some(0.0)).then(|| {
                let run = tellings[story].run(settings.particles, draws, stream.nth(story).nth(run));
                run.within(shares[story].unwrap_or(1.0))
            })
        })
        .into_iter();
        let mut stories = Vec::new();
        for ((story, telling), prior_share) in Story::ALL.into_iter().zip(tellings).zip(shares) {
            stories.push(StoryRuns {
                story,
                telling,
                runs: runs.by_ref().take(settings.runs).flatten().collect(),
                prior_share,
            });
        }
        Self { stories, halves }
    }

    /// The probabilities, from equal ones before the data.
    pub fn weighing(&self) -> Weighing {
        let stories = self.stories.iter().map(|runs| (runs.story, runs.weight())).collect();
        let mut weighing = Weighing { stories, two_regimes_within_model: None };
        weighing.two_regimes_within_model = weighing.among(&Story::OF_THE_MODEL).map(|shares| shares[0]);
        let probabilities = weighing.among(&Story::ALL).unwrap_or_default();
        for (weight, probability) in weighing.stories.values_mut().zip(probabilities) {
            weight.probability = probability;
        }
        weighing
    }

    /// From the posterior over stories that have the same parameters. None if they are all impossible.
    pub fn draws(&self, stories: &[Story], count: usize, stream: Stream) -> Vec<Vec<f64>> {
        let chosen = self.stories.iter().filter(|runs| stories.contains(&runs.story));
        smc::mix(&chosen.flat_map(|chosen| &chosen.runs).collect::<Vec<&Run>>(), count, stream)
    }
}

impl StoryRuns<'_> {
    fn weight(&self) -> Weight {
        let pooled = Pooled::of(&self.runs);
        let failures = self.runs.iter().filter_map(|run| match run {
            Run::Impossible { nearest } if pooled.is_none() => Some(self.telling.impossible(nearest)),
            _ => None,
        });
        Weight {
            log_evidence: pooled.map(|pooled| pooled.log_evidence),
            prior_share: self.prior_share,
            error: pooled
                .map(|pooled| self.prior_share.map_or(pooled.error, |share| libm::hypot(pooled.error, error_of(share))))
                .filter(|error| error.is_finite()),
            probability: 0.0,
            impossible_at: failures.filter(|dates| !dates.is_empty()).min_by_key(Vec::len).unwrap_or_default(),
        }
    }
}
