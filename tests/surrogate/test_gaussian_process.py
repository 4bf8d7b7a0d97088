"""Our Gaussian process, against scikit-learn's."""

import numpy as np
import pytest
from scipy.stats import qmc
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

from radar_widget.surrogate import gaussian_process as gp

KERNEL = gp.Kernel(np.array([0.4, 1.5, 0.8]), 0.01)


def data(n=50, noise=0.0):
    x = qmc.LatinHypercube(3, rng=n).random(n)
    y = np.sin(5 * x[:, 0]) + 2 * x[:, 0] * x[:, 2]
    return x, y + noise * np.random.default_rng(1).normal(size=n)


def test_predictions_match():
    (x, y), (new, _) = data(), data(20)
    theirs = GaussianProcessRegressor(
        Matern(KERNEL.lengths, nu=2.5), alpha=0.01, optimizer=None, normalize_y=True
    )
    ours = gp.GaussianProcess(x, y, KERNEL)
    assert ours.predict(new) == pytest.approx(theirs.fit(x, y).predict(new))


def test_likelihood_and_gradient_match():
    x, y = data()
    y = y - y.mean()
    shape = Matern(KERNEL.lengths, nu=2.5) + WhiteKernel(KERNEL.noise)
    variance = y @ np.linalg.solve(shape(x), y) / len(y)
    kernel = ConstantKernel(variance) * shape
    theirs = GaussianProcessRegressor(kernel, alpha=0, optimizer=None).fit(x, y)
    value, gradient = theirs.log_marginal_likelihood(kernel.theta, eval_gradient=True)
    ours, by_length, by_noise = gp.negative_log_likelihood(x, y, KERNEL)
    assert ours + len(y) / 2 * np.log(2 * np.pi * np.e) == pytest.approx(-value)
    assert [0, *by_length, by_noise] == pytest.approx(-gradient, abs=1e-6)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("noise", [0, 0.1])
def test_the_fit_predicts_as_well(noise):
    (x, y), (new, truth) = data(60, noise), data(500)
    kernel = ConstantKernel() * Matern(np.ones(3), nu=2.5)
    kernel += WhiteKernel(0.01, (1e-8, 1))
    theirs = GaussianProcessRegressor(kernel, normalize_y=True).fit(x, y)
    ours = gp.fit(x, y)
    errors = [np.std(model.predict(new) - truth) for model in (ours, theirs)]
    assert errors[0] < 1.2 * errors[1] + 1e-3
    assert ours.kernel.lengths.argmax() == 1  # the factor that does nothing


def test_columns_of_a_group_share_a_length():
    lengths = gp.fit_kernel(*data(), np.array([0, 1, 1])).lengths
    assert lengths[0] != lengths[1] == lengths[2]


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_the_score_of_a_smooth_function_is_high_in_any_unit(scale):
    x, y = data()
    assert gp.cross_validate(x, scale * y) > 0.98


def test_noise_scores_nothing_even_if_every_row_is_there_twice():
    rng = np.random.default_rng(0)
    x, y = rng.random((30, 4)), rng.normal(size=30)
    assert gp.cross_validate(np.vstack([x, x]), np.tile(y, 2)) < 0.2


def test_a_constant_is_predicted_and_scores_nothing():
    x, _ = data()
    assert gp.fit(x, np.full(50, 0.1)).predict(x[:2] / 2) == pytest.approx(0.1)
    assert gp.cross_validate(x, np.full(50, 0.1)) == 0
