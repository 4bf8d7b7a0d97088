"""What to do about a problem, as data, and how each reader would ask for it."""

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from ..core.arrays import Seed
    from ..designs.design import Design

Place = Literal["python", "command", "widget"]

_MOST_TYPED = 400  # characters of an option that anyone would copy


@dataclass(frozen=True)
class Remedy:
    """One step that removes a problem.

    Attributes
    ----------
    action : {"declare", "improve", "extend", "deduplicate"}
    options : mapping
        For "declare", more options of `Design`; else those of `improve` or `extend`.
    label : str
        A few words for a button.
    """

    action: Literal["declare", "improve", "extend", "deduplicate"]
    options: Mapping[str, Any] = field(hash=False)
    label: str

    def apply(self, design: "Design", *, rng: "Seed" = None) -> "Design":
        """Follow the advice, and return the new design.

        Parameters
        ----------
        design : Design, array_like, data frame or path
            The design that was judged. It is not changed.
        rng : int or numpy.random.Generator, optional
            The seed of `improve` or `extend`. The other actions need none.

        Returns
        -------
        Design

        Examples
        --------
        >>> from radar_widget import designs, diagnose
        >>> design = designs.faure(40, 4)
        >>> remedy = diagnose(design).problems[0].remedy
        >>> diagnose(remedy.apply(design, rng=0)).passed
        True
        """
        # Planning imports the verdict, so it can only be looked up at the time of use.
        remedies = import_module("radar_widget.planning.remedies")
        result: Design = remedies.apply(design, self, rng=rng)
        return result

    def spelled(self, place: Place) -> str:
        """Return what a reader types or presses there."""
        if place == "widget":
            return f"“{self.label}”"
        typed = self._python() if place == "python" else " ".join(self._command())
        return typed if len(typed) <= _MOST_TYPED else f"{typed[:80]}…"

    def _python(self) -> str:
        options = [f"{key}={value!r}" for key, value in self.options.items()]
        if self.action == "declare":
            return ", ".join(options)
        if self.action == "deduplicate":
            return "design.space.design(design.to_frame().drop_duplicates())"
        return f"{self.action}({', '.join(['design', *options])})"

    def _command(self) -> Iterator[str]:
        if self.action == "deduplicate":
            yield "an editor or a spreadsheet"
        elif self.action != "declare":
            yield f"radar-widget {self.action} FILE -o OUT"
        for key, value in self.options.items():
            if key == "constraints":
                yield from (f"--constraint {_quoted(text)}" for text in value)
            elif key == "bounds":
                lines = [f"{k} {a:.12g} {b:.12g}" for k, (a, b) in value.items()]
                yield f"--bounds and a file with these lines: {'; '.join(lines)}"
            elif value is True:
                yield f"--{key}"
            else:
                yield f"--{key} {_quoted(','.join(value))}"


def _quoted(text: str) -> str:
    """Quote for a shell: where it is safe, in double quotes, as Windows needs."""
    safe = shlex.quote(text)
    return safe if safe == text or set(text) & set('"$`\\!') else f'"{text}"'


# Sentences in which each step is spelled only once the reader is known.
Advice = tuple[str | Remedy, ...]

IMPROVE = Remedy("improve", {}, "Improve the design")
RESPREAD = Remedy("improve", {"respread": True}, "Spread the values evenly")
EXTEND = Remedy("extend", {}, "Add runs")
DEDUPLICATE = Remedy("deduplicate", {}, "Remove the repeats")


def worded(advice: Advice, place: Place = "python") -> str:
    """Return the advice for a reader in that place."""
    return "".join(p if isinstance(p, str) else p.spelled(place) for p in advice)


def first_remedy(advice: Advice) -> Remedy | None:
    """Return the step that the advice names first."""
    return next((part for part in advice if isinstance(part, Remedy)), None)
