"""Pictures for the window, from the drawing process: the viewport's frame first, then thumbnails."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QImage

from studio.editor import messages
from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.formats.media.stamp import stamps
from studio.scene.film import Film, Shot
from studio.scene.project import Project
from studio.scene.shown_media import media_of

_MOST_PIXELS_MOVING, _MOST_PIXELS_STRUGGLING = 1280 * 720, 800 * 450
_SLOW_FRAME_S, _SLOW_FRAMES = 0.05, 4
"""After this many slow frames in a row, the detail drops until the picture next comes to rest."""
_MOST_PIXELS = 3840 * 2160
_SETTLE_MS = 180
_THUMBNAIL_PIXELS = 384 * 216
_MOST_THUMBNAILS = 300


@dataclass(frozen=True)
class Frame:
    pixels: np.ndarray
    seconds: float
    boxes: dict[str, list[float]] = field(default_factory=dict)
    labels: dict[str, list[Any]] = field(default_factory=dict)
    """The pixel that each label names, and its text."""

    @property
    def size(self) -> tuple[int, int]:
        return self.pixels.shape[1], self.pixels.shape[0]

    @property
    def image(self) -> QImage:
        """The frame as a Qt image, which shares its pixels and must not outlive them."""
        return QImage(self.pixels.data, *self.size, QImage.Format.Format_RGBX8888)


def exact_size(film: Film, width: float, height: float, most_pixels: int = _MOST_PIXELS) -> tuple[int, int]:
    """The largest size within limits that has exactly the film's shape, and so exactly its framing."""
    across, down = film.aspect
    scale = max(
        int(min(width / across, height / down, (most_pixels / across / down) ** 0.5)), 64 // min(across, down) + 1
    )
    return across * scale, down * scale


def _files(shot: Shot) -> list[str]:
    return [media.file.path for media in media_of(shot) if media.file]


def _are_alike(one: Shot, other: Shot) -> bool:
    """Whether one shot's thumbnail can stand in for the other's, until that is drawn."""
    first, second = (
        (shot.kind, _files(shot), [media.figure for media in media_of(shot)], shot.kind == "card" and shot.captions)
        for shot in (one, other)
    )
    return first == second and one.card == other.card


