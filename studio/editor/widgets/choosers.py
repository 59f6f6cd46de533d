"""File dialogs that do not stop the window, and that remember where they last were."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from studio.assets import EXPORTS

PROJECTS = "Fireball Studio projects (*.fireball)"
_LAST_FOLDER, _OUTPUT_FOLDER = "files/last_folder", "files/output_folder"


def _last_folder() -> Path:
    return Path(str(QSettings().value(_LAST_FOLDER, str(Path.cwd()))))


def output_folder() -> Path:
    """Where the user last saved; never the folder of camera files, which may be an archive."""
    return Path(str(QSettings().value(_OUTPUT_FOLDER, str(EXPORTS.absolute()))))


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
