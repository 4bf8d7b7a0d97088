"""The error of a Gaussian-process model fitted on a design, for standard functions."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.spatial.distance import cdist
from scipy.stats import qmc

TURNS = 12  # choices of the columns that a function reads, and of their signs
LENGTHS = 0.2 * 2.0 ** np.arange(6)  # times the root of the number of factors


def franke(u):
    x, y = 9 * u.T
    return (
        0.75 * np.exp(-((x - 2) ** 2 + (y - 2) ** 2) / 4)
        + 0.75 * np.exp(-((x + 1) ** 2) / 49 - (y + 1) / 10)
        + 0.5 * np.exp(-((x - 7) ** 2 + (y - 3) ** 2) / 4)
        - 0.2 * np.exp(-((x - 4) ** 2) - (y - 7) ** 2)
    )


def ishigami(u):
    x, y, z = np.pi * (2 * u.T - 1)
    return np.sin(x) * (1 + 0.1 * z**4) + 7 * np.sin(y) ** 2


def friedman(u):
    a, b, c, d, e = u.T
    return 10 * np.sin(np.pi * a * b) + 20 * (c - 0.5) ** 2 + 10 * d + 5 * e


def oscillatory(u):
    """Genz's first family."""
    return np.cos(1 + 4 * (u - 0.5).sum(axis=1) / u.shape[1] ** 0.5)


# With the number of factors that each reads; None for all.
FUNCTIONS = {
    "Franke (2)": (franke, 2),
    "Ishigami (3)": (ishigami, 3),
    "Friedman (5)": (friedman, 5),
    "Genz (all)": (oscillatory, None),
}


def matern(distances):
    r = 5**0.5 * distances
    return (1 + r + r * r / 3) * np.exp(-r)


def model_error(x, function):
    """Return the root-mean-square error of kriging, with the likeliest length."""
    n, d = x.shape
    y, distances, fits = function(x), cdist(x, x), []
    for length in LENGTHS * d**0.5:
        factor = cho_factor(matern(distances / length) + 1e-10 * np.eye(n))
        weights = cho_solve(factor, y - y.mean())
        deviance = n * np.log(weights @ (y - y.mean()))
        fits.append(
            (deviance + 2 * np.log(factor[0].diagonal()).sum(), length, weights)
        )
    _, length, weights = min(fits, key=lambda fit: fit[0])
    test = qmc.Sobol(d, rng=0).random(1024)
    predicted = y.mean() + matern(cdist(test, x) / length) @ weights
    return np.sqrt(np.mean((predicted - function(test)) ** 2))


def model_errors(design, seed):
    """Return the mean error for each function. The model knows which factors count."""
    rng, d = np.random.default_rng(seed), design.shape[1]
    errors = []
    for _ in range(TURNS):
        x = np.where(rng.random(d) < 0.5, design, 1 - design)[:, rng.permutation(d)]
        errors.append([model_error(x[:, :k], f) for f, k in FUNCTIONS.values()])
    return np.mean(errors, axis=0)
