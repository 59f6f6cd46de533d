"""Reading text files in whatever encoding they were saved."""

import codecs
from pathlib import Path

from studio.errors import InputError

LARGEST_FILE_BYTES = 64 * 2**20
_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))


def read_bytes(path: Path, limit: int = LARGEST_FILE_BYTES + 1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limit)
    except OSError as error:
        raise InputError(
            f"It cannot be read ({error.strerror})", "Check its name and permissions", file=path
        ) from error


def decode(data: bytes) -> str:
    """By the byte-order mark, else as UTF-8, else as Windows-1252, the 'ANSI' that GFE allows. Lines end in LF."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:64].count(0) >= 16:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode(encoding or "cp1252", errors="replace")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path) -> str:
    data = read_bytes(path)
    if len(data) > LARGEST_FILE_BYTES:
        raise InputError(f"It is larger than {LARGEST_FILE_BYTES >> 20} MB", "Give one meteor to a file", file=path)
    text = decode(data)
    if not text.strip():
        raise InputError("The file is empty", "Copy or export it again, or leave it out", file=path)
    return text
