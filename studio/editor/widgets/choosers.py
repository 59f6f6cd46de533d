"""File dialogs that do not stop the window, and that remember where they last were."""

import os
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from studio.assets import EXPORTS, IN_CHECKOUT

PROJECTS = "Fireball Studio projects (*.fireball)"
_LAST_FOLDER, _OUTPUT_FOLDER = "files/last_folder", "files/output_folder"


def _documents() -> Path:
    folder = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
    return folder if folder.is_absolute() and folder.is_dir() else Path.home()


def _last_folder() -> Path:
    """At first this is the working folder, unless that is only the program's own."""
    in_the_program = IN_CHECKOUT and Path.cwd().is_relative_to(EXPORTS.parent)
    return Path(str(QSettings().value(_LAST_FOLDER, str(_documents() if in_the_program else Path.cwd()))))


def output_folder() -> Path:
    """Where the user last saved, or else their documents; never the folder of camera files, which may be an archive."""
    last = str(QSettings().value(_OUTPUT_FOLDER, ""))
    return Path(last) if os.path.isdir(last) else _documents()  # noqa: PTH112 (Path.is_dir raises if it is locked)


def _dialog(parent: QWidget, title: str, kinds: str, chosen: Callable[[list[Path]], object]) -> QFileDialog:
    def accept() -> None:
        paths = [Path(name) for name in dialog.selectedFiles()]
        saving = dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave
        QSettings().setValue(_OUTPUT_FOLDER if saving else _LAST_FOLDER, str(paths[0].parent))
        chosen(paths)

    dialog = QFileDialog(parent, title, str(_last_folder()), kinds)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.accepted.connect(accept)
    return dialog


def choose_to_open(
    parent: QWidget,
    title: str,
    kinds: str,
    chosen: Callable[[list[Path]], object],
    mode: QFileDialog.FileMode = QFileDialog.FileMode.ExistingFile,
) -> None:
    dialog = _dialog(parent, title, kinds, chosen)
    dialog.setFileMode(mode)
    dialog.open()


def choose_to_save(
    parent: QWidget, title: str, kinds: str, suggestion: Path, chosen: Callable[[Path], object], *, confirm: bool = True
) -> None:
    dialog = _dialog(parent, title, kinds, lambda paths: chosen(paths[0]))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not confirm)
    dialog.setDefaultSuffix(suggestion.suffix.lstrip("."))
    dialog.filterSelected.connect(
        lambda kind: dialog.setDefaultSuffix(kind.partition("*.")[2].split(" ")[0].rstrip(")"))
    )
    dialog.setDirectory(str(suggestion.parent))
    dialog.selectFile(suggestion.name)
    dialog.open()
