"""The finished parts of films, kept in the cache for a render that was interrupted, and for the next export."""

import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from studio.cache import cache_folder, limit_bytes, trim
from studio.errors import OutputError
from studio.formats.whole_file import whole_file, write_whole
from studio.maps.digests import file_digest

_KEPT_S = 7 * 86_400
_LIMIT = ("FIREBALL_STUDIO_FILM_CACHE_MB", 2000)


def part_path(folder: Path, span: range) -> Path:
    return folder / f"{span.start:06}.part"


def _shrunk_path(folder: Path, span: range) -> Path:
    return folder / f"{span.start:06}.shrunk"


def is_finished(folder: Path, span: range) -> bool:
    return part_path(folder, span).exists() and _shrunk_path(folder, span).exists()


def keep_shrunk(folder: Path, span: range, frames: list[np.ndarray]) -> None:
    """Keep what the flash screen sees of a part. Decoding the part would give slightly different pixels."""
    with whole_file(_shrunk_path(folder, span)) as draft, draft.open("wb") as file:
        np.save(file, frames)


def shrunk_frames(folder: Path, spans: list[range]) -> Iterator[np.ndarray]:
    for span in spans:
        yield from np.load(_shrunk_path(folder, span))


def program_mark() -> str:
    """A mark of this program's files, so that parts that other code drew are not reused."""
    files = sorted(Path(__file__).parents[2].rglob("*.*"))
    return str([(file.name, file.stat().st_mtime_ns) for file in files if file.suffix != ".pyc"])


@contextmanager
def parts_folder(*recipe: object) -> Iterator[Path]:
    """The folder for a film's parts, which a recipe always finds again. It goes on success, or after a week."""
    root = cache_folder() / "parts"
    folder = root / hashlib.sha256(ascii(recipe).encode()).hexdigest()[:24]
    with suppress(OSError):
        for old in root.iterdir():
            if time.time() - old.stat().st_mtime > _KEPT_S:
                shutil.rmtree(old)
        for draft in folder.glob(".*"):  # of a render that was killed
            draft.unlink()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        with tempfile.TemporaryDirectory() as name:
            yield Path(name)
        return
    yield folder
    shutil.rmtree(folder, ignore_errors=True)


def _pairs(folder: Path, span: range, key: str) -> list[tuple[Path, Path]]:
    """Each file of a part, in a film's folder and in the store. The part comes last, since it marks its frames done."""
    files = (_shrunk_path(folder, span), part_path(folder, span))
    return [(file, _seal_path(key).with_name(file.suffix[1:])) for file in files]


def _seal_path(key: str) -> Path:
    return cache_folder() / "drawn" / key / "seal"


def _seal(files: Iterable[Path]) -> bytes:
    """What a part's files held when they were kept. A damaged one would otherwise spoil every later export."""
    return ascii([file_digest(file) for file in files]).encode()


def _is_sound(key: str, files: Iterable[Path]) -> bool:
    with suppress(OSError):
        return _seal_path(key).read_bytes() == _seal(files)
    return False


def _share(source: Path, target: Path) -> None:
    """Give a file a second name, which lasts even if another export clears the first away."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(source, target)
    except FileExistsError:
        pass
    except OSError:  # another disk, or one that has no links
        with whole_file(target) as draft:
            shutil.copyfile(source, draft)
    os.utime(target)


def take_kept(folder: Path, keys: dict[range, str]) -> None:
    """Put into a film's folder those of its parts that an earlier export drew."""
    for span, key in keys.items() if limit_bytes(*_LIMIT) else ():
        pairs = _pairs(folder, span, key)
        with suppress(OSError, OutputError):
            if _is_sound(key, (kept for _, kept in pairs)):
                for own, kept in pairs:
                    _share(kept, own)
            else:
                for own, kept in pairs:
                    if own.exists() and kept.exists() and own.samefile(kept):  # a render that stopped had taken it
                        own.unlink()
                    kept.unlink(missing_ok=True)


def keep(folder: Path, keys: dict[range, str]) -> None:
    """Keep a film's finished parts for later exports, in place of those that were used longest ago."""
    if most_bytes := limit_bytes(*_LIMIT):
        with suppress(OSError, OutputError):
            for span in (span for span in keys if is_finished(folder, span)):
                pairs = _pairs(folder, span, keys[span])
                for own, kept in pairs:
                    _share(own, kept)
                write_whole(_seal_path(keys[span]), _seal(own for own, _ in pairs))
    trim(cache_folder() / "drawn", most_bytes)
