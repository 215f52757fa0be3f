// A stimulus to the running path, beside the same path without it.
import { step } from "./model.js";
import { follow, playback } from "./playback.js";
import { byId, plot } from "./plot.js";
import { FOLLOWED_YEARS } from "./simulation.js";

/** @type {(id: string) => number} */
const numberIn = (id) => /** @type {HTMLInputElement} */ (byId(id)).valueAsNumber;

/**
 * Why a stimulus cannot be applied, if it cannot.
 * @param {{points: number, years: number}} stimulus
 * @param {import("./simulation.js").LongRun} run
 * @returns {string | undefined}
 */
function stimulusFault({ points, years }, { model, spellRule }) {
  if (!(years * spellRule.perYear >= 0.99 && years <= FOLLOWED_YEARS)) {
    return `A stimulus must last at least one step, and at most ${FOLLOWED_YEARS} years.`;
  }
  if (!(model.s1 + points / 100 > 0 && model.s2 + points / 100 < 1)) {
    const [lowest, highest] = [-100 * model.s1, 100 * (1 - model.s2)].map((end) => end.toFixed(0));
    return `Saving must stay between 0 and 1, so the points must be between ${lowest} and ${highest}.`;
  }
  return undefined;
}

/** Removes the last stimulus, which belongs to other parameters. */
export function forgetStimulus() {
  byId("stimulus").setAttribute("hidden", "");
  byId("effect").textContent = "";
}

/**
 * Applies the stimulus in the boxes from the ball's present step. Both paths have the same shocks.
 * @param {import("./simulation.js").LongRun} run
 */
export function stimulate(run) {
  const { model, history, roots } = run;
  const { perYear } = run.spellRule;
  const stimulus = { points: numberIn("points"), years: numberIn("years") };
  forgetStimulus();
  const fault = stimulusFault(stimulus, run);
  if (fault) {
    byId("effect").textContent = fault;
    return;
  }
  const start = playback.step;
  const lasts = Math.round(stimulus.years * perYear);
  const without = history.slice(start, start + FOLLOWED_YEARS * perYear + 1);
  const state = { ...without[0] };
  const pushed = without.map(({ shock }, at) => {
    if (at > 0) step(state, shock, model, at <= lasts ? (model.eta * stimulus.points) / 100 : 0);
    return state.k;
  });

  /** @type {(k: number, at: number) => import("./plot.js").Point} */
  const dated = (k, at) => [(start + at) / perYear, k];
  const levels = roots.filter(({ isStable }) => isStable).map(({ k }) => ({
    look: "grey thin",
    points: [dated(k, 0), dated(k, without.length - 1)],
  }));
  byId("stimulus").removeAttribute("hidden");
  const place = plot(byId("stimulus"), "Years", [
    ...levels,
    { look: "blue", points: without.map(({ k }, at) => dated(k, at)) },
    { look: "red dashed", points: pushed.map(dated) },
    { look: "red dots ball", points: [] },
  ]);
  follow("stimulus", "ball", (now) => (now - start in pushed ? place(dated(pushed[now - start], now - start)) : undefined));
  const gain = 100 * model.alpha * Math.log(pushed[lasts] / without[lasts].k);
  byId("effect").textContent =
    `From year ${Math.floor(start / perYear)}, the dashed path has the stimulus. ` +
    `When it ends, output is ${Math.abs(gain).toFixed(1)}% ${gain < 0 ? "lower" : "higher"} than without it.`;
}
