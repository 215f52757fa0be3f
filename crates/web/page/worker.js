// What each Worker runs, after the bindings: the engine's module arrives first, and then one call at a time.
/* global wasm_bindgen */

/** The message of a panic in the current call. */
let panic = "";
let progress = { label: "", done: 0, total: 0 };

// The engine calls these three.
Object.assign(self, {
  /** @type {(label: string, total: number) => void} */
  onBegin(label, total) {
    progress = { label, done: 0, total };
    postMessage({ progress });
  },
  onTick() {
    progress.done += 1;
    postMessage({ progress });
  },
  /** @type {(message: string) => void} */
  onPanic(message) {
    panic = message;
  },
});

addEventListener("message", ({ data }) => {
  try {
    if (data.module) wasm_bindgen.initSync({ module: data.module });
    else postMessage({ result: wasm_bindgen[data.name](...data.values) });
  } catch (error) {
    // The engine refuses with a string. Rust aborts without a panic only when memory runs out.
    if (typeof error === "string") postMessage({ refusal: error });
    else postMessage({ crash: { isOutOfMemory: panic === "", detail: panic || String(error) } });
  }
});
