"""Starting the editor."""

import os
import signal
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import Any

from PySide6.QtCore import QMessageLogContext, QSettings, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from studio.cache import state_folder
from studio.editor.widgets import theme
from studio.editor.window import Window
from studio.errors import OutputError
from studio.fetching.fetcher import Leave
from studio.scene.project import Project

_WITHOUT_ONE = "To make a film without one: fireball-studio render EVENT -o film.mp4"


def _choose_platform() -> None:
    """Qt tries each name in turn, so a Wayland that cannot be reached falls back to X."""
    if sys.platform != "linux":
        return
    asked = os.environ.get("QT_QPA_PLATFORM", "")
    if asked not in ("", "wayland", "xcb"):
        return
    found = [
        name for name, variable in (("wayland", "WAYLAND_DISPLAY"), ("xcb", "DISPLAY")) if os.environ.get(variable)
    ]
    if not found:
        raise OutputError("The editor needs a display, and there is none", _WITHOUT_ONE)
    os.environ["QT_QPA_PLATFORM"] = ";".join(sorted(found, key=lambda name: name != asked))


def _start_qt() -> QApplication:
    """Qt aborts the process when it can reach no display, so its last words are turned into ours."""
    said: list[str] = []

    def listen(kind: QtMsgType, _: QMessageLogContext, text: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            error = OutputError(f"The editor cannot open the display ({(said or [text])[0].strip()})", _WITHOUT_ONE)
            print(f"fireball-studio: error: {error}", file=sys.stderr, flush=True)
            os._exit(2)
        said.append(text)

    _choose_platform()
    qInstallMessageHandler(listen)
    application = QApplication(["fireball-studio"])
    qInstallMessageHandler(None)
    return application


def prepare(application: QApplication) -> None:
    application.setOrganizationName("fireball-studio")
    application.setApplicationName("editor")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(state_folder()))
    # Solving shares the interpreter with the window, which takes its turn at every call from Qt into Python.
    sys.setswitchinterval(0.0005)
    theme.apply(application)


def run(
    paths: list[Path],
    time: str | None = None,
    fragment: int = 0,
    change: Callable[[Project], Project] | None = None,
    leave: Leave | None = None,
    **how: Any,
) -> None:
    application = _start_qt()
    prepare(application)
    window = Window()

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        traceback.print_exception(kind, error, trace)
        window.report(f"That did not work ({kind.__name__}: {str(error)[:300]}). Your project is still open.")

    sys.excepthook = report
    # A signal ends the process at once, as a crash would, and so leaves the recovery copy in place.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    application.setQuitOnLastWindowClosed(False)
    window.left.connect(application.exit)
    window.show()
    application.processEvents()
    window.preview.start()
    if paths:
        window.supply.leave_on_opening = leave
        window.files.open(paths, time, fragment, change, **how)
    application.exec()
