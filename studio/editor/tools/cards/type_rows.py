"""The rows about type that go on other pages: the size of all a film's type, and a caption's alignment."""

from PySide6.QtWidgets import QFormLayout

from studio.editor.state.document import Document
from studio.editor.state.selection import Selection
from studio.editor.widgets.forms import Form
from studio.scene import edits
from studio.scene.film import Caption

_ALIGNMENTS = {"start": "To the side", "centre": "Centred"}
_MEASURING_SIDE_PX = 360


def move_last_row_under(form: Form, name: str) -> None:
    """Rows that a tool adds come last, which on a long page is out of sight."""
    rows, anchor = form.rows, form.controls[name]
    anchor = anchor if anchor.parentWidget() is form else anchor.parentWidget()
    items = (rows.itemAt(rows.rowCount() - 1, role) for role in QFormLayout.ItemRole)
    widgets = list(dict.fromkeys(widget for item in items if item and (widget := item.widget())))
    for widget in widgets:
        rows.removeWidget(widget)
    rows.insertRow(rows.getWidgetPosition(anchor)[0] + 1, *widgets)  # type: ignore[index]


def type_size_row(form: Form, document: Document) -> None:
    def resize(size: float) -> None:
        document.edit_film("Change the size of type", edits.with_look(document.film, type_size=size), form.gesture)

    form.size_slider(lambda: document.film.look.type_size, resize, 0.5, 2, "Type size")
    form.controls["Type size"].setToolTip("Above 120%, a tall film also keeps its type clear of phone apps’ buttons")


def _height_when_aligned(document: Document, which: Selection, align: str) -> float:
    """The `y` that leaves a caption where it is, though that is the top of one kind and the middle of the other."""
    from studio.render.layout.panels import lay_out_panels  # the window seldom needs to set type itself

    shot, size = document.film.shots[which.shot], document.film.size(_MEASURING_SIDE_PX)
    pieces = lay_out_panels(document.scene.bare_state(shot, 0.5), size) if document.scene else []
    edges = [edge / size[1] for piece in pieces if piece.key == f"caption:{which.place}" for edge in piece.box[1::2]]
    if not edges:
        return shot.captions[which.place].y
    return round(min((min(edges) + max(edges)) / 2 if align == "centre" else min(edges), 1), 4)


def align_row(form: Form, document: Document, which: Selection) -> None:
    def read() -> str:
        return document.film.shots[which.shot].captions[which.place].align

    def change(align: str) -> None:
        if align != read():
            x, y = 0.5 if align == "centre" else Caption().x, _height_when_aligned(document, which, align)
            film = edits.with_caption(document.film, which.shot, which.place, align=align, x=x, y=y)
            document.edit_film("Align a caption", film)

    form.choice(
        "Align", _ALIGNMENTS, read, change, "Arabic and Hebrew lines are set flush right, and others flush left"
    )
