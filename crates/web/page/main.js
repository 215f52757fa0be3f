// Starts the page, and decides when work begins and ends.
import { inTermsOfControls } from "./advice.js";
import { PASTED_NAME, answer, compareModels, contentsOf, read, showProgress, writeReport } from "./analysis.js";
import { Choice, controls } from "./choice.js";
import { byId, copied, element, unpacked, withdrawOffers } from "./dom.js";
import { Crash, Engine, Refusal } from "./engine.js";

/** Typing must pause for this many milliseconds before a run starts. */
const TYPING_PAUSE = 700;

class Page {
  /** The work in hand. Any other work that ends must show nothing. */
  current = /** @type {object | undefined} */ (undefined);
  answered = /** @type {import("./analysis.js").Answered | undefined} */ (undefined);
  typing = 0;

  /**
   * @param {Engine} engine
   * @param {Choice} choice
   */
  constructor(engine, choice) {
    this.engine = engine;
    this.choice = choice;
  }

  /**
   * Ends any work, and says `status`.
   * @param {string} status
   * @param {boolean} [canResume]
   */
  rest(status, canResume = false) {
    clearTimeout(this.typing);
    this.engine.stop();
    this.current = undefined;
    byId("status").textContent = status;
    byId("progress").hidden = true;
    Object.assign(byId("stop"), { hidden: !canResume, textContent: "Start again" });
    byId("write").removeAttribute("aria-disabled");
  }

  /** Removes every result, since it no longer describes the controls. */
  clear() {
    this.rest("");
    this.answered = undefined;
    for (const id of ["series", "checks", "answer", "report", "copied"]) byId(id).replaceChildren();
    for (const id of ["refusal", "whole", "written", "repeat"]) byId(id).hidden = true;
    byId("write").hidden = false;
    element("reader", HTMLDialogElement).close();
    withdrawOffers();
  }

  /**
   * Does some work under the progress bar.
   * @param {(isCurrent: () => boolean) => Promise<string>} work It returns what to say at the end.
   */
  async attempt(work) {
    const mine = {};
    const isCurrent = () => this.current === mine;
    this.current = mine;
    byId("refusal").hidden = true;
    byId("progress").hidden = false;
    Object.assign(byId("stop"), { hidden: false, textContent: "Stop" });
    try {
      const status = await work(isCurrent);
      if (isCurrent()) this.rest(status);
    } catch (error) {
      if (!isCurrent()) return;
      this.rest("");
      Object.assign(byId("refusal"), { hidden: false, textContent: explained(error) });
    }
  }

  /** Starts again from the controls. */
  run() {
    const { engine, choice } = this;
    this.clear();
    history.replaceState(null, "", `#${choice.fragment()}`);
    this.attempt(async (isCurrent) => {
      showProgress({ label: "Opening the data" });
      const bytes = choice.file && (await contentsOf(choice.file, choice.choices.largestFile));
      if (!isCurrent()) return "";
      const study = await read(engine, choice, bytes);
      if (!study) return `The file has ${choice.listed?.length} series. Choose one under Series.`;
      this.answered = await answer(engine, study);
      return "The checks and the answer are below.";
    });
  }

  runAfterTyping() {
    this.clear();
    this.typing = setTimeout(() => this.run(), TYPING_PAUSE);
  }

  write() {
    const { engine, answered } = this;
    if (!answered || this.current) return;
    byId("write").setAttribute("aria-disabled", "true");
    this.attempt(async () => {
      await writeReport(engine, answered);
      return "The report is written.";
    });
  }

  /** One button stops the work, and then starts it again, so that it keeps the keyboard's focus. */
  stopOrResume() {
    if (this.current) {
      this.rest(this.answered ? "Stopped before the report was written." : "Stopped before the answer was reached.", true);
      return;
    }
    if (this.answered) this.write();
    else this.run();
    byId("stop").focus();
  }

  /** @param {number | File | undefined} source */
  turnTo(source) {
    if (source === undefined) return;
    controls.pasted.value = "";
    this.choice.turnTo(source);
    this.run();
  }
}

