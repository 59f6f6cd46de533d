"""Collecting a project, with all that it needs to be exported on another computer."""

from collections.abc import Callable
from pathlib import Path

from studio.export.narration.narrating import with_takes
from studio.formats.collected import write_collected
from studio.scene.director import direct
from studio.scene.film import Film
from studio.scene.project import Project
from studio.scene.staging import stage_for


def _without_idle_takes(project: Project) -> Project:
    """Nothing plays or shows the takes of a film that has no voice, so a stranger could name any picture as one."""

    def cleared(film: Film) -> Film:
        return film if film.narration.voice else film.but(narration=film.narration.but(takes=()))

    cuts = [cut.but(film=cleared(cut.film)) for cut in project.cuts]
    return project.but(film=project.film and cleared(project.film), cuts=cuts)


def collect_project(project: Project, path: Path, progress: Callable[[int, int], None] | None = None) -> list[str]:
    """Write the zip, and give what the user should be told. It holds any spoken lines, so it needs no voice."""
    project = project.but(film=project.film or direct(stage_for(project.event).solution))
    return write_collected(with_takes(_without_idle_takes(project)), path, progress)
