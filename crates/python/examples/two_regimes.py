"""Two regimes in postwar US output? Each `# %%` starts a cell, for an editor or a notebook that reads them."""

# %% A series. Use your own in its place: any pandas Series of levels with dates, or solowell.read("gdp.xlsx").
import tempfile
import timeit
from collections.abc import Callable

import numpy as np

import solowell

gdp = solowell.read(config="postwar")
print(gdp.tail(3))

# %% How probable are two regimes, and does the answer lean on the shocks' law?
print(solowell.evidence(gdp))
print(solowell.evidence(gdp, settings={"evidence.noise": "normal"}))

# %% The whole study, about another trend. In a notebook, `run` and each figure display themselves.
run = solowell.reproduce(data=gdp, settings={"trend.kind": "quadratic"}, progress=True)
print(run)
print(run.tables["states"].tail(3))
with tempfile.TemporaryDirectory() as folder:
    print(run.save(folder).name)

# %% The likelihood, for a search or a sampler of your own.
sample = solowell.Sample(gdp)
sigmas = np.linspace(0.05, 0.3, 26)
best = max(sigmas, key=lambda sigma: solowell.Model(sigma=sigma).log_likelihood(sample))
print(f"With the rest as in Table 1, the likelihood is highest at sigma = {best:.2f}")

# %% Shocks of your own, with a policy that leans against the cycle.
shocks = np.random.default_rng(1).standard_t(5, size=(4000, 64)) * np.sqrt(3 / 5)
for phi in [0.0, 0.25, 1.0]:
    model = solowell.Model(rule="1 + d*tanh(gamma*(k-1)/2) - phi*(k-1)", phi=phi)
    regimes, variance = model.equilibria()["stable"].sum(), model.simulate(shocks=shocks).k.var()
    print(f"phi = {phi}: stable equilibria {regimes}, variance of k {variance:.4f}")

# %% What a call costs on this machine.
model, paper, papers_series = solowell.Model(), solowell.Sample(), solowell.read()
calls: dict[str, Callable[[], object]] = {
    "Model(...)": lambda: solowell.Model(gamma=25.0, sigma=0.1),
    "Model(rule=...)": lambda: solowell.Model(rule="1 + d*tanh(gamma*(k-1)/2) - phi*(k-1)", phi=0.2),
    "log_likelihood(Sample)": lambda: model.log_likelihood(paper),
    "log_likelihood(Series)": lambda: model.log_likelihood(papers_series),
    "simulate(144, 1)": lambda: model.simulate(144, 1),
    "simulate(1000, 64)": lambda: model.simulate(1000, 64),
}
for name, call in calls.items():
    print(f"{name:24}{min(timeit.repeat(call, number=200, repeat=5)) / 200 * 1e6:8.1f} microseconds")
