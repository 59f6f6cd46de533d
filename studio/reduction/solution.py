"""A solved event: its path, and all that follows from it.

Each step builds only on those before it. `solved_path` holds the geometry and its errors, `physics` works out the
light, the masses and the fall, `analysis` adds the checks, and `document` writes them all as JSON.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Self

from studio.reduction.analysis import Analysis
from studio.reduction.document import document
from studio.reduction.solved_path import SolvedPath, StationFit, Version

__all__ = ["Solution", "StationFit", "Version"]


@dataclass(frozen=True, eq=False)
class Solution(SolvedPath):
    """A solved event. `to_dict` is its public face."""

    @classmethod
    def of(cls, path: SolvedPath) -> Self:
        return cls(**{field.name: getattr(path, field.name) for field in fields(path)})

    @cached_property
    def analysis(self) -> Analysis:
        return Analysis(self)

    @property
    def warnings(self) -> list[str]:
        return self.analysis.warnings

    def to_dict(self) -> dict[str, Any]:
        """The document that `reduce --json` prints. What is not known is None."""
        return document(self.analysis)
