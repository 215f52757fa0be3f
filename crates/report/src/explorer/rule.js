/**
 * The paper's saving target. A run with another rule gets that instead, from `rule.rs`.
 * @param {number} k
 * @param {import("./model.js").Model} model
 * @returns {number}
 */
export function rule(k, model) {
  return 1 + model.d * Math.tanh((model.gamma * (k - 1)) / 2);
}
