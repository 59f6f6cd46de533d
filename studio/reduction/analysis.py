"""The physics of a solved path, together with the checks that say whether it can be trusted."""

from functools import cached_property

from studio.reduction.checks import Check, casts_doubt, run_checks
from studio.reduction.physics import Physics


class Analysis(Physics):
    @cached_property
    def checks(self) -> list[Check]:
        return run_checks(self)

    @cached_property
    def doubts(self) -> list[Check]:
        """The checks that make its figures unfit to quote."""
        return [check for check in self.checks if casts_doubt(check, self.solution)]

    @property
    def warnings(self) -> list[str]:
        """The messages of the checks that do not pass."""
        return [check.message for check in self.checks if check.status != "pass"]
