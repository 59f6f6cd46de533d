"""Whether a solution can be trusted. Each check passes, warns or fails, and says what to do."""

from studio.reduction.checks.check import Check, Status
from studio.reduction.checks.given import given_checks
from studio.reduction.checks.path import path_checks
from studio.reduction.checks.physics import light_checks, physics_checks
from studio.reduction.checks.source import source_checks
from studio.reduction.checks.stations import own_checks, station_checks
from studio.reduction.checks.witnesses import witness_checks
from studio.reduction.physics import Physics
from studio.reduction.solved_path import SolvedPath

__all__ = ["Check", "Status", "casts_doubt", "run_checks", "worst_first"]
_CONTRADICTIONS = ("source", "energy", "pins")


def run_checks(physics: Physics) -> list[Check]:
    """Every check of a path and of what follows from it. The worst come first."""
    solution = physics.solution
    checks = [
        Check("station", "fail", r.station, f"{r.station} is left out. {r.cause}. {r.remedy}.")
        for r in solution.rejections
    ]
    checks += witness_checks(physics)
    if not solution.has_path:
        finding = "One camera gives no path, so no height, speed or orbit is known"
        remedy = "Add footage from another town, or eyewitnesses’ reports."
        checks.append(Check("one_camera", "warn", None, f"{finding}. {remedy}"))
    if solution.basis in ("eyewitnesses", "one_camera"):
        checks += [check for fit in solution.stations for check in own_checks(solution, fit)]
        return worst_first([*checks, *given_checks(physics)])
    checks += path_checks(solution)
    checks += source_checks(solution, solution.event.published) if solution.event.published else ()
    if all(fit.rays.sighting.ends_only for fit in solution.stations if fit.used) and solution.stations:
        finding = "The files give only the ends of each track, so the speed is a mean"
        checks.append(
            Check(
                "ends_only", "warn", None, f"{finding}. A fireball that slowed entered faster, by more than the error."
            )
        )
    checks += [*physics_checks(physics), *given_checks(physics)]
    checks += station_checks(solution, pins_disagree=any(c.name == "pins" and c.status != "pass" for c in checks))
    checks += light_checks(physics.light)
    return worst_first(checks)


def worst_first(checks: list[Check]) -> list[Check]:
    return sorted(checks, key=lambda check: ("fail", "warn", "pass").index(check.status))


def casts_doubt(check: Check, solution: SolvedPath) -> bool:
    """It finds a contradiction, or a fault that the solver did not mend by moving a clock or leaving a station out."""
    if check.status != "fail":
        return check.status == "warn" and check.name in _CONTRADICTIONS
    fit = next((fit for fit in solution.stations if fit.id == check.station), None)
    is_clock_mended = fit and fit.rays.shift_s and check.name in ("clock", "coordinates")
    return fit is None or (fit.used and (solution.zone_is_in_doubt or not is_clock_mended))
