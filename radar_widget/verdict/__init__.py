"""The verdict on a whole design. docs/architecture.md says how to add a check.

design → checks → evidence → findings → problems → words
         (test)   (numbers)  (locate)   (group)    (explain)
"""

from .diagnose import diagnose

__all__ = ["diagnose"]
