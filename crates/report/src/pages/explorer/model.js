// The map and its equilibria. A test compares them with the Rust model's.
import { rule } from "./rule.js";

/**
 * @typedef {{alpha: number, s1: number, s2: number, mu: number, gamma: number, beta: number, a: number, sigma: number,
 *   eta: number, d: number, own: number[]}} Model
 * @typedef {{k: number, s: number, p: number}} State
 * @typedef {{k: number, isStable: boolean, isRegime: boolean}} Equilibrium
 *   One at which saving is held at a limit is no regime.
 */

const MARGIN = 1e-9;
/** ln k on one side of trend, from near it outwards. */
const DISTANCES = Array.from({ length: 160 }, (_, rank) => 1e-4 * 1.08 ** rank);

/**
 * @param {number[]} values The eight parameters in the paper's order, then the rule's own.
 * @returns {Model}
 */
export function modelOf([alpha, s1, s2, mu, gamma, beta, a, sigma, ...own]) {
  return { alpha, s1, s2, mu, gamma, beta, a, sigma, eta: 2 / (s1 + s2), d: (s2 - s1) / (s1 + s2), own };
}

/**
 * The first rule that the parameters break, with the names of those that it concerns.
 * @type {(model: Model) => {names: string[], message: string} | undefined}
 */
export const faultOf = ({ alpha, s1, s2, mu, gamma, beta, a, sigma }) => {
  /** @type {[boolean, string[], string][]} */
  const rules = [
    [s1 >= 0 && s1 < s2 && s2 >= 0.001 && s2 <= 1, ["s1", "s2"], "s1 must be below s2, and both between 0 and 1."],
    [alpha >= 0.01 && alpha <= 0.95, ["alpha"], "α must be between 0.01 and 0.95."],
    [mu >= 1e-6 && mu <= 1, ["mu"], "μ must be above 0, and at most 1."],
    [beta >= 1e-6 && beta <= 1, ["beta"], "β must be above 0, and at most 1."],
    [a >= 1e-6 && a < 2, ["a"], "a must be above 0 and below 2."],
    [gamma >= 0 && gamma <= 1e9, ["gamma"], "γ must be between 0 and a billion."],
    [sigma >= 0 && sigma <= 100, ["sigma"], "σ must be between 0 and 100."],
  ];
  const broken = rules.find(([holds]) => !holds);
  return broken && { names: broken[1], message: broken[2] };
};

/** @type {(value: number, model: Model) => number} */
const inside = (value, model) => (value > MARGIN ? Math.min(value, model.eta - MARGIN) : MARGIN);

/**
 * The saving target at rest, where s = k^(1−α) and dk = 0.
 * @type {(k: number, model: Model) => number}
 */
export const target = (k, model) => inside(rule(k, k ** (1 - model.alpha), 0, model), model);

/** @type {(k: number, s: number, output: number, model: Model) => number} */
const targetAt = (k, s, output, model) => inside(rule(k, s, model.mu * (s * output - k), model), model);

/**
 * Moves `state` on by one period. A stimulus adds `push` to the saving target.
 * @type {(state: State, shock: number, model: Model, push?: number) => void}
 */
export const step = (state, shock, model, push = 0) => {
  const { k, s, p } = state;
  const output = k ** model.alpha;
  const noise = model.sigma * Math.sqrt(p * (model.eta - p)) * shock;
  state.p = inside(p + model.a * (targetAt(k, s, output, model) + push - p) + noise, model);
  state.s = s + model.beta * (state.p - s);
  state.k = k + model.mu * (state.s * output - k);
};

/**
 * The Routh-Hurwitz test of the Jacobian, on either side of k and of s. `characteristic.rs` derives it.
 * @type {(k: number, model: Model) => boolean}
 */
const isStable = (k, model) => {
  const { a, beta, mu, alpha } = model;
  const m = mu * (1 - alpha);
  const output = k ** alpha;
  const s = k / output;
  const nudges = [-1e-7, 1e-7];
  const slopesAtRest = nudges.map((nudge) => (target(k + nudge * k, model) - target(k, model)) / (nudge * k));
  const slopesInSaving = nudges.map(
    (nudge) => (targetAt(k, s + nudge, output, model) - targetAt(k, s, output, model)) / nudge,
  );
  return slopesAtRest.every((atRest) =>
    slopesInSaving.every((inSaving) => {
      const fromCapital = a * beta * mu * atRest * output;
      const fromSaving = a * beta * (1 - m) * inSaving;
      const c2 = a + beta + m - fromCapital - fromSaving;
      const c1 = a * beta + a * m + beta * m - 2 * fromCapital - fromSaving;
      const c0 = a * beta * m - fromCapital;
      const b3 = 8 - 4 * c2 + 2 * c1 - c0;
      const b2 = 4 * c2 - 4 * c1 + 3 * c0;
      return c0 > 0 && b3 > 0 && b2 > 0 && b2 * (2 * c1 - 3 * c0) > b3 * c0;
    }),
  );
};

/**
 * Whether a path without noise from rest at k stays within `basin`.
 * @type {(k: number, basin: {below: number, above: number}, model: Model) => boolean}
 */
const staysWithin = (k, basin, model) => {
  const s = k ** (1 - model.alpha);
  const state = { k, s, p: s };
  for (let done = 0; done < 400; done++) {
    step(state, 0, model);
    if (!(basin.below < state.k && state.k < basin.above)) return false;
  }
  return true;
};

/**
 * By increasing k.
 * @type {(model: Model) => Equilibrium[]}
 */
export const equilibria = (model) => {
  /** @type {(k: number) => number} */
  const gap = (k) => target(k, model) - k ** (1 - model.alpha);
  const crossings = [{ k: 1, isJump: false }];
  for (const side of [-1, 1]) {
    const grid = DISTANCES.map((distance) => Math.exp(side * distance));
    const rises = grid.map((k) => gap(k) > 0);
    for (let at = 1; at < grid.length; at++) {
      if (rises[at] === rises[at - 1]) continue;
      let [near, far] = [grid[at - 1], grid[at]];
      for (let halving = 0; halving < 44; halving++) {
        const middle = (near + far) / 2;
        [near, far] = gap(middle) > 0 === rises[at] ? [near, middle] : [middle, far];
      }
      crossings.push({ k: far, isJump: Math.abs(gap(near) - gap(far)) > 1e-7 });
    }
  }
  crossings.sort((left, right) => left.k - right.k);
  return crossings.flatMap(({ k, isJump }, place) => {
    const drops = gap(k * (1 - 1e-12)) - gap(k * (1 + 1e-12)) > 1e-7;
    const pushesBack = drops && gap(k * (1 - 1e-7)) > 0 && gap(k * (1 + 1e-7)) < 0;
    if (isJump && !pushesBack) return [];
    const basin = { below: crossings[place - 1]?.k ?? 0, above: crossings[place + 1]?.k ?? Infinity };
    const stable = pushesBack ? staysWithin(k, basin, model) : isStable(k, model);
    const isHeld = target(k, model) <= MARGIN || target(k, model) >= model.eta - MARGIN;
    return [{ k, isStable: stable, isRegime: stable && !isHeld }];
  });
};
