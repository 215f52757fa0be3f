// The engine, in a pool of Workers. Its calls keep no state, so any Worker can take any call, and one that is
// stopped or has crashed is simply replaced.
import { unpacked } from "./dom.js";

/**
 * @typedef {Map<string, Uint8Array<ArrayBuffer>>} Files
 * @typedef {{label: string, done: number, total: number}} Progress
 * @typedef {{name: string, values: unknown[], onProgress?: (progress: Progress) => void,
 *   resolve: (result: any) => void, reject: (error: unknown) => void}} Call
 */

/** Each Worker holds some tens of megabytes, and a round of the sampler has few more tasks than this. */
const MOST_WORKERS = 8;

/** The engine's own account of why it cannot go on. */
export class Refusal extends Error {}

/** A panic, or a lack of memory. */
export class Crash extends Error {
  /** @param {{isOutOfMemory: boolean, detail: string}} cause */
  constructor({ isOutOfMemory, detail }) {
    super(detail);
    this.isOutOfMemory = isOutOfMemory;
  }
}

export class Engine {
  idle = /** @type {Worker[]} */ ([]);
  busy = /** @type {Map<Worker, Call>} */ (new Map());
  waiting = /** @type {Call[]} */ ([]);
  /** Two Workers let a quick call pass a slow one, even on one core. */
  size = Math.min(Math.max(navigator.hardwareConcurrency || 2, 2), MOST_WORKERS);

  /**
   * @param {string} script The address of a Worker's script.
   * @param {WebAssembly.Module} module
   */
  constructor(script, module) {
    this.script = script;
    this.module = module;
  }

  /** @returns {Promise<Engine>} */
  static async load() {
    const script = new Blob([await unpacked("packed-worker")], { type: "text/javascript" });
    return new Engine(URL.createObjectURL(script), await WebAssembly.compile(await unpacked("packed-engine")));
  }

  /**
   * Calls one of the functions of src/lib.rs.
   * @param {string} name
   * @param {unknown[]} values
   * @param {Call["onProgress"]} [onProgress]
   * @returns {Promise<any>}
   */
  call(name, values, onProgress) {
    return new Promise((resolve, reject) => {
      this.waiting.push({ name, values, onProgress, resolve, reject });
      this.assign();
    });
  }

  /** Ends every call. They are never settled, so nothing that waits for one can go on to show its result. */
  stop() {
    for (const worker of this.busy.keys()) worker.terminate();
    this.busy.clear();
    this.waiting = [];
  }

  /** Hands waiting calls to Workers, while there are both. */
  assign() {
    while (this.busy.size < this.size) {
      const call = this.waiting.shift();
      if (!call) return;
      const worker = this.idle.pop() ?? this.started();
      this.busy.set(worker, call);
      worker.postMessage({ name: call.name, values: call.values });
    }
  }

  /** @returns {Worker} */
  started() {
    // A page that is opened from a file cannot start a module Worker.
    const worker = new Worker(this.script);
    worker.addEventListener("message", ({ data }) => this.hear(worker, data));
    worker.addEventListener("error", ({ message }) => {
      this.hear(worker, { crash: { isOutOfMemory: false, detail: message ?? "a Worker did not start" } });
    });
    worker.postMessage({ module: this.module });
    return worker;
  }

  /**
   * @param {Worker} worker
   * @param {{progress?: Progress, result?: unknown, refusal?: string,
   *   crash?: {isOutOfMemory: boolean, detail: string}}} reply
   */
  hear(worker, { progress, result, refusal, crash }) {
    const call = this.busy.get(worker);
    if (!call) return;
    if (progress) {
      call.onProgress?.(progress);
      return;
    }
    this.busy.delete(worker);
    if (crash) {
      worker.terminate();
      call.reject(new Crash(crash));
    } else {
      this.idle.push(worker);
      if (refusal === undefined) call.resolve(result);
      else call.reject(new Refusal(refusal));
    }
    this.assign();
  }
}
