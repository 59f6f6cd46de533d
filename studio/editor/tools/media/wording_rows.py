"""The rows of the inspector that reword the key figures and the credits."""

from itertools import count

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from studio.editor.state.document import Document
from studio.editor.widgets import theme
from studio.editor.widgets.basics import label
from studio.editor.widgets.forms import Form
from studio.scene import edits
from studio.scene.key_figures import MOST_SHOWN, every_figure, overruled, typed_warnings
from studio.scene.story.wording import (
    LONGEST_CREDITS,
    LONGEST_LABEL,
    LONGEST_VALUE,
    MOST_FIGURE_EDITS,
    FigureEdit,
    Wording,
)
from studio.scene.words import Figure

_ROW_PX, _MOST_OWN = 22, MOST_FIGURE_EDITS // 2


def _measured(document: Document) -> tuple[Figure, ...]:
    return document.scene.words.key_figures if document.scene else ()


def add_typed_warning(form: Form, document: Document, at: int) -> None:
    """Add a row that shows whenever a typed value stands in for one of the solution's."""

    def show() -> None:
        warning.setText(text := "\n".join(typed_warnings(_measured(document), document.film.look.wording)))
        form.rows.setRowVisible(warning, bool(text))

    form.rows.insertRow(at, warning := label("", "warning"))
    form.controls["Typed figures"] = warning
    form.watch(show)


class _Section(Form):
    """A part of another page."""

    def __init__(self, document: Document, title: str) -> None:
        super().__init__("")
        self.rows.removeRow(0)
        self.rows.setContentsMargins(0, 0, 0, 8)
        self._document = document
        if title:
            self.section(title)

    @property
    def _wording(self) -> Wording:
        return self._document.film.look.wording

    def _reword(self, text: str, wording: Wording) -> None:
        self._document.edit_film(text, edits.with_look(self._document.film, wording=wording))

    def join(self, form: Form, at: int) -> None:
        form.rows.insertRow(at, self)
        form.controls |= self.controls
        form.watch(self.refresh)


