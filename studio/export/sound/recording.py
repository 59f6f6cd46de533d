"""A file's sound, measured once and kept in the cache, so that any stretch of it can be read at once."""

import atexit
import hashlib
import os
import shutil
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from studio.astro.vectors import Array
from studio.cache import cache_folder, trim
from studio.errors import InputError
from studio.export.sound.decoding import REMEDY, Decoder
from studio.export.sound.loudness import Meter, sample_peaks
from studio.export.sound.samples import PAGE, RATE_HZ, Samples, silence
from studio.formats.media.stamp import stamp_if_there
from studio.formats.whole_file import whole_file, write_whole

Meanwhile = Callable[[], object]
"""It is called now and then during slow work, and may raise to cancel it."""
_RECIPE = 1
"""Raise this when decoding or measuring changes."""
_SPARE_PAGES = 9
"""So many pages beyond those that are asked for are kept, since the next edit is likely to want them."""
_MOST_CACHED_BYTES = 1e9
_BYTES_A_SAMPLE = 8
_locks: dict[Path, threading.Lock] = {}


@dataclass(frozen=True, eq=False)
class Recording:
    path: Path
    folder: Path
    length: int
    """Its number of samples."""
    peaks: Array
    powers: Array
    """For each hop, there is the largest sample and the K-weighted power."""
    is_damaged: bool

    @property
    def duration_s(self) -> float:
        return self.length / RATE_HZ

    def decode(self, span: range, meanwhile: Meanwhile = int) -> None:
        """Bring a stretch into the cache. It is decoded from the start, since seeking is not exact in every format."""
        numbers = range(span.start // PAGE, (span.stop - 1) // PAGE + 1)
        if all(_page_path(self.folder, number).exists() for number in numbers):
            return
        trim(self.folder.parent, _MOST_CACHED_BYTES, {_page_path(self.folder, number) for number in numbers})
        kept = range(numbers.start - _SPARE_PAGES, numbers.stop + _SPARE_PAGES)
        for number, page in zip(range(kept.stop), Decoder(self.path).pages(), strict=False):
            meanwhile()
            if number in kept and not _page_path(self.folder, number).exists():
                write_whole(_page_path(self.folder, number), page.tobytes())

    def read(self, span: range) -> Samples:
        """The samples of a stretch that lies within the recording."""
        self.decode(span)
        samples, at = silence(len(span)), span.start
        while at < span.stop:
            number, into = divmod(at, PAGE)
            part = samples[at - span.start :][: PAGE - into]
            try:
                with _page_path(self.folder, number).open("rb") as file:
                    file.seek(into * _BYTES_A_SAMPLE)
                    file.readinto(part.data)
            except OSError as error:
                raise InputError("It changed while it was being read", "Try again", file=self.path) from error
            at += len(part)
        return samples


def _page_path(folder: Path, number: int) -> Path:
    return folder / f"{number:05}.f32"


@cache
def _temporary_root() -> Path:
    root = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, root, ignore_errors=True)
    return root


def _root() -> Path:
    root = cache_folder() / "sound"
    with suppress(OSError):
        root.mkdir(parents=True, exist_ok=True)
    return root if os.access(root, os.W_OK) else _temporary_root()


def _survey(path: Path, folder: Path, meanwhile: Meanwhile) -> Recording:
    decoder, meter, peaks, powers, length = Decoder(path), Meter(), [], [], 0
    for number, page in enumerate(decoder.pages()):
        meanwhile()
        peaks.append(sample_peaks(page))
        powers.append(meter.powers(page))
        length += len(page)
        if number < _SPARE_PAGES:
            write_whole(_page_path(folder, number), page.tobytes())
    if not length:
        raise InputError("No sound can be read from it", REMEDY, file=path)
    return Recording(path, folder, length, np.concatenate(peaks), np.concatenate(powers), decoder.is_damaged)


def recording_of(path: Path, meanwhile: Meanwhile = int) -> Recording:
    """The first call for a file reads the whole of it."""
    key = ascii((stamp_if_there(path.absolute()), _RECIPE))
    folder = _root() / hashlib.sha256(key.encode()).hexdigest()[:24]
    survey = folder / "survey.npz"
    with _locks.setdefault(folder, threading.Lock()):
        with suppress(OSError, ValueError, EOFError, BadZipFile), survey.open("rb") as file, np.load(file) as kept:
            os.utime(survey)
            return Recording(path, folder, int(kept["length"]), kept["peaks"], kept["powers"], bool(kept["damaged"]))
        trim(folder.parent, _MOST_CACHED_BYTES)
        found = _survey(path, folder, meanwhile)
        with whole_file(survey) as draft, draft.open("wb") as new:
            np.savez(new, length=found.length, peaks=found.peaks, powers=found.powers, damaged=found.is_damaged)
        return found
