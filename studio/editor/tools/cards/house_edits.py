"""Changing the house style of the open project."""

from studio.editor.state.document import Document
from studio.scene import edits


def change_house(document: Document, text: str, **changes: object) -> None:
    document.edit_film(text, edits.with_look(document.film, house=document.film.look.house.but(**changes)))
