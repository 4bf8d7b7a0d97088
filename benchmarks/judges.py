"""The error of other people's models, fitted on a design, for standard functions."""

import warnings
from functools import cache

import numpy as np
import uqtestfuns
from scipy.optimize import minimize
from scipy.stats import qmc
from sklearn.ensemble import RandomForestRegressor
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern
from sklearn.linear_model import RidgeCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PolynomialFeatures

# The planner's constants were chosen on the first set, and never on the second.
FUNCTIONS = {
    "tuning": [
        *("LinkletterSine", "RobotArm", "Piston", "UndampedOscillator"),
        *("DetteCurved", "Moon3D", "Franke2", "Franke3", "Cheng2D", "LimPoly"),
        "McLainS3",
    ],
    "reporting": [
        *("WingWeight", "Borehole", "Dette8D", "Friedman6D", "OTLCircuit", "Ishigami"),
        *("DetteExp", "Franke1", "Franke4", "LimNonPoly", "Webster2D", "McLainS4"),
    ],
}
PER_SIZE = 6
JUDGES = ["Gaussian process", "Polynomial", "Forest", "Mean"]


@cache
def load(name):
    return getattr(uqtestfuns, name)()


def functions_for(d, group):
    """Return the names of the functions with the most inputs that fit in d factors."""
    return [f for f in FUNCTIONS[group] if load(f).input_dimension <= d][:PER_SIZE]


class Response:
    """A test function of some of d factors, each reversed or not, at random."""

    def __init__(self, name, d, seed):
        rng = np.random.default_rng([seed, *name.encode()])
        self.function, self.d = load(name), d
        self.columns = rng.permutation(d)[: self.function.input_dimension]
        self.reversed = rng.random(len(self.columns)) < 0.5

    def __call__(self, unit):
        u = np.where(self.reversed, 1 - unit[:, self.columns], unit[:, self.columns])
        marginals = self.function.prob_input.marginals
        # The few inputs that have no bounds are cut at their 1% tails.
        inputs = [
            m.icdf(column if m.distribution == "uniform" else 0.01 + 0.98 * column)
            for m, column in zip(marginals, u.T, strict=True)
        ]
        with np.errstate(divide="ignore"):  # DetteExp at a bound has the right limit
            return self.function(np.column_stack(inputs))


def short_search(objective, start, bounds):
    """Maximise the likelihood as scikit-learn does, but stop sooner."""

    def scaled(theta):  # a full first step lands on the bounds, and stays there
        value, gradient = objective(theta)
        return value / 50, gradient / 50

    options = {"maxiter": 40, "ftol": 1e-4}
    found = minimize(
        scaled, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options
    )
    return found.x, 50 * found.fun


def models(d):
    kernel = ConstantKernel(1, (1e-2, 1e4)) * Matern(np.ones(d), (0.03, 100), nu=2.5)
    degree = 4 if d <= 3 else 3 if d <= 6 else 2
    return [
        GaussianProcessRegressor(
            kernel, alpha=1e-8, normalize_y=True, optimizer=short_search
        ),
        make_pipeline(PolynomialFeatures(degree), RidgeCV(np.logspace(-6, 1, 8))),
        RandomForestRegressor(15, random_state=0),
    ]


def errors(unit, response):
    """Return each model's root-mean-square error, then the error of the runs' mean."""
    test = qmc.Sobol(response.d, rng=0).random(4096)
    y, truth = response(unit), response(test)
    found = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        for model in models(response.d):
            predicted = model.fit(2 * unit - 1, y).predict(2 * test[:1024] - 1)
            found.append(np.sqrt(np.mean((predicted - truth[:1024]) ** 2)))
    return np.array([*found, abs(y.mean() - truth.mean())]) / truth.std()
