"""What a radar says, in words and numbers."""

import math

from markupsafe import Markup

from ...analysis.formats import format_direction
from ...analysis.global_ratio import CAVEAT, GlobalRatio
from ...analysis.projection import Projection
from ...analysis.radars import Radar
from ...core.statistics import STATISTICS
from ...core.text import listing
from ...inference import pointwise
from ...inference.tables import any_of
from ..drawing.markup import UPDATING, apart, join, p_value, percent, tag


def fact(title: str, *parts: str, kind: str = "") -> Markup:
    """Return a titled paragraph."""
    return tag("div", tag("h5", title), tag("p", *parts), kind=f"fact {kind}")


def radar_fact(radar: Radar | None, alpha: float, failure: str) -> Markup:
    """Say whether the radar stays within its limit."""
    if radar is None:
        return fact("This radar", failure or UPDATING, kind="whole-fact")
    limit = radar.simultaneous_threshold(alpha)
    crosses = radar.worst_value > limit
    peak, bound = apart(radar.worst_value, limit)
    shape = "circle" if len(radar.columns) == 2 else "sphere"
    count = math.comb(len(radar.design.names), len(radar.columns))
    lucky = crosses and any_of(radar.pvalue, count) > alpha
    return fact(
        f"This radar: {listing(radar.names)}",
        tag("b", f"✕ It leaves the {shape}. ", kind="bad")
        if crosses
        else tag("b", f"✓ It stays inside the {shape}. ", kind="good"),
        f"{STATISTICS[radar.statistic].label} peaks at {peak} along "
        f"{format_direction(radar.worst_direction)}, against a limit of {bound} (",
        p_value(radar.pvalue),
        "). ",
        tag(
            "span",
            f"Among {count:,} such radars, one can do that by chance.",
            kind="soft",
        )
        if lucky
        else "",
        kind="whole-fact",
    )


def direction_fact(title: str, projection: Projection, statistic: str) -> Markup:
    """Say how well the runs cover one direction."""
    n, value = len(projection.z), projection.value(statistic)
    p = float(pointwise.tail(statistic, n, value))
    return fact(
        f"{title}: {format_direction(projection.direction)}",
        f"The {n:,} runs leave gaps like those of ",
        tag("b", f"{max(projection.effective_runs, 1):,.0f}"),
        f" random runs. The largest empty band is {percent(projection.empty_share)} of "
        f"the domain, and {percent(projection.misplaced_share)} of the runs are "
        f"misplaced. {STATISTICS[statistic].label} is {value:.3g} (",
        p_value(p),
        " for this direction alone).",
        kind="needle-fact",
    )


def ratio_fact(ratio: GlobalRatio | None, alpha: float, failure: str) -> Markup:
    """Give G_N with its threshold and its caveat."""
    words = join(failure or UPDATING, " ")
    if ratio is not None:
        limit = ratio.threshold(alpha)
        side = "over" if ratio.statistic > limit else "under"
        words = join(
            "G",
            tag("sub", "N"),
            f" = {ratio.statistic:.2f}, {side} "
            f"its {percent(alpha)} threshold of {limit:.2f}. It is the "
            "Kolmogorov–Smirnov radar's longest radius over its shortest. ",
        )
    caveat = Markup(join(CAVEAT)).replace("G_N", Markup("G<sub>N</sub>"))
    return fact(
        "Global ratio", words, tag("span", caveat, kind="soft"), kind="ratio-fact"
    )
