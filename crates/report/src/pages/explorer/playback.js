// The clock of the running path, which moves a ball in the charts.
import { byId } from "./plot.js";

/** The clock passes through this many simulated years in a second. */
const YEARS_A_SECOND = 3;

export const playback = {
  timer: 0,
  step: 0,
  isPaused: matchMedia("(prefers-reduced-motion: reduce)").matches,
  /** By chart, what moves its ball to a step. */
  movers: /** @type {Map<string, (step: number) => void>} */ (new Map()),
};

/**
 * Runs the clock over the shown path.
 * @param {import("./simulation.js").LongRun} run
 */
export function play({ shown, spellRule }) {
  const move = () => {
    for (const mover of playback.movers.values()) mover(playback.step);
    byId("year").textContent = `The ball is in year ${Math.floor(playback.step / spellRule.perYear)}.`;
  };
  move();
  clearInterval(playback.timer);
  playback.timer = setInterval(
    () => {
      if (playback.isPaused) return;
      playback.step = (playback.step + 1) % shown.length;
      move();
    },
    1000 / (YEARS_A_SECOND * spellRule.perYear),
  );
}

/**
 * Makes the ball of a chart follow the clock. It is hidden at a step that has no position.
 * @param {string} chart
 * @param {string} look The ball's CSS class.
 * @param {(step: number) => string | undefined} position
 */
export function follow(chart, look, position) {
  playback.movers.set(`${chart} ${look}`, (step) => {
    const at = position(step);
    byId(chart).querySelector(`.${look}`)?.setAttribute("d", at ? `M${at}h0` : "");
  });
}

const pause = byId("pause");
const labelPause = () => (pause.textContent = playback.isPaused ? "Play" : "Pause");
labelPause();
pause.addEventListener("click", () => {
  playback.isPaused = !playback.isPaused;
  labelPause();
});
