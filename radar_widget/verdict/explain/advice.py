"""What to do about a defect that several factors have together."""

from ...analysis.findings import Kind, Severity
from ...analysis.remedy import EXTEND, IMPROVE, RESPREAD, Advice
from ...core.domains import Domain

_HARMLESS = "This is more than chance, but too small to matter for most studies."


def crowding_advice(severity: Severity, mixture: bool, free: bool) -> Advice:
    """Return the advice for runs that crowd the middle or the edge of their domain."""
    if severity == "minor":
        return (_HARMLESS,)
    if free:
        return (
            "If runs cannot lie everywhere, declare the constraint. If they can, use ",
            *(RESPREAD, " before they are made, or ", EXTEND, " afterwards."),
        )
    why = "Dividing each run by its sum does not fill a mixture evenly. "
    declare = "If the domain is not as declared, correct its bounds or constraints. "
    return (
        why if mixture else "",
        declare,
        "Else replace the runs with ",
        RESPREAD,
        ".",
    )


def joint_advice(kind: Kind, severity: Severity, domain: Domain) -> Advice:
    """Return the advice for a defect of this kind, whose columns see `domain`."""
    if severity == "minor":
        return (_HARMLESS,)
    # Constrained values cannot be reordered freely.
    before: Advice = (
        ("reorder the values with ", IMPROVE)
        if domain.is_box
        else ("replace them with ", RESPREAD)
    )
    if kind == "gap":
        return (
            *("If runs may lie there, fill it with ", EXTEND, ", or before they are "),
            *("made, ", *before, ". If not, declare the constraint."),
        )
    fix = ("Before the runs are made, ", *before, "; afterwards, add runs with ")
    if kind == "dependence":
        why = (
            "Their effects will be hard to tell apart. Leave out any that is a "
            "response or is computed from another. "
        )
    else:
        why = "A response that varies this way is poorly sampled. "
    return (why, *fix, EXTEND, ".")
