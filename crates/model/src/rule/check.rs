//! Checks that a rule can be used: it must be 1 on trend, and finite wherever the state can get to.

use super::evaluate::Variables;
use super::roots::highest_k;
use super::{Rule, RuleError};
use crate::{Model, P_MARGIN, Parameter, Theta};
use solowell_numerics::stats::{bisect, geomspace, linspace, significant};

/// With p at its lower limit for long enough, capital falls as far as this.
const LOWEST_K: f64 = 1e-6;
const TOLERANCE: f64 = 1e-9;
/// A value this large, where some step of the formula changes sign, marks a pole that no double
/// hits exactly.
const POLE: f64 = 1e10;

impl Model {
    /// Refuses a rule that is not 1 at k = 1, or is not finite at some k that can be reached.
    pub fn check_rule(&self) -> Result<(), RuleError> {
        let Some(saving) = self.saving() else {
            return Ok(());
        };
        saving.rule.require_balanced(self, "")?;
        saving.rule.require_finite(self, "")
    }

    /// Applies [`Model::check_rule`] across the bounds of the rule's parameters, and at other
    /// values of the paper's, since searches, sweeps and diagrams move them all.
    pub fn check_rule_throughout(&self) -> Result<(), RuleError> {
        self.check_rule()?;
        let Some(saving) = self.saving() else {
            return Ok(());
        };
        for (own, _) in saving.parameters() {
            // The values lie just inside the bounds, since 0 is a natural bound for a scale.
            for value in own
                .bounds
                .iter()
                .flat_map(|&(low, high)| [0.001, 0.4, 0.999].map(|at| low + at * (high - low)))
            {
                let theta = self.with(own.name, value);
                let when = format!(" when {} = {}", own.name.as_str(), rounded(value));
                saving.rule.require_balanced(&theta, &when)?;
                saving.rule.require_finite(&theta, &when)?;
            }
        }
        Parameter::ALL.into_iter().try_for_each(|parameter| {
            let value = 0.99 * self.get(parameter);
            saving.rule.require_balanced(
                &self.with(parameter, value),
                &format!(" when {parameter} = {}", rounded(value)),
            )
        })
    }
}

impl Rule {
    /// Refuses a rule that is not 1 at k = 1. `when` says at which parameters, for the message.
    fn require_balanced(&self, theta: &Theta, when: &str) -> Result<(), RuleError> {
        let value = self
            .formula
            .at(theta, Variables::at_rest(theta, 1.0, 0.0))
            .value;
        if (value - 1.0).abs() <= TOLERANCE {
            return Ok(());
        }
        Err(RuleError(format!(
            "saving.rule is {value} at k = 1{when}, but must be 1 there, so that trend growth is \
             an equilibrium; write it as 1 plus terms that vanish at k = 1"
        )))
    }

    /// Refuses a rule that is not finite at some k that can be reached, and names the one nearest
    /// to trend.
    fn require_finite(&self, theta: &Theta, when: &str) -> Result<(), RuleError> {
        let highest = highest_k(theta);
        let above = geomspace(1.0, highest, 300);
        let below = linspace(1.0, 0.01, 199).chain(geomspace(0.01, LOWEST_K, 20));
        let at_rest = |k: f64| Variables::at_rest(theta, k, 0.0);
        let faults = [
            self.first_fault(theta, above, at_rest),
            self.first_fault(theta, below, at_rest),
        ];
        let nearest = faults
            .into_iter()
            .flatten()
            .min_by(|left, right| (left - 1.0).abs().total_cmp(&(right - 1.0).abs()));
        let Some(k) = nearest else {
            return self.require_finite_in_saving(theta, when);
        };
        Err(RuleError(format!(
            "saving.rule is not finite at k = {}{when}, and capital can reach any k between 0 and \
             {}; guard that part with max, min or if",
            rounded(k),
            rounded(highest)
        )))
    }

    /// Refuses a rule that is not finite at some saving rate, for k from trend to either extreme.
    fn require_finite_in_saving(&self, theta: &Theta, when: &str) -> Result<(), RuleError> {
        if self.reads_capital_alone() {
            return Ok(());
        }
        let eta = theta.eta();
        for k in geomspace(1.0, highest_k(theta), 8).chain(geomspace(0.9, LOWEST_K, 8)) {
            for limit in [P_MARGIN, eta - P_MARGIN] {
                let grid = linspace(1.0, limit, 24);
                if let Some(s) = self.first_fault(theta, grid, |s| Variables::at(theta, k, s)) {
                    return Err(RuleError(format!(
                        "saving.rule is not finite at k = {} and s = {}{when}, and s can reach \
                         any value between 0 and {}; guard that part with max, min or if",
                        rounded(k),
                        rounded(s),
                        rounded(eta)
                    )));
                }
            }
        }
        Ok(())
    }

    /// Returns the first point at which the rule is not finite, on a grid of k or s that starts at
    /// 1. It also looks between two points where a step of the formula passes through 0.
    fn first_fault(
        &self,
        theta: &Theta,
        grid: impl Iterator<Item = f64>,
        variables_at: impl Fn(f64) -> Variables,
    ) -> Option<f64> {
        let mut before = 1.0;
        let last = self.nodes().len() - 1;
        let steps = |point: f64| self.formula.steps(theta, variables_at(point));
        let mut earlier = steps(before);
        for point in grid {
            let now = steps(point);
            if !now[last].value.is_finite() {
                return Some(point);
            }
            for step in (0..last).filter(|&step| earlier[step].value * now[step].value < 0.0) {
                let zero = bisect(before, point, |point| {
                    steps(point)[step].value * now[step].value >= 0.0
                });
                let value = steps(zero)[last].value;
                if value.is_nan() || value.abs() > POLE * (1.0 + now[last].value.abs()) {
                    return Some(zero);
                }
            }
            before = point;
            earlier = now;
        }
        None
    }
}

/// Rounds to four significant digits, for a message.
fn rounded(value: f64) -> f64 {
    significant(value, 4)
}
