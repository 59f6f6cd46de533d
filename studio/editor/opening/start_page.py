"""What the window shows while nothing is open."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from studio.assets import asset_path
from studio.editor.opening.files import Files, recent_paths
from studio.editor.widgets import theme
from studio.editor.widgets.basics import button, card, label, row

_EXAMPLES = {
    "winchcombe": "Winchcombe, 2021\nA meteorite fall in England",
    "spmn160819": "SPMN160819\nA superbolide off Sardinia",
    "spmn251019b": "SPMN251019B\nA Taurid over Catalonia",
}


class StartPage(QWidget):
    def __init__(self, files: Files, choose_footage: Callable[[], None]) -> None:
        super().__init__()
        target = QFrame()
        target.setObjectName("target")
        target.setStyleSheet(
            f"#target {{ border: 2px dashed {theme.LINE}; border-radius: 10px; background: {theme.BASE}; }}"
        )
        invitation = QVBoxLayout(target)
        invitation.setContentsMargins(20, 22, 20, 22)
        invitation.setSpacing(8)
        for text, role in (
            ("Drop camera files, recordings, eyewitness reports or a project here", "heading"),
            ("GFE, RMS, UFO, CSV or Excel files; a GMN, CNEOS or WMPL solution; an AMS or IMO KML; or a zip", "hint"),
        ):
            invitation.addWidget(label(text, role, wraps=False), alignment=Qt.AlignmentFlag.AlignHCenter)
        invitation.addWidget(
            row(
                None,
                button("Open folder…", files.choose_folder, primary=True),
                button("Open files…", files.choose_files),
                button("Measure footage…", choose_footage),
                button("Type values…", files.type_solution, tip="Make a film from the values in a paper"),
                None,
            )
        )
        self.cards = {
            name: card(
                text,
                QIcon(str(asset_path(f"previews/{name}.jpg"))),
                QSize(256, 144),
                partial(files.open_built_in, name),
            )
            for name, text in _EXAMPLES.items()
        }
        self.recent, self._recent_title = (QListWidget(), label("RECENT", "section"))
        self.recent.setAccessibleName("Recent")
        self.recent.setMaximumHeight(128)
        self.recent.setStyleSheet("QListWidget { background: transparent; }")
        self.recent.setCursor(Qt.CursorShape.PointingHandCursor)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for signal in (self.recent.itemClicked, self.recent.itemActivated):
            signal.connect(lambda item: files.open([Path(item.data(Qt.ItemDataRole.UserRole))]))

        column = QVBoxLayout()
        column.addStretch(2)
        column.addWidget(label("Fireball Studio", "title"))
        column.addWidget(label("From a fireball’s camera files to its path, its orbit and a finished film.", "hint"))
        column.addSpacing(12)
        column.addWidget(target)
        column.addWidget(label("OR TRY AN EXAMPLE, SIMULATED FROM PUBLISHED VALUES", "section"))
        column.addWidget(row(*self.cards.values()))
        column.addWidget(self._recent_title)
        column.addWidget(self.recent)
        column.addStretch(3)
        layout = QHBoxLayout(self)
        layout.addStretch()
        layout.addLayout(column)
        layout.addStretch()

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        for path in recent_paths():
            picture = theme.icon("movie-open-outline" if path.suffix == ".fireball" else "folder-outline", theme.SOFT)
            QListWidgetItem(picture, f"{path.name}   ·   {path.parent}", self.recent).setData(
                Qt.ItemDataRole.UserRole, str(path)
            )
        for part in (self._recent_title, self.recent):
            part.setVisible(self.recent.count() > 0)
