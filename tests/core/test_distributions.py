import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import radar_widget as rw


def exact_cdf(z, direction):
    """The sum over the box's corners, in rational arithmetic."""
    a = [abs(Fraction(x)) for x in direction if x]
    total = sum(
        math.prod(signs)
        * max(Fraction(z) + sum(s * x for s, x in zip(signs, a, strict=True)), 0)
        ** len(a)
        for signs in product((1, -1), repeat=len(a))
    )
    return float(total / (math.factorial(len(a)) * math.prod(2 * x for x in a)))


def hard_directions(d, count):
    rng = np.random.default_rng(d)
    yield np.ones(d)
    yield np.r_[1.0, np.full(d - 1, 1e-300)]
    yield np.r_[np.zeros(d - 1), -3.0]
    for _ in range(count):
        exponents = rng.choice([0, 0, 0, 1, 3, 6, 9, 12, 13, 14, 16, 30], d)
        yield rng.normal(size=d) * 10.0**-exponents


@pytest.mark.parametrize(
    ("d", "count", "tolerance"),
    [(1, 3, 1e-12), (2, 100, 1e-12), (3, 200, 1e-12), (4, 50, 1e-9), (7, 6, 1e-9)],
)
def test_box_matches_rational_arithmetic(d, count, tolerance):
    rng = np.random.default_rng(0)
    for a in hard_directions(d, count):
        reach, corner = np.abs(a).sum(), a @ rng.choice([-1, 1], d)
        z = [*rng.uniform(-reach, reach, 2), corner, np.abs(a).max()]
        expected = [exact_cdf(x, a) for x in z]
        np.testing.assert_allclose(rw.projection_cdf(z, a), expected, 0, tolerance)


@pytest.mark.parametrize(
    "a",
    [
        [1] * 10,
        [1, -0.9, 0.5, 0.1, 1e-2, 1e-4, 1e-6, 1e-9, 1e-12, 1e-300],
        [1, 1, *[1e-5] * 8],
    ],
)
def test_box_in_ten_dimensions(a):
    z = [0.3, -1.99999]
    expected = [exact_cdf(x, a) for x in z]
    np.testing.assert_allclose(rw.projection_cdf(z, a), expected, 0, 1e-9)


def grouped_cdf(z, groups):
    """The same sum, for a direction that has `count` components of each `width`."""
    d = sum(groups.values())
    total = 0
    for flipped in product(*(range(count + 1) for count in groups.values())):
        ways, corner = 1, Fraction(z)
        for (width, count), k in zip(groups.items(), flipped, strict=True):
            ways *= (-1) ** k * math.comb(count, k)
            corner += Fraction(width) * (count - 2 * k)
        total += ways * max(corner, 0) ** d
    volume = math.prod((2 * Fraction(w)) ** count for w, count in groups.items())
    return float(total / (math.factorial(d) * volume))


@pytest.mark.parametrize(
    ("groups", "tolerance"),
    [
        ({1: 13}, 1e-8),
        ({1: 17}, 1e-8),
        ({1: 400}, 1e-8),
        ({1: 2, 0.37: 7, 0.05: 20}, 1e-8),
        ({1: 1, 0.02: 60}, 1e-8),
        ({1: 2, 1e-6: 30}, 1e-8),
        *[({1: 1, 10.0**-e: 15}, 1e-8) for e in (2, 2.5, 3, 5)],
        *[({1: 1, 10.0**-e: 20}, 1e-5) for e in (3, 4, 5, 6, 9)],
    ],
)
def test_box_in_any_dimension(groups, tolerance):
    a = np.repeat(list(groups), list(groups.values()))
    z = [*(np.linalg.norm(a) * np.array([-3, -1.1, 0.01, 0.6])), 0.99998, 1, 1.00001]
    expected = [grouped_cdf(x, groups) for x in z]
    np.testing.assert_allclose(rw.projection_cdf(z, a), expected, 0, tolerance)


def test_a_statistic_along_many_components():
    x = np.random.default_rng(0).random((50, 30))
    u = [grouped_cdf(z, {1: 30}) for z in (2 * x - 1).sum(axis=1)]
    found = rw.statistic_along(x, [np.ones(30), np.eye(30)[0]])
    expected = [stats.kstest(v, "uniform").statistic for v in (u, x[:, 0])]
    np.testing.assert_allclose(found, expected, 0, 1e-8)


def test_where_the_papers_formula_cancels():
    assert rw.projection_cdf(0.3, [1, 1e-9, 1e-9]) == pytest.approx(0.65, abs=1e-12)


@pytest.mark.parametrize("scale", [1e-300, 1e300])
@pytest.mark.parametrize("domain", ["box", "ball"])
def test_length_of_the_direction_only_scales_z(scale, domain):
    a, z = np.array([1.0, -2.0, 0.5]), np.array([-1.0, 0.4])
    np.testing.assert_allclose(
        rw.projection_cdf(z * scale, a * scale, domain=domain),
        rw.projection_cdf(z, a, domain=domain),
    )


@pytest.mark.parametrize("d", [1, 2, 3, 4, 5, 10, 41])
def test_ball_is_a_beta_distribution(d):
    a = np.random.default_rng(d).normal(size=d)
    t = np.linspace(-1.2, 1.2, 37)
    expected = stats.beta((d + 1) / 2, (d + 1) / 2).cdf((t + 1) / 2)
    found = rw.projection_cdf(t * np.linalg.norm(a), a, domain="ball")
    np.testing.assert_allclose(found, expected, 0, 1e-12)


@given(
    st.lists(st.floats(-2, 2), min_size=1, max_size=6).filter(any),
    st.floats(-5, 5),
    st.sampled_from(["box", "ball"]),
)
def test_symmetries(a, z, domain):
    value = rw.projection_cdf(z, a, domain=domain)
    same = pytest.approx(value, abs=1e-12)
    assert rw.projection_cdf(z, [-x for x in a], domain=domain) == same
    assert rw.projection_cdf(z, a[::-1], domain=domain) == same
    assert 1 - rw.projection_cdf(-z, a, domain=domain) == same


def test_shape_and_ends():
    found = rw.projection_cdf([[-np.inf, -2], [2, np.inf]], [1, 1])
    assert found.tolist() == [[0, 0], [1, 1]]


@pytest.mark.parametrize(
    ("z", "a", "options", "message"),
    [
        (0, [0, 0], {}, "not all zero"),
        (0, [1, np.nan], {}, "finite"),
        (0, [], {}, "components"),
        (0, [[1, 2], [3, 4]], {}, "one direction"),
        (np.nan, [1], {}, "NaN"),
        ("a", [1], {}, "numbers"),
        (0, [1], {"domain": "disc"}, "'box' or 'ball'"),
    ],
)
def test_refusals(z, a, options, message):
    with pytest.raises(ValueError, match=message):
        rw.projection_cdf(z, a, **options)
