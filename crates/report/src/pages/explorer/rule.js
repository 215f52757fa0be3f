/**
 * The paper's saving target. A run with another rule gets that instead, from `rule.rs`.
 * @type {(k: number, s: number, dk: number, model: import("./model.js").Model) => number}
 */
export const rule = (k, s, dk, model) => 1 + model.d * Math.tanh((model.gamma * (k - 1)) / 2);
