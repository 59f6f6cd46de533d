"""The inspector's pages for a card and for the house style."""

from collections.abc import Callable
from pathlib import Path

from studio.editor.inspector.film_forms import length_rows
from studio.editor.state.document import Document
from studio.editor.state.selection import Selection
from studio.editor.state.text_edits import reword_caption, shown_text
from studio.editor.tools.cards.font_box import FontBox, FontShelf
from studio.editor.tools.cards.house_edits import change_house
from studio.editor.tools.cards.kept_style import KeptStyle
from studio.editor.tools.cards.logo_rows import name_row
from studio.editor.widgets.forms import Form
from studio.render import palette
from studio.scene import edits
from studio.scene.branding import Branding, branding_of
from studio.scene.film import Shot
from studio.scene.linking import missing_in
from studio.scene.story.house_style import Card

Calls = dict[str, Callable[[], object]]
"""Buttons, by their text."""
_HOUSE_WORDS = {"{signature}": "organisation", "{organisation}": "organisation", "{contact}": "contact"}
_PARTS = {"has_logo": "Show the logo", "has_rule": "Show the rule", "has_credits": "Show the credits"}
_COLOURS = {
    "text_colour": ("Text", palette.TEXT, "Captions, labels and figures"),
    "accent_colour": ("Accent", palette.ACCENT, "The rule on cards, the units of key figures, charts and marks"),
    "card_colour": ("Cards", palette.CARD, "The background of every card that has none of its own"),
}
_PARAGRAPH_PX = 58


def _house_words_row(form: Form, document: Document, field: str) -> None:
    def read() -> str:
        return getattr(document.film.look.house, field)

    def change(text: str) -> None:
        change_house(document, "Change the house style", **{field: text.strip()})

    if field == "organisation":
        form.line("Organisation", read, change, "It is part of the house style, so every card and cut has it")
        form.controls["Organisation"].setPlaceholderText("Your organisation’s name")
    else:
        form.paragraph("Contact", read, change, "It goes under the name on the closing card")
        form.controls["Contact"].setPlaceholderText("A web address, or a press contact")
        form.controls["Contact"].setFixedHeight(_PARAGRAPH_PX)


def _own_words_row(form: Form, document: Document, index: int, part: str) -> None:
    caption, add = Selection("caption", shot=index), form.line if part == "heading" else form.paragraph
    add(
        part.capitalize(),
        lambda: shown_text(document, caption, part) if caption.exists_in(document.film) else "",
        lambda text: reword_caption(document, caption, part, text),
    )
    if part == "text":
        form.controls["Text"].setFixedHeight(_PARAGRAPH_PX)


def word_rows_of(shot: Shot) -> tuple[str, ...]:
    """What a card's page has rows for: the parts of its first caption, and whichever of the house's words it shows."""
    rows = [
        _HOUSE_WORDS.get(getattr(caption, part), None if place else part)
        for place, caption in enumerate(shot.captions)
        for part in ("heading", "text")
    ]
    return tuple(dict.fromkeys(filter(None, rows)))


def card_form(document: Document, index: int, buttons: Calls) -> Form:
    def shot() -> Shot:
        return document.film.shots[index]

    def card() -> Card:
        return shot().card or Card()

    def change(**changes: object) -> None:
        document.edit_film("Change a card", edits.with_shot(document.film, index, card=card().but(**changes)))

    def part_row(field: str) -> None:
        form.check(_PARTS[field], lambda: getattr(card(), field), lambda on: change(**{field: on}))

    form = Form("Closing card" if card().role == "closing" else "Card" if index else "Title card")
    for row in word_rows_of(shot()):
        _own_words_row(form, document, index, row) if row in ("heading", "text") else _house_words_row(
            form, document, row
        )
    form.colour(
        lambda: palette.card_ground(document.film.look, shot()), lambda colour: change(background=colour), "Background"
    )
    for field in _PARTS:
        part_row(field)
    form.enable([_PARTS["has_logo"]], lambda: document.film.look.logo)
    name_row(form, document)
    form.buttons(buttons)
    length_rows(form, document, index)
    return form


def _font_hint(document: Document) -> str:
    house = document.film.look.house
    if missing := missing_in(house):
        return f"{Path(missing[0]).name} is missing. Locate it, or choose another font."
    if house.bold_font:
        return f"Headings are in {Path(house.bold_font.path).stem}."
    return "Letters that the font lacks come from others."


def _colour_row(form: Form, document: Document, field: str) -> None:
    name, usual, tip = _COLOURS[field]
    form.colour(
        lambda: getattr(document.film.look.house, field) or usual,
        lambda colour: change_house(document, "Change a house colour", **{field: colour}),
        name,
    )
    form.controls[name].setToolTip(f"{tip}. Type is made lighter or darker where it could not be read.")


def house_form(document: Document, shelf: FontShelf, kept: KeptStyle, buttons: Calls) -> Form:
    form = Form("House style")
    for field in ("organisation", "contact"):
        _house_words_row(form, document, field)
    form.buttons(buttons)
    name_row(form, document)
    form.add("Font", box := FontBox(shelf), box.show_font, "The font of all type, in the film and in its figures")
    form.buttons({"Font file…": shelf.choose_file, "Bold file…": shelf.choose_bold_file})
    form.hint(lambda: _font_hint(document))
    for field in _COLOURS:
        _colour_row(form, document, field)
    form.section("Set it once")
    form.buttons({"Keep for new projects": kept.keep, "Forget": kept.forget})
    form.buttons({"Use my default": kept.apply, "From a project…": kept.choose_project})
    form.enable(["Keep for new projects"], lambda: branding_of(document.film) != Branding())
    form.enable(["Forget", "Use my default"], lambda: kept.exists)
    kept.changed.connect(form.refresh)
    return form
