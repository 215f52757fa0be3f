// The work on one choice of data, from reading it to the whole report.
import { controls } from "./choice.js";
import { byId, element, offer } from "./dom.js";
import { Refusal } from "./engine.js";
import { showExcerpt } from "./excerpts.js";
import { offerReport } from "./reader.js";

/**
 * @typedef {import("./engine.js").Engine} Pool
 * @typedef {{study: string, finished: Uint8Array[]}} Answered A study, with the sampler's runs on it.
 */

export const PASTED_NAME = "pasted.txt";

/**
 * Says what is being done. Without a `total`, the bar only moves.
 * @param {{label: string, done?: number, total?: number}} progress
 */
export function showProgress({ label, done = 0, total = 0 }) {
  const bar = element("progress", HTMLProgressElement);
  if (byId("status").textContent !== label) byId("status").textContent = label;
  if (total > 0) Object.assign(bar, { max: total, value: done });
  else bar.removeAttribute("value");
}

/**
 * Reads the chosen series, and shows it with the command that repeats the run.
 * @param {Pool} engine
 * @param {import("./choice.js").Choice} choice
 * @param {Uint8Array<ArrayBuffer> | undefined} bytes The contents of the chosen file.
 * @returns {Promise<string | undefined>} The study, unless the visitor must first choose a series.
 */
export async function read(engine, choice, bytes) {
  showProgress({ label: "Reading the data" });
  const file = [choice.file?.name, bytes];
  if (choice.file && !choice.listed) {
    choice.list(JSON.parse(await engine.call("list", [JSON.stringify(choice.reading()), ...file])));
  }
  if (choice.listed && choice.listed.length > 1 && !controls.column.value) return undefined;
  const study = await engine.call("open", [JSON.stringify(choice.settings()), ...file]);
  showExcerpt("series", await engine.call("series", [study]));

  byId("command").textContent = choice.command();
  byId("copy-link").hidden = choice.file !== undefined;
  byId("save-pasted").hidden = choice.file?.name !== PASTED_NAME;
  if (bytes && choice.file?.name === PASTED_NAME) offer(element("save-pasted", HTMLAnchorElement), PASTED_NAME, bytes);
  byId("repeat").hidden = false;
  return study;
}

/**
 * Shows the checks at the paper's parameters at once, and again with fitted ones while the models are compared.
 * @param {Pool} engine
 * @param {string} study
 * @returns {Promise<Answered>}
 */
export async function answer(engine, study) {
  showProgress({ label: "Checking growth and capital" });
  showExcerpt("checks", await engine.call("checks", [study, false]));
  const fitted = engine.call("checks", [study, true]).then((files) => showExcerpt("checks", files));
  const [finished] = await Promise.all([compareModels(engine, study), fitted]);
  byId("whole").hidden = false;
  return { study, finished };
}

/**
 * Shows the answer on regimes, and returns the sampler's runs.
 * @param {Pool} engine
 * @param {string} study
 * @returns {Promise<Uint8Array[]>}
 */
export async function compareModels(engine, study) {
  const finished = await sample(engine, study);
  showProgress({ label: "Weighing the answer" });
  showExcerpt("answer", await engine.call("answer", [study, finished]));
  return finished;
}

/**
 * Makes the sampler's runs on all Workers. Each round's results decide which runs the next one needs.
 * @param {Pool} engine
 * @param {string} study
 * @returns {Promise<Uint8Array[]>}
 */
async function sample(engine, study) {
  /** @type {Uint8Array[]} */
  const finished = [];
  for (let round = 1; ; round++) {
    /** @type {string[]} */
    const tasks = await engine.call("nextTasks", [study, finished]);
    if (tasks.length === 0) return finished;
    const progress = { label: `Comparing the models, round ${round}`, done: 0, total: tasks.length };
    showProgress(progress);
    const finish = async (/** @type {string} */ task) => {
      finished.push(await engine.call("finishTask", [study, task]));
      progress.done += 1;
      showProgress(progress);
    };
    await Promise.all(tasks.map(finish));
  }
}

/**
 * @param {Pool} engine
 * @param {Answered} answered
 */
export async function writeReport(engine, { study, finished }) {
  showProgress({ label: "The report" });
  const files = await engine.call("report", [study, finished], (progress) => {
    showProgress({ ...progress, label: `The report: ${progress.label}` });
  });
  offerReport(files);
  const hadFocus = [byId("write"), byId("stop"), document.body].some((one) => one === document.activeElement);
  byId("write").hidden = true;
  byId("written").hidden = false;
  if (hadFocus) byId("read").focus({ preventScroll: true });
}

/**
 * The contents of a visitor's file.
 * @param {File} file
 * @param {number} largest The most bytes that the engine reads.
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
export async function contentsOf(file, largest) {
  if (file.size > largest) {
    throw new Refusal(`${file.name}: the file is larger than ${largest / 2 ** 20} MiB; save only the series you need`);
  }
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch {
    throw new Refusal(`${file.name} cannot be read; it may be a folder, or have changed, so choose the file again`);
  }
}
