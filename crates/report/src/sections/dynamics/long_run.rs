//! The paper's Figures 3 to 6: densities, a path, and dwell times.

use crate::document::{Block, Section};
use crate::figure::{Axis, BLUE, Figure, GREY, INK, Mark, Panel, Point, SERIES, tint};
use crate::sections::dynamics::dwell_tables::{dwell_tables, stationary_table};
use crate::sections::shared::oscillation;
use crate::sections::shared::style::{CAPITAL, REGIME_COLOURS, REGIMES};
use crate::text::numbers::{count, digits, fixed, listing, percent, short};
use crate::text::wording::{Wording, without_gamma_c};
use solowell_model::{Side, Sides};
use solowell_montecarlo::Dwell;
use solowell_montecarlo::engine::Density;
use solowell_montecarlo::studies::densities::Marginals;
use solowell_study::stages::simulate::SetRun;
use solowell_study::{Findings, Set, Sets};

/// Beyond this share of steps, the clamps on p are worth a word beside the figures.
const OFTEN_CLAMPED: f64 = 0.01;

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let (set, at) = findings.shown()?;
    let mut section = Section::new("long-run", "Densities and dwell times");
    if set.densities.is_empty() {
        section.say(
            "With σ = 0 nothing is random, so there is no density to draw and the paper's Figure \
             3 is absent.",
        );
    } else {
        let modes = |pick: fn(&Marginals) -> &Density| {
            listing(
                set.densities
                    .iter()
                    .map(|marginals| pick(marginals).modes.len().to_string()),
            )
        };
        let (which, order) = if set.skeleton.gamma_c.is_some() {
            (" below, at and above γ_c,", "in order of γ ")
        } else {
            ("", "")
        };
        let caption = format!(
            "Stationary densities{which} at {at}. Dots mark the peaks that stand out from \
             sampling error: {order}there are {} for k, and {} for s.",
            modes(|marginals| &marginals.k),
            modes(|marginals| &marginals.s)
        );
        section.figure(Figure::new("densities", caption, density_panels(set)).numbered(3));
    }
    let caption = format!(
        "The first {} years of the simulated path, at {at}. A spell in a regime starts when k \
         leaves the shaded band on that side.",
        short(set.long_run.path.len() as f64 / findings.per_year())
    );
    let shown = if findings.simulated.sets.given.is_some() {
        Set::Given
    } else {
        Set::Fitted
    };
    let caption = caption + &cautions(findings, shown, set);
    section.figure(Figure::new("path", caption, [path_panel(findings, set)]).numbered(4));

    dwell_figures(findings, set, at, &mut section);
    dwell_tables(findings, &mut section);
    stationary_table(findings, &mut section);
    section
        .blocks
        .splice(0..0, summary(findings).map(Block::Paragraph));

    if let Sets {
        given: Some(_),
        fitted: Some(fitted),
    } = &findings.simulated.sets
    {
        let panels = density_panels(fitted)
            .into_iter()
            .chain([path_panel(findings, fitted), survival_panel(fitted)]);
        let caption = "The long run at the fitted parameters: densities, a path, and the survival \
                       of any spells that ended. Without two regimes, a spell is only an \
                       excursion from trend.";
        let caption = caption.to_owned() + &cautions(findings, Set::Fitted, fitted);
        section.figure(
            Figure::new(
                "fitted",
                caption,
                panels.filter(|panel| !panel.layers.is_empty()),
            )
            .laid_out(2, 230.0),
        );
    }
    Some(section)
}

