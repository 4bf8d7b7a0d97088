"""The state of a verdict as it climbs from single factors to triplets."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.text import counted, listing
from ...core.workers import OnProgress
from ...designs.design import Design
from ..diagnosis import Finding
from ..projection import Projection
from ..scans import SUBSPACE
from .attribution import own_defects
from .locate import Defect, locate, needless_column
from .messages import describe
from .repeats import find_repeats
from .search import Evidence
from .severity import IMPOSSIBLE, make_finding
from .single_factor import BadFactor, examine_factor, is_coarse

# What is set aside or mended must not depend on alpha, or the p-value would.
MEND_LEVEL = 0.05


class SearchState:
    """The runs under search, and what has been found in them."""

    def __init__(self, design: Design, rows: slice | Ints, alpha: float) -> None:
        self.design, self.alpha, self.domain = design, alpha, design.space._domain
        self.points, self.unit = design.points[rows], design.unit[rows]
        self.searched = self.unit  # with bad columns mended
        self.bad_factors: dict[int, BadFactor] = {}
        self.findings: dict[tuple[int, ...], Finding] = {}
        self.notes: list[str] = []
        self.pvalue = 1.0

    def judge_factors(self, evidence: Evidence, report: OnProgress | None) -> None:
        """Record the columns that are not uniform, and mend them."""
        names, gaps = self.design.names, evidence.pvalues["greenwood"]
        for j, name in enumerate(names):
            if name not in self.design.discrete and is_coarse(self.points[:, j]):
                gaps[j] = IMPOSSIBLE
            p = min(gaps[j], evidence.pvalues["ks"][j])
            self.pvalue = min(self.pvalue, float(p))
            if p <= max(self.alpha, MEND_LEVEL):
                bad = self._factor(j, "greenwood" if p == gaps[j] else "ks", p)
                if p <= MEND_LEVEL:
                    self.bad_factors[j] = bad
            if report:
                report(j + 1, len(names))
        if self.bad_factors and self.domain.is_box:
            self.searched = self.unit.copy()
            for j, bad in self.bad_factors.items():
                self.searched[:, j] = bad.mended
        if self.bad_factors and not self.domain.is_box:
            which = listing([names[j] for j in self.bad_factors])
            self.notes.append(
                f"Pairs and triplets with {which} are left out until that is corrected."
            )
        elif self.findings and len(names) > 1:
            which = listing([names[j] for (j,) in self.findings])
            self.notes.append(
                f"What is wrong with {which} alone is reported once, and not again in "
                "each pair and triplet."
            )

    def judge_subspaces(
        self, evidence: Evidence, lower: Evidence, report: OnProgress | None
    ) -> None:
        """Record the pairs or triplets that have a defect of their own."""
        least = evidence.least
        self.pvalue = min(self.pvalue, float(least.min()))
        unmended = [] if self.domain.is_box else list(self.bad_factors)
        defects = own_defects(evidence, lower, self.alpha, unmended)
        most = int(np.clip(100_000 // len(self.unit), 20, 250))
        for done, (i, tests) in enumerate(defects[:most], 1):
            columns = evidence.plan.subspaces[i].tolist()
            defect = locate(
                self._view(columns), self.domain.over(columns), evidence, i, tests
            )
            r = evidence.values["correlation"][i] if "correlation" in tests else 0.0
            self._record(columns, defect, least[i], float(r))
            if report:
                report(done, min(len(defects), most))
        if len(defects) > most:
            more = counted(len(defects) - most, f"more {SUBSPACE[evidence.plan.order]}")
            self.notes.append(
                f"Beyond the {most} largest, {more} were significant too, and are not "
                "described."
            )

    def _factor(self, j: int, statistic: str, p: float) -> BadFactor:
        x, u = self.points[:, j], self.unit[:, j]
        bad = examine_factor(self.design, j, x, u, statistic, p)
        if p <= self.alpha:
            self.findings.setdefault((j,), bad.finding)
        return bad

    def _view(self, columns: Sequence[int]) -> Floats:
        bad = self.bad_factors
        return np.column_stack(
            [bad[j].viewed if j in bad else self.unit[:, j] for j in columns]
        )

    def _record(
        self, columns: list[int], defect: Defect, p: float, correlation: float
    ) -> None:
        view = self._view(columns)
        if (
            extra := needless_column(view, self.domain.over(columns), defect)
        ) is not None:
            # Chance lifted a defect of fewer columns over the bar here, not there.
            fewer = columns[:extra] + columns[extra + 1 :]
            if len(fewer) == 1:
                self._factor(fewer[0], defect.statistic, p)
            else:
                direction = np.delete(defect.projection.direction, extra)
                projection = Projection(
                    self._view(fewer), direction, self.domain.over(fewer)
                )
                self._record(fewer, replace(defect, projection=projection), p, 0.0)
            return
        names = [self.design.names[j] for j in columns]
        repeats = find_repeats(self.points[:, columns])
        distinct = (
            len(repeats.first) if repeats and repeats.pvalue < 0.01 else len(view)
        )
        # Mending stretched the columns, and a direction refers to them as they are.
        stretch = view.std(axis=0) / self.unit[:, columns].std(axis=0)
        even = stretch.max() < 1.05 * stretch.min()
        direction = defect.projection.direction * (1 if even else stretch)
        scaled = not np.array_equal(view, self.points[:, columns])
        finding = make_finding(
            self.design,
            columns,
            defect.projection,
            defect.statistic,
            p,
            describe(names, view, defect, correlation, distinct, scaled),
            direction=direction / np.linalg.norm(direction),
            relation=defect.relation if even else None,
            correlation=correlation,
        )
        self.findings.setdefault(finding.columns, finding)
