// The potential of capital, with the path as a ball that moves in it.
import { target } from "./model.js";
import { follow } from "./playback.js";
import { byId, evenly, plot } from "./plot.js";

/**
 * @typedef {import("./model.js").Model} Model
 * @typedef {import("./plot.js").Point} Point
 */

const WELL_POINTS = 241;
const SMALLEST_INERTIA = 0.05;

/**
 * The slope V′ = −2b/D of the potential. `diffusion.rs` derives the drift b and the variance D.
 * @type {(k: number, model: Model) => number}
 */
const potentialSlope = (k, model) => {
  const { alpha, mu, beta, a, sigma, eta } = model;
  const output = k ** alpha;
  const level = target(k, model);
  const nudge = 1e-6 * k;
  const targetSlope = (target(k + nudge, model) - target(k - nudge, model)) / (2 * nudge);
  const delay = (1 - beta) / beta + (1 - a) / a;
  const inertia = Math.max(SMALLEST_INERTIA, 1 + mu * output * delay * targetSlope);
  const drift = (mu * (level * output - k)) / inertia;
  const variance = ((mu * output * sigma) / (a * inertia)) ** 2 * level * (eta - level);
  return (-2 * drift) / variance;
};

/**
 * The potential V at `k`, which is 0 at k = 1, by the midpoint rule.
 * @type {(k: number, model: Model) => number}
 */
export const potential = (k, model) => {
  const intervals = 40;
  const width = (k - 1) / intervals;
  let sum = 0;
  for (let at = 0.5; at < intervals; at++) sum += potentialSlope(1 + at * width, model);
  return sum * width;
};

/**
 * Draws the well, with a ball on the run's path.
 * @param {import("./simulation.js").LongRun} run
 */
export function drawWell({ model, roots, shown }) {
  const svg = byId("well");
  byId("about-well").textContent = model.sigma > 0 ? "The ball is the path." : "Without noise there is no potential.";
  if (model.sigma === 0) {
    svg.replaceChildren();
    return;
  }
  const reached = [...shown, ...roots.map(({ k }) => k)];
  const grid = evenly(Math.min(...reached), Math.max(...reached), WELL_POINTS);
  /** @type {(k: number) => Point} */
  const height = (k) => [k, potential(k, model)];
  const place = plot(svg, "Capital k, relative to trend", [
    { look: "blue", points: grid.map(height) },
    { look: "red dots ball", points: [] },
  ]);
  follow("well", "ball", (step) => place(height(shown[step])));
}
