import numpy as np
import pytest
from scipy import stats

from radar_widget.core.statistics import STATISTICS, evaluate


@pytest.mark.parametrize("n", [2, 7, 300])
def test_against_scipy_and_the_definitions(n):
    u = np.sort(np.random.default_rng(n).random(n))
    gaps, odd = np.diff(np.r_[0, u, 1]), 2 * np.arange(n) + 1
    sides = [stats.kstest(u, "uniform", alternative=a) for a in ("less", "greater")]
    expected = {
        "ks": stats.kstest(u, "uniform").statistic,
        "cvm": stats.cramervonmises(u, "uniform").statistic,
        "ad": -n - np.mean(odd * (np.log(u) + np.log1p(-u[::-1]))),
        "kuiper": sum(side.statistic for side in sides),
        "greenwood": gaps @ gaps,
        "qm": gaps @ gaps + gaps[1:] @ gaps[:-1],
    }
    found = {name: evaluate(name, u[None])[0] for name in STATISTICS}
    assert found == pytest.approx(expected, rel=1e-10)


def test_anderson_darling_is_finite_on_the_boundary():
    inside, edge = evaluate("ad", np.array([[0.01, 0.5, 0.99], [0, 0.5, 1]]))
    assert inside < edge < np.inf
