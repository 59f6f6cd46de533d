"""Reading text files in whatever encoding they were saved."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from studio.errors import InputError
from studio.formats.limits import LARGEST_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,60}?encoding\s*=\s*["']([\w-]{1,20})""")
_OTHER_SCRIPTS = ["cp932", "cp1251", "cp1253", "gb18030", "cp949"]


def read_bytes(path: Path, limit: int = LARGEST_FILE_BYTES + 1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limit)
    except OSError as error:
        raise InputError(
            f"It cannot be read ({error.strerror})", "Check its name and permissions", file=path
        ) from error


def _certain_text(data: bytes) -> str | None:
    """By the byte-order mark, as UTF-8, or as XML declares."""
    if encoding := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        return data.decode(encoding, errors="replace")
    if data[:64].count(0) >= 16:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", errors="replace")
    with suppress(UnicodeError):
        return data.decode()
    loose = data.decode(errors="replace")
    if len(re.findall("[\xa0-\u017f]", loose)) > 2 * loose.count("\ufffd"):  # UTF-8, with a stray byte
        return loose
    if declared := _DECLARED.match(data):
        with suppress(LookupError, UnicodeError):
            return data.decode(declared[1].decode())
    return None


def _code_page(data: bytes) -> str:
    """Windows-1252, the 'ANSI' that GFE allows, unless whole words lie outside ASCII."""
    if not (words := re.findall(rb"[\x80-\xff]{3}[\x40-\xff]*", data[:65536])):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words[:200]), cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else "cp1252"


def decode(data: bytes) -> tuple[str, str | None]:
    """The text, with its lines ending in LF, and the code page if one had to be guessed."""
    text, guess = _certain_text(data), None
    if text is None:
        text = data.decode(guess := _code_page(data), errors="replace")
    if text.count("\n\r") > text.count("\r\n"):  # as the Global Meteor Network ends its lines
        text = text.replace("\n\r", "\n")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").removesuffix("\x1a"), guess
