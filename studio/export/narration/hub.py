"""Downloading a voice from the model hub. It is done only when the user asks for that voice."""

import os
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from studio.errors import InputError, OutputError
from studio.export.narration import voices
from studio.export.narration.programs import Progress, require_extra, run_python, workshop

REPOSITORY = "rhasspy/piper-voices"
_ABOUT_MB = {"x_low": 28, "low": 64, "medium": 64, "high": 120}
_DOWNLOAD = """
import sys
from huggingface_hub import hf_hub_download
try:
    for name in sys.argv[2:]:
        hf_hub_download(sys.argv[1], name, local_dir=".", token=False)
except Exception as error:
    sys.exit(type(error).__name__)
"""
"""It runs as a program of its own, because the library has no other way to be cancelled."""
_QUIETLY = {"HF_HUB_DISABLE_TELEMETRY": "1", "HF_HUB_DISABLE_XET": "1", "HF_HUB_DISABLE_PROGRESS_BARS": "1"}


def host() -> str:
    return urlsplit(os.environ.get("HF_ENDPOINT") or "https://huggingface.co").hostname or "the model hub"


def notice(name: str) -> str | None:
    """What getting a voice would ask of whom, or None if it would ask nothing."""
    if voices.model_of(name) or not (parts := voices.HUB_NAME.fullmatch(name)):
        return None
    return (
        f"Fireball Studio will ask {host()} for the voice {name}, from {REPOSITORY} "
        f"(about {_ABOUT_MB[parts['quality']]} MB). That server will see your internet address and the voice’s name. "
        "Your script stays on this computer."
    )


def _megabytes_in(folder: Path) -> int:
    with suppress(OSError):  # a file is moved as it is finished
        return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) // 10**6
    return 0


def download(name: str, progress: Progress | None = None) -> None:
    """Get a voice, unless it is already here. `progress` is told megabytes, of a total that is only rough."""
    if voices.model_of(name):
        return
    if not (parts := voices.HUB_NAME.fullmatch(name)):
        raise InputError(
            f"There is no voice called {name[:100]!r} on this computer, and no such folder or file",
            f"Give a name on the model hub, such as {voices.USUAL_VOICES['en']}, or a voice’s folder",
        )
    require_extra("huggingface_hub")
    model = "/".join([*parts.group("language", "region", "speaker", "quality"), f"{name}.onnx"])
    total = _ABOUT_MB[parts["quality"]]
    with workshop(voices.voices_folder()) as folder:
        failure = run_python(
            ["-c", _DOWNLOAD, REPOSITORY, f"{model}.json", model],
            folder,
            lambda: progress and progress(min(_megabytes_in(folder), total), total),
            HF_HOME=str(folder / "home"),
            **_QUIETLY,
        )
        if failure in ("EntryNotFoundError", "RemoteEntryNotFoundError"):
            raise InputError(f"{host()} has no voice called {name}", f"Choose one that is listed in {REPOSITORY}")
        if failure:
            cause = f"The voice {name} could not be downloaded from {host()} ({failure})"
            raise OutputError(cause, "Check the connection, or give the folder of a voice")
        voices.put_in_place(folder / model, name)
