"""Our Gaussian process against scikit-learn's, and its tuning against known answers."""

import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import DotProduct, Matern
from sklearn.linear_model import Ridge

from topofate.gaussian_process import Process, Table, kernels, select
from topofate.tuning import tune

ONE = np.ones((1, 1))


def table_of(x, kind):
    return Table.of([{f"{kind} {i}": v for i, v in enumerate(row) if v} for row in x])


def single(seen, y, noise, variances, among):
    count = len(seen)
    return Process(seen, np.ones((count, 1)), y, np.full(count, noise), np.c_[variances], among)


@pytest.mark.parametrize("count", [5, 450])  # 450 spans several of the blocks
def test_mean_and_variance_equal_scikit_learns(count):
    random = np.random.default_rng(0)
    x, y = random.uniform(0, 5, (count + 7, 3)), random.normal(size=count)
    seen, new = table_of(x[:count], "index"), table_of(x[count:], "index")
    ours = single(np.arange(count), y, 0.1, [0.3, 1.0, 2.0], kernels(seen, seen, 1.5))
    cross = kernels(new, seen, 1.5)

    # Indices are halved for distances, and scikit-learn's r has a factor √3.
    kernel = 0.3 * DotProduct(0.0) + 2.0 * Matern(2 * 1.5 * np.sqrt(3), nu=1.5)
    theirs = GaussianProcessRegressor(kernel, alpha=0.1, optimizer=None)
    with np.errstate(divide="ignore"):
        mean, deviation = theirs.fit(x[:count], y).predict(x[count:], return_std=True)
    assert ours.mean(cross, ONE[0]) == pytest.approx(mean)
    assert ours.covariances(cross, new.own_kernels(), ONE).ravel() == pytest.approx(deviation**2)


def test_the_dot_products_are_ridge_regression():
    random = np.random.default_rng(1)
    x, y = random.integers(0, 3, (30, 40)), random.normal(size=20)
    table = table_of(x, "group")
    among = kernels(table, table, 1.0)
    ours = single(np.arange(20), y, 0.2, [0.0, 0.5, 0.0], among)
    ridge = Ridge(alpha=0.2 / 0.5, fit_intercept=False).fit(x[:20], y)
    assert ours.mean(among, ONE[0]) == pytest.approx(ridge.predict(x))


def test_an_unseen_fragment_adds_its_prior_variance():
    seen, new = Table.of([{"atom C": 1}]), Table.of([{"atom C": 1}, {"atom C": 1, "atom I": 2}])
    process = single(np.arange(1), np.ones(1), 0.1, [0.5, 0.0, 0.0], kernels(seen, seen, 1.0))
    plain, rare = process.covariances(kernels(new, seen, 1.0), new.own_kernels(), ONE).ravel()
    assert rare - plain == pytest.approx(0.5 * 2**2)


def test_two_measured_sums_fix_the_third():
    # One molecule with S = 2 and H = P − S = 1.
    loadings, values = np.array([[1.0, 0.0], [-1.0, 1.0]]), np.array([2.0, 1.0])
    process = Process(np.zeros(2, int), loadings, values, np.full(2, 1e-4), np.c_[1e3, 1e3], [ONE])
    pressure = np.array([[0.0, 1.0]])
    assert process.mean([ONE], pressure[0]) == pytest.approx(3.0, abs=1e-4)
    assert process.covariances([ONE], ONE, pressure).item() == pytest.approx(2e-4, rel=1e-3)


@pytest.fixture(scope="module")
def simulated():
    """Kernels among 300 made-up molecules, and their true values."""
    x = np.random.default_rng(2).integers(0, 4, (300, 4))
    table = Table.of([{"atom a": a, "atom b": b, "group c": c, "group d": d} for a, b, c, d in x])
    return [np.ones((300, 300)), *kernels(table, table, 2.0)], 1 + x @ [0.5, -0.3, 0.1, 0.2]


def test_tuning_finds_the_noise_of_each_source(simulated):
    among, truth = simulated
    source = np.arange(300) % 4 // 2
    y = truth + np.random.default_rng(3).normal(0, np.array([0.1, 0.5])[source])
    fit = tune(among, np.ones((300, 1)), y, np.eye(2)[source], rounds_on_all=3)
    assert np.sqrt(fit.levels) == pytest.approx([0.1, 0.5], rel=0.2)


def test_a_gross_error_loses_its_weight(simulated):
    among, truth = simulated
    y = truth + np.random.default_rng(4).normal(0, 0.1, 300)
    y[7] += 3
    fit = tune(among, np.ones((300, 1)), y, np.ones((300, 1)), rounds_on_all=3)
    assert fit.noise[7] > 50 * np.median(fit.noise)
    assert (y - fit.noise * fit.weights)[7] == pytest.approx(truth[7], abs=0.1)


def test_the_shortcut_for_leaving_a_compound_out_equals_a_refit(simulated):
    among, truth = simulated
    random = np.random.default_rng(5)
    compounds = random.integers(0, 20, 50)
    y, ones = truth[compounds] + random.normal(0, 0.2, 50), np.ones((50, 1))
    fit = tune(select(among, compounds), ones, y, ones)
    errors, variances = fit.left_out(compounds)
    for i, compound in enumerate(compounds):
        rest = compounds != compound
        refit = Process(compounds[rest], ones[rest], y[rest], fit.noise[rest], fit.variances, among)
        cross, own = [k[[compound]] for k in among], [k[compound, [compound]] for k in among]
        assert errors[i] == pytest.approx(y[i] - refit.mean(cross, ONE[0]).item())
        assert variances[i] == pytest.approx(refit.covariances(cross, own, ONE).item())
