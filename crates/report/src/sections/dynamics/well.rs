//! The double well: the potential in which capital moves, below, at and above γ_c.

use crate::figure::{Axis, BLUE, Figure, INK, Mark, Panel, Point};
use crate::sections::shared::style::CAPITAL;
use crate::text::numbers::fixed;
use crate::text::wording::Wording;
use solowell_model::{Diffusion, Model};
use solowell_montecarlo::studies::densities::about_the_threshold;
use solowell_numerics::stats::linspace;
use solowell_study::Findings;

const POINTS: usize = 97;
/// The curves reach this many times as far from trend as the farthest equilibrium.
const REACH: f64 = 2.0;
/// The axis rises above trend by this many times the depth of the deepest well.
const HEADROOM: f64 = 1.6;

/// Draws the potential. Returns `None` where the model does not reduce to one diffusion.
pub(crate) fn figure(findings: &Findings) -> Option<Figure> {
    let (set, at) = findings.shown()?;
    let models = about_the_threshold(&set.theta);
    let farthest = models
        .iter()
        .flat_map(Model::equilibria)
        .map(|at| (at.k - 1.0).abs())
        .fold(0.0, f64::max);
    let reach = if farthest > 0.0 {
        REACH * farthest
    } else {
        set.long_run.stationary.sd.max(0.01)
    };
    let grid = linspace((1.0 - reach).max(0.01), 1.0 + reach, POINTS);
    let mut panels = Vec::new();
    for model in &models {
        panels.push(panel(model, model.gamma == set.theta.gamma, grid.clone())?);
    }
    // One scale serves all panels, and is set by the wells, since the walls rise far higher.
    let points = panels
        .iter()
        .flat_map(|panel| &panel.layers)
        .flat_map(|layer| &layer.points);
    let depth = -points.map(|point| point.1).fold(0.0, f64::min);
    if farthest > 0.0 && depth > 0.0 {
        for panel in &mut panels {
            panel.y = panel.y.clone().between(-1.2 * depth, HEADROOM * depth);
        }
    }
    let barrier = Diffusion::of(&set.theta)?.barrier().map(|barrier| {
        format!(
            " At its own γ the barrier between the wells is {}; switches are rare only where it \
             is well above 1.",
            fixed(barrier, 3)
        )
    });
    let caption = format!(
        "The potential V of capital, at {at}. Capital rolls downhill like a ball while shocks \
         shake it, so each well is a regime.{}",
        barrier.unwrap_or_default()
    );
    let columns = panels.len();
    Some(Figure::new("well", caption, panels).laid_out(columns, 215.0))
}

fn panel(model: &Model, is_own: bool, grid: impl Iterator<Item = f64>) -> Option<Panel> {
    let diffusion = Diffusion::of(model)?;
    let height = |k: f64| -> Point { (k, diffusion.potential(k)) };
    let equilibria = model.equilibria();
    let resting = |stable: bool| {
        equilibria
            .iter()
            .filter(move |at| at.stable == stable)
            .map(|at| height(at.k))
    };
    let title = model.known_ratio().map_or(String::new(), |ratio| {
        format!(
            "γ/γ_c = {}{}",
            fixed(ratio, 2),
            if is_own { " (own)" } else { "" }
        )
    });
    Some(
        Panel::new(title, CAPITAL, Axis::from("Potential V"))
            .line(" potential", BLUE, grid.map(height))
            .with(Mark::Dots, "stable", INK, resting(true))
            .with(Mark::Rings, "unstable", INK, resting(false)),
    )
}
