//! A user's program, written against the documented interface of the first release.

use solowell_detrend::{Decomposition, Detrender, States, Trend, TrendError, capital};
use solowell_estimate::{
    Bounds, EstimateError, Fit, Likelihood, Matching, Maxima, Maximum, Objective, Sample, Start,
    Stop,
};
use solowell_ingest::{
    Download, FRED_NOTICE, Fred, Frequency, IngestError, MAX_BYTES, Period, Selection, Series,
    Span, read,
};
use solowell_model::{
    Dimensioned, Eigenvalue, Equilibrium, Escape, Fold, Integrator, Model, Parameter,
    ParameterError, State, Theta, Wells,
};
use solowell_montecarlo::{
    Dwell, DwellRule, DwellTimes, Kernel, LongRun, Now, Simulation, Stationary, Variant, exp,
    half_tanh,
};
use std::error::Error;
use std::io::{BufRead, BufReader, Write};
use std::process::ExitCode;

type Outcome<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;

#[track_caller]
fn near(got: f64, want: f64, tolerance: f64) {
    assert!(
        (got - want).abs() <= tolerance,
        "{got} is not within {tolerance} of {want}"
    );
}

/// Passes `value` through. It compiles only if the type still has these traits.
fn with_traits<T: Copy + Send + Sync + PartialEq + std::fmt::Debug>(value: T) -> T {
    value
}

