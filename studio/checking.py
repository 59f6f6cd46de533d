"""A project's checks, with their report and figures, as the command line and the Python interface both make them."""

from pathlib import Path

from studio.errors import GeometryError
from studio.formats.account import Account
from studio.reduction.checks import Check, worst_first
from studio.scene.director import direct
from studio.scene.project import Project
from studio.scene.staging import stage_for


def check_project(
    project: Project, *, account: Account | None = None, report: Path | None = None, figures: Path | None = None
) -> list[Check]:
    """The checks, worst first. A station that prevents any solution is a check that fails, and not an error."""
    try:
        stage = stage_for(project.event)
        checks = stage.solution.analysis.checks
    except GeometryError as error:
        if error.station is None:
            raise
        stage, checks = None, [Check("station", "fail", error.station, str(error))]
    doubts = [Check("input", "warn", None, text) for text in account.warnings] if account else []
    checks = worst_first([*doubts, *checks])
    if report or figures:  # plotting is slow to load
        from studio.export.documents.account_page import account_section
        from studio.export.documents.report import write_figures, write_report

        if report:
            write_report(project, stage, checks, report, account_section(account) if account else "")
        if figures and stage:
            write_figures(stage, (project.film or direct(stage.solution)).look, figures)
    return checks
