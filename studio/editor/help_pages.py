"""The two pages of the Help menu."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout, QWidget

from studio import __version__
from studio.assets import asset_path

_MOUSE = {
    "Drag the picture": "Turn the camera, or spin the globe",
    "Right-drag, or Shift and drag": "Slide the camera",
    "Scroll": "Zoom to the pointer, in the picture or the timeline",
    "Click": "Select a station, the path, a planet or any text",
    "Drag or double-click text": "Move it, or change its words. A label or a mark moves only once it is selected",
    "Drag a shot, or its edge": "Reorder it, or trim it",
    "Ctrl-click or Shift-click shots": "Select several, to move, duplicate or delete together",
    "Drag a bar, or its end": "Retime it. It snaps to cuts and the playhead, unless you hold Alt",
    "Right-click the timeline": "See what can be done there",
}


def _show(parent: QWidget, title: str, markdown: str, width: int) -> None:
    dialog, page = QDialog(parent), QTextBrowser(openExternalLinks=True)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.resize(width, 600)
    page.document().setDocumentMargin(14)
    page.setMarkdown(markdown)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    layout.addWidget(page)
    layout.addWidget(buttons)
    dialog.show()


def show_mouse_and_keys(parent: QWidget, actions: dict[str, QAction]) -> None:
    native = QKeySequence.SequenceFormat.NativeText
    keys = {action.shortcut().toString(native): action.statusTip() for action in actions.values() if action.shortcuts()}
    tables = (
        "\n".join([f"| {title} | Does |", "|---|---|", *(f"| {how} | {what} |" for how, what in rows.items())])
        for title, rows in (("Mouse", _MOUSE), ("Key", keys))
    )
    _show(parent, "Mouse and keys", "\n\n&nbsp;\n\n".join(tables), 620)


def show_about(parent: QWidget) -> None:
    credit = asset_path("CREDITS.md").read_text(encoding="utf-8").replace("# ", "### ", 1)
    method = "The method builds on 3D-FireTOC, by Peña-Asensio, Trigo-Rodríguez, Gritsevich and Rimola (2021)."
    _show(parent, "About Fireball Studio", f"## Fireball Studio {__version__}\n\n{method}\n\n{credit}", 940)
