import numpy as np
import pytest
from scipy.stats import qmc

from radar_widget import designs
from radar_widget.designs.gallery import GALLERY


@pytest.mark.parametrize("skip", [0, 1, 17])
def test_halton_matches_scipy(skip):
    expected = qmc.Halton(15, scramble=False).random(250 + skip)[skip:]
    np.testing.assert_allclose(designs.halton(250, 15, skip=skip).unit, expected)


def test_sobol_starts_at_the_origin():
    assert designs.sobol(3, 2).unit.tolist() == [[0, 0], [0.5, 0.5], [0.75, 0.25]]
    assert designs.sobol(2, 2, skip=1).unit.tolist() == [[0.5, 0.5], [0.75, 0.25]]


def test_faure_is_a_net():
    # In base 3, each box of volume 1/27 holds one of the first 27 points.
    u = designs.faure(27, 3).unit + 1e-9
    for cells in [(27, 1, 1), (3, 3, 3), (9, 1, 3), (1, 3, 9)]:
        assert len(np.unique(np.floor(u * cells), axis=0)) == 27


def test_randu_is_the_published_sequence():
    states = designs.randu(2, 3).unit.ravel() * 2**31
    assert states.tolist() == [65539, 393225, 1769499, 7077969, 26542323, 95552217]


def test_latin_hypercube_fills_each_slice():
    slices = np.floor(designs.latin_hypercube(20, 3, rng=0).unit * 20)
    assert (np.arange(20) == np.sort(slices, axis=0).T).all()


def test_lattice_and_factorial():
    lattice = designs.lattice(5, [1, 2]).unit * 5
    assert lattice.tolist() == [[0, 0], [1, 2], [2, 4], [3, 1], [4, 3]]
    grid = designs.factorial(2, 2).unit * 4
    assert grid.tolist() == [[1, 1], [1, 3], [3, 1], [3, 3]]


@pytest.mark.parametrize("jitter", [False, True])
def test_orthogonal_array_keeps_its_relation(jitter):
    levels = np.floor(designs.orthogonal_array(jitter=jitter, rng=0).unit * 7)
    assert len(np.unique(levels, axis=0)) == 49
    assert not (levels @ [1, 3, 1] % 7).any()


@pytest.mark.parametrize(
    "make",
    [
        lambda rng: designs.random(9, 2, rng=rng),
        lambda rng: designs.latin_hypercube(9, 2, rng=rng),
        lambda rng: designs.halton(9, 2, scramble=True, rng=rng),
        lambda rng: designs.sobol(9, 2, scramble=True, rng=rng),
    ],
)
def test_seeds(make):
    assert (make(1).unit == make(1).unit).all()
    assert (make(1).unit != make(2).unit).any()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: designs.random(0, 2), "n must be a whole number"),
        (lambda: designs.halton(10, 2.5), "d must be a whole number"),
        (lambda: designs.factorial(10, 12), "limit"),
        (lambda: designs.lattice(10, [1, 0.5]), "whole numbers"),
        (lambda: designs.orthogonal_array(offset=2), "between 0 and 1"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize("entry", GALLERY.values(), ids=GALLERY)
def test_gallery_entries_have_their_stated_shape(entry):
    assert entry.design().unit.shape == (entry.runs, entry.factors)
    if "runs" in entry.adjustable:
        assert entry.build(64, 6, 1, True).unit.shape == (64, 6)
