"""The state of a verdict as it climbs from single factors to many."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..analysis.findings import Finding
from ..analysis.projection import Projection
from ..analysis.remedy import worded
from ..analysis.scans import SUBSPACE
from ..core.arrays import Floats, Ints
from ..core.text import counted
from ..core.workers import OnProgress
from ..designs.design import Design
from .advice import joint_advice
from .attribution import Suspect, own_defects
from .beyond import describe_wide, search_beyond
from .grouping import Pending, failing_webs
from .locate import Defect, empty_column, locate, needless_column
from .messages import Description, describe
from .repeats import find_repeats
from .rounding import unrounded
from .search import Evidence
from .severity import (
    BEYOND_DOUBT,
    COPIED,
    IMPOSSIBLE,
    Message,
    make_finding,
    severity_of,
)
from .single_factor import BadFactor, examine_factor, is_coarse, narrow_pvalues

# What is set aside or mended must not depend on alpha, or the p-value would.
MEND_LEVEL = 0.05
_AT_ONCE = 6  # of the largest of each order, among which the worst is sought


class SearchState:
    """The runs under search, and what has been found in them."""

    def __init__(self, design: Design, rows: slice | Ints, alpha: float) -> None:
        self.design, self.alpha, self.domain = (
            design,
            alpha,
            design.space._resolved.domain,
        )
        self.points, self.unit, self.notes = unrounded(design, rows)
        self.searched = self.unit  # with bad columns mended
        self.mended: dict[int, BadFactor] = {}
        self.unmended: list[int] = []  # bad, but tied by the domain
        self.findings: dict[tuple[int, ...], Finding] = {}
        self.pending: dict[tuple[int, ...], Pending] = {}
        self.copies: set[Finding] = set()
        self.blamed: dict[int, float] = {}  # columns known to be bad, with p-values
        self.pvalue = 1.0

    def judge_factors(self, evidence: Evidence, report: OnProgress | None) -> None:
        """Record the columns that are not uniform, and mend them."""
        names, gaps = self.design.names, evidence.pvalues["greenwood"]
        np.minimum(gaps, narrow_pvalues(self.design, self.unit), out=gaps)
        for j, name in enumerate(names):
            if name not in self.design.discrete and is_coarse(self.points[:, j]):
                gaps[j] = IMPOSSIBLE
            gaps[j] = min(gaps[j], self.blamed.get(j, 1.0))
            p = min(gaps[j], evidence.pvalues["ks"][j])
            self.pvalue = min(self.pvalue, float(p))
            if p <= max(self.alpha, MEND_LEVEL):
                bad = self._factor(j, "greenwood" if p == gaps[j] else "ks", p)
                if p <= self.alpha:
                    self.findings[j,] = bad.finding
                if p <= MEND_LEVEL and self.domain.over([j]).is_box:
                    self.mended[j] = bad
                elif p <= self.alpha and not self.domain.over([j]).is_box:
                    self.unmended.append(j)
            if report:
                report(j + 1, len(names))
        if self.mended:
            self.searched = self.unit.copy()
            for j, bad in self.mended.items():
                self.searched[:, j] = bad.mended

    def judge_subspaces(
        self, evidence: Evidence, lower: Evidence, report: OnProgress | None
    ) -> None:
        """Record the pairs or triplets that have a defect of their own."""
        self.pvalue = min(self.pvalue, float(evidence.least.min()))
        suspects = own_defects(evidence, lower, self.alpha, self.unmended)
        most = int(np.clip(100_000 // len(self.unit), 20, 250))
        webs = failing_webs(self.findings.values(), self.copies)
        copied: set[int] = set()
        left_out = 0
        for done, suspect in enumerate(suspects):
            columns, copy = suspect.columns, abs(suspect.correlation) > COPIED
            if done >= most and (not copy or copied.issuperset(columns)):
                left_out += 1
            elif done >= _AT_ONCE and not copy and not webs.isdisjoint(columns):
                later = partial(self._if_new, evidence, suspect)
                guess = severity_of(suspect.size)
                self.pending[columns] = Pending(columns, guess, later)
            else:
                finding = self._describe(evidence, suspect)
                self.findings.setdefault(finding.columns, finding)
                if copy:
                    self.copies.add(finding)
                    copied.update(columns)
                elif finding.severity == "major":
                    webs = failing_webs(self.findings.values(), self.copies)
                if report:
                    report(done + 1, len(suspects))
        if left_out:
            more = counted(left_out, f"more {SUBSPACE[evidence.plan.order]}")
            self.notes.append(f"{more} were significant too, and are not described.")

    def search_wide(self, share: float, report: OnProgress | None) -> str:
        """Record the defects of four factors or more, and return what was tested."""
        webs = failing_webs(self.findings.values(), self.copies).union(*self.pending)
        spoilt = len(webs) == len(self.design.names) and self.pvalue < BEYOND_DOUBT
        told: list[Finding | Pending] = [
            *self.findings.values(),
            *self.pending.values(),
        ]
        beyond = search_beyond(
            self.searched, self.domain, share, self.alpha, told, report, spoilt
        )
        self.notes += beyond.notes
        self.pvalue = min(self.pvalue, beyond.pvalue)
        for wide in beyond.defects:
            columns = list(wide.columns)
            view = self._view(columns)
            names = [self.design.names[j] for j in columns]
            scaled = not np.array_equal(view, self.points[:, columns])
            projection = Projection(view, wide.direction)
            finding = self._finding(
                columns,
                Defect(projection, wide.statistic, wide.sharp_mode),
                wide.pvalue,
                wide.correlation,
                describe_wide(wide, names, view, projection, scaled),
            )
            self.findings.setdefault(finding.columns, finding)
        return beyond.tested

    def _factor(self, j: int, statistic: str, p: float) -> BadFactor:
        x, u = self.points[:, j], self.unit[:, j]
        return examine_factor(self.design, j, x, u, statistic, p)

    def _view(self, columns: Sequence[int]) -> Floats:
        bad = self.mended
        return np.column_stack(
            [bad[j].viewed if j in bad else self.unit[:, j] for j in columns]
        )

    def _if_new(self, evidence: Evidence, suspect: Suspect) -> Finding | None:
        """Describe a suspect that was put off, unless it comes down to a known one."""
        finding = self._describe(evidence, suspect)
        known = finding.columns in self.findings or finding.columns in self.pending
        fewer = finding.columns != suspect.columns
        return None if fewer and (known or len(finding.columns) == 1) else finding

    def _describe(self, evidence: Evidence, suspect: Suspect) -> Finding:
        columns, p = list(suspect.columns), suspect.pvalue
        view, domain = self._view(columns), self.domain.over(columns)
        defect = locate(view, domain, evidence, suspect.row, suspect.tests)
        correlation = suspect.correlation
        if (j := empty_column(view, domain, defect)) is not None:
            return self._factor(columns[j], "greenwood", p).finding
        # Chance may have lifted a defect of fewer columns over the bar here, not there.
        while (extra := needless_column(view, domain, defect)) is not None:
            del columns[extra]
            if len(columns) == 1:
                return self._factor(columns[0], defect.statistic, p).finding
            view, domain = self._view(columns), self.domain.over(columns)
            direction = np.delete(defect.projection.direction, extra)
            defect = replace(defect, projection=Projection(view, direction, domain))
        names = [self.design.names[j] for j in columns]
        repeats = find_repeats(self.points[:, columns])
        distinct = (
            len(repeats.first) if repeats and repeats.pvalue < 0.01 else len(view)
        )
        scaled = not np.array_equal(view, self.points[:, columns])
        factors = [self.design.space._resolved.factors[j] for j in columns]
        labelled = [f.name for f in factors if getattr(f, "labels", ())]
        r = correlation
        if r and len(columns) == 2 and not self.mended.keys() & columns:
            # Quote it without the noise that spreads a level.
            pair = zip(factors, self.points[:, columns].T, strict=True)
            r = float(np.asarray(np.corrcoef([f.to_unit(x) for f, x in pair]))[0, 1])
        words = describe(
            names, view, defect, r, distinct, scaled, domain.is_box, labelled
        )
        return self._finding(columns, defect, p, correlation, words)

    def _finding(
        self,
        columns: list[int],
        defect: Defect,
        p: float,
        correlation: float,
        words: Description,
    ) -> Finding:
        # Mending stretched the columns, and a direction refers to them as they are.
        stretch = self._view(columns).std(axis=0) / self.unit[:, columns].std(axis=0)
        even = stretch.max() < 1.05 * stretch.min()
        direction = defect.projection.direction * (1 if even else stretch)
        finding = make_finding(
            self.design,
            columns,
            defect.projection,
            defect.statistic,
            p,
            Message(words.cause, words.headline, "", words.kind),
            direction=direction / np.linalg.norm(direction),
            relation=defect.relation if even else None,
            correlation=correlation,
        )
        advice = joint_advice(words.kind, finding.severity, self.domain.over(columns))
        return replace(finding, advice=worded(advice))
