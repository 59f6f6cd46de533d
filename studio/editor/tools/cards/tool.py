"""Cards, and the house style."""

from collections.abc import Callable, Mapping
from typing import ClassVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from studio.editor.state.document import Document
from studio.editor.state.film_commands import FilmCommands
from studio.editor.state.playhead import Playhead
from studio.editor.state.selection import Selection
from studio.editor.state.tool import Command, Tool
from studio.editor.tools.cards import logo_rows, pages, type_rows
from studio.editor.tools.cards.font_box import FontShelf
from studio.editor.tools.cards.kept_style import KeptStyle
from studio.editor.tools.cards.type_watch import TypeWatch
from studio.editor.widgets.forms import Form
from studio.scene.branding import closing_place, with_title_card
from studio.scene.film import MOST_SHOTS, ShotKind
from studio.scene.shots.card import CARD_BETWEEN, CLOSING_CARD, TITLE_CARD


class CardTool(Tool):
    COMMANDS: ClassVar[Mapping[str, Command]] = {
        "title_card": ("&Title Card", "format-title", "", "Open the film with a card that bears its title"),
        "closing_card": ("C&losing Card", "card-text-outline", "", "End the film with your name, logo and the credits"),
        "house_style": ("&House Style…", "palette-outline", "", "Set your organisation’s name, font, colours and logo"),
        "default_style": ("Use My Default St&yle", "", "", "Give this film the style that you kept for new projects"),
        "project_style": ("Use Another Pro&ject’s Style…", "", "", "Take only the house style of a saved project"),
    }

    def __init__(self, window: QWidget, document: Document, playhead: Playhead, commands: FilmCommands) -> None:
        super().__init__(window, document, playhead)
        self._commands = commands
        self.fonts, self.kept = FontShelf(window, document), KeptStyle(window, document, self.reader)
        self._watch = TypeWatch(self, document)
        self.kept.told.connect(self.told)
        for signal in (self.fonts.failed, self.kept.failed, self._watch.found):
            signal.connect(self.failed)

    def calls(self) -> dict[str, Callable[[], object]]:
        return {
            "title_card": self.add_title_card,
            "closing_card": self.add_closing_card,
            "house_style": self.show_house_style,
            "default_style": self.kept.apply,
            "project_style": self.kept.choose_project,
        }

    def add_title_card(self) -> None:
        """A film that has one is taken to it."""
        film = self.document.film
        if film.shots[0].kind != "card" or closing_place(film) == 0:
            if len(film.shots) >= MOST_SHOTS:
                self._commands.insert("Add a title card", 0, TITLE_CARD)  # which refuses, and says why
                return
            self.document.edit_film("Add a title card", with_title_card(film))
        self._go_to(0)

    def add_closing_card(self) -> None:
        """A film that has one is taken to it."""
        if (place := closing_place(self.document.film)) is None:
            self._commands.insert("Add a closing card", len(self.document.film.shots), CLOSING_CARD)
        else:
            self._go_to(place)

    def _add_card_between(self) -> None:
        self._commands.insert("Add a card", self.playhead.shot_index + 1, CARD_BETWEEN)

    def _go_to(self, index: int) -> None:
        self.document.select(Selection("shot", shot=index))
        self.playhead.seek_in_shot(index, 0.5)

    def show_house_style(self) -> None:
        self.document.select(Selection("house"))

    def add_shot(self, kind: ShotKind) -> bool:
        if kind != "card":
            return False
        box = QMessageBox(QMessageBox.Icon.NoIcon, "Add a card", "Which card would you like?", parent=self.window)
        box.setInformativeText("A title card goes first, and a closing card goes last, with your name and the credits.")
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        choices = {
            "Title card": self.add_title_card,
            "Closing card": self.add_closing_card,
            "A card after this shot": self._add_card_between,
        }
        for text, call in choices.items():
            box.addButton(text, QMessageBox.ButtonRole.AcceptRole).clicked.connect(call)
        box.addButton(QMessageBox.StandardButton.Cancel)
        box.open()
        return True

    def _is_card(self, which: Selection) -> bool:
        return which.kind == "shot" and self.document.film.shots[which.shot].kind == "card"

    def form(self, which: Selection) -> Form | None:
        logo: pages.Calls = {"Logo…": self._commands.choose_logo}
        if which.kind == "house":
            return pages.house_form(
                self.document, self.fonts, self.kept, logo | {"Closing card": self.add_closing_card}
            )
        if self._is_card(which):
            return pages.card_form(self.document, which.shot, logo | {"House style…": self.show_house_style})
        return None

    def add_rows(self, form: Form, which: Selection) -> None:
        if which.kind == "logo":
            logo_rows.margins_row(form, self.document)
        elif which.kind == "shot" and not self._is_card(which):
            logo_rows.corner_row(form, self.document, which.shot)
            type_rows.move_last_row_under(form, "Begins with")
        if which.kind in ("film", "logo"):
            form.buttons({"House style…": self.show_house_style})
        if which.kind == "film":
            type_rows.move_last_row_under(form, "Theme")
            type_rows.type_size_row(form, self.document)
            type_rows.move_last_row_under(form, "Theme")
        elif which.kind == "caption":
            type_rows.align_row(form, self.document, which)
            type_rows.move_last_row_under(form, "Style")

    def rows_key(self, which: Selection) -> object:
        if not self._is_card(which):
            return None
        shot = self.document.film.shots[which.shot]
        return pages.word_rows_of(shot), shot.card and shot.card.role

    def stop(self) -> None:
        super().stop()
        self._watch.stop()
        for background in (self.fonts.lister, self.fonts.reader):
            background.drain()
