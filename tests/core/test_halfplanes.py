import numpy as np
import pytest

import radar_widget as rw
from radar_widget.inference.rebuild.gaussian import field

CASES = [(10, 0.2, 75, -0.4), (0, 0.5, 180, 0.1), (130, 0.9, 300, 0.3)]


def inside(points, angle, offset):
    return points @ [np.cos(np.radians(angle)), np.sin(np.radians(angle))] < offset


def test_known_values():
    assert rw.halfplane_covariance(0, 0, 0, 0) == pytest.approx(0.25)
    assert rw.halfplane_covariance(0, 0.3, 90, -0.2) == pytest.approx(0, abs=1e-15)
    assert rw.halfplane_covariance(0, -0.5, 0, 0.5) == pytest.approx(0.25 * 0.25)
    assert rw.halfplane_covariance(30, -2, 60, 0) == 0


@pytest.mark.parametrize("case", CASES)
def test_against_counting_grid_points(case):
    points = 2 * rw.designs.factorial(700, 2).unit - 1
    a, b = inside(points, *case[:2]), inside(points, *case[2:])
    expected = (a & b).mean() - a.mean() * b.mean()
    assert rw.halfplane_covariance(*case) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("case", CASES)
def test_the_simulated_limit_has_this_covariance(case):
    points, noise = field(np.random.default_rng(0), 8000)
    a, b = (noise[inside(points, *half)].sum(axis=0) for half in (case[:2], case[2:]))
    assert np.mean(a * b) == pytest.approx(rw.halfplane_covariance(*case), abs=0.01)


def test_refuses_nan():
    with pytest.raises(ValueError, match="finite"):
        rw.halfplane_covariance(0, np.nan, 0, 0)
