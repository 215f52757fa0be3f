// What is shown, the address and the command, and when to simulate.
import { faultOf, modelOf, step } from "./model.js";
import { play } from "./playback.js";
import { byId } from "./plot.js";
import { LongRun } from "./simulation.js";
import { addInputs, tidy } from "./sliders.js";
import { forgetStimulus, stimulate } from "./stimulus.js";
import { drawLongRun, drawStructure, summaryOf } from "./views.js";
import { drawWell, potential } from "./well.js";

/**
 * @typedef {{choices: number[][], about: string}} Preset Values that one button shows in turn, and a sentence on them.
 * @typedef {{sliders: import("./sliders.js").Slider[], start: number[], presets: Record<string, Preset>,
 *   spells: import("./simulation.js").SpellRule, command: string}} Settings
 */

const S1 = 1;
const S2 = 2;
const GAMMA = 4;
const SIGMA = 7;
const OWN_FROM = 8;
/** Steps before the first picture, in each idle turn, and in all. */
const STEPS = { first: 80_000, idle: 200_000, most: 20_000_000 };

/** @type {Settings} */
const settings = JSON.parse(byId("settings").textContent ?? "");
const timers = { simulation: 0, address: 0 };
/** What is shown. It is on `window` for the console, and for tests. */
const explorer = { values: settings.start, run: /** @type {LongRun | undefined} */ (undefined), modelOf, step, potential };
Object.assign(window, { explorer });

/** @type {(values: number[], others: number[]) => boolean} */
const areSame = (values, others) => values.every((value, place) => value === others[place]);

/** @type {import("./sliders.js").Inputs[]} */
const inputs = [];
const places = [...settings.sliders.keys()];
// Gain and noise matter most, and then a rule's own parameters.
for (const place of new Set([GAMMA, SIGMA, ...places.slice(OWN_FROM), ...places])) {
  const marked = [...settings.presets.given.choices, ...settings.presets.fitted.choices];
  inputs[place] = addInputs(settings.sliders[place], {
    marks: marked.map((values) => values[place]),
    current: () => explorer.values[place],
    slide: (value) => show(slid(place, value), place),
    type: (value) => show(explorer.values.with(place, value), place),
  });
}

/**
 * The values after one slider has moved. s1 pushes s2 up before it, and s2 pushes s1 down.
 * @param {number} place
 * @param {number} value
 * @returns {number[]}
 */
function slid(place, value) {
  const values = explorer.values.with(place, value);
  if (values[S1] < values[S2] || (place !== S1 && place !== S2)) return values;
  const gap = settings.sliders[S1].notch;
  const lowest = Math.min(Math.max(place === S1 ? value : value - gap, 0), 1 - gap);
  return values.with(S1, tidy(lowest)).with(S2, tidy(lowest + gap));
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
 * The command that repeats this run, with `values` as its given parameters. A config's rates are per quarter.
 * @param {number[]} values
 * @returns {string}
 */
function command(values) {
  if (areSame(values, settings.start)) return settings.command;
  const factor = settings.spells.perYear / 4;
  /** @type {Record<string, number>} */
  const scales = { mu: factor, beta: factor, a: factor, sigma: Math.sqrt(factor) };
  const quarterly = values.map((value, place) =>
    tidy(value * (place < OWN_FROM ? (scales[settings.sliders[place].name] ?? 1) : 1)),
  );
  if (faultOf(modelOf(quarterly))) return "No command gives these rates: per quarter, they would be too fast.";
  const flags = settings.sliders.map(
    ({ name }, place) => `--set ${place < OWN_FROM ? "model" : "saving.parameters"}.${name}=${quarterly[place]}`,
  );
  const [given] = settings.presets.given.choices;
  return [settings.command, ...flags.filter((_, place) => values[place] !== given?.[place])].join(" ");
}

/** @param {LongRun} run */
function sharpen(run) {
  run.extend(STEPS.idle);
  drawLongRun(run);
  // A screen reader reads each new summary aloud, so there is one at the start and one at the end.
  if (run.steps < STEPS.most) timers.simulation = setTimeout(sharpen, 10, run);
  else byId("summary").textContent = summaryOf(run);
}

/**
 * Puts a fault's message under the box that was `changed`, or else under the first that it concerns.
 * @param {ReturnType<typeof faultOf>} fault
 * @param {number | undefined} changed
 */
function showFault(fault, changed) {
  const concerned = places.filter((place) => fault?.names.includes(settings.sliders[place].name));
  inputs.forEach(({ box }, place) => {
    box.ariaInvalid = String(concerned.includes(place));
    box.setAttribute("aria-describedby", concerned.includes(place) ? "fault" : "");
  });
  byId("fault").textContent = fault?.message ?? "";
  byId("charts").classList.toggle("stale", fault !== undefined);
  byId("apply").toggleAttribute("disabled", fault !== undefined);
  if (!fault) return;
  const { row } = inputs[concerned.find((place) => place === changed) ?? concerned[0]];
  row.append(byId("fault"));
  // A box is left by a tap on something else, which must not move away before the tap ends.
  setTimeout(() => byId("fault").textContent && row.scrollIntoView({ block: "nearest" }), 300);
}

/**
 * @param {number[]} values
 * @param {number} [changed] The place of the one value that the user has just set.
 */
function show(values, changed) {
  explorer.values = values;
  inputs.forEach(({ box, slider }, place) => {
    box.value = String(Number(values[place].toPrecision(5)));
    slider.value = String(values[place]);
    slider.ariaValueText = box.value;
  });
  const preset = Object.values(settings.presets).find(({ choices }) => choices.some((one) => areSame(one, values)));
  byId("whose").textContent = preset?.about ?? "These values are your own.";
  Object.values(timers).forEach((timer) => clearTimeout(timer));
  // Browsers limit how often the address may change.
  timers.address = setTimeout(toAddress, 100);
  forgetStimulus();
  const model = modelOf(values);
  const fault = faultOf(model);
  showFault(fault, changed);
  if (fault) {
    byId("summary").textContent = `The charts are of earlier values. ${fault.message}`;
    byId("command").textContent = "";
    return;
  }
  const run = new LongRun(model, settings.spells);
  explorer.run = run;
  run.extend(STEPS.first);
  drawStructure(run, values, { place: along, ...settings.sliders[along] });
  if (!byId("well-chart").hasAttribute("hidden")) drawWell(run);
  drawLongRun(run);
  play(run);
  byId("summary").textContent = summaryOf(run);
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

for (const [name, { choices, about }] of Object.entries(settings.presets)) {
  let clicks = 0;
  byId(name).addEventListener("click", () => show(choices[clicks++ % choices.length]));
  if (choices.length === 0) {
    const reason = Object.assign(document.createElement("p"), { id: `no-${name}`, className: "note", textContent: about });
    byId("sliders").before(reason);
    byId(name).setAttribute("disabled", "");
    byId(name).setAttribute("aria-describedby", reason.id);
  }
}
byId("apply").addEventListener("click", () => explorer.run && stimulate(explorer.run));
addEventListener("hashchange", () => show(fromAddress()));
show(fromAddress());
