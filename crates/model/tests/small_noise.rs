//! The potential and Kramers's law, against the quadrature that they approximate.

use solowell_model::{Diffusion, Model, Parameter, SavingSettings, Side, Sides, Theta};

const THRESHOLDS: Sides<f64> = Sides {
    lower: 0.95,
    upper: 1.05,
};

fn model(rule: Option<&str>, sigma: f64) -> Model {
    let saving = rule.and_then(|rule| SavingSettings::new(rule).parse().unwrap());
    Theta::TABLE_1
        .with_saving(saving)
        .with(Parameter::Sigma, sigma)
        .check()
        .unwrap()
}

#[test]
fn the_law_approaches_the_formula_as_noise_vanishes_even_at_a_kink() {
    for rule in [None, Some("1 + d*tanh(gamma*if(k < 1, 1, 1.3)*(k-1)/2)")] {
        let laws = Diffusion::of(&model(rule, 0.19))
            .unwrap()
            .small_noise()
            .unwrap();
        for (sigma, tolerance) in [(0.03, 0.12), (0.015, 0.04)] {
            let formula = Diffusion::of(&model(rule, sigma))
                .unwrap()
                .mean_spells(THRESHOLDS)
                .unwrap();
            for side in Side::BOTH {
                let ratio = laws[side].mean_spell(sigma) / formula[side];
                assert!((ratio - 1.0).abs() < tolerance, "{rule:?} {sigma} {ratio}");
            }
        }
    }
}

#[test]
fn the_potential_has_its_wells_at_the_equilibria_and_the_least_action_between_them() {
    let model = model(None, 0.19);
    let diffusion = Diffusion::of(&model).unwrap();
    let wells = model.wells().unwrap();
    for (well, escape) in [wells.lower, wells.upper].into_iter().zip(model.escapes()) {
        let depth = -diffusion.potential(well);
        assert!(
            [0.99, 1.01]
                .iter()
                .all(|by| diffusion.potential(by * well) > -depth)
        );
        let ratio = depth * 0.19 * 0.19 / escape.unwrap().action;
        assert!((ratio - 1.0).abs() < 0.02, "{ratio}");
    }
}

#[test]
fn there_is_no_law_with_one_well_or_across_a_jump() {
    for rule in ["1 + 0.3*(k-1)", "1 + d*((k > 1.01) - (k < 0.99))"] {
        assert!(
            Diffusion::of(&model(Some(rule), 0.1))
                .unwrap()
                .small_noise()
                .is_none()
        );
    }
}
