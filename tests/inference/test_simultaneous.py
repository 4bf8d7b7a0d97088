import numpy as np
import pytest

import radar_widget as rw
from radar_widget.core import kernel
from radar_widget.core.directions import grid
from radar_widget.core.domains import BOX, Ball
from radar_widget.core.statistics import STATISTICS
from radar_widget.inference import tables
from radar_widget.inference.rebuild import one_direction, radars
from radar_widget.inference.simultaneous import RadarNull


@pytest.mark.parametrize(
    ("radar", "n", "name", "expected"),
    [  # from an independent simulation
        (rw.radar2d, 100, "ks", 0.172),
        (rw.radar2d, 100, "greenwood", 0.0293),
        (rw.radar3d, 49, "ks", 0.281),
        (rw.radar3d, 49, "greenwood", 0.082),
    ],
)
def test_known_thresholds(radar, n, name, expected):
    result = radar(rw.designs.random(n, 3, rng=0), statistic=name)
    # The figures are rounded (0.082 to within 0.6%), and both sides are simulated.
    rounding = 0.5 * 10.0 ** -len(str(expected).partition(".")[2])
    assert abs(result.simultaneous_threshold() - expected) < rounding + 0.012 * expected


@pytest.mark.parametrize(
    ("n", "order", "n_angles", "ball"),
    [(2, 2, 77, 0), (7, 3, 11, 0), (43, 2, 250, 0), (21, 3, 17, 0), (37, 2, 100, 5)],
)
def test_false_alarms_off_the_tables_grid(n, order, n_angles, ball):
    rng = np.random.default_rng(n)
    if ball:  # a direction, and a radius
        x = rng.normal(size=(ball, 4000, n))
        x *= rng.random((4000, n)) ** (1 / ball) / np.linalg.norm(x, axis=0)
    else:
        x = rng.uniform(-1, 1, (order, 4000, n))
    domain = Ball(ball) if ball else BOX
    distribution = domain.distribution(grid(order, n_angles))
    worst = kernel.measure(x[:order].astype("f"), distribution, list(STATISTICS)).max(
        axis=1
    )
    for name, values in zip(STATISTICS, worst, strict=True):
        p = RadarNull(name, n, order, n_angles, domain).tail(values)
        assert 0.035 < np.mean(p <= 0.05) < 0.065, name
        assert 0.45 < np.mean(p <= 0.5) < 0.55, name


@pytest.mark.parametrize("name", STATISTICS)
@pytest.mark.parametrize("n", [2, 250, 10**6])
@pytest.mark.parametrize(("order", "n_angles"), [(2, 1), (2, 100_000), (3, 720)])
def test_threshold_and_pvalue_agree(name, n, order, n_angles):
    distribution, levels = RadarNull(name, n, order, n_angles), [0.9, 0.05, 1e-3, 1e-6]
    found = [distribution.quantile(alpha) for alpha in levels]
    assert found == sorted(found)
    assert distribution.tail(found) == pytest.approx(levels, rel=0.01)


def test_the_script_rebuilds_the_tables():
    runs, stored = tables.load("runs/qm"), tables.load("pointwise/qm")
    row = one_direction.quantiles(one_direction.simulate("qm", 4, 0.02))
    body = np.abs(tables.POINTWISE_ODDS) < 4
    np.testing.assert_allclose(row[body], stored[runs == 4][0, body], atol=0.1)

    ratios = radars.simulate(2, 0, 4, 0.04)[-1, tables.RESOLUTIONS[2].index(180)]
    median = rw.global_ratio_quantile(0.5, 4)
    assert np.median(ratios) == pytest.approx(median, abs=0.05)
