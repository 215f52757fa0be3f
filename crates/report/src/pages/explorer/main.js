// The controls, the address and the command, and when to simulate.
import { faultOf, modelOf, step } from "./model.js";
import { LongRun } from "./simulation.js";
import { byId } from "./plot.js";
import { drawLongRun, drawStructure } from "./views.js";
import { drawWell, potential } from "./well.js";

/**
 * @typedef {{name: string, label: string, low: number, high: number}} Slider
 * @typedef {{sliders: Slider[], start: number[], given: number[] | null, fitted: number[] | null,
 *   posterior: number[][],
 *   spells: import("./simulation.js").SpellRule, flags: string[]}} Settings
 */

const S1 = 1;
const S2 = 2;
const GAMMA = 4;
const OWN_FROM = 8;
/** Steps before the first picture, in each idle turn, and in all. */
const STEPS = { first: 80_000, idle: 200_000, most: 20_000_000 };

/** @type {Settings} */
const settings = JSON.parse(byId("settings").textContent ?? "");
const timers = { simulation: 0, address: 0 };
/** What is shown. It is on `window` for the console, and for tests. */
const explorer = { values: settings.start, run: /** @type {LongRun | undefined} */ (undefined), modelOf, step, potential };
Object.assign(window, { explorer });

const inputs = settings.sliders.map(({ name, label, low, high }, place) => {
  const row = document.createElement("div");
  const caption = Object.assign(document.createElement("label"), { textContent: label, htmlFor: `slider-${name}` });
  const box = Object.assign(document.createElement("input"), {
    type: "number",
    step: "any",
    ariaLabel: `${label}, exactly`,
  });
  const slider = Object.assign(document.createElement("input"), { type: "range", id: `slider-${name}` });
  const notch = 10 ** Math.floor(Math.log10((high - low) / 50));
  const ends = [Math.ceil(low / notch - 1e-9), Math.floor(high / notch + 1e-9)];
  const [min, max] = ends.map((notches) => Number((notches * notch).toPrecision(8)));
  Object.assign(slider, { min, max, step: Number(notch.toPrecision(1)) });
  slider.addEventListener("input", () => show(slid(place, slider.valueAsNumber, notch)));
  box.addEventListener("change", () =>
    show(Number.isFinite(box.valueAsNumber) ? explorer.values.with(place, box.valueAsNumber) : explorer.values),
  );
  row.append(caption, box, slider);
  byId("sliders").append(row);
  return { box, slider };
});

/**
 * The values after one slider has moved. s1 stops a notch below s2, and s2 a notch above s1.
 * @param {number} place
 * @param {number} value
 * @param {number} notch
 * @returns {number[]}
 */
function slid(place, value, notch) {
  const { values } = explorer;
  let held = value;
  if (place === S1) held = Math.min(value, Math.max(0, values[S2] - notch));
  if (place === S2) held = Math.max(value, Math.min(1, values[S1] + notch));
  return values.with(place, Number(held.toPrecision(12)));
}

/** @returns {number[]} */
function fromAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  return settings.sliders.map(({ name }, place) => {
    const value = Number.parseFloat(asked.get(name) ?? "");
    return Number.isFinite(value) ? value : settings.start[place];
  });
}

function toAddress() {
  const pairs = settings.sliders.map(({ name }, place) => [name, String(explorer.values[place])]);
  history.replaceState(
    null,
    "",
    `#${new URLSearchParams(pairs.filter((_, place) => explorer.values[place] !== settings.start[place]))}`,
  );
}

/**
 * A config's rates are per quarter, and its series sets the length of a step.
 * @param {number[]} values
 * @returns {string}
 */
function command(values) {
  const factor = settings.spells.perYear / 4;
  /** @type {Record<string, number>} */
  const scales = { mu: factor, beta: factor, a: factor, sigma: Math.sqrt(factor) };
  const quarterly = values.map((value, place) =>
    Number((value * (place < OWN_FROM ? (scales[settings.sliders[place].name] ?? 1) : 1)).toPrecision(12)),
  );
  if (faultOf(modelOf(quarterly))) return "No command gives these rates: per quarter, they would be too fast.";
  const keys = settings.sliders.map(
    ({ name }, place) => `${place < OWN_FROM ? "model" : "saving.parameters"}.${name}=${quarterly[place]}`,
  );
  const series = factor === 1 ? [] : [factor > 1 ? "data.embedded=INDPRO" : "data.country=USA"];
  const flags = ["estimate.enabled=false", "infer.enabled=false", ...series, ...settings.flags, ...keys];
  return [
    "solowell reproduce",
    ...flags.map((flag) => (/^[\w.=-]+$/.test(flag) ? `--set ${flag}` : `--set "${flag}"`)),
  ].join(" ");
}

/** @param {LongRun} run */
function sharpen(run) {
  run.extend(STEPS.idle);
  drawLongRun(run);
  if (run.steps < STEPS.most) timers.simulation = setTimeout(sharpen, 10, run);
}

/** @param {number[]} values */
function show(values) {
  explorer.values = values;
  inputs.forEach(({ box, slider }, place) => {
    box.value = String(Number(values[place].toPrecision(5)));
    slider.value = String(values[place]);
  });
  Object.values(timers).forEach((timer) => clearTimeout(timer));
  // Browsers limit how often the address may change.
  timers.address = setTimeout(toAddress, 100);
  const model = modelOf(values);
  const fault = faultOf(model);
  byId("charts").classList.toggle("stale", fault !== undefined);
  if (fault) {
    byId("summary").textContent = fault;
    byId("command").textContent = "";
    return;
  }
  const run = new LongRun(model, settings.spells);
  explorer.run = run;
  run.extend(STEPS.first);
  drawStructure(run, values, { place: along, ...settings.sliders[along] });
  if (!byId("well-chart").hasAttribute("hidden")) drawWell(run);
  drawLongRun(run);
  byId("command").textContent = command(values);
  timers.simulation = setTimeout(sharpen, 50, run);
}

let along = GAMMA;
const chooser = /** @type {HTMLSelectElement} */ (byId("along"));
settings.sliders.forEach(({ label }, place) => {
  if (place === GAMMA || place >= OWN_FROM) chooser.add(new Option(label, String(place)));
});
chooser.hidden = chooser.length === 1;
chooser.addEventListener("change", () => {
  along = Number(chooser.value);
  show(explorer.values);
});

const sets = {
  given: settings.given ? [settings.given] : [],
  fitted: settings.fitted ? [settings.fitted] : [],
  posterior: settings.posterior,
};
for (const [name, choices] of Object.entries(sets)) {
  let clicks = 0;
  byId(name).toggleAttribute("disabled", choices.length === 0);
  byId(name).addEventListener("click", () => show(choices[clicks++ % choices.length]));
}
addEventListener("hashchange", () => show(fromAddress()));
show(fromAddress());
