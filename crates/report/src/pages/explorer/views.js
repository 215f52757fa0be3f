// The charts other than the well, and the sentence that sums them up.
import { equilibria, modelOf, target } from "./model.js";
import { follow } from "./playback.js";
import { byId, evenly, plot } from "./plot.js";

/**
 * @typedef {import("./simulation.js").LongRun} LongRun
 * @typedef {import("./plot.js").Point} Point
 * @typedef {{place: number, label: string, low: number, high: number}} Along The parameter of the bifurcation diagram.
 */

const CAPITAL = "Capital k, relative to trend";
/** A new equilibrium that is farther than this from every earlier one starts a branch of its own. */
const WIDEST_JOIN = 0.03;

/**
 * The stable or the unstable branches of a bifurcation diagram, with a NaN between them. Each equilibrium is joined to
 * the nearest at the neighbouring value of the parameter, so branches that are born at a fold meet.
 * @param {{value: number, roots: import("./model.js").Equilibrium[]}[]} slices
 * @param {boolean} isStable
 * @returns {Point[]}
 */
function stretches(slices, isStable) {
  /** @type {Point[][]} */
  const lines = [];
  for (let at = 1; at < slices.length; at++) {
    const before = slices[at - 1];
    const now = slices[at];
    for (const [index, root] of now.roots.entries()) {
      if (root.isStable !== isStable) continue;
      const nearest = before.roots.reduce((best, other) =>
        Math.abs(other.k - root.k) < Math.abs(best.k - root.k) ? other : best,
      );
      const earlier = before.roots.length === now.roots.length ? before.roots[index] : nearest;
      const isNewborn = now.roots.length > before.roots.length && Math.abs(nearest.k - root.k) > WIDEST_JOIN;
      const line = lines.find((points) => points.at(-1)?.[0] === before.value && points.at(-1)?.[1] === earlier.k);
      if (isNewborn) lines.push([[now.value, root.k]]);
      else if (line) line.push([now.value, root.k]);
      else
        lines.push([
          [before.value, earlier.k],
          [now.value, root.k],
        ]);
    }
  }
  return lines.flatMap((points) => [...points, /** @type {Point} */ ([NaN, NaN])]);
}

/**
 * What needs no long run.
 * @param {LongRun} run
 * @param {number[]} values
 * @param {Along} along
 */
export function drawStructure({ model, roots, shown, spellRule }, values, along) {
  const reach = Math.max(0.2, ...roots.map(({ k }) => 1.4 * Math.abs(k - 1)));
  const grid = evenly(Math.max(0, 1 - reach), 1 + reach, 161);
  /** @type {(k: number) => Point} */
  const even = (k) => [k, k ** (1 - model.alpha)];
  const [stable, unstable] = [true, false].map((kind) =>
    roots.filter((root) => root.isStable === kind).map(({ k }) => k),
  );
  plot(byId("saving"), CAPITAL, [
    { look: "grey", points: grid.map(even) },
    { look: "blue", points: grid.map((k) => [k, target(k, model)]) },
    { look: "ink dots large", points: stable.map(even) },
    { look: "ink rings", points: unstable.map(even) },
  ]);

  const here = values[along.place];
  const slices = evenly(Math.min(along.low, here), Math.max(along.high, here), 241).map((value) => ({
    value,
    roots: equilibria(modelOf(values.with(along.place, value))),
  }));
  plot(byId("bifurcation"), along.label, [
    { look: "blue", points: stretches(slices, true) },
    { look: "red dashed", points: stretches(slices, false) },
    { look: "ink dots large", points: stable.map((k) => [here, k]) },
    { look: "ink rings", points: unstable.map((k) => [here, k]) },
  ]);

  const years = shown.length / spellRule.perYear;
  /** @type {(k: number) => import("./plot.js").Layer} */
  const level = (k) => ({
    look: "grey dashed",
    points: [
      [0, k],
      [years, k],
    ],
  });
  const place = plot(byId("path"), "Years", [
    { look: "blue thin", points: shown.map((k, at) => [at / spellRule.perYear, k]) },
    ...stable.map(level),
    { look: "red dots ball", points: [] },
  ]);
  follow("path", "ball", (step) => place([step / spellRule.perYear, shown[step]]));
}

/**
 * What sharpens as the run grows.
 * @param {LongRun} run
 */
export function drawLongRun(run) {
  plot(byId("density"), CAPITAL, [{ look: "blue", points: run.density() }]);
  /** @type {(side: "lower" | "upper") => Point[]} */
  const survival = (side) => [[0, 1], ...run.survival(side).filter(([, share]) => share > 0.01)];
  plot(byId("dwell"), "Years", [
    { look: "blue", points: survival("lower") },
    { look: "red dashed", points: survival("upper") },
  ]);
  byId("effort").textContent =
    `From ${Math.round(run.steps / run.spellRule.perYear).toLocaleString("en")} simulated years.`;
}

/**
 * The run in a few sentences.
 * @param {LongRun} run
 * @returns {string}
 */
export function summaryOf(run) {
  const regimes = run.roots.filter((root) => root.isRegime).length;
  const counted = ["No stable equilibrium", "One regime", "Two regimes"][regimes] ?? `${regimes} regimes`;
  const [lower, upper] = [run.medianSpell("lower"), run.medianSpell("upper")];
  const spells =
    lower === undefined || upper === undefined
      ? "No spell has finished on each side of trend."
      : `The median spell lasts ${lower.toFixed(2)} years below trend and ${upper.toFixed(2)} above.`;
  const { mean, sd } = run.moments();
  return `${counted}. ${spells} Capital has mean ${mean.toFixed(3)} and standard deviation ${sd.toFixed(3)}.`;
}
