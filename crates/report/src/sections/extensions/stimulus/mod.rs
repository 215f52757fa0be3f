//! How large a push moves the economy out of its regime.

mod figures;

use crate::document::{Cell, Section, headings, row};
use crate::text::numbers::{
    NumberRange, chance, chance_in_words, count, digits, fixed, percent, short,
};
use crate::text::wording::{Wording, capitalised, regimes_counted};
use serde_json::{Value, json};
use solowell_evidence::PosteriorResponse;
use solowell_model::Side;
use solowell_montecarlo::studies::stimulus::{
    Contrasts, LeastStimulus, MAP_YEARS_AFTER, PAIRS, Response, Stimulus,
};
use solowell_study::stimulus::Stimulated;
use solowell_study::{Findings, Set};

/// The lasting effect is told this many years after the start, unless the stimulus is long.
const LATER_YEARS: usize = 10;

/// The set that is discussed, with its response and the stimuli beside it.
struct Shown<'a> {
    stimulus: Stimulus,
    set: Set,
    response: &'a Response,
    contrasts: &'a Contrasts,
}

impl<'a> Shown<'a> {
    fn of(findings: &'a Findings) -> Option<Self> {
        let stimulated = findings.stimulus.as_ref()?;
        let (set, contrasts) = stimulated.contrasts.as_ref()?;
        Some(Self {
            stimulus: stimulated.stimulus,
            set: *set,
            response: stimulated.responses.get(*set)?,
            contrasts,
        })
    }

    fn has_two_regimes(&self) -> bool {
        self.contrasts.regimes >= 2
    }

    /// What the chance is of, after "the chance of".
    fn event(&self) -> &'static str {
        if self.has_two_regimes() {
            "the upper regime"
        } else {
            "being above trend"
        }
    }
}

/// The last step of the stimulus, counted from 0.
fn at_end(stimulus: Stimulus) -> usize {
    stimulus.steps - 1
}

/// The step at which the lasting effect is told, counted from 0.
fn later(stimulus: Stimulus) -> usize {
    (LATER_YEARS * stimulus.per_year).max(stimulus.steps + MAP_YEARS_AFTER * stimulus.per_year) - 1
}

/// A size as the subject of a sentence, such as "a rise of 3 points".
fn change_of(points: f64) -> String {
    let kind = if points < 0.0 { "cut" } else { "rise" };
    format!("a {kind} of {}", counted(points.abs(), "point"))
}

fn counted(amount: f64, unit: &str) -> String {
    let amount = short(amount).to_string();
    let plural = if amount == "1" { "" } else { "s" };
    format!("{amount} {unit}{plural}")
}

/// What a stimulus does to the chance that is `named`, as a verb and its object.
fn effect_on(named: &str, without: f64, with: f64) -> String {
    let verb = if with > without { "raises" } else { "lowers" };
    let [without, with] = [without, with].map(chance_in_words);
    if without == with {
        format!("leaves {named} at {with}")
    } else {
        format!("{verb} {named} from {without} to {with}")
    }
}

/// The main finding, in one sentence.
pub(crate) fn headline(findings: &Findings) -> Option<String> {
    let shown = Shown::of(findings)?;
    let end = at_end(shown.stimulus);
    Some(format!(
        "At {}, {} in saving for {} {} by its end.",
        findings.parameters(shown.set),
        change_of(shown.stimulus.points),
        counted(shown.stimulus.years(), "year"),
        effect_on(
            &format!("the chance of {}", shown.event()),
            shown.response.upper_without[end],
            shown.response.upper[end]
        ),
    ))
}

/// The section of the Findings.
pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let stimulated = findings.stimulus.as_ref()?;
    let mut section = Section::new("stimulus", "How large a push changes the regime?");
    if let Some(shown) = Shown::of(findings) {
        section.say_all(
            headline(findings)
                .into_iter()
                .chain(on_the_response(&shown)),
        );
        section.say(on_escape(&shown));
        section.figure(figures::responses(findings, &shown));
    }
    if let Some(posterior) = &stimulated.posterior {
        section.say_all(on_the_posterior(stimulated, posterior));
    }
    section.say_all(stimulated.notes.iter().cloned());
    section.say("These are the model's answers, and the checks say whether the model fits.");
    section.see_also(&["growth", "capital", "stimulus-details"]);
    Some(section)
}

