import shutil
from types import SimpleNamespace

import pytest
from events import body, seen, write_event
from kept_link import KeptLink
from PySide6.QtCore import QEvent, QSettings
from PySide6.QtWidgets import QApplication
from screen import xvfb
from user import User

from studio.cache import state_folder
from studio.editor import messages
from studio.editor.app import prepare
from studio.editor.tools.sound import feed
from studio.editor.window import Window


@pytest.fixture(scope="session")
def display():
    with xvfb(2800, 1600) as name:
        yield name


@pytest.fixture(scope="session")
def qapp(display, own_folders):
    application = QApplication(["tests", "-platform", "xcb", "-display", display])
    prepare(application)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(messages, "Link", KeptLink.open)
        yield application
    KeptLink.close()
    application.shutdown()  # before its display goes


@pytest.fixture(autouse=True)
def no_loudspeaker(monkeypatch):
    monkeypatch.setattr(feed, "start_device", lambda source: SimpleNamespace(running=True, close=int))


@pytest.fixture
def new_user(qapp, qtbot):
    """Opens windows of the smallest size that is promised. qtbot fails the test if a slot raises."""
    windows = []

    def start():
        windows.append(window := Window())
        window.resize(1366, 700)
        window.show()
        return User(window)

    yield start
    for window in windows:
        window.leave()
        window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QSettings().clear()
    for name in ("recovery", "stations"):
        shutil.rmtree(state_folder() / name, ignore_errors=True)


@pytest.fixture
def cameras(tmp_path):
    """Over Wales, where the Winchcombe tests have already baked the ground."""
    return write_event(seen(body(51.6, -3.0), frames_per_s=10), tmp_path / "night")


@pytest.fixture
def user(new_user, cameras):
    return new_user().drop(cameras).settle()