/// Adds the paper's Figures 5 and 6 for `set`, which `at` describes, or says why they are absent.
fn dwell_figures(findings: &Findings, set: &SetRun, at: &str, section: &mut Section) {
    let simulation = &findings.config.simulate.simulation;
    let finished: Vec<(Side, &Dwell)> = Side::BOTH
        .into_iter()
        .zip(set.long_run.dwell.sides())
        .filter(|(_, dwell)| dwell.n > 0)
        .collect();
    if finished.is_empty() {
        section.say(format!(
            "No spell finished in {} years at {at}, so there are no dwell times, and the paper's \
             Figures 5 and 6 are absent.",
            count(simulation.years)
        ));
    } else {
        let longest = finished
            .iter()
            .filter_map(|(_, dwell)| dwell.p90)
            .fold(0.0, f64::max)
            * 2.5;
        let caption = format!(
            "Dwell times on one path of {} years, at {at}. Compare the median with the 90th \
             percentile to see the long right tail; the rare spells beyond the axis are in the \
             next figure.",
            count(simulation.years)
        );
        section.figure(
            Figure::new(
                "dwell",
                caption,
                finished
                    .iter()
                    .map(|&(side, dwell)| histogram(side, dwell, longest, findings.per_year())),
            )
            .numbered(5),
        );
        let caption = format!(
            "The share of spells that last at least so long, at {at}, over all simulated paths. A \
             straight line on this scale is a constant exit rate."
        );
        section.figure(
            Figure::new("survival", caption, [survival_panel(set)])
                .numbered(6)
                .laid_out(1, 300.0),
        );
    }
}

/// Sentences for a caption, each after a space, on why this long run may not mean what it seems to.
fn cautions(findings: &Findings, set: Set, run: &SetRun) -> String {
    let mut cautions = String::new();
    if set == Set::Fitted && findings.detrended.is_filter {
        cautions += " The filter hides the level of k and its slow swings from the fit, so the \
                     data say little about this long run.";
    }
    if run.long_run.clamp_rate > OFTEN_CLAMPED {
        cautions += &format!(
            " Read it with care: {} of steps take p out of its range and are clamped, which the \
             paper's equations do not foresee, and k averages {} times trend.",
            percent(run.long_run.clamp_rate),
            digits(run.long_run.stationary.mean, 3)
        );
    }
    cautions
}

/// The given set in one sentence, with no symbol in it.
pub(crate) fn headline(findings: &Findings) -> Option<String> {
    let set = findings.simulated.sets.given.as_ref()?;
    let subject = match findings.variant() {
        Some(variant) => format!("At the given parameters, with {variant},"),
        None if findings.given_is_table_1() => "At the paper's parameters".to_owned(),
        None => "At the given parameters".to_owned(),
    };
    let spells = match set
        .long_run
        .dwell
        .sides()
        .map(|side| side.median.and(side.all_paths.median))
    {
        [Some(lower), Some(upper)] => {
            format!(
                "the median spell lasts {} years below trend and {} above",
                fixed(lower, 2),
                fixed(upper, 2)
            )
        }
        _ if set.theta.sigma == 0.0 => {
            "without noise no spell ends, so there are no dwell times".to_owned()
        }
        _ => "the simulated path did not finish a spell on each side of trend, so dwell times are \
              absent"
            .to_owned(),
    };
    Some(format!(
        "{subject} the model has {}; {spells}.{}",
        crate::sections::estimation::fit::regimes(set),
        oscillation::limit_cycle(&set.skeleton, findings.per_year())
    ))
}

pub(crate) fn summary(findings: &Findings) -> Option<String> {
    let set = findings.simulated.sets.given.as_ref()?;
    let gain = set
        .skeleton
        .gamma_ratio
        .map_or(without_gamma_c(&set.theta).to_owned(), |ratio| {
            format!(
                "The gain γ is {} times its critical value γ_c",
                digits(ratio, if ratio < 0.1 { 2 } else { 3 })
            )
        });
    let rescaling = findings
        .simulated
        .quarterly_dwell
        .and_then(Sides::both)
        .map(|Sides { lower, upper }| {
            format!(
                " That is with {} steps. With the quarterly steps for which these parameters are \
                 given, it is another process, and the medians are about {} and {} years.",
                findings.data.series.first.frequency(),
                digits(lower, 2),
                digits(upper, 2)
            )
        });
    Some(format!(
        "{}{} {gain}.{}",
        headline(findings)?,
        rescaling.unwrap_or_default(),
        oscillation::along_the_branches(&set.skeleton)
    ))
}

pub(crate) fn gain_label(set: &SetRun, marginals: &Marginals) -> String {
    let Some(gamma_c) = set.skeleton.gamma_c else {
        return "density".to_owned();
    };
    format!(
        "γ/γ_c = {}{}",
        fixed(marginals.gamma / gamma_c, 2),
        if marginals.own { " (own)" } else { "" }
    )
}