class Preview(QObject):
    drawn = Signal()
    thumbnails_drawn = Signal()
    failed = Signal(str)
    _replied = Signal(object)

    def __init__(self, document: Document, playhead: Playhead) -> None:
        super().__init__(document)
        self._document, self._playhead = document, playhead
        self.frame: Frame | None = None
        self._room = (640.0, 360.0)
        self._link: messages.Link | None = None
        self._sent: Project | None = None
        self._waiting: Callable[[messages.Message], None] | None = None
        self._stale = self._broken = False
        self._slow_frames, self._asked_at_s = 0, 0.0
        self._queue: list[tuple[messages.Message, Callable[[messages.Message], None]]] = []
        self._thumbnails: dict[Shot, tuple[object, QImage]] = {}
        self._wanted: dict[Shot, None] = {}
        self._moving = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._moving.timeout.connect(self._settle)
        self._replied.connect(self._take_reply, Qt.ConnectionType.QueuedConnection)
        document.opened.connect(self._forget)
        document.changed.connect(self._edited)
        playhead.moved.connect(self._refresh)

    @property
    def is_current(self) -> bool:
        """The frame shows the project as it stands, in full detail."""
        return bool(self.frame and self.frame.size == self._size(_MOST_PIXELS) and not (self._stale or self._waiting))

    def start(self) -> None:
        if self._link is None:
            self._link, self._sent = messages.Link("preview", lambda reply: self._replied.emit([reply])), None

    def stop(self) -> None:
        link, self._link, self._broken = self._link, None, True
        if link:
            link.wait(0)

    def fit(self, width_px: float, height_px: float) -> None:
        self._room = (width_px, height_px)
        self._refresh()

    def thumbnail(self, shot: Shot) -> QImage | None:
        """The last one drawn, for now. An up-to-date one follows when the viewport is at rest."""
        made_for, image = self._thumbnails.get(shot, (None, None))
        if made_for != self._thumbnail_key(shot) and shot not in self._wanted:
            self._wanted[shot] = None
            QTimer.singleShot(0, self, self._ask)
        return image or next(
            (image for s, (_, image) in reversed(self._thumbnails.items()) if _are_alike(s, shot)), None
        )

    def still(self, size: tuple[int, int], deliver: Callable[[QImage], None]) -> None:
        self.request(
            {"size": size, **self._playhead.frame_request()},
            lambda reply: deliver(Frame(reply["pixels"], 0).image.copy()),
        )

    def request(self, request: messages.Message, take: Callable[[messages.Message], None]) -> None:
        """A picture that is wanted once, ahead of the viewport's."""
        self._queue.append((request, take))
        self._ask()

    def _thumbnail_key(self, shot: Shot) -> object:
        return self._document.stage, self._document.film.look, self._document.film.aspect, stamps(_files(shot))

    def _size(self, most_pixels: int) -> tuple[int, int]:
        return exact_size(self._document.film, *self._room, most_pixels)

    def _forget(self) -> None:
        self.frame, self._sent, self._thumbnails, self._queue = None, None, {}, []
        if self._waiting:
            self._waiting = lambda _: None

    def _edited(self) -> None:
        self._broken, self._wanted = False, {}
        self._refresh()

    def _refresh(self) -> None:
        self._stale = True
        self._moving.start()
        QTimer.singleShot(0, self, self._ask)

    def _settle(self) -> None:
        self._slow_frames = 0
        self._stale |= self.frame is not None and self.frame.size != self._size(_MOST_PIXELS)
        self._ask()

    def _ask(self) -> None:
        if self._waiting or self._broken or not self._document.is_open:
            return
        if self._queue:
            self._send(*self._queue.pop(0))
        elif self._stale:
            self._stale, seconds = False, self._playhead.seconds
            moving = _MOST_PIXELS_STRUGGLING if self._slow_frames >= _SLOW_FRAMES else _MOST_PIXELS_MOVING
            size, self._asked_at_s = self._size(moving if self._moving.isActive() else _MOST_PIXELS), time.monotonic()
            self._send({"size": size, **self._playhead.frame_request()}, lambda reply: self._show(reply, seconds))
        elif self._wanted and self._document.stage and not (self._moving.isActive() or self._document.solver.busy):
            shot = next(iter(self._wanted))
            key = self._thumbnail_key(shot)
            request = {
                "size": exact_size(self._document.film, 1e4, 1e4, _THUMBNAIL_PIXELS),
                "shot": shot.model_dump_json(),
            }
            self._send(request, lambda reply: self._keep_thumbnail(shot, key, reply))

    def _send(self, request: messages.Message, take: Callable[[messages.Message], None]) -> None:
        self.start()
        project, sent = self._document.drawn, self._sent
        if sent is None or project.event is not sent.event:
            request |= {"event": project.event.model_dump_json(), "fresh": sent is None}
        if sent is None or project.film is not sent.film or project.title != sent.title:
            request |= {"film": self._document.film.model_dump_json(), "title": project.title}
        self._sent, self._waiting = project, take
        assert self._link is not None
        self._link.send(request)

    def _take_reply(self, wrapped: list[messages.Message | None]) -> None:
        (reply,), take, self._waiting = wrapped, self._waiting, None
        if reply is None:
            # Another is started by the next edit or move, not at once, so a driver that always crashes cannot loop.
            link, self._link, self._wanted, self._stale = self._link, None, {}, False
            if link:
                self.failed.emit(
                    "The preview stopped unexpectedly. Your work is safe; move the playhead to restart it."
                )
        elif "error" in reply:
            self._broken = True
            self.failed.emit(reply["error"])
        elif take and "pixels" in reply:
            take(reply)
        else:
            self._wanted = {}
        self._ask()

    def _show(self, reply: messages.Message, seconds: float) -> None:
        self.frame = Frame(reply["pixels"], seconds, reply["boxes"], reply["labels"])
        if self._slow_frames < _SLOW_FRAMES:
            self._slow_frames = self._slow_frames + 1 if time.monotonic() - self._asked_at_s > _SLOW_FRAME_S else 0
        if not self._moving.isActive():
            self._stale |= self.frame.size != self._size(_MOST_PIXELS)
        self.drawn.emit()

    def _keep_thumbnail(self, shot: Shot, key: object, reply: messages.Message) -> None:
        self._wanted.pop(shot, None)
        self._thumbnails.pop(shot, None)
        self._thumbnails[shot] = (key, Frame(reply["pixels"], 0).image.copy())
        if len(self._thumbnails) > _MOST_THUMBNAILS:
            del self._thumbnails[next(iter(self._thumbnails))]
        self.thumbnails_drawn.emit()
