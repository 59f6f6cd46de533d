"""A solution as text for people."""

from functools import lru_cache

from studio.formats.summary.measured import measured_rows
from studio.formats.summary.one_camera import one_camera_rows
from studio.formats.summary.reported import reported_rows, witness_rows
from studio.formats.summary.values import Rows, with_error
from studio.reduction.checks import Check
from studio.reduction.solution import Solution
from studio.scene.caveats import SIMULATED

__all__ = ["checks_text", "method_words", "summary", "summary_rows", "verdict", "with_error"]
_ROWS = {"eyewitnesses": reported_rows, "one_camera": one_camera_rows}
_UNMEASURED = {
    "eyewitnesses": "Estimated from eyewitness reports; errors are one standard deviation.",
    "one_camera": "Only one camera saw it, which gives its track across the sky and no path.",
}
_METHODS = {
    "joint": "joint fit of all sight-lines; errors are one standard deviation",
    "paper": "method of planes; errors are the worst case",
}


@lru_cache(maxsize=12)
def summary_rows(solution: Solution) -> dict[str, Rows]:
    """Named values, in sections. A value breaks into lines where a narrow panel should break it."""
    result = solution.to_dict()
    sections = _ROWS.get(solution.basis, measured_rows)(solution, result)
    return sections | ({"Eyewitnesses": witness_rows(result["witnesses"])} if result["witnesses"] else {})


def method_words(solution: Solution) -> str:
    if given := solution.event.published:
        source = f" by {given.source}" if given.source else ""
        return f"The path is as published{source}. The radiants and the orbit are worked out from it."
    method = _UNMEASURED.get(solution.basis, f"Solved by the {_METHODS[solution.event.method]}.")
    return f"{SIMULATED}. {method}" if solution.event.simulated else method


def _station_lines(solution: Solution) -> list[str]:
    """A camera's clock and scatter are found only against other cameras."""
    width, is_fitted = max(map(len, ["Stations", *(fit.id for fit in solution.stations)])), solution.basis == "cameras"
    lines = ["", f"{'Stations':{width + 2}}  Points" + "  Add to clock  Scatter" * is_fitted]
    for fit in solution.stations:
        clock = "untimed" if fit.clock_offset_s is None else f"{fit.clock_offset_s:+.2f} s"
        fitted = f"{clock:>12}  {fit.scatter_arcmin:6.1f}′" if fit.used and is_fitted else ""
        lines.append(f"  {fit.id:{width}}  {len(fit.rays.clock_s):6}  {fitted if fit.used else 'not used'}".rstrip())
    return lines


def summary(solution: Solution) -> str:
    lines = [solution.event.name, method_words(solution)]
    for section, rows in summary_rows(solution).items():
        lines += ["", section, *(f"  {name:14} " + text.replace("\n", ", ") for name, text in rows.items())]
    return "\n".join(lines + (_station_lines(solution) if solution.stations else []))


def verdict(checks: list[Check]) -> str:
    return ", ".join(
        f"{sum(check.status == status for check in checks)} {status}" for status in ("fail", "warn", "pass")
    )


def checks_text(checks: list[Check]) -> str:
    return "\n".join(
        [*(f"{check.status.upper()}  {check.name:15}{check.message}" for check in checks), "", verdict(checks)]
    )
