"""The switches about the logo, which go on several pages of the inspector."""

from collections.abc import Callable

from studio.editor.state.document import Document
from studio.editor.tools.cards.house_edits import change_house
from studio.editor.widgets.forms import Form
from studio.scene import edits


def _switch(
    form: Form, document: Document, name: str, read: Callable[[], bool], change: Callable[[bool], object], tip: str
) -> None:
    form.check(name, read, change, tip)
    form.enable([name], lambda: document.film.look.logo)


def corner_row(form: Form, document: Document, index: int) -> None:
    def change(on: bool) -> None:
        film = edits.with_shot(document.film, index, has_corner_logo=on)
        document.edit_film("Show the logo in a shot" if on else "Hide the logo in a shot", film)

    tip = "Untick it to leave the logo out of this shot alone"
    _switch(form, document, "Show the logo", lambda: document.film.shots[index].has_corner_logo, change, tip)


def name_row(form: Form, document: Document) -> None:
    def change(on: bool) -> None:
        change_house(document, "Change the house style", logo_has_name=on)

    tip = "Cards that show the logo then leave out the organisation’s name"
    _switch(form, document, "The logo says our name", lambda: document.film.look.house.logo_has_name, change, tip)


def margins_row(form: Form, document: Document) -> None:
    def read() -> bool:
        return bool((logo := document.film.look.logo) and logo.keeps_margins)

    def change(on: bool) -> None:
        if logo := document.film.look.logo:
            document.edit_film("Move the logo", edits.with_look(document.film, logo=logo.but(keeps_margins=on)))

    _switch(form, document, "Keep within the margins", read, change, "It lines up with the type, in every cut")
