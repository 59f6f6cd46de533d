"""Changing the marks, which all of a project's cuts share."""

from studio.editor.state.document import Document
from studio.scene import cuts
from studio.scene.film import Film
from studio.scene.marks import edits


def edit_marks(document: Document, text: str, film: Film, gesture: object = None) -> None:
    """Edit the film in hand, and bring the other cuts' cues and keyframes into step with its marks."""
    project = cuts.with_film(document.project, document.cut, film)
    others = tuple(cut.but(film=edits.with_marks(cut.film, film.look.marks)) for cut in project.cuts)
    own = project.film and edits.with_marks(project.film, film.look.marks)
    document.edit(text, project.but(film=own, cuts=others), gesture)


def change_mark(document: Document, step: str, place: int, gesture: object = None, **changes: object) -> None:
    edit_marks(document, step, edits.with_mark(document.film, place, **changes), gesture)
