"""The model against the paper's equations, written out here."""

import pickle

import numpy as np
import pytest

import solowell

POLICY = "1 + d*tanh(gamma*(k-1)/2) - phi*(k-1)"


def expected_p(model, k, p):
    d = (model.s2 - model.s1) / (model.s1 + model.s2)
    target = 1 + d * np.tanh(model.gamma * (k - 1) / 2) - model.parameters.get("phi", 0) * (k - 1)
    return p + model.a * (target - p), model.sigma * np.sqrt(p * (2 / (model.s1 + model.s2) - p))


@pytest.mark.parametrize("model", [solowell.Model(sigma=0.1), solowell.Model(sigma=0.1, rule=POLICY, phi=0.3)])
def test_own_shocks_drive_the_papers_map(model):
    shocks = np.random.default_rng(1).standard_normal((70, 200)).T
    paths = model.simulate(shocks=shocks, start=(0.9, 1.0, 1.1))
    k, s, p = 0.9, 1.0, 1.1
    for step, shock in enumerate(shocks):
        mean, sd = expected_p(model, k, p)
        p = mean + sd * shock
        s = s + model.beta * (p - s)
        k = k + model.mu * (s * k**model.alpha - k)
        np.testing.assert_allclose([paths.k[step], paths.s[step], paths.p[step]], [k, s, p], rtol=1e-8)


def test_a_path_depends_on_its_seed_and_number_alone():
    model = solowell.Model()
    k = model.simulate(steps=1000, paths=130, seed=1).k
    assert k.shape == (1000, 130)
    np.testing.assert_array_equal(model.simulate(500, 3, 1).k, k[:500, :3])
    assert not np.any(model.simulate(1000, 130, 2).k == k) and not np.any(k[:, 0] == k[:, 64])


def test_the_likelihood_is_the_sum_of_gaussian_terms(gdp):
    model, gdp = solowell.Model(gamma=25.0, alpha=0.35), gdp[:"2019"]
    ln_y, time = np.log(gdp.to_numpy()), np.arange(len(gdp))
    k = np.exp((ln_y - np.polyval(np.polyfit(time, ln_y, 1), time)) / model.alpha)
    s = (k[1:] - (1 - model.mu) * k[:-1]) / (model.mu * k[:-1] ** model.alpha)
    p = (s[1:] - (1 - model.beta) * s[:-1]) / model.beta
    mean, sd = expected_p(model, k[2:-1], p[:-1])
    scale = sd * model.mu * model.beta * k[2:-1] ** model.alpha * model.alpha / k[3:]
    terms = -np.log(scale * np.sqrt(2 * np.pi)) - ((p[1:] - mean) / sd) ** 2 / 2
    for data in [gdp, solowell.Sample(gdp), gdp.set_axis(gdp.index.astype(str))]:
        assert model.log_likelihood(data) == pytest.approx(terms.sum(), abs=1e-6)
    assert model.log_likelihood(gdp.to_numpy(), first="1990Q1") == pytest.approx(terms.sum(), abs=1e-6)
    assert model.replace(mu=0.01).log_likelihood(gdp) == -np.inf


@pytest.mark.parametrize("config", ["paper", "industrial-production", "hp-trend"])
def test_it_is_the_one_that_a_run_reports(config, quick):
    given = {"mu": 0.9, "beta": 0.9}
    run = solowell.reproduce(config, settings=quick | {"infer.enabled": False, "model": given})
    found = solowell.Model(**given).log_likelihood(solowell.Sample(config=config))
    assert found == (run.results["likelihood"]["given"] or -np.inf)


def test_a_changed_series_is_read_again(gdp):
    model = solowell.Model()
    before = model.log_likelihood(gdp)
    gdp.iloc[10] *= 1.01
    assert model.log_likelihood(gdp) == model.log_likelihood(solowell.Sample(gdp)) != before


def test_thresholds_and_equilibria():
    model = solowell.Model()
    assert model.gamma_c == pytest.approx(2 * (1 - 0.33) * 0.79 / 0.07)
    assert model.equilibria()["stable"].tolist() == [True, False, True]
    assert model.replace(gamma=10).equilibria()["k"].tolist() == [1]
    assert solowell.Model(rule=POLICY, phi=0.2).gamma_c == pytest.approx(2 * (1 - 0.33 + 0.2) * 0.79 / 0.07)
    assert solowell.Model(rule="1").gamma_c is None


def test_models_and_samples_reach_other_processes(gdp):
    model, sample = solowell.Model(rule=POLICY, phi=0.1, steps_per_year=4), solowell.Sample(gdp)
    copy, copied = pickle.loads(pickle.dumps((model, sample)))
    assert repr(copy) == repr(model) and copy.log_likelihood(copied) == model.log_likelihood(sample)


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (lambda: solowell.Model(mu=2), "model.mu is 2, but must be"),
        (lambda: solowell.Model(sigma=np.nan), "model.sigma is NaN"),
        (lambda: solowell.Model(gama=2), "unknown parameter gama"),
        (lambda: solowell.Model(rule=POLICY), "phi"),
        (lambda: solowell.Model(rule="2*k"), "k = 1"),
        (lambda: solowell.Model().simulate(), "steps is None"),
        (lambda: solowell.Model().simulate(-1), "steps is -1"),
        (lambda: solowell.Model().simulate(2**62, 64), "cannot be held"),
        (lambda: solowell.Model().simulate(5, start=(-1, 1, 1)), "k is -1"),
        (lambda: solowell.Model().simulate(5, start=(1, 1, 9)), "p is 9"),
        (lambda: solowell.Model().simulate(3, shocks=[0, 1]), "steps by paths"),
        (lambda: solowell.Model().simulate(shocks=[0, np.nan]), r"shocks\[1, 0\] is nan"),
        (lambda: solowell.Model().log_likelihood(solowell.read(settings={"data.country": "FRA"})), "steps_per_year=1"),
    ],
)
def test_a_wrong_call_is_a_value_error(wrong, words):
    with pytest.raises(ValueError, match=words):
        wrong()


def test_too_much_is_a_memory_error():
    with pytest.raises(MemoryError):
        solowell.Model().simulate(10**15, 64)


def test_exit_times_need_no_simulation():
    model = solowell.Model(sigma=0.03)
    assert model.mean_spells().to_dict() == pytest.approx({"lower": 2185, "upper": 2893}, rel=0.003)
    laws = model.small_noise()
    assert (laws["prefactor"] * np.exp(laws["action"] / 0.03**2) / model.mean_spells()).between(0.9, 1.0).all()
    wells = model.equilibria().query("stable")["k"]
    assert -model.potential(wells) * 0.03**2 == pytest.approx(laws["action"].to_numpy())
    with pytest.warns(solowell.SolowellWarning, match="Saving is slow"):
        solowell.Model(beta=0.05).mean_spells()
    with pytest.raises(ValueError, match="neither s nor dk"):
        solowell.Model(rule="1 + dk").mean_spells()
    with pytest.raises(ValueError, match="must be positive"):
        model.potential([1.0, 0.0])
