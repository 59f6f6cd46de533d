"""A house style in a file of its own, as the editor keeps the one for new projects."""

from pathlib import Path

from studio.errors import InputError
from studio.formats.versioned import Format
from studio.formats.whole_file import write_whole
from studio.scene.branding import Branding

_FORMAT = Format("house style", Branding, "Keep it as your default again")


def save_style(branding: Branding, path: Path) -> None:
    """Its links stay absolute, since the file stays on its machine."""
    write_whole(path, _FORMAT.dumps(branding).encode(errors="replace"))


def read_style(path: Path) -> Branding:
    try:
        return _FORMAT.loads(path.read_text("utf-8", errors="replace"), path)
    except OSError as error:
        raise InputError(f"The house style cannot be read ({error.strerror})", _FORMAT.remedy, file=path) from error
