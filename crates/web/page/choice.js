// What the visitor has chosen: as controls, as the engine's settings, as a command and as a link.
import { byId, element } from "./dom.js";

/**
 * @typedef {{label: string, key: string, value: string}} Embedded
 * @typedef {{series: Embedded[], usual: {from: string, to: string}, largestFile: number}} Choices
 *   The first series, over the usual dates, is what a run has if nothing is set.
 * @typedef {{name: string, frequency: string, first: string, last: string, column: string}} Listed
 * @typedef {Record<string, string | boolean | string[]>} Settings
 */

/** A list of more series than this is slow to draw, and must be searched. */
const MOST_LISTED = 500;
/** @type {Record<string, string>} */
const FLAGS = { "data.country": "--country", "data.column": "--column", "sample.from": "--from", "sample.to": "--to" };

export const controls = {
  embedded: element("embedded", HTMLSelectElement),
  file: element("file", HTMLInputElement),
  pasted: element("pasted", HTMLTextAreaElement),
  search: element("search", HTMLInputElement),
  column: element("column", HTMLSelectElement),
  share: element("share", HTMLSelectElement),
  from: element("from", HTMLInputElement),
  to: element("to", HTMLInputElement),
  without2020: element("without-2020", HTMLInputElement),
  decimal: element("decimal", HTMLSelectElement),
  average: element("average", HTMLInputElement),
};

export class Choice {
  /** The visitor's own data, unless an embedded series is chosen. */
  file = /** @type {File | undefined} */ (undefined);
  /** The file's series, once they are listed. */
  listed = /** @type {Listed[] | undefined} */ (undefined);

  /** @param {Choices} choices */
  constructor(choices) {
    this.choices = choices;
    const own = Object.assign(new Option("None: your own data", ""), { disabled: true });
    controls.embedded.append(...choices.series.map(({ label }, at) => new Option(label, String(at))), own);
  }

  /**
   * Turns to the embedded series at this place in the list, or to a file, and forgets what described the last.
   * @param {number | File} source
   */
  turnTo(source) {
    const isEmbedded = typeof source === "number";
    this.file = isEmbedded ? undefined : source;
    controls.embedded.value = isEmbedded ? String(source) : "";
    if (controls.file.files?.[0] !== source) controls.file.value = "";
    controls.from.value = source === 0 ? this.choices.usual.from : "";
    controls.to.value = source === 0 ? this.choices.usual.to : "";
    controls.search.value = "";
    controls.decimal.value = "";
    controls.average.checked = false;
    byId("reading").hidden = isEmbedded;
    controls.column.replaceChildren();
    controls.share.replaceChildren();
    this.list(undefined);
  }

  /** @param {Listed[] | undefined} listed */
  list(listed) {
    this.listed = listed;
    byId("several").hidden = !listed || listed.length < 2;
    this.showMatches();
  }

  /** Fills both lists with the series that have every word of the search. A chosen series always stays. */
  showMatches() {
    const listed = /** @type {Listed[]} */ (this.listed ?? []);
    const words = controls.search.value.toLowerCase().split(/\s+/);
    const matches = listed.filter(({ name }) => words.every((word) => name.toLowerCase().includes(word)));
    const shown = new Set(matches.slice(0, MOST_LISTED));
    for (const select of [controls.column, controls.share]) {
      const chosen = select.value;
      const options = listed
        .filter((series) => shown.has(series) || series.column === chosen)
        .map(({ name, frequency, first, last, column }) => new Option(`${name} (${frequency}, ${first} to ${last})`, column));
      select.replaceChildren(...(select === controls.share ? [new Option("None", "")] : []), ...options);
      select.value = chosen;
    }
    const rest = matches.length > shown.size ? ` Search to see more than the first ${MOST_LISTED}.` : "";
    byId("matches").textContent = `${matches.length} of ${listed.length} series.${rest}`;
  }

  /** @returns {Settings} The settings that say how the file is read. */
  reading() {
    /** @type {Settings} */
    const settings = {};
    if (controls.decimal.value) settings["data.decimal"] = controls.decimal.value;
    if (controls.average.checked) settings["data.average_to_quarters"] = true;
    return settings;
  }

  /** @returns {Settings} The config keys that differ from those of a plain `solowell reproduce`. */
  settings() {
    const { series, usual } = this.choices;
    const from = controls.from.value.trim();
    const to = controls.to.value.trim();
    const settings = this.reading();
    const isUsual = !this.file && controls.embedded.value === "0" && from === usual.from && to === usual.to;
    if (!this.file && !isUsual) {
      const { key, value } = series[Number(controls.embedded.value)];
      settings[key] = value;
    }
    if (controls.column.value) settings["data.column"] = controls.column.value;
    if (from && !isUsual) settings["sample.from"] = from;
    if (to && !isUsual) settings["sample.to"] = to;
    if (this.file && controls.share.value) {
      settings["observed.investment_share.file"] = this.file.name;
      settings["observed.investment_share.column"] = controls.share.value;
    }
    if (!controls.without2020.checked) settings["likelihood.exclude"] = [];
    return settings;
  }

  /** @returns {string} */
  command() {
    const flags = this.file ? [flag("--data", this.file.name)] : [];
    for (const [key, value] of Object.entries(this.settings())) {
      const text = typeof value === "string" ? value : JSON.stringify(value);
      flags.push(key in FLAGS ? flag(FLAGS[key], text) : flag("--set", `${key}=${text}`));
    }
    return ["solowell reproduce", ...flags].join(" ");
  }

  /** @returns {string} What follows the # of a link. It is empty for the visitor's own data. */
  fragment() {
    if (this.file) return "";
    const { key, value } = this.choices.series[Number(controls.embedded.value)];
    const fields = new URLSearchParams({ [key]: value, from: controls.from.value, to: controls.to.value });
    if (!controls.without2020.checked) fields.set("2020", "kept");
    return fields.toString();
  }

  /**
   * Sets the controls from a link. One that names no embedded series gives the usual run.
   * @param {string} fragment
   */
  restore(fragment) {
    const fields = new URLSearchParams(fragment);
    const place = this.choices.series.findIndex(({ key, value }) => fields.get(key) === value);
    this.turnTo(Math.max(place, 0));
    controls.from.value = fields.get("from") ?? controls.from.value;
    controls.to.value = fields.get("to") ?? controls.to.value;
    controls.without2020.checked = fields.get("2020") !== "kept";
  }
}

/**
 * A flag with its value, quoted for a shell. Double quotes work on Windows too, so they come first.
 * @param {string} name
 * @param {string} value
 * @returns {string}
 */
function flag(name, value) {
  const joint = value.startsWith("-") ? "=" : " ";
  if (/^[\w.=-]+$/.test(value)) return name + joint + value;
  if (!/["$`\\!]/.test(value)) return `${name}${joint}"${value}"`;
  return `${name}${joint}'${value.replaceAll("'", "'\\''")}'`;
}