fn on_the_response(shown: &Shown) -> Vec<String> {
    let Shown {
        stimulus, response, ..
    } = *shown;
    let later = later(stimulus);
    let start = if shown.has_two_regimes() {
        format!("in its {} regime", stimulus.start.name())
    } else {
        "at its equilibrium".to_owned()
    };
    vec![
        format!(
            "At {} from its start, the stimulus {}.",
            counted(response.years[later], "year"),
            effect_on(
                &format!("the chance of {}", shown.event()),
                response.upper_without[later],
                response.upper[later]
            )
        ),
        format!(
            "Output is {} when the stimulus ends, and {} at that later date.",
            gain(response.output[at_end(stimulus)]),
            gain(response.output[later])
        ),
        format!("The economy starts at rest {start}, and a point is 1% of output."),
    ]
}

/// A gain in per cent, as the words that follow "output is".
fn gain(per_cent: f64) -> String {
    match fixed(per_cent.abs(), 1).to_string().as_str() {
        "0.0" => "as it would have been".to_owned(),
        amount if per_cent < 0.0 => format!("{amount}% lower"),
        amount => format!("{amount}% higher"),
    }
}

fn on_escape(shown: &Shown) -> String {
    let Shown {
        stimulus,
        contrasts,
        ..
    } = *shown;
    if !shown.has_two_regimes() {
        return format!(
            "These parameters give {}, so there is no other to escape to.",
            regimes_counted(contrasts.regimes)
        );
    }
    let duration = counted(stimulus.years(), "year");
    let own = contrasts
        .least
        .iter()
        .find(|least| least.years == stimulus.years());
    let destination = stimulus.start.other().name();
    match own.and_then(|least| least.points) {
        Some(points) => format!(
            "Without shocks, the least {} that reaches the {destination} regime in {duration} is \
             {} points.",
            if points < 0.0 { "cut" } else { "rise" },
            digits(points.abs(), 2)
        ),
        None => format!(
            "Without shocks, no stimulus that lasts {duration} reaches the {destination} regime."
        ),
    }
}

fn on_the_posterior(stimulated: &Stimulated, posterior: &PosteriorResponse) -> Vec<String> {
    let end = at_end(stimulated.stimulus);
    vec![
        format!(
            "At parameters drawn to fit this series, output is typically {} when the stimulus ends.",
            gain(posterior.output[end])
        ),
        format!(
            "Nine draws in ten put that change between {}% and {}%.",
            fixed(posterior.output_low[end], 1),
            fixed(posterior.output_high[end], 1)
        ),
        what_a_point_is(stimulated),
    ]
}

fn what_a_point_is(stimulated: &Stimulated) -> String {
    match stimulated.measured_share {
        Some(share) => format!(
            "Output hardly determines the level of saving, so at estimated parameters a point is \
             measured against the mean investment share, {}.",
            percent(share)
        ),
        None => "With no investment share, a point is measured against each estimate's own level \
                 of saving, which output hardly determines."
            .to_owned(),
    }
}

