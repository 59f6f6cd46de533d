"""Changing the words of a caption or a label, wherever they were typed."""

from studio.editor.state.document import Document
from studio.editor.state.selection import Selection
from studio.scene import edits
from studio.scene.speaker import fill, unfill


def shown_text(document: Document, caption: Selection, part: str) -> str:
    """A caption's 'heading' or 'text' as it reads on screen."""
    text = getattr(document.film.shots[caption.shot].captions[caption.place], part)
    if (scene := document.scene) is None:
        return fill(text, {"title": document.project.title or "Title", "cameras": "Cameras"})
    return scene.words.say(text, **scene.values(document.film.shots[caption.shot]))


def reword_caption(document: Document, caption: Selection, part: str, text: str, gesture: object = None) -> None:
    """A heading that is the film's title changes the title everywhere. Figures that were kept stay live."""
    if text == shown_text(document, caption, part):
        return
    original = getattr(document.film.shots[caption.shot].captions[caption.place], part)
    if original == "{title}" and text.strip():
        document.edit("Change the title", document.project.but(title=text), gesture)
        return
    text = unfill(text, original, document.scene.values(document.film.shots[caption.shot]) if document.scene else {})
    document.edit_film(
        "Edit a caption", edits.with_caption(document.film, caption.shot, caption.place, **{part: text}), gesture
    )


def reword_label(document: Document, key: str, text: str) -> None:
    kind, _, name = key.partition(":")
    if kind == "station" and text.strip():
        document.edit_station("Rename a station", name, name=text.strip())
    else:
        document.edit_film("Edit a label", edits.with_label(document.film, key, text=text.strip()))
