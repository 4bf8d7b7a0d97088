"""The log flags and distributions that a bounds file may give."""

import re

from ..core.text import quoted
from .cells import Row, is_missing, is_number
from .roles import plain

_FLAGS = {
    **dict.fromkeys(["1", "true", "t", "yes", "y", "x", "log"], "logunif"),
    **dict.fromkeys(["0", "false", "f", "no", "n", "lin", "linear"], "unif"),
}
_LAWS = {
    **dict.fromkeys(["unif", "uniform", "lin", "linear"], "unif"),
    **dict.fromkeys(
        ["logunif", "loguniform", "log", "log10", "logarithmic"], "logunif"
    ),
    "norm": "norm",
    "lognorm": "lognorm",
}
_REFUSED = ("triang", "truncnorm", "weibull", "normal", "lognormal", "beta", "gamma")


def law_of(flag: str, law: str, line: int) -> str:
    """Return unif, logunif, norm or lognorm, from a log flag and a distribution."""
    key = re.sub(r"\.0*$", "", flag.casefold())
    if not is_missing(flag) and key not in _FLAGS:
        raise ValueError(
            f"The log flag {quoted(flag)} on line {line} is neither yes nor no. "
            "Write 1 or 0."
        )
    if not is_missing(law) and plain(law) not in _LAWS:
        raise ValueError(
            f"The distribution {quoted(law)} on line {line} is not supported in a "
            "bounds file, which takes unif, logunif, norm and lognorm. Remove the "
            "line, and give that factor's distribution in marginals."
        )
    found = _LAWS.get(plain(law), "unif")
    if _FLAGS.get(key) != "logunif" or found == "lognorm":
        return found
    if found == "norm":
        raise ValueError(f"Line {line} says both log and norm. Write lognorm.")
    return "logunif"


def law_column(rows: list[Row]) -> int | None:
    """Find the distributions in rows of SALib's ``name low high group dist``."""
    if any(len(row.cells) == 5 for row in rows):
        return 4
    fourth = [row for row in rows if len(row.cells) == 4]
    words = {plain(row.cells[3]) for row in fourth}
    if words & {*_LAWS, *_REFUSED}:
        return 3
    if words and (words <= {*_FLAGS} or all(is_number(r.cells[3]) for r in fourth)):
        raise ValueError(
            f"The fourth column ({quoted(fourth[0].cells[3])} on line "
            f"{fourth[0].line}) could be a group, a log flag or a value. Add a header, "
            "such as 'name min max log' or 'name min max group'."
        )
    return None
