"""Factors whose runs span too little of bounds that were only assumed.

A shortfall that passes the radar of one factor adds up in pairs and triplets, and
would fail the design there, under another name.
"""

import numpy as np

from ..contract import Check, Context, Result
from ..explain.faults import is_assumed
from ..locate.factor import FILLED, locate_factors
from ..thresholds import IMPOSSIBLE


def _run(context: Context) -> Result:
    unit, (n, d) = context.runs.unit, context.runs.unit.shape
    columns = [j for j in context.free if is_assumed(context.design, j)]
    if not columns or n <= 2:
        return Result()
    span = np.array([np.ptp(unit[:, j]) for j in columns])
    p = (span ** (n - 1) * (n - (n - 1) * span)).clip(IMPOSSIBLE, 1)
    # Two tests: Fisher's combination of all the ranges, and the shortest alone.
    total = max(-float(np.log(p).sum()), 1e-9)
    terms = np.log(total / np.arange(1, len(p))).cumsum()
    fisher = np.exp(np.logaddexp.reduce(terms, initial=0) - total)
    pvalue = context.adjusted(2 * min(fisher, len(p) * p.min()))
    pvalues = np.ones(d)
    pvalues[columns] = np.where((p < 0.1) & (span < FILLED), pvalue, 1)
    return locate_factors(context, {"greenwood": pvalues})


CHECK = Check(_run, share=0.01)
