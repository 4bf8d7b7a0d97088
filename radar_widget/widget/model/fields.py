"""Where an option is found on the screen, for the notes and errors that name one."""

from typing import Any

from ...core.errors import as_keyword

_SEPARATORS = {"\t": "tab", " ": "space", "": "none"}
_FIELDS = {
    "columns": "“Columns” under Open…",
    "sheet": "“Sheet” under Open…",
    "encoding": "“Encoding” under Open…",
    "sep": "“Separator” under Open…",
    "header": "“Header” under Open…",
    "transpose": "“A column for each run” under Open…",
    "bounds": "“Bounds” under Factors…",
    "log": "the scale “Log” under Factors…",
    "discrete": "“Levels” under Open…",
    "constraints": "“Constraints” under Factors…",
    "mixture": "“Mixture” under Factors…",
    "respread": "“Allow new values” in the Fix tab",
}


def as_field(option: str, value: Any) -> str:
    """Spell an option as the control that sets it."""
    if option not in _FIELDS:
        return as_keyword(option, value)
    if value is ... or option in ("transpose", "respread"):
        return _FIELDS[option]
    return f"“{as_typed(option, value)}” for {_FIELDS[option]}"


def as_typed(option: str, value: Any) -> str:
    """Return a value as it is typed in its field."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if option == "sep" and value in _SEPARATORS:
        return _SEPARATORS[value]
    return "" if value is None else str(value)
