"""Keeping the mix up to date with the film, and sounding it while the film plays."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from threading import Event

from PySide6.QtCore import QObject, QTimer, Signal

from studio.editor.background import Background
from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.editor.tools.sound import feed
from studio.editor.tools.sound.shelf import read_each, until_set
from studio.errors import InputError
from studio.export.narration.speaking import ready_sounds, speak, unspoken
from studio.export.sound.arrangement import Arrangement, arrangement_of, has_sound
from studio.export.sound.decoding import NoSoundError
from studio.export.sound.mix import Mix, mix_of
from studio.export.sound.recording import Meanwhile
from studio.export.sound.samples import Samples
from studio.scene.scene import Scene

_SETTLING_MS, _IDLE_MS = 120, 20_000


def _playable(scene: Scene, meanwhile: Meanwhile) -> tuple[Arrangement, list[str]]:
    """An export stops at a sound that cannot be had. Playback goes on without it, and this gives the names too."""
    whole = arrangement_of(scene.film, ready_sounds(scene))
    found = read_each((sound.path for sound in whole.sounds + whole.clips), meanwhile)
    unread = {path: error for path, error in found.items() if isinstance(error, InputError)}
    lacking = [Path(path).name for path, error in unread.items() if not isinstance(error, NoSoundError)]
    sounds, clips = (tuple(each for each in group if each.path not in unread) for group in (whole.sounds, whole.clips))
    return replace(whole, sounds=sounds, clips=clips), lacking


class Playback(QObject):
    told = Signal(str)
    mixed = Signal()

    def __init__(self, parent: QObject, document: Document, playhead: Playhead) -> None:
        super().__init__(parent)
        self._document, self._playhead, self._feed = document, playhead, feed.Feed(playhead)
        self.mix: Mix | None = None
        self._lacking: list[str] = []
        self._mixer, self._cancelled = Background(self), Event()
        self._narrator = Background(self)
        self._switch = Background(self)
        """The device is opened, held and closed on this one's thread, since that can take a while."""
        self._device: feed.Device | None = None
        self._has_sound = self._is_sounding = self._has_said_no_device = self._must_look_again = False
        self._settling, self._idling = self._timer(_SETTLING_MS, self._remix), self._timer(_IDLE_MS, self._switch_off)
        document.opened.connect(self._silence)
        document.changed.connect(self.refresh)
        playhead.moved.connect(self._follow_playhead)

    def _timer(self, milliseconds: int, call: Callable[[], None]) -> QTimer:
        timer = QTimer(self, interval=milliseconds, singleShot=True)
        timer.timeout.connect(call)
        return timer

    @property
    def is_current(self) -> bool:
        return not (self._settling.isActive() or self._mixer.busy or self._narrator.busy)

    def refresh(self) -> None:
        """The old mix plays on until the new one is ready."""
        self._has_sound = has_sound(self._document.film)
        if self._has_sound:
            self._settling.start()
        elif self.mix or not self.is_current:
            self._silence()
        self._follow_playhead()

    def _silence(self) -> None:
        self._must_look_again = False
        self._settling.stop()
        self._cancelled.set()
        self._mixer.drop()
        self._narrator.drop()
        self._take((None, None, []))

    def _remix(self) -> None:
        scene, old_mix, old_tape = self._document.scene, self.mix, self._feed.tape
        if scene is None:
            return
        self._cancelled.set()
        self._cancelled = Event()
        meanwhile = until_set(self._cancelled)

        def work() -> tuple[Mix, Samples | None, list[str]]:
            arrangement, lacking = _playable(scene, meanwhile)
            mix = mix_of(arrangement, meanwhile)
            return mix, old_tape if mix is old_mix else feed.tape_of(mix, meanwhile), lacking

        def narrate() -> bool:
            is_needed = bool(unspoken(scene))
            speak(scene, lambda *_: meanwhile())
            return is_needed

        self._mixer.run(work, self._take, self._fail)
        if scene.film.narration.voice:  # the rest is heard meanwhile, and the narration's own tool reports a failure
            self._narrator.run(narrate, lambda spoke: self.refresh() if spoke else None, lambda _: None)

    def _take(self, made: tuple[Mix | None, Samples | None, list[str]]) -> None:
        before = self._lacking
        self.mix, self._feed.tape, self._lacking = made
        if self._lacking != before:
            self._say_what_lacks()
        self.mixed.emit()
        if self._must_look_again:
            self._look_again()

    def _fail(self, message: str) -> None:
        self._take((None, None, []))
        self.told.emit(f"The sound cannot be played. {message}")

    def _say_what_lacks(self) -> None:
        if self._lacking and self._is_sounding:
            self.told.emit(f"Playing without {', '.join(self._lacking)}, which cannot be read.")

    def _follow_playhead(self) -> None:
        should_sound = self._playhead.is_playing and self._has_sound
        if should_sound == self._is_sounding:
            return
        self._is_sounding = should_sound
        if should_sound:
            self._idling.stop()
            self._switch.run(self._open, lambda _: None, self._say_no_device)
            if self.mix is None:
                self.told.emit("The sound is being prepared, and will come in when it is ready.")
            self._say_what_lacks()
            self._look_again()
        else:
            self._idling.start()

    def _look_again(self) -> None:
        """Another program may have changed a file. A mix that is being made is let finish first."""
        self._must_look_again = self._mixer.busy
        if not self._must_look_again:
            self._settling.start()

    def _open(self) -> None:
        if not (self._device and self._device.running):
            self._close()
            next(stream := self._feed.stream())
            self._device = feed.start_device(stream)

    def _close(self) -> None:
        if self._device:
            self._device.close()
        self._device = None

    def _switch_off(self) -> None:
        """An open device would keep the computer awake, and would not move to headphones that are plugged in later."""
        self._switch.run(self._close, lambda _: None, lambda _: None)

    def _say_no_device(self, message: str) -> None:
        if not self._has_said_no_device:
            self._has_said_no_device = True
            self.told.emit(f"Playback is silent, though exports have their sound. {message}")

    def stop(self) -> None:
        self._document.changed.disconnect(self.refresh)
        self._idling.stop()
        self._silence()
        self._switch.drain()
        self._close()
        self._mixer.drain()
        self._narrator.drain()
