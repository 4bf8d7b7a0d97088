"""The gains of candidate runs, against scikit-learn's variances."""

import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Matern

import radar_widget as rw
from radar_widget.surrogate.encoding import Encoding
from radar_widget.surrogate.gaussian_process import Kernel
from radar_widget.surrogate.variance import Posterior


def total_variance(runs, reference, noise):
    model = GaussianProcessRegressor(
        Matern([0.3, 0.9], nu=2.5), alpha=noise, optimizer=None
    ).fit(runs, np.zeros(len(runs)))
    return (model.predict(reference, return_std=True)[1] ** 2).sum()


@pytest.mark.parametrize("noise", [1e-6, 0.3])
@pytest.mark.parametrize("count", [0, 8])
def test_gains_after_two_picks_match(noise, count):
    rng = np.random.default_rng(0)
    runs, candidates, reference = (rng.random((n, 2)) for n in (count, 6, 40))
    kernel = Kernel(np.array([0.3, 0.9]), noise)
    posterior = Posterior(kernel, runs, candidates, reference, 2)
    posterior.add(4)
    posterior.add(1)
    runs = np.vstack([runs, candidates[[4, 1]]])
    before = total_variance(runs, reference, noise)
    after = [total_variance(np.vstack([runs, c]), reference, noise) for c in candidates]
    assert posterior.gains() == pytest.approx(1 - np.array(after) / before, abs=1e-7)


def test_words_are_equally_far_apart_and_numbers_are_not():
    space = rw.Space({"w": {"levels": list("abcd")}, "k": {"levels": [1, 2, 3, 4]}})
    cells = np.array([0.1, 0.3, 0.6, 0.9])
    for j, distinct in ((0, 1), (1, 3)):
        unit = np.full((4, 2), 0.1)
        unit[:, j] = cells
        x = Encoding(space._resolved)(unit)
        assert len({*np.linalg.norm(x[1:] - x[0], axis=1).round(9)}) == distinct


def test_an_inactive_value_is_ignored():
    flow = {"min": 0, "max": 1, "when": 'cooling == "water"'}
    space = rw.Space({"cooling": {"levels": ["air", "water"]}, "flow": flow})
    unit = np.array([[0.2, 0.1], [0.3, 0.9], [0.7, 0.1], [0.7, 0.9]])
    x = Encoding(space._resolved)(unit)
    assert (x[0] == x[1]).all()
    assert (x[2] != x[3]).any()
