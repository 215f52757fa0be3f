// A long run that can be added to, a little at a time.
import { equilibria, step } from "./model.js";

/**
 * @typedef {import("./model.js").Model} Model
 * @typedef {{perYear: number, lower: number, upper: number, isStrict: boolean}} SpellRule
 * @typedef {import("./model.js").State & {side: number, age: number, isWhole: boolean}} Path
 *   Its side is -1 below trend and 1 above. A spell is whole if its start was seen.
 */

const PATHS = 4;
const BINS = 70;
const BURN_IN_YEARS = 200;
const SHOWN_YEARS = 200;
/** The shown path is recorded for this much longer, so that a stimulus can be followed from any of its years. */
export const FOLLOWED_YEARS = 25;
const PILOT_STEPS = 4000;

/**
 * The same normals every time, so that a picture changes only through its parameters.
 * @returns {() => number}
 */
function normals() {
  let [counter, spare, hasSpare] = [1, 0, false];
  const uniform = () => {
    counter = (counter + 0x9e3779b9) | 0;
    let bits = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
  return () => {
    hasSpare = !hasSpare;
    if (!hasSpare) return spare;
    const [radius, angle] = [Math.sqrt(-2 * Math.log(uniform())), 2 * Math.PI * uniform()];
    spare = radius * Math.sin(angle);
    return radius * Math.cos(angle);
  };
}

export class LongRun {
  steps = 0;
  sum = 0;
  squares = 0;
  counts = new Float64Array(BINS);
  /** For the lower and the upper regime, the number of spells of each length in steps. */
  spells = {
    lower: /** @type {Map<number, number>} */ (new Map()),
    upper: /** @type {Map<number, number>} */ (new Map()),
  };
  shock = normals();

  /**
   * Half of the paths start at each outer equilibrium, so that neither regime is favoured.
   * @param {Model} model
   * @param {SpellRule} spellRule
   */
  constructor(model, spellRule) {
    this.model = model;
    this.spellRule = spellRule;
    this.roots = equilibria(model);
    const regimes = this.roots.filter((root) => root.isRegime);
    const outer = regimes.length > 0 ? regimes : this.roots;
    const ends = [outer[0].k, outer[outer.length - 1].k];
    /** @type {Path[]} */
    this.paths = Array.from({ length: PATHS }, (_, index) => {
      const [k, s] = [ends[index % 2], Math.min(ends[index % 2] ** (1 - model.alpha), model.eta - 1e-9)];
      return { k, s, p: s, side: 0, age: 0, isWhole: false };
    });
    this.paths.forEach((path) => this.trace(path, BURN_IN_YEARS * spellRule.perYear));
    /** The state after each step of the shown path, with the shock that led to it. */
    this.history = Array.from({ length: (SHOWN_YEARS + FOLLOWED_YEARS) * spellRule.perYear }, () => {
      const shock = this.shock();
      step(this.paths[0], shock, model);
      const { k, s, p } = this.paths[0];
      return { k, s, p, shock };
    });
    this.shown = this.history.slice(0, SHOWN_YEARS * spellRule.perYear).map(({ k }) => k);
    const pilot = this.paths.flatMap((path) => this.trace(path, PILOT_STEPS));
    const [low, high] = [pilot.reduce((x, y) => Math.min(x, y)), pilot.reduce((x, y) => Math.max(x, y))];
    this.range = { low: Math.max(0, low - 0.01), high: high + 0.01 };
  }

  /** @type {(path: Path, steps: number) => number[]} */
  trace = (path, steps) =>
    Array.from({ length: steps }, () => {
      step(path, this.shock(), this.model);
      return path.k;
    });

  /** @param {number} steps Over all paths. */
  extend(steps) {
    const { lower, upper, isStrict } = this.spellRule;
    const { low, high } = this.range;
    for (const path of this.paths) {
      for (let done = 0; done < steps / PATHS; done++) {
        step(path, this.shock(), this.model);
        const k = path.k;
        this.steps += 1;
        this.sum += k;
        this.squares += k * k;
        if (k > low && k < high) this.counts[Math.floor((BINS * (k - low)) / (high - low))] += 1;
        const side = k < lower ? -1 : k > upper ? 1 : isStrict ? 0 : path.side;
        if (side !== path.side) this.endSpell(path, side);
        path.age += 1;
      }
    }
  }

  /**
   * @param {Path} path
   * @param {number} side The next spell's.
   */
  endSpell(path, side) {
    if (path.side !== 0 && path.isWhole) {
      const lengths = path.side < 0 ? this.spells.lower : this.spells.upper;
      lengths.set(path.age, (lengths.get(path.age) ?? 0) + 1);
    }
    path.isWhole = path.side !== 0 || (this.spellRule.isStrict && path.age > 0);
    path.side = side;
    path.age = 0;
  }

  /** @returns {{mean: number, sd: number}} */
  moments() {
    const mean = this.sum / this.steps;
    return { mean, sd: Math.sqrt(Math.max(0, this.squares / this.steps - mean * mean)) };
  }

  /** @returns {[number, number][]} */
  density() {
    const width = (this.range.high - this.range.low) / BINS;
    return Array.from(this.counts, (count, bin) => [this.range.low + (bin + 0.5) * width, count / this.steps / width]);
  }

  /**
   * Years, and the share of finished spells that last longer.
   * @param {"lower" | "upper"} side
   * @returns {[number, number][]}
   */
  survival(side) {
    const lengths = [...this.spells[side]].sort((left, right) => left[0] - right[0]);
    const all = lengths.reduce((sum, [, count]) => sum + count, 0);
    let left = all;
    return lengths.map(([steps, count]) => [steps / this.spellRule.perYear, (left -= count) / all]);
  }

  /**
   * In years, if any spell has finished.
   * @param {"lower" | "upper"} side
   * @returns {number | undefined}
   */
  medianSpell(side) {
    return this.survival(side).find(([, share]) => share <= 0.5)?.[0];
  }
}