class FigureRows(_Section):
    """A list of the figures, to tick and to pick from, over the words of the one that is picked."""

    def __init__(self, document: Document, title: str) -> None:
        super().__init__(document, title)
        self._list, self._key = QListWidget(), ""
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list.currentRowChanged.connect(self._pick)
        self._list.itemChanged.connect(self._tick)
        self.add(
            "Key figures", self._list, self._show_list, "Untick a figure to hide it. Pick one to reword it.", wide=True
        )
        tip = "Clear it to follow the solution again"
        self.line("Value", lambda: self._picked.value, lambda text: self._type("value", text[:LONGEST_VALUE]), tip)
        self.line("Unit", lambda: self._picked.unit, lambda text: self._type("unit", text[:LONGEST_VALUE]), tip)
        self.line("Words", lambda: self._picked.label, lambda text: self._type("label", text[:LONGEST_LABEL]), tip)
        add_typed_warning(self, document, self.rows.rowCount())
        self.hint(self._explain)
        self.buttons({"Add a figure": self._add, "Reset figure": lambda: self._edit(FigureEdit(key=self._key))})
        self.watch(self._name_the_button)
        self.enable(["Value", "Unit", "Words"], lambda: self._key)
        self.enable(["Reset figure"], lambda: any(edit.key == self._key for edit in self._wording.figures))
        self.enable(["Add a figure"], self._has_room)

    @property
    def _figures(self) -> list[Figure]:
        return every_figure(_measured(self._document), self._wording)

    @property
    def _picked(self) -> Figure:
        return next((figure for figure in self._figures if figure.key == self._key), Figure("", "", ""))

    def _is_reworded(self, key: str) -> bool:
        return bool(key) and self._wording.figure(key).but(hidden=False) != FigureEdit(key=key)

    def _explain(self) -> str:
        if self._is_reworded(self._key):
            return "What you typed stays as it is, even if the solution or the language changes."
        return "This figure follows the solution."

    def _has_room(self) -> bool:
        scene, own = self._document.scene, sum(edit.is_own for edit in self._wording.figures)
        return scene is not None and len(scene.key_figures) < MOST_SHOWN and own < _MOST_OWN

    def _name_the_button(self) -> None:
        is_own = bool(self._key) and self._wording.figure(self._key).is_own
        self.controls["Reset figure"].setText("Remove figure" if is_own else "Reset figure")

    def _show_list(self) -> None:
        """The items are kept, since one of them may be in the middle of being clicked."""
        figures, typed = self._figures, {new.key for _, new in overruled(_measured(self._document), self._wording)}
        while self._list.count() != len(figures):
            self._list.addItem("") if self._list.count() < len(figures) else self._list.takeItem(len(figures))
        for number, figure in enumerate(figures):
            item, is_hidden = self._list.item(number), self._wording.figure(figure.key).hidden
            item.setText(f"{figure.amount} · {figure.label}")
            item.setSizeHint(QSize(0, _ROW_PX))
            item.setCheckState(Qt.CheckState.Unchecked if is_hidden else Qt.CheckState.Checked)
            item.setIcon(theme.icon("pencil", theme.WARNING) if self._is_reworded(figure.key) else QIcon())
            item.setForeground(
                QColor(theme.WARNING if figure.key in typed else theme.FAINT if is_hidden else theme.TEXT)
            )
        keys = [figure.key for figure in figures]
        self._key = self._key if self._key in keys else next(iter(keys), "")
        self._list.setCurrentRow(keys.index(self._key) if keys else -1)
        self._list.setFixedHeight(_ROW_PX * len(figures) + 4)

    def _pick(self, number: int) -> None:
        if 0 <= number < len(figures := self._figures):
            self._key = figures[number].key
            self.refresh()

    def _edit(self, edit: FigureEdit) -> None:
        self._key = edit.key
        self._reword("Change a key figure", self._wording.with_figure(edit))

    def _tick(self, item: QListWidgetItem) -> None:
        edit = self._wording.figure(self._figures[self._list.row(item)].key)
        self._edit(edit.but(hidden=item.checkState() != Qt.CheckState.Checked))

    def _type(self, part: str, text: str) -> None:
        """A typed value keeps the unit in which it was typed, whatever the film's units become."""
        edit, text = self._wording.figure(self._key), text.strip()
        if (usual := next((figure for figure in _measured(self._document) if figure.key == edit.key), None)) is None:
            self._edit(edit.but(**{part: text}))
            return
        edit = edit.but(**{part: None if text in ("", getattr(usual, part)) else text})
        if edit.value is not None and edit.unit is None:
            edit = edit.but(unit=usual.unit[:LONGEST_VALUE])
        self._edit(edit.but(unit=None) if edit.value is None and edit.unit == usual.unit else edit)

    def _add(self) -> None:
        taken = {edit.key for edit in self._wording.figures}
        key = next(key for number in count(1) if (key := f"own-{number}") not in taken)
        self._edit(FigureEdit(key=key, value="", unit="", label=""))
        self.controls["Value"].setFocus()


class CreditRows(_Section):
    def __init__(self, document: Document, title: str) -> None:
        super().__init__(document, title)
        self.paragraph(
            "Your credits",
            lambda: self._wording.own_credits,
            lambda text: self._change(own_credits=text.strip()[:LONGEST_CREDITS]),
            "They come first",
        )
        self.controls["Your credits"].setPlaceholderText("Who made the film, and whom you thank")
        self.paragraph(
            "Sources",
            lambda: self._usual if self._wording.source_credit is None else self._wording.source_credit,
            lambda text: self._change(source_credit=None if text == self._usual else text.strip()[:LONGEST_CREDITS]),
            "Whose the measurements are. Clear it to hide it, if their owners ask for no credit.",
        )
        self.buttons({"Reset the sources": lambda: self._change(source_credit=None)})
        self.enable(["Reset the sources"], lambda: self._wording.source_credit is not None)
        self.hint("The credits that the maps’ licences require, and the notes on what is illustrative, always stay.")

    @property
    def _usual(self) -> str:
        return self._document.scene.words.credit_lines[0] if self._document.scene else ""

    def _change(self, **changes: object) -> None:
        self._reword("Change the credits", self._wording.but(**changes))