/// The density without its far tails, where the curve cannot be told from the axis.
pub(crate) fn visible(density: &Density) -> impl Iterator<Item = Point> {
    let peak = density.peak();
    let shows = |point: &Point| point.1 > 0.002 * peak;
    let first = density.curve.iter().position(shows).unwrap_or(0);
    let last = density.curve.iter().rposition(shows).unwrap_or(0);
    density.curve[first.saturating_sub(1)..(last + 2).min(density.curve.len())]
        .iter()
        .copied()
}

fn density_panels(set: &SetRun) -> [Panel; 2] {
    [
        density_panel(set, CAPITAL, |marginals| &marginals.k),
        density_panel(
            set,
            "Saving rate s, relative to its middle value",
            |marginals| &marginals.s,
        ),
    ]
}

/// The density that `pick` takes at each γ, with its modes marked.
fn density_panel(set: &SetRun, x: &str, pick: fn(&Marginals) -> &Density) -> Panel {
    let mut panel = Panel::new("", x, Axis::from_zero("Density"));
    for (index, marginals) in set.densities.iter().enumerate() {
        let density = pick(marginals);
        let label = gain_label(set, marginals);
        let colour = if marginals.own {
            INK
        } else {
            SERIES[2 + index % 3]
        };
        let mark = if index == 1 { Mark::Dashed } else { Mark::Line };
        let modes = density
            .curve
            .iter()
            .copied()
            .filter(|point| density.modes.contains(&point.0));
        panel = panel.with(mark, &label, colour, visible(density)).with(
            Mark::Dots,
            format!(" modes, {label}"),
            colour,
            modes,
        );
    }
    panel
}

fn path_panel(findings: &Findings, set: &SetRun) -> Panel {
    let simulation = &findings.config.simulate.simulation;
    let path = set
        .long_run
        .path
        .iter()
        .enumerate()
        .map(|(step, &k)| (step as f64 / findings.per_year(), k));
    Panel::new("", Axis::from_zero("Years"), CAPITAL)
        .with(
            Mark::Stripe,
            "transition band",
            tint(GREY, 0.25),
            [(simulation.lower_threshold, simulation.upper_threshold)],
        )
        .line(" k", BLUE, path)
        .horizontal(
            "stable equilibria",
            INK,
            set.skeleton
                .equilibria
                .iter()
                .filter(|point| point.is_regime())
                .map(|point| point.k),
        )
}

fn histogram(side: Side, dwell: &Dwell, longest: f64, per_year: f64) -> Panel {
    // A bin holds a whole number of steps, since the bars would otherwise alternate in height.
    let width = (longest * per_year / 45.0).ceil() / per_year;
    let bins = (longest / width).ceil() as usize;
    let mut counts = vec![0.0; bins];
    for &(years, spells) in &dwell.lengths {
        if let Some(count) = counts.get_mut(((years - 0.5 / per_year) / width) as usize) {
            *count += spells as f64;
        }
    }
    let bars = counts
        .into_iter()
        .enumerate()
        .map(|(bin, count)| ((bin as f64 + 0.5) * width, count));
    Panel::new(
        format!("{}: {} spells", REGIMES[side], count(dwell.n as usize)),
        Axis::from_zero("Dwell time, years"),
        Axis::from_zero("Spells"),
    )
    .with(
        Mark::Bars(0.88 * width),
        " spells",
        tint(REGIME_COLOURS[side], 0.75),
        bars,
    )
    .vertical("median", INK, dwell.median)
    .vertical("90th percentile", SERIES[2], dwell.p90)
}

pub(crate) fn survival_axes(title: &str) -> Panel {
    Panel::new(
        title,
        Axis::from_zero("Dwell time, years"),
        Axis::log("Share surviving"),
    )
}

fn survival_panel(set: &SetRun) -> Panel {
    Side::BOTH.into_iter().zip(set.long_run.dwell.sides()).fold(
        survival_axes(""),
        |panel, (side, dwell)| {
            panel.with(
                if side == Side::Lower {
                    Mark::Line
                } else {
                    Mark::Dashed
                },
                REGIMES[side].to_lowercase(),
                REGIME_COLOURS[side],
                dwell.all_paths.survival.iter().copied(),
            )
        },
    )
}
