"""What `extend` does about failed runs: keep out of their region, or replace them."""

import numpy as np

from ..analysis.failure_regions import failure_regions
from ..core.text import counted
from ..designs.design import Design
from .task import Task


def keep_out_of_failures(task: Task, design: Design) -> list[str]:
    """Bar new runs from where failures cluster. Return a note on the failed runs."""
    if not (failed := int(design._study.failed.sum())):
        return []
    if not (regions := failure_regions(design)):
        return [
            f"No pattern shows in the {counted(failed, 'failed run')}, so the new runs "
            f"may go anywhere, and make up for {'it' if failed == 1 else 'them'}."
        ]
    task.allowed = lambda unit: ~np.any([r.avoid(unit) for r in regions], axis=0)
    where = ", or where ".join(region.where for region in regions)
    return [f"Runs fail where {where}. The new runs keep out of there, with a margin."]


def replacements(design: Design) -> int:
    """Return how many failed runs are due to be replaced: none if they show a pattern.

    Runs that await their results are taken to be replacements already.
    """
    study = design._study
    waiting = ~study.has_result if study.has_result.any() else study.is_new
    due = int(study.failed.sum() - waiting.sum())
    return due if due > 0 and not failure_regions(design) else 0
