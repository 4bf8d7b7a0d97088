"""How often `generate` passes in real spaces, and how well it meets a correlation."""

import argparse

import numpy as np
from scipy.stats import spearmanr
from timing import header, row

import radar_widget as rw

SPACES = {
    "Weighted": rw.Space(
        {
            "t": (20, 200),
            "cooling": {"levels": ["air", "oil", "water"], "weights": [2, 3, 5]},
            "p": (1, 5),
        }
    ),
    "Stepped": rw.Space(
        {
            "t": {"min": 20, "max": 200, "step": 0.5},
            "blades": {"min": 2, "max": 8, "step": 1},
            "batch": {"min": 8, "max": 1024, "step": 1, "log": True},
        }
    ),
    "Conditional": rw.Space(
        {
            "kernel": {"levels": ["linear", "poly", "radial"]},
            "C": {"min": 0.01, "max": 100, "log": True},
            "gamma": {"min": 0.001, "max": 1, "when": 'kernel == "radial"'},
            "degree": {"min": 2, "max": 5, "step": 1, "when": 'kernel == "poly"'},
        }
    ),
    "Correlated": rw.Space(
        {
            "E": {"distribution": "norm(200, 10)"},
            "strength": {"distribution": "lognorm(0.2, scale=350)"},
            "t": (20, 200),
        },
        correlations=[("E", "strength", 0.7)],
    ),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    seeds = range(parser.parse_args().seeds)
    header("Space", "Runs", "Designs that pass", "Largest error of the correlation")
    for title, space in SPACES.items():
        n = 100 if title == "Correlated" else 40
        designs = [rw.generate(space, n, rng=seed, workers=1) for seed in seeds]
        passed = sum(rw.diagnose(design, workers=1).passed for design in designs)
        error = ""
        if title == "Correlated":
            found = [spearmanr(each.points[:, :2]).statistic for each in designs]
            error = f"{np.abs(np.subtract(found, 0.7)).max():.3f}"
        row(title, str(n), f"{passed} of {len(seeds)}", error)
