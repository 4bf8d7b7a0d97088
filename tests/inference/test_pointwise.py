import numpy as np
import pytest
from scipy import stats

import radar_widget as rw
from radar_widget.core.statistics import STATISTICS, evaluate
from radar_widget.inference import pointwise


@pytest.mark.parametrize("n", [5, 50, 1000])
def test_random_designs_cross_the_threshold_as_often_as_stated(n):
    x = np.random.default_rng(n).uniform(-1, 1, (6000, n, 2))
    u = np.sort(rw.projection_cdf(x @ [0.8, -0.3], [0.8, -0.3]))
    for name in STATISTICS:
        radar = rw.radar2d(rw.designs.random(n, 2, rng=0), statistic=name, n_angles=2)
        values = evaluate(name, u)
        for alpha in (0.5, 0.05, 0.01):
            rate = np.mean(values > radar.pointwise_threshold(alpha))
            assert abs(rate - alpha) < 4 * np.sqrt(alpha * (1 - alpha) / len(u)), name


@pytest.mark.parametrize("n", [3, 17, 77, 600, 9000])
def test_the_simulated_tail_matches_kolmogorovs_exact_distribution(n):
    # Every statistic of mass is tabled by this method, and this one is known exactly.
    for p, factor in [(0.05, 1.04), (1e-3, 1.1), (1e-6, 1.3), (1e-10, 1.6)]:
        found = stats.kstwo.sf(pointwise.quantile("ks", n, p), n)
        assert 1 / factor < found / p < factor


def test_the_far_tail_of_greenwood_matches_a_geometric_result():
    # With two runs, S <= t is a disc in a triangle, and S > t its three corners.
    def exact(t):
        radius, inner = np.sqrt(t - 1 / 3), 1 / np.sqrt(6)
        half = np.arccos(inner / radius)
        disc = radius**2 * (np.pi - 3 * (half - np.sin(half) * np.cos(half)))
        return 1 - disc / (np.sqrt(3) / 2)

    for t in (0.6, 0.9, 0.99, 0.999):
        assert pointwise.tail("greenwood", 2, t) == pytest.approx(exact(t), rel=0.15)


@pytest.mark.parametrize(
    ("name", "published"), [("cvm", [0.461, 0.743]), ("ad", [2.492, 3.878])]
)
def test_published_limits(name, published):
    found = [pointwise.quantile(name, 10**6, alpha) for alpha in (0.05, 0.01)]
    assert found == pytest.approx(published, rel=0.015)


@pytest.mark.parametrize("radar", [rw.radar2d, rw.radar3d])
def test_kolmogorov_pvalues_are_exact(radar):
    result = radar(rw.designs.halton(200, 3, skip=5000))
    some = result.values.ravel()[::37]
    found = result.pointwise_pvalues.ravel()[::37]
    np.testing.assert_allclose(found, stats.kstwo.sf(some, 200), 1e-5)


@pytest.mark.parametrize("name", STATISTICS)
@pytest.mark.parametrize("n", [2, 3, 21, 5000, 10**7])
def test_tail_inverts_quantile(name, n):
    levels = [0.999, 0.5, 0.05, 1e-4, 1e-9]
    found = [pointwise.quantile(name, n, alpha) for alpha in levels]
    assert found == sorted(found)
    assert pointwise.tail(name, n, found) == pytest.approx(levels, rel=1e-3)


@pytest.mark.parametrize("n", [6, 60])
def test_fourier_tail(n):
    u = np.random.default_rng(n).random((100_000, n))
    power = np.abs(np.exp(2j * np.pi * u).sum(axis=1)) ** 2 / n
    p = pointwise.fourier_tail(power, n)
    assert np.mean(p <= 0.05) == pytest.approx(0.05, abs=0.004)
    assert np.mean(p <= 0.002) < 0.0025


@pytest.mark.parametrize("n", [10, 100, 5000])
@pytest.mark.parametrize("p", [0.05, 1e-3, 1e-5])
def test_correlation_tail_matches_students_distribution(n, p):
    t = stats.t.isf(p / 2, n - 2)
    r = np.array([-t / np.sqrt(n - 2 + t * t)])
    assert pointwise.correlation_tail(r, n) == pytest.approx(p, rel=0.1)
