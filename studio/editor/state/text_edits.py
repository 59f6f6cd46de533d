"""Changing the words of a caption or a label, wherever they were typed."""

from studio.editor import vocabulary
from studio.editor.state.document import Document
from studio.editor.state.selection import Selection
from studio.scene import edits
from studio.scene.shown_media import media_name
from studio.scene.speaker import fill, unfill

_HOUSE_WORDS = {
    "{signature}": ("organisation", 500),
    "{organisation}": ("organisation", 500),
    "{contact}": ("contact", 2000),
}
"""The field of the house style that each placeholder shows, and the most letters that it holds."""


def shown_text(document: Document, caption: Selection, part: str) -> str:
    """A caption's 'heading' or 'text' as it reads on screen."""
    text = getattr(document.film.shots[caption.shot].captions[caption.place], part)
    if (scene := document.scene) is None:
        return fill(text, {"title": document.project.title or "Title", "cameras": "Cameras"})
    return scene.words.say(text, **scene.values(document.film.shots[caption.shot]))


def shot_name(document: Document, index: int) -> str:
    """A shot is named by its file, its figure or its card's heading, and otherwise by its kind."""
    shot = document.film.shots[index]
    if shot.media:
        return media_name(shot.media)
    places = range(len(shot.captions) if shot.setting == "flat" else 0)
    headings = (shown_text(document, Selection("caption", shot=index, place=place), "heading") for place in places)
    return next(filter(None, headings), vocabulary.SHOTS[shot.kind][0])


def reword_caption(document: Document, caption: Selection, part: str, text: str, gesture: object = None) -> None:
    """A heading that is the film's title changes it everywhere, as do the house's words. Kept figures stay live."""
    if text == shown_text(document, caption, part):
        return
    original = getattr(document.film.shots[caption.shot].captions[caption.place], part)
    if original == "{title}" and text.strip():
        document.edit("Change the title", document.project.but(title=text), gesture)
        return
    if original in _HOUSE_WORDS:
        field, longest = _HOUSE_WORDS[original]
        house = document.film.look.house.but(**{field: text.strip()[:longest]})
        document.edit_film("Change the house style", edits.with_look(document.film, house=house), gesture)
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