/// The section of the appendix.
pub(crate) fn details(findings: &Findings) -> Option<Section> {
    let stimulated = findings.stimulus.as_ref()?;
    let mut section = Section::new("stimulus-details", "A stimulus, in detail");
    section.say(format!(
        "A stimulus adds its points to the saving target. Its response is the mean difference \
         between two paths that share their shocks, one with it and one without (Koop, Pesaran and \
         Potter 1996). The table has {} pairs at each set of parameters.",
        count(PAIRS)
    ));
    response_table(findings, stimulated, &mut section);
    if let Some(shown) = Shown::of(findings) {
        least_table(findings, &shown, &mut section);
        section.figure(figures::map(findings, &shown));
    }
    if let Some(posterior) = &stimulated.posterior {
        section.say(format!(
            "Each of {} posterior draws has its own trend and shocks. A stimulus is foreseen, so it \
             moves no trend. Two regimes are in {} of the draws. The others start at their only \
             equilibrium, and count as upper while they are above trend.",
            count(posterior.draws),
            percent(posterior.two_regimes)
        ));
        section.figure(figures::posterior(stimulated.stimulus, posterior));
    }
    Some(section)
}

fn response_table(findings: &Findings, stimulated: &Stimulated, section: &mut Section) {
    let stimulus = stimulated.stimulus;
    let mut steps = Vec::from([1, 2, 5, 10, 20].map(|years| years * stimulus.per_year - 1));
    steps.extend([at_end(stimulus), later(stimulus)]);
    steps.sort_unstable();
    steps.dedup();
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for (set, response) in stimulated.responses.iter() {
        for &step in &steps {
            rows.push(row![
                findings.name(set),
                short(response.years[step]),
                fixed(response.output[step], 2),
                NumberRange::of(None, |end| fixed(end, 2)),
                chance(response.upper[step]),
                chance(response.upper_without[step]),
            ]);
        }
    }
    if let Some(posterior) = &stimulated.posterior {
        for &step in &steps {
            rows.push(row![
                "Posterior",
                short(posterior.years[step]),
                fixed(posterior.output[step], 2),
                NumberRange {
                    low: fixed(posterior.output_low[step], 2),
                    high: fixed(posterior.output_high[step], 2),
                },
                chance(posterior.upper[step]),
                chance(posterior.upper_without[step]),
            ]);
        }
    }
    let caption = format!(
        "{} for {}, from the {} regime where there are two. With one regime, upper means above \
         trend.",
        capitalised(&change_of(stimulus.points)),
        counted(stimulus.years(), "year"),
        stimulus.start.name()
    );
    let header = headings![
        "Parameters",
        "Years from the start",
        "Output, %",
        "Middle 90%",
        "Upper, with",
        "Upper, without"
    ];
    section.table("stimulus", caption, header, rows);
}

fn least_table(findings: &Findings, shown: &Shown, section: &mut Section) {
    let Contrasts {
        least, least_back, ..
    } = shown.contrasts;
    let (upwards, downwards) = match shown.stimulus.start {
        Side::Lower => (least, least_back),
        Side::Upper => (least_back, least),
    };
    let points = |least: &LeastStimulus| digits(least.points, 3);
    let rows = upwards
        .iter()
        .zip(downwards)
        .map(|(up, down)| row![short(up.years), points(up), points(down)]);
    let mut caption = format!(
        "The least stimulus, in points, that changes the regime without shocks, at {}.",
        findings.parameters(shown.set)
    );
    if least
        .iter()
        .chain(least_back)
        .any(|least| least.points.is_none())
    {
        caption += " A dash means that none does, while saving stays between 0 and 1.";
    }
    section.table(
        "least_stimulus",
        caption,
        headings!["Years", "From the lower regime", "From the upper regime"],
        rows,
    );
}

/// The study as `results.json` has it.
pub(crate) fn results(stimulated: &Stimulated) -> Value {
    let contrasts = stimulated
        .contrasts
        .as_ref()
        .map(|(_, contrasts)| contrasts);
    json!({
        "points": stimulated.stimulus.points,
        "years": stimulated.stimulus.years(),
        "start": stimulated.stimulus.start,
        "regimes": contrasts.map(|contrasts| contrasts.regimes),
        "least_points": contrasts.map_or(&[][..], |contrasts| &contrasts.least),
        "least_points_back": contrasts.map_or(&[][..], |contrasts| &contrasts.least_back),
        "given": stimulated.responses.given,
        "fitted": stimulated.responses.fitted,
        "posterior": stimulated.posterior,
    })
}
