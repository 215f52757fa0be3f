// A slider and a box for each parameter, by touch, by mouse and by keyboard.
import { byId } from "./plot.js";

/**
 * @typedef {{name: string, label: string, low: number, high: number, notch: number}} Slider
 *   An arrow key moves its value by one notch.
 * @typedef {{row: HTMLElement, box: HTMLInputElement, slider: HTMLInputElement}} Inputs
 */

/** A finger has chosen between sliding and scrolling once it has moved this many pixels. */
const SLOP = 8;
/** A slider stops at a marked value from within this share of its length. */
const PULL = 0.012;
/** @type {Record<string, number>} */
const ARROWS = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1 };

/** @type {(value: number) => number} */
export const tidy = (value) => Number(value.toPrecision(12));

/**
 * The next notch from `value` in a `direction`, or any of `marks` on the way there.
 * @type {(value: number, direction: number, notch: number, marks: number[]) => number}
 */
const stepped = (value, direction, notch, marks) => {
  const next = tidy(direction * (Math.floor((direction * value) / notch + 1e-6) + 1) * notch);
  const stops = [next, ...marks].filter((stop) => direction * (stop - value) > 1e-9 * notch);
  return direction > 0 ? Math.min(...stops) : Math.max(...stops);
};

/**
 * Calls `slide` when a slider moves, but not while a finger may only be scrolling past it.
 * @param {HTMLInputElement} slider
 * @param {(value: number) => void} slide
 */
function onSlide(slider, slide) {
  /** @type {{x: number, y: number, before: string, gesture?: "slide" | "scroll", tapped?: number} | undefined} */
  let touch;
  slider.addEventListener("pointerdown", ({ pointerType, clientX, clientY }) => {
    touch = pointerType === "mouse" ? undefined : { x: clientX, y: clientY, before: slider.value };
  });
  const decide = (/** @type {TouchEvent} */ { touches: [finger] }) => {
    if (!touch || touch.gesture) return;
    const [across, down] = [Math.abs(finger.clientX - touch.x), Math.abs(finger.clientY - touch.y)];
    if (Math.max(across, down) > SLOP) touch.gesture = across > down ? "slide" : "scroll";
  };
  slider.addEventListener("touchmove", decide, { passive: true, capture: true });
  slider.addEventListener("pointercancel", () => touch && (touch.gesture ??= "scroll"));
  slider.addEventListener("pointerup", () => {
    const tapped = touch?.gesture ? undefined : touch?.tapped;
    touch = undefined;
    if (tapped !== undefined) slide(tapped);
  });
  slider.addEventListener("keydown", () => (touch = undefined));
  slider.addEventListener("input", () => {
    if (!touch || touch.gesture === "slide") return slide(slider.valueAsNumber);
    touch.tapped = slider.valueAsNumber;
    slider.value = touch.before;
  });
}

/**
 * Adds the controls of one parameter.
 * @param {Slider} parameter
 * @param {{marks: number[], current: () => number, slide: (value: number) => void, type: (value: number) => void}} wiring
 *   The marks are values to which the controls can always return.
 * @returns {Inputs}
 */
export function addInputs({ name, label, low, high, notch }, { marks, current, slide, type }) {
  const row = document.createElement("div");
  const caption = Object.assign(document.createElement("label"), { textContent: label, htmlFor: `slider-${name}` });
  const box = Object.assign(document.createElement("input"), { type: "number", id: `box-${name}`, step: "any" });
  box.ariaLabel = `${label}, exactly`;
  const slider = Object.assign(document.createElement("input"), { type: "range", id: `slider-${name}` });
  Object.assign(slider, { min: low, max: high, step: "any" });
  const slideWithin = (/** @type {number} */ value) => slide(Math.min(Math.max(value, low), high));

  onSlide(slider, (value) => {
    const gaps = marks.map((mark) => Math.abs(mark - value));
    const nearest = Math.min(...gaps);
    slideWithin(nearest < PULL * (high - low) ? marks[gaps.indexOf(nearest)] : tidy(Math.round(value / notch) * notch));
  });
  for (const input of [box, slider]) {
    input.addEventListener("keydown", (event) => {
      const direction = ARROWS[event.key];
      const movesTheCaret = input === box && ["ArrowLeft", "ArrowRight"].includes(event.key);
      if (!direction || movesTheCaret || event.altKey || event.metaKey) return;
      event.preventDefault();
      const next = Math.min(Math.max(stepped(current(), direction, notch, marks), low), high);
      // A typed value may lie beyond the slider's end, and an arrow must not move it the other way.
      if (direction * (next - current()) > 0) slide(next);
    });
  }
  box.addEventListener("change", () => type(Number.isFinite(box.valueAsNumber) ? box.valueAsNumber : current()));
  row.append(caption, box, slider);
  byId("sliders").append(row);
  return { row, box, slider };
}
