"""The pictures of a finding: the runs, their projection, and the radar."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..analysis.findings import Finding, Problem
from ..analysis.formats import format_direction
from ..analysis.projection import Projection, project
from ..analysis.radars import radar2d
from ..core.arrays import Floats
from ..core.statistics import STATISTICS
from ..core.text import listing, shortened
from ..designs.design import Design
from ..designs.ticks import round_values
from ..verdict.checks.repeats import repeated_rows
from .dial import Dial
from .style import ONE_DIRECTION, WHOLE_RADAR
from .svg import Picture, Ticks

_MOST_DOTS = 2500
_MOST_RADAR_RUNS = 50_000  # past this, a radar would keep the reader waiting


def pictures_of(problem: Problem, design: Design, alpha: float) -> list[Picture]:
    """Return up to three pictures that show a problem's worst finding."""
    finding = problem.worst
    columns = finding.columns
    # These are judged on a base sample, or on the levels' values: not on `design.unit`.
    declared = problem.kind == "levels" and finding.names[0] in design.discrete
    if declared or problem.kind in ("saltelli", "morris"):
        return []
    if finding.kind in ("repeats", "near_repeats"):
        return [_repeats(design)]
    projection = project(design, columns, finding.direction)
    histogram = _histogram(design, columns, projection)
    if len(columns) == 1:
        return [_in_run_order(design, columns[0]), histogram]
    if len(columns) > 2:
        return [_edge_on(design, finding, projection), histogram]
    pictures = [_pair(design, columns, projection.direction), histogram]
    if len(design) <= _MOST_RADAR_RUNS:
        pictures.append(_radar(design, finding, alpha))
    return pictures


def _scatter(x: Floats, y: Floats, caption: str) -> Picture:
    n = len(x)
    if n > _MOST_DOTS:
        caption += f" A random {_MOST_DOTS:,} of the {n:,} runs are drawn."
        some = np.random.default_rng(0).choice(n, _MOST_DOTS, replace=False)
        x, y = x[some], y[some]
    picture = Picture(caption)
    picture.dots(x, y, "run", np.clip(55 / len(x) ** 0.5, 1.8, 5))
    return picture


def _in_run_order(design: Design, j: int) -> Picture:
    n = len(design)
    order = np.arange(1, n + 1) / (n + 1)
    picture = _scatter(design.unit[:, j], order, "The factor's value in each run.")
    picture.axes(
        design.names[j],
        design.space._resolved.factors[j].ticks(),
        "Run",
        _counts(n + 1),
    )
    return picture


def _pair(design: Design, columns: Sequence[int], direction: Floats) -> Picture:
    i, j = columns
    caption = f"The runs. The line is the direction {format_direction(direction)}."
    picture = _scatter(design.unit[:, i], design.unit[:, j], caption)
    x, y = 0.5 + np.outer(direction / np.abs(direction).max(), [-0.5, 0.5])
    picture.line(x, y, "excess")
    _factor_axes(picture, design, i, j)
    return picture


def _repeats(design: Design) -> Picture:
    if len(design.names) == 1:
        return _in_run_order(design, 0)
    x, y = design.unit[:, :2].T
    repeated = repeated_rows(design)[:_MOST_DOTS]
    caption = "The first two factors. Large orange dots repeat a run, or nearly do."
    picture = _scatter(x, y, caption)
    picture.dots(x[repeated], y[repeated], "repeated", 7)
    _factor_axes(picture, design, 0, 1)
    return picture


def _edge_on(design: Design, finding: Finding, projection: Projection) -> Picture:
    """Show the runs from a side from which planes across the direction are lines."""
    least = int(np.abs(projection.direction).argmin())
    j = finding.columns[least]
    caption = (
        f"The runs, along the direction {format_direction(projection.direction)} of "
        f"{listing(finding.names)}. Planes across it are seen edge on."
    )
    picture = _scatter(_across(projection.z, projection), design.unit[:, j], caption)
    picture.axes(
        *_direction_axis(projection),
        design.names[j],
        design.space._resolved.factors[j].ticks(),
    )
    return picture