/**
 * @param {unknown} error
 * @returns {string}
 */
function explained(error) {
  if (error instanceof Refusal) return `${inTermsOfControls(error.message)}.`.replace(/\.\.$/, ".");
  const isOutOfMemory = error instanceof Crash ? error.isOutOfMemory : error instanceof RangeError;
  if (isOutOfMemory) return "The browser ran out of memory. Close other tabs, or try a smaller file or fewer dates.";
  const detail = error instanceof Error ? error.message : String(error);
  return `The program failed on this input. A damaged file can cause that, so save it again as CSV. The fault was: ${detail}`;
}

/** @param {Page} page */
function listenToControls(page) {
  const { choice } = page;
  controls.embedded.addEventListener("change", () => page.turnTo(Number(controls.embedded.value)));
  controls.file.addEventListener("change", () => page.turnTo(controls.file.files?.[0]));
  controls.pasted.addEventListener("input", () => {
    choice.turnTo(new File([controls.pasted.value], PASTED_NAME));
    page.runAfterTyping();
  });
  controls.search.addEventListener("input", () => choice.showMatches());
  for (const date of [controls.from, controls.to]) date.addEventListener("input", () => page.runAfterTyping());
  for (const setting of [controls.column, controls.share, controls.without2020]) {
    setting.addEventListener("change", () => page.run());
  }
  for (const setting of [controls.decimal, controls.average]) {
    setting.addEventListener("change", () => {
      // How the file is read decides which series it has.
      choice.listed = undefined;
      page.run();
    });
  }
  byId("choice").addEventListener("submit", (event) => event.preventDefault());
  byId("stop").addEventListener("click", () => page.stopOrResume());
  byId("write").addEventListener("click", () => page.write());
  addEventListener("hashchange", () => {
    choice.restore(location.hash.slice(1));
    page.run();
  });
}

/** @param {Page} page */
function listenToDrops(page) {
  const hasFiles = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dropping");
    const file = event.dataTransfer?.files[0];
    // The file's box shows its name, however it came.
    if (file && event.dataTransfer) controls.file.files = event.dataTransfer.files;
    page.turnTo(file && controls.file.files?.[0]);
  });
}

/**
 * @param {string} id
 * @param {() => string} text
 */
function copyOnClick(id, text) {
  byId(id).addEventListener("click", async () => {
    byId("copied").textContent = (await copied(text())) ? "Copied." : `The browser did not allow it. Copy this: ${text()}`;
  });
}

/** @returns {Promise<Engine | string>} The engine, or what the browser lacks for it. */
async function engineOrLack() {
  const lacking = ["WebAssembly", "Worker", "DecompressionStream", "HTMLDialogElement"].find((name) => !Reflect.get(window, name));
  if (lacking) return lacking;
  try {
    return await Engine.load();
  } catch (error) {
    if (error instanceof WebAssembly.CompileError) return "WebAssembly's vector instructions";
    throw error;
  }
}

async function start() {
  const engine = await engineOrLack();
  if (typeof engine === "string") {
    byId("unready").textContent = `This browser lacks ${engine}. Open the page in a recent Chrome, Edge, Firefox or Safari.`;
    return;
  }
  const page = new Page(engine, new Choice(JSON.parse(await engine.call("choices", []))));
  // These are on `window` for the tests and the benchmark.
  Object.assign(window, { solowell: { engine, compareModels } });
  listenToControls(page);
  listenToDrops(page);
  copyOnClick("copy-command", () => page.choice.command());
  copyOnClick("copy-link", () => location.href);
  byId("unready").hidden = true;
  byId("choice").hidden = false;
  byId("work").hidden = false;
  page.choice.restore(location.hash.slice(1));
  page.run();
  const notices = new Blob([await unpacked("packed-notices")], { type: "text/plain" });
  Object.assign(byId("notices"), { href: URL.createObjectURL(notices), download: "solowell-notices.txt" });
}

start().catch((error) => {
  const textContent = `The page could not start (${error}). Download it again, and open it in a recent browser.`;
  Object.assign(byId("unready"), { hidden: false, textContent });
});
