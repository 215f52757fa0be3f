//! Stage 4: the long run of the given and the fitted set, and the studies of the dynamics.

use super::Inputs;
use crate::config::VariantKind;
use crate::console::Console;
use solowell_estimate::cycles::{Cycles, Turn, turning_points};
use solowell_model::{Model, ParameterError, Theta};
use solowell_montecarlo::Kernel;
use solowell_montecarlo::studies::skeleton::Skeleton;
use solowell_montecarlo::studies::{arrhenius, densities, flow, rounding, sweep, tipping, variants};
use solowell_report::findings::{Dynamics, Estimated, Recession, SetRun, Simulated};

/// The NBER's first postwar expansion starts here, before the first postwar recession.
const FIRST_POSTWAR_TROUGH: &str = "1945-10";

pub(crate) fn run(inputs: Inputs, estimated: &Estimated) -> Simulated {
    let Inputs { config, context, data, detrended, .. } = inputs;
    let sets = [detrended.given, estimated.fitted].map(|model| model.map(|model| one_set(inputs, model)));
    let table_1 = detrended.given.filter(|given| {
        **given == Theta::TABLE_1 && config.model.variant.is_none() && context.simulation.is_the_papers()
    });
    let turning_points = turning_points(&data.series.values, context.per_year);
    Simulated {
        rounding: table_1.map(|given| rounding::rounding_ranges(context, &given)),
        data_cycles: Cycles::of(std::slice::from_ref(&turning_points), context.per_year),
        turning_points,
        nber_cycles: data.nber.as_deref().and_then(nber_cycles),
        dynamics: sets.iter().flatten().next().map(|set| dynamics(inputs, set)).unwrap_or_default(),
        sets,
    }
}

fn one_set(Inputs { config, context, sample, .. }: Inputs, model: Model) -> SetRun {
    let kernel_for = |model: &Model| config.kernel(model, config.model.variant);
    let kernel = kernel_for(&model);
    context.progress.begin("long run", 1);
    let ((skeleton, cycles), long_run) = rayon::join(
        || (Skeleton::of(&model), Cycles::simulated(sample, &kernel, context.seed)),
        || context.simulation.run(&kernel, context.per_year, context.seed),
    );
    SetRun {
        theta: model,
        skeleton,
        long_run,
        densities: densities::densities(context, &model, &kernel_for, config.simulate.density_years),
        cycles,
    }
}

fn nber_cycles(recessions: &[Recession]) -> Option<Cycles> {
    let start = FIRST_POSTWAR_TROUGH.parse().ok()?;
    let turns = recessions.iter().flat_map(|recession| recession.months.into_iter().zip([true, false]));
    let turns =
        [(start, false)].into_iter().chain(turns).map(|(month, peak)| Turn { at: month.since(start) as usize, peak });
    Some(Cycles::of(&[turns.collect()], 12))
}

fn dynamics(Inputs { config, context, .. }: Inputs, set: &SetRun) -> Dynamics {
    let (model, mut dynamics) = (&set.theta, Dynamics::default());
    let absent = |study: &str, error: ParameterError| format!("The {study} study is absent: {error}.");
    if config.continuous.enabled {
        dynamics.continuous = flow::flow(context, model, &config.continuous)
            .map_err(|error| dynamics.notes.push(absent("continuous-time", error)))
            .ok();
    }
    if config.escape.enabled {
        dynamics.escape =
            set.skeleton.escape.as_ref().map(|escapes| arrhenius::arrhenius(context, model, escapes, &config.escape));
        dynamics.notes.extend(
            dynamics
                .escape
                .is_none()
                .then(|| "The escape study is absent: there are not two wells with a path out of each.".to_owned()),
        );
    }
    if config.sweep.enabled {
        dynamics.sweep = Some(sweep::sweep(context, model, &config.sweep));
    }
    if config.tipping.enabled {
        dynamics.tipping = tipping::tipping(context, model, &config.tipping)
            .map_err(|error| dynamics.notes.push(absent("tipping", error)))
            .unwrap_or_default();
    }
    let wanted =
        [(config.asymmetric.enabled, VariantKind::Asymmetric), (config.volatility.enabled, VariantKind::Volatility)];
    let others = wanted
        .into_iter()
        .filter(|(enabled, _)| *enabled)
        .map(|(_, kind)| (kind.name(), config.kernel(model, Some(kind))));
    let kernels: Vec<(&str, Kernel)> = [("the paper's model", Kernel::new(model))].into_iter().chain(others).collect();
    if kernels.len() > 1 {
        dynamics.variants = variants::variants(context, &kernels);
    }
    dynamics
}

pub(crate) fn describe(simulated: &Simulated, console: &Console) {
    for (name, set) in
        ["Given", "Fitted"].into_iter().zip(&simulated.sets).filter_map(|(name, set)| Some((name, set.as_ref()?)))
    {
        let [lower, upper] = set
            .long_run
            .dwell
            .sides()
            .map(|side| side.all_paths.median.map_or("absent".to_owned(), |years| format!("{years:.2} years")));
        console.say(format!(
            "{name}: γ/γ_c = {:.3}; the median dwell is {lower} below trend and {upper} above.",
            set.skeleton.gamma_ratio
        ));
    }
    console.notes(&simulated.dynamics.notes);
}