def _histogram(
    design: Design, columns: Sequence[int], projection: Projection
) -> Picture:
    n = len(design)
    bins = int(np.clip(n // 3, 12, 90)) | 1  # odd, so a central plane is not split
    edges = np.linspace(-projection.reach, projection.reach, bins + 1)
    counts, _ = np.histogram(projection.z.clip(edges[0], edges[-1]), edges)
    z = np.linspace(-projection.reach, projection.reach, 120)
    expected = n * (edges[1] - edges[0]) * projection.pdf(z)
    top = 1.08 * max(counts.max(), expected.max())
    picture = Picture(
        "How many runs fall where (bars), against a uniform design (dashed). The "
        f"shaded band is empty, and covers {100 * projection.empty_share:.2g}% of the "
        "domain."
    )
    # One column is drawn on its own axis, whichever way the direction points.
    sign = np.sign(projection.direction[0]) if len(columns) == 1 else 1
    picture.line(
        _across(sign * np.repeat(projection.band, 2), projection), [0, 1, 1, 0], "band"
    )
    steps = np.concatenate([[0], np.repeat(counts, 2), [0]])
    picture.line(_across(sign * np.repeat(edges, 2), projection), steps / top, "bars")
    picture.line(_across(z, projection), expected / top, "limit dashed")
    axis = _direction_axis(projection)
    if len(columns) == 1:
        axis = (
            design.names[columns[0]],
            design.space._resolved.factors[columns[0]].ticks(),
        )
    picture.axes(*axis, "Runs", _counts(top))
    return picture


def _radar(design: Design, finding: Finding, alpha: float) -> Picture:
    radar = radar2d(
        design, finding.columns, statistic=finding.statistic, progress=False
    )
    dial = Dial.of(radar, alpha)
    picture = Picture(
        f"The radar ({STATISTICS[radar.statistic].label}), with the {100 * alpha:g}% "
        f"level for {ONE_DIRECTION} (dashed) and for the {WHOLE_RADAR} (solid)."
    )

    def at(angle: ArrayLike, radius: ArrayLike) -> tuple[Floats, Floats]:
        t, r = np.radians(angle), 0.46 * np.asarray(radius)
        return 0.38 + r * np.cos(t), 0.41 + r * np.sin(t)

    def write(
        angle: float, radius: float, words: str, style: str, turn: int = 0
    ) -> None:
        x, y = map(float, at(angle, radius))
        picture.text(x, y, words, style, turn)

    circle = np.linspace(0, 360, 73)
    for ring in (*dial.scale.rings()[0], 1):
        picture.line(*at(circle, ring), "grid")
    for angle in range(0, 360, 30):
        picture.line(*at(angle, [0, 1]), "grid")
        write(angle, 1.14, f"{angle}°", "")
    picture.line(*at(dial.angles, dial.values), "curve")
    picture.line(*at(dial.angles, dial.excess), "excess")
    picture.line(*at(circle, dial.pointwise), "limit dashed")
    picture.line(*at(circle, dial.simultaneous), "limit")
    for ring, label in zip(*dial.scale.rings(), strict=True):
        write(dial.label_angle, ring, label, "halo")
    write(0, 1.33, shortened(radar.names[0]), "title", 90)
    write(90, 1.31, shortened(radar.names[1]), "title")
    return picture


def _across(z: Floats, projection: Projection) -> Floats:
    return 0.5 + z / (2 * projection.reach)


def _direction_axis(projection: Projection) -> tuple[str, Ticks]:
    z = round_values(-projection.reach, projection.reach, 5)
    labels = [f"{value:g}".replace("-", "−") for value in z]
    return "Position along the direction", (_across(z, projection), labels)


def _factor_axes(picture: Picture, design: Design, i: int, j: int) -> None:
    names, domain = design.names, design.space._resolved.domain.over((i, j))
    if not domain.is_box:
        x, y = (domain.outline().T + 1) / 2
        picture.line(x, y, "limit")
        picture.caption += " The outline is the edge of the domain."
    picture.axes(
        names[i],
        design.space._resolved.factors[i].ticks(),
        names[j],
        design.space._resolved.factors[j].ticks(),
    )


def _counts(top: float) -> Ticks:
    values = [value for value in round_values(0, top, 5) if value.is_integer()]
    return [value / top for value in values], [f"{value:,.0f}" for value in values]
