/** The engine's functions, which wasm-bindgen defines before worker.js. src/lib.rs describes them. */
declare const wasm_bindgen: Record<string, (...values: unknown[]) => unknown>;
