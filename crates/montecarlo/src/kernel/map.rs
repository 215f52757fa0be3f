//! One step of the map over 64 paths. It is the vector form of `Model::step`:
//!
//! ```text
//! p′ = p + a (target(k) − p) + σ √(p (η − p)) ε,  clamped inside (0, η)
//! s′ = s + β (p′ − s)
//! k′ = k + μ (s′ k^α − k)
//! ```

use super::paths::{Advance, Paths, Scratch, record_state};
use crate::ramp::Ramp;
use crate::variant::{Now, Variant};
use solowell_model::rule::Evaluator;
use solowell_model::{Model, P_MARGIN};
use solowell_numerics::lanes::{
    Fma, LANES, NearOnePower, Row, confine, dispatch, exp, half_tanh_fraction, ln,
};
use std::sync::{Mutex, PoisonError};

/// The map under one variant. `LOGISTIC` is set if the variant keeps the paper's saving target,
/// whose division can then be deferred.
pub(super) struct Map<V, const LOGISTIC: bool> {
    model: Model,
    power: NearOnePower,
    variant: V,
    rule: Option<Evaluator>,
    /// Copies of `rule` that no thread is using. Making one costs as much as a step.
    spare_rules: Mutex<Vec<Evaluator>>,
    /// The ramp that moves a parameter which the rule may read.
    ramp: Option<Ramp>,
}

impl<V: Variant, const LOGISTIC: bool> Map<V, LOGISTIC> {
    pub fn new(model: &Model, variant: V, ramp: Option<Ramp>) -> Self {
        Self {
            model: *model,
            power: NearOnePower::new(model.alpha),
            variant,
            rule: Evaluator::of(model),
            spare_rules: Mutex::default(),
            ramp,
        }
    }

    /// Advances every path by one step. The square root and each division are in different loops,
    /// beside arithmetic that does not wait for them. If `perceived_k` is given, the saving target
    /// reads it in place of k.
    #[inline(always)]
    pub fn step(
        &self,
        now: &Now,
        rule: Option<&mut Evaluator>,
        perceived_k: Option<&Row>,
        paths: &mut Paths,
        shocks: &Row,
    ) {
        let theta = &now.theta;
        if V::HAS_HIDDEN {
            let extra = &mut paths.scratch.root;
            paths.extra.fill(std::slice::from_mut(extra));
            for (hidden, &shock) in paths.hidden.iter_mut().zip(&*extra) {
                *hidden = self.variant.hidden(*hidden, shock);
            }
        }
        // The fast power holds only near k = 1, so one path far from it sends all through exp and
        // ln.
        let strays = paths
            .k
            .iter()
            .fold(0, |any, &k| any | NearOnePower::strays(k));
        self.prepare(now, rule, perceived_k, paths);
        if paths.push != 0.0 {
            for target in &mut paths.scratch.target {
                *target += paths.push;
            }
        }

        let mut clamped = 0;
        if strays == 0 {
            for (i, &shock) in shocks.iter().enumerate() {
                clamped += u64::from(self.move_saving(now, paths, i, shock));
                let k = paths.k[i];
                let scratch = &paths.scratch;
                let output =
                    NearOnePower::from_fraction(k, (scratch.power[i], scratch.power_divisor[i]));
                paths.k[i] = theta.mu.fma(paths.s[i].fma(output, -k), k);
            }
        } else {
            for (i, &shock) in shocks.iter().enumerate() {
                clamped += u64::from(self.move_saving(now, paths, i, shock));
                paths.scratch.power[i] = theta.alpha * ln(paths.k[i]);
            }
            for i in 0..LANES {
                // In this form a tiny k keeps its digits, and stays positive.
                paths.k[i] = (1.0 - theta.mu).fma(
                    paths.k[i],
                    theta.mu * paths.s[i] * exp(paths.scratch.power[i]),
                );
            }
        }
        paths.clamps += clamped;
    }

    /// Computes the saving target, √(p(η − p)) and k^α, which need only the state before the step.
    #[inline(always)]
    fn prepare(
        &self,
        now: &Now,
        rule: Option<&mut Evaluator>,
        perceived_k: Option<&Row>,
        paths: &mut Paths,
    ) {
        let theta = &now.theta;
        let eta = now.theta.eta();
        let has_rule = rule.is_some();
        let Paths {
            k,
            s,
            p,
            scratch:
                Scratch {
                    target,
                    target_divisor,
                    root,
                    power,
                    power_divisor,
                },
            held,
            ..
        } = paths;
        let perceived_k = perceived_k.unwrap_or(k);
        if let Some(rule) = rule {
            *held += rule.targets_perceiving(perceived_k, k, s, target);
        } else {
            for i in 0..LANES {
                if LOGISTIC {
                    (target[i], target_divisor[i]) =
                        half_tanh_fraction(theta.gamma, perceived_k[i] - 1.0);
                } else {
                    target[i] = self.variant.target(now, perceived_k[i]);
                }
                root[i] = (p[i] * (eta - p[i])).sqrt();
            }
        }
        for i in 0..LANES {
            if has_rule {
                root[i] = (p[i] * (eta - p[i])).sqrt();
            } else if LOGISTIC {
                target[i] = theta.reach().fma(target[i] / target_divisor[i], 1.0);
            }
            (power[i], power_divisor[i]) = self.power.fraction(k[i]);
        }
    }

    /// Advances p and s in lane `i`, and returns whether p was clamped.
    #[inline(always)]
    fn move_saving(&self, now: &Now, paths: &mut Paths, i: usize, shock: f64) -> bool {
        let theta = &now.theta;
        let Paths {
            s,
            p,
            hidden,
            scratch,
            ..
        } = paths;
        let noise = scratch.root[i].fma(self.variant.sigma(now, hidden[i]) * shock, p[i]);
        let unclamped = theta.a.fma(scratch.target[i] - p[i], noise);
        p[i] = confine(unclamped, P_MARGIN, theta.eta() - P_MARGIN);
        s[i] = theta.beta.fma(p[i] - s[i], s[i]);
        p[i] != unclamped
    }
}

impl<V: Variant, const LOGISTIC: bool> Advance for Map<V, LOGISTIC> {
    fn advance(&self, paths: &mut Paths, shocks: &[Row], k: &mut [Row], s: &mut [Row]) {
        let Some(rule) = &self.rule else {
            return dispatch(
                #[inline(always)]
                || {
                    let mut now = Now {
                        theta: *self.model,
                        step: paths.step,
                    };
                    for (row, shocks) in shocks.iter().enumerate() {
                        self.step(&now, None, None, paths, shocks);
                        record_state(paths, row, k, s);
                        now.step += 1.0;
                    }
                    paths.step = now.step;
                },
            );
        };
        let spare_rules = || {
            self.spare_rules
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let spare = spare_rules().pop();
        let mut rule = spare.unwrap_or_else(|| rule.clone());
        // A formula has a loop of its own, so that the paper's rule keeps its constants in
        // registers.
        dispatch(
            #[inline(always)]
            || {
                let mut now = Now {
                    theta: *self.model,
                    step: paths.step,
                };
                for (row, shocks) in shocks.iter().enumerate() {
                    if let Some(moved) = self.ramp.and_then(|ramp| Evaluator::of(&ramp.theta(&now)))
                    {
                        rule = moved;
                    }
                    self.step(&now, Some(&mut rule), None, paths, shocks);
                    record_state(paths, row, k, s);
                    now.step += 1.0;
                }
                paths.step = now.step;
            },
        );
        spare_rules().push(rule);
    }
}
