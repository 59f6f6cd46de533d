"""The JSON documents that this program saves. Each names its format and version, so that later releases can read it."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from studio.errors import InputError
from studio.formats.json_text import indented
from studio.record import Record

Content = TypeVar("Content", bound=Record)
# JSON strings hold no raw line breaks, so this can match only a real list of numbers.
_NUMBER_LIST = re.compile(r"\[\n(?: +(?:[-+.\de]+|null|true|false),?\n)+ *\]")


@dataclass(frozen=True)
class Format(Generic[Content]):
    noun: str
    content: type[Content]
    remedy: str
    migrations: tuple[Callable[[dict[str, Any]], dict[str, Any]], ...] = ()
    """From version 1 to 2, then from 2 to 3, and so on."""

    @property
    def name(self) -> str:
        return f"fireball-studio {self.noun}"

    @property
    def version(self) -> int:
        return len(self.migrations) + 1

    def recognises(self, head: str) -> bool:
        return head.lstrip().startswith("{") and f'"{self.name}"' in head

    def dumps(self, content: Content) -> str:
        """Every field is written, so that a later change of a default cannot change what was saved."""
        document = {"format": self.name, "version": self.version, **content.model_dump(mode="json")}
        text = indented(document, 1)
        return _NUMBER_LIST.sub(lambda match: "".join(match[0].split()).replace(",", ", "), text) + "\n"

    def loads(self, text: str, file: Path) -> Content:
        try:
            document = json.loads(text)
        except (ValueError, RecursionError) as error:
            line = getattr(error, "lineno", None)
            raise InputError(f"The {self.noun} is damaged or cut off", self.remedy, file=file, line=line) from error
        if not isinstance(document, dict) or document.pop("format", None) != self.name:
            raise InputError(f"This is not a Fireball Studio {self.noun}", self.remedy, file=file)
        version = document.pop("version", None)
        if type(version) is not int or version < 1:
            raise InputError(f"The {self.noun} has no valid format version", self.remedy, file=file)
        if version > self.version:
            cause = f"The {self.noun} has format version {version}, and this release reads up to version {self.version}"
            raise InputError(cause, "Upgrade Fireball Studio", file=file)
        for migrate in self.migrations[version - 1 :]:
            document = migrate(document)
        try:
            return self.content.model_validate(document)
        except ValidationError as error:
            first = error.errors()[0]
            where = ".".join(str(part) for part in first["loc"])
            raise InputError(
                f"The {self.noun} is damaged at {where} ({first['msg']})", self.remedy, file=file
            ) from error
