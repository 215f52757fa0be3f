//! Linked economies, against the single economy, the plain equations and reference values.

use rand::RngExt;
use solowell_model::{Model, SavingSettings, State, Theta};
use solowell_montecarlo::engine::{Economies, Paths};
use solowell_montecarlo::studies::Context;
use solowell_montecarlo::studies::linked::{Linked, LinkedSettings, linked};
use solowell_montecarlo::{Kernel, Links, MOST_ECONOMIES, Simulation};
use solowell_numerics::lanes::{LANES, Normals, Row};
use solowell_numerics::tasks::{Silent, Stream};

fn models() -> [Model; 2] {
    let saving = SavingSettings::new("1 + d*tanh(gamma*(k + 3*dk - 1)/2)")
        .parse()
        .unwrap();
    [None, saving].map(|saving| Theta::TABLE_1.with_saving(saving).check().unwrap())
}

fn links(shares: Vec<Vec<f64>>) -> Result<Links, String> {
    Links::new(
        (0..shares.len()).map(|index| format!("e{index}")).collect(),
        shares,
    )
}

fn random_links(size: usize) -> Links {
    let mut generator = Stream::new(2).generator();
    let mut row = |_| {
        (0..size)
            .map(|_| generator.random::<f64>() / size as f64)
            .collect()
    };
    links((0..size).map(&mut row).collect()).unwrap()
}

fn shocks(rows: usize) -> Vec<Row> {
    let mut shocks = vec![[0.0; LANES]; rows];
    Normals::new(Stream::new(3)).fill(&mut shocks);
    shocks
}

fn balanced() -> Paths {
    Paths::new(Stream::new(1), |_| State::BALANCED)
}

fn study(shares: Vec<Vec<f64>>, shock_correlation: f64) -> Linked {
    let mut settings = LinkedSettings::default();
    settings.shock_correlation = shock_correlation;
    settings.strengths.clear();
    settings.contagion_paths = 8_192;
    let context = Context {
        simulation: &Simulation::default(),
        per_year: 4,
        seed: 1,
        progress: &Silent,
    };
    linked(context, &models()[0], &links(shares).unwrap(), &settings)
}

#[test]
fn without_links_each_economy_is_the_single_one_to_the_last_bit() {
    let shocks = shocks(3 * 200);
    for model in models() {
        for (links, strength) in [
            (links(vec![vec![0.0; 3]; 3]).unwrap(), 1.0),
            (random_links(3), 0.0),
        ] {
            let mut economies = Economies::new(&model, &links, strength, |_| balanced());
            shocks.chunks(3).for_each(|shocks| economies.step(shocks));
            for (own, paths) in economies.paths().iter().enumerate() {
                let own_shocks: Vec<Row> = shocks.iter().copied().skip(own).step_by(3).collect();
                let mut alone = balanced();
                Kernel::new(&model).advance(&mut alone, &own_shocks, &mut [], &mut []);
                assert_eq!(paths.k, alone.k);
            }
        }
    }
}

#[test]
fn like_economies_with_identical_shocks_are_the_single_one_to_the_last_bit() {
    let shocks = shocks(40);
    for model in models() {
        let mut economies =
            Economies::new(&model, &random_links(MOST_ECONOMIES), 2.0, |_| balanced());
        shocks
            .iter()
            .for_each(|&row| economies.step(&vec![row; MOST_ECONOMIES]));
        let mut alone = balanced();
        Kernel::new(&model).advance(&mut alone, &shocks, &mut [], &mut []);
        assert!(economies.paths().iter().all(|paths| paths.k == alone.k));
    }
}

#[test]
fn the_kernel_follows_the_plain_equations() {
    let model = models()[0];
    let links = random_links(4);
    let mut economies = Economies::new(&model, &links, 1.5, |_| balanced());
    let mut states = [State::BALANCED; 4];
    for shocks in shocks(4 * 30).chunks(4) {
        economies.step(shocks);
        let before = states;
        for (i, state) in states.iter_mut().enumerate() {
            let gap: f64 = (0..4)
                .map(|j| links.shares()[i][j] * (before[j].k - state.k))
                .sum();
            let noise = model.sigma * (state.p * (model.eta() - state.p)).sqrt() * shocks[i][37];
            state.p = model
                .clamp_p(state.p + model.a * (model.target(state.k + 1.5 * gap) - state.p) + noise);
            state.s += model.beta * (state.p - state.s);
            state.k += model.mu * (state.s * state.k.powf(model.alpha) - state.k);
            assert!((economies.paths()[i].k[37] - state.k).abs() < 1e-9);
        }
    }
}

#[test]
fn two_like_economies_give_the_reference_values() {
    for (w, rho, correlation, sd, spell) in [
        (0.0, 0.0, 0.0, 0.145, 7.0),
        (0.1, 0.0, 0.196, 0.142, 6.7),
        (0.3, 0.0, 0.491, 0.139, 6.6),
        (0.1, 0.3, 0.450, 0.143, 6.8),
    ] {
        let found = study(vec![vec![0.0, w], vec![w, 0.0]], rho);
        assert!(
            (found.correlation[0][1] - correlation).abs() < 0.015,
            "{found:?}"
        );
        assert!((found.sd[0] - sd).abs() < 0.002);
        assert!(
            (found.mean_spell[1].unwrap() - spell).abs() < 0.15,
            "{found:?}"
        );
    }
}

#[test]
fn a_slump_spreads_only_to_those_who_sell_to_its_source() {
    let contagion = study(vec![vec![0.0, 0.3], vec![0.0, 0.0]], 0.5)
        .contagion
        .unwrap();
    assert!(contagion.rise(1, 0) > 0.1);
    assert_eq!(contagion.rise(0, 1), 0.0);
}

#[test]
fn a_bad_share_is_named() {
    for (row, words) in [
        (vec![0.0, -0.1], "row \"e0\", column \"e1\" is -0.1"),
        (vec![0.0, f64::NAN], "row \"e0\", column \"e1\" is NaN"),
        (vec![0.0], "row \"e0\", column \"e1\" is missing"),
        (
            vec![0.5, 0.6],
            "row \"e0\" sums to 1.100000, and passes 1 at column \"e1\"",
        ),
    ] {
        let error = links(vec![row, vec![0.0, 0.0]]).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
    let too_many = vec![vec![0.0; MOST_ECONOMIES + 1]; MOST_ECONOMIES + 1];
    assert!(links(too_many).unwrap_err().contains("limit of 256"));
}