/// Answers one request on loopback with `body`, and returns the server's address.
fn serve_once(body: &'static str) -> Outcome<String> {
    let listener = std::net::TcpListener::bind("127.0.0.1:0")?;
    let address = format!("http://{}", listener.local_addr()?);
    std::thread::spawn(move || -> std::io::Result<()> {
        let (mut stream, _) = listener.accept()?;
        for line in BufReader::new(&stream).lines() {
            if line?.is_empty() {
                break;
            }
        }
        write!(
            stream,
            "HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        )
    });
    Ok(address)
}

fn stored<T: serde::Serialize + serde::de::DeserializeOwned + Clone + std::fmt::Debug>(
    value: &T,
) -> Outcome<T> {
    Ok(serde_json::from_str(&serde_json::to_string(value)?)?)
}

fn parameters() -> Outcome<Model> {
    let theta = with_traits(Theta::from_fn(|parameter| Theta::TABLE_1.get(parameter)));
    let Theta {
        alpha,
        s1,
        s2,
        mu,
        gamma,
        beta,
        a,
        sigma,
        ..
    } = stored(&theta)?;
    assert_eq!(
        [alpha, s1, s2, mu, gamma, beta, a, sigma],
        Parameter::ALL.map(|parameter| theta.get(parameter))
    );
    use Parameter::{A, Alpha, Beta, Gamma, Mu, S1, S2, Sigma};
    assert_eq!(Parameter::ALL, [Alpha, S1, S2, Mu, Gamma, Beta, A, Sigma]);
    assert_eq!(
        (with_traits(Gamma).symbol(), Gamma.to_string().as_str()),
        ("γ", "gamma")
    );
    assert!(matches!(
        Mu.check(2.0),
        Err(ParameterError::Range {
            parameter: Mu,
            value: 2.0,
            range: _
        })
    ));
    assert!(matches!(
        theta.with(S1, 0.5).check(),
        Err(ParameterError::Order { s1: 0.5, s2: 0.43 })
    ));
    near(theta.rescaled(0.5).mu, 0.19, 1e-12);
    near(theta.eta() * theta.reach(), 0.14 / 0.79 / 0.79, 1e-12);
    near(theta.gamma_c() * theta.gamma_ratio(), 20.66, 1e-12);
    let model = with_traits(Model::try_from(theta)?);
    assert_eq!((*model, stored(&model)?), (theta, model));
    Ok(model)
}

fn equations(model: Model) -> Outcome {
    let State { k, s, p, .. } = with_traits(model.step(State::BALANCED, 1.0));
    near(k, 1.051825599033, 1e-11);
    assert_eq!(stored(&State::new(k, s, p))?.p, p);
    near(
        model.forecast(State::BALANCED) + model.forecast_sd(State::BALANCED),
        k,
        1e-12,
    );
    assert_eq!(model.target(1.0), 1.0);

    let roots: Vec<Equilibrium> = model.equilibria();
    let Wells {
        lower,
        saddle,
        upper,
        ..
    } = with_traits(model.wells().ok_or("no wells")?);
    assert_eq!(
        roots
            .iter()
            .map(|root| (root.k, root.stable))
            .collect::<Vec<_>>(),
        [(lower, true), (saddle, false), (upper, true)]
    );
    let Fold { gamma, k, .. } = with_traits(model.fold());
    near(gamma + k, 15.117468955 + 1.004320576, 1e-6);
    let [Eigenvalue { re, im, .. }, _, _] = with_traits(model.eigenvalues(1.0));
    near(re + im, 1.08261739, 1e-7);
    near(model.eigenvalues_as_printed(1.0)[0].re, 1.05278208, 1e-7);
    let [Some(Escape { action, k, .. }), Some(_)] = model.escapes() else {
        return Err("no escape".into());
    };
    near(action, 0.00435818, 1e-7);
    assert_eq!(k[0], lower);
    assert!(matches!(model.flipping_impulses(), [Some(up), Some(down)] if up > 0.0 && down < 0.0));

    let dimensioned = with_traits(Dimensioned::from_scaled(&model, 2.0)?);
    near(
        Dimensioned::new(dimensioned.theta, dimensioned.b)?
            .scaled()?
            .gamma,
        20.66,
        1e-9,
    );
    near(
        dimensioned.unscale(State::BALANCED).k,
        dimensioned.k_star(),
        1e-12,
    );
    near(
        dimensioned.scale(dimensioned.unscale(State::BALANCED)).s,
        1.0,
        1e-12,
    );
    assert!(Integrator::new(&model, 0.1)?.step(State::BALANCED, 1.0).p > 1.0);
    assert!(matches!(
        Integrator::new(&model, 0.0),
        Err(ParameterError::NotPositive {
            name: "dt",
            value: 0.0
        })
    ));
    let loud = model.with(Parameter::Sigma, 5.0).check()?;
    assert!(matches!(
        Integrator::new(&loud, 0.1),
        Err(ParameterError::ReachesBoundary {
            sigma: 5.0,
            limit: _
        })
    ));
    assert!(solowell_report::bifurcation_diagram(&model).starts_with("<svg"));
    Ok(())
}

fn ingest() -> Outcome<Series> {
    let from: Period = "1990Q1".parse()?;
    let to: Period = Period::try_from("2019Q4".to_owned())?;
    let mut selection = Selection::default();
    selection.column = Some("GDPC1".to_owned());
    selection.from = Some(from);
    selection.to = Some(to);
    selection.average_to_quarters = false;
    selection.decimal_comma = Some(false);
    let series = read(include_bytes!("../../../../data/GDPC1.csv"), &selection)?;
    let Series {
        name,
        first,
        values,
        notes,
        warnings,
        ..
    } = stored(&series)?;
    assert_eq!(
        (name.as_str(), first, series.last(), values.len()),
        ("GDPC1", from, to, 120)
    );
    assert!(notes.is_empty() && warnings.is_empty());
    assert_eq!(
        (
            with_traits(to).since(from),
            from.plus(1).year(),
            from.first_day()
        ),
        (119, 1990.25, 7305)
    );
    assert_eq!(
        (String::from(from), from.frequency()),
        ("1990Q1".to_owned(), Frequency::Quarterly)
    );
    assert_eq!(
        (Frequency::Annual.per_year(), Frequency::Monthly.unit()),
        (1, "month")
    );
    assert_eq!(with_traits(Frequency::Monthly).to_string(), "monthly");
    let span = with_traits(Span::new(from, to)?);
    assert!(span.overlaps(to) && span == span.to_string().parse()? && span == stored(&span)?);
    let error: IngestError = read(b"", &selection)
        .err()
        .ok_or("an empty file was read")?;
    assert!(error.clone() == error && error.to_string().contains("empty"));

    let mut fred = stored(&Fred::default())?;
    let nowhere = "http://127.0.0.1:1".to_owned();
    fred.api_url = nowhere.clone();
    fred.graph_url = nowhere.clone();
    fred.alfred_url = nowhere;
    fred.timeout_seconds = 1.0;
    fred.retries = 0;
    let error = fred
        .download("not an id", None, None)
        .err()
        .ok_or("it was downloaded")?;
    assert!(error.to_string().contains("is not a FRED id"));
    fred.graph_url = serve_once("observation_date,GDPC1\n1990-01-01,5.5\n1990-04-01,6.5\n")?;
    let Download {
        csv,
        title,
        units,
        seasonal_adjustment,
        ..
    } = fred.download("GDPC1", None, None)?;
    assert_eq!(read(&csv, &Selection::default())?.values, [5.5, 6.5]);
    assert_eq!([title, units, seasonal_adjustment], [None, None, None]);
    let error = read(&vec![b' '; MAX_BYTES + 1], &Selection::default())
        .err()
        .ok_or("it was read")?;
    assert!(error.to_string().contains("larger than 64 MiB"));
    assert!(FRED_NOTICE.starts_with("This product uses the FRED® API but is not endorsed"));
    Ok(series)
}

fn detrend(model: Model, series: &Series) -> Outcome {
    let ln_y: Vec<f64> = series.values.iter().map(|level| level.ln()).collect();
    let Decomposition { b0, b1, cycle, .. } =
        Detrender::new(&Trend::Linear, 120, 4)?.split(&ln_y)?;
    near(b0 + b1 / 4.0 + cycle[0], ln_y[0], 1e-12);
    assert_eq!(
        Trend::usual_hodrick_prescott(4),
        Trend::HodrickPrescott(1600.0)
    );
    assert!(Trend::Hamilton.is_filter() && !Trend::Quadratic.is_filter());
    assert_eq!(Detrender::new(&Trend::Hamilton, 120, 4)?.lost(), 11);
    assert_eq!(
        Detrender::new(&Trend::Breaks(vec![0]), 120, 4).err(),
        Some(TrendError::Break)
    );
    assert_eq!(
        Detrender::new(&Trend::Linear, 2, 4).err(),
        Some(TrendError::TooShort { n: 2, needed: 4 })
    );
    assert_eq!(
        Detrender::new(&Trend::HodrickPrescott(0.0), 9, 4).err(),
        Some(TrendError::Lambda(0.0))
    );
    assert_eq!(
        Detrender::new(&Trend::Linear, 9, 4)?.split(&[]).err(),
        Some(TrendError::Values(9))
    );
    let States {
        k,
        s,
        p,
        eps,
        forecast,
        ..
    } = stored(&States::reconstruct(&model, &cycle))?;
    assert_eq!(
        (k, s[0], p[0], eps[0], forecast[0]),
        (capital(&cycle, 0.33), 1.0, 1.0, Some(0.0), None)
    );
    Ok(())
}

/// The paper's model, written out.
struct Same;

impl Variant for Same {
    const HAS_HIDDEN: bool = true;

    fn target(&self, now: &Now, k: f64) -> f64 {
        assert!(now.step.is_finite());
        near(
            1.0 + now.theta.reach() * half_tanh(2.0, k - 1.0),
            now.logistic_target(2.0, k),
            1e-12,
        );
        now.logistic_target(now.theta.gamma, k)
    }

    fn sigma(&self, now: &Now, hidden: f64) -> f64 {
        now.theta.sigma * exp(hidden)
    }

    fn hidden(&self, previous: f64, _shock: f64) -> f64 {
        previous
    }
}

fn simulate(model: Model) -> Outcome {
    let mut simulation = stored(&Simulation::default())?;
    simulation.years = 400;
    simulation.burn_in_years = 50;
    simulation.paths = 64;
    simulation.dwell_rule = DwellRule::Strict;
    simulation.lower_threshold = 0.95;
    simulation.upper_threshold = 1.05;
    let kernel = Kernel::new(&model);
    let LongRun {
        stationary,
        clamp_rate,
        dwell,
        dwell_other_rule,
        path,
        ..
    } = stored(&simulation.run(&kernel, 4, 1))?;
    let Stationary { mean, sd, .. } = stationary;
    near(mean, 1.0, 0.02);
    near(sd, 0.145, 0.01);
    assert!(
        clamp_rate < 1e-3
            && path.len() == 800
            && dwell.rule == DwellRule::Strict
            && *kernel.model() == model
    );
    let [first, _] = dwell_other_rule.sides().map(|side| side.n);
    let DwellTimes {
        rule: DwellRule::Hysteresis,
        lower,
        upper,
        ..
    } = dwell_other_rule
    else {
        return Err("the other rule is not hysteresis".into());
    };
    let Dwell {
        n,
        unfinished,
        mean,
        median,
        p90,
        lengths,
        ..
    } = lower;
    assert!(n == first && upper.n > 0 && unfinished <= 2 && median < p90 && mean < p90);
    assert_eq!(
        lengths
            .iter()
            .map(|&(_years, spells): &(f64, u64)| spells)
            .sum::<u64>(),
        n
    );
    near(
        simulation
            .run(&Kernel::with_variant(&model, Same), 4, 1)
            .stationary
            .sd,
        sd,
        1e-9,
    );
    near(
        simulation
            .run(&Kernel::continuous(&model, 2)?, 4, 1)
            .stationary
            .mean,
        1.0,
        0.05,
    );
    Ok(())
}

fn estimate(model: Model, series: &Series) -> Outcome {
    let sample = Sample::new(&series.values, Trend::Linear, 4)?;
    assert_eq!(sample.clone().decomposition().cycle.len(), 120);
    assert_eq!(
        Sample::new(&[1.0; 9], Trend::Linear, 4).err(),
        Some(EstimateError::TooShort(9))
    );
    assert_eq!(
        Sample::new(&[1.0; 90], Trend::Linear, 4).err(),
        Some(EstimateError::Constant)
    );
    let bounds = with_traits(Bounds::default().with(Parameter::Alpha, 0.33, 0.33)?);
    assert_eq!(
        (bounds.range(Parameter::Alpha), bounds.binding(&model)),
        ((0.33, 0.33), vec![])
    );
    let reversed = EstimateError::ReversedBounds {
        parameter: Parameter::Mu,
        low: 0.5,
        high: 0.2,
    };
    assert_eq!(bounds.with(Parameter::Mu, 0.5, 0.2), Err(reversed));
    let messages = [
        (EstimateError::NoCycle, "follows its trend exactly"),
        (
            EstimateError::FarFromTrend {
                observation: 1,
                factor: 99.0,
            },
            "observation 1 is 9.900e1 times",
        ),
        (
            EstimateError::Lags { lags: 99, n: 9 },
            "99 lags are too many for 9",
        ),
        (
            EstimateError::TooFewTerms { left: 1, needed: 9 },
            "only 1 likelihood terms remain",
        ),
        (
            EstimateError::SavingBounds { s1: 0.5, s2: 0.4 },
            "at least 0.5 and s2 at most 0.4",
        ),
        (EstimateError::Infeasible, "no parameters within the bounds"),
        (
            EstimateError::Parameter(ParameterError::Order { s1: 0.5, s2: 0.4 }),
            "s1 is 0.5 and s2 is 0.4",
        ),
        (
            EstimateError::Trend(TrendError::Break),
            "each break needs a date",
        ),
    ];
    for (error, words) in messages {
        assert!(error.to_string().contains(words), "{error}");
    }

    let likelihood = Likelihood::new(&sample, 0.33, &[])?;
    assert_eq!(likelihood.clone().terms(), 117);
    near(
        likelihood.at(&model).ok_or("no likelihood")?,
        361.809421,
        1e-6,
    );
    let maxima = stored(&likelihood.maximise(&bounds)?)?;
    let ratio = maxima.likelihood_ratio().ok_or("no ratio")?;
    let Maxima {
        overall:
            Maximum {
                theta,
                value,
                degenerate,
                at_bounds,
                ..
            },
        monostable,
        ..
    } = maxima;
    near(
        value - monostable.ok_or("no null")?.value,
        ratio / 2.0,
        1e-9,
    );
    assert!(!degenerate && value > 446.7 && at_bounds == bounds.binding(&theta));

    let mut matching = stored(&Matching::default())?;
    matching.lag_years = 5.0;
    matching.finite_sample = false;
    matching.starts = 1;
    matching.evaluations = 30;
    matching.search_years = 1_000;
    matching.fresh_steps = 100_000;
    let Objective {
        j1,
        j2,
        j3,
        j4,
        total,
        ..
    } = with_traits(matching.objective(&sample, &model, 1)?);
    near(j1 + j2 + j3 + j4, total, 1e-12);
    let Fit {
        theta,
        objective,
        at_bounds,
        starts,
        ..
    } = stored(&matching.fit(&sample, &bounds, &model, 1)?)?;
    let Start {
        from,
        end,
        on_common_shocks,
        on_fresh_shocks,
        evaluations,
        stop,
        ..
    } = starts[0].clone();
    assert_eq!(
        (from, end, on_fresh_shocks, at_bounds),
        (*model, Some(theta), Some(objective), bounds.binding(&theta))
    );
    assert!(objective.total < total && on_common_shocks.is_some() && evaluations > 0);
    assert!(
        [Stop::Converged, Stop::Budget].contains(&with_traits(stop)) && stop != Stop::Infeasible
    );
    Ok(())
}

fn main() -> Outcome {
    let model = parameters()?;
    let series = ingest()?;
    equations(model)?;
    detrend(model, &series)?;
    simulate(model)?;
    estimate(model, &series)?;
    let folder = tempfile::tempdir()?;
    let out = folder
        .path()
        .to_str()
        .ok_or("the folder's name is not text")?;
    assert_eq!(
        solowell::run(["solowell", "ingest", "--quiet", "--out", out]),
        ExitCode::SUCCESS
    );
    println!("The released interface works.");
    Ok(())
}
