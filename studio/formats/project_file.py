"""The .fireball project: one versioned JSON document."""

import json
import re
from pathlib import Path

from pydantic import ValidationError

from studio.errors import InputError, OutputError
from studio.formats.whole_file import write_whole
from studio.scene.project import Project

SUFFIX = ".fireball"
FORMAT = "fireball-studio project"
VERSION = 1
_RESTORE = "Restore it from a backup, or open the camera files again"
# JSON strings hold no raw line breaks, so this can match only a real list of numbers.
_NUMBER_LIST = re.compile(r"\[\n(?: +(?:[-+.\de]+|null),?\n)+ *\]")


def recognises(head: str) -> bool:
    return head.lstrip().startswith("{") and f'"{FORMAT}"' in head


def dumps(project: Project) -> str:
    """Every field is written, so that a later change of a default cannot change a saved film."""
    document = {"format": FORMAT, "version": VERSION, **project.model_dump(mode="json")}
    text = json.dumps(document, indent=1, ensure_ascii=False)
    return _NUMBER_LIST.sub(lambda match: "".join(match[0].split()).replace(",", ", "), text) + "\n"


def save(project: Project, path: Path) -> None:
    if path.suffix.lower() != SUFFIX:
        raise OutputError(f"A project’s name must end in {SUFFIX}", f"Call it {path.stem or 'NAME'}{SUFFIX}", file=path)
    write_whole(path, dumps(project).encode(errors="replace"))


def read(text: str, file: Path) -> Project:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        line = getattr(error, "lineno", None)
        raise InputError("The project is damaged or cut off", _RESTORE, file=file, line=line) from error
    if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
        raise InputError("This is not a Fireball Studio project", _RESTORE, file=file)
    version = document.pop("version", None)
    if type(version) is int and version > VERSION:
        cause = f"The project has format version {version}, and this release reads up to version {VERSION}"
        raise InputError(cause, "Upgrade Fireball Studio", file=file)
    if version != VERSION:
        raise InputError("The project has no valid format version", _RESTORE, file=file)
    try:
        return Project.model_validate(document)
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(str(part) for part in first["loc"])
        raise InputError(f"The project is damaged at {where} ({first['msg']})", _RESTORE, file=file) from error
