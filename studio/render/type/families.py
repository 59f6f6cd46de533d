"""The families among which a user chooses a house font: those that are installed, and those in a file."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from studio.errors import InputError
from studio.render.type.house_font import BOLD, REGULAR, check_fonts
from studio.render.type.system_fonts import SystemFont, faces_in, installed_files
from studio.scene.story.house_style import Font, HouseStyle

SUFFIXES = (".ttf", ".otf", ".ttc")
_LIGHTEST_BOLD, _MOST_NEIGHBOURS = 550, 300


@dataclass(frozen=True)
class Family:
    name: str
    regular: Font
    bold: Font | None

    def checked(self) -> "Family":
        check_fonts(HouseStyle(font=self.regular, bold_font=self.bold))
        return self


def _nearest(faces: Iterable[SystemFont], weight: int) -> SystemFont:
    return min(faces, key=lambda face: (not face.is_plain, abs(face.weight - weight), face.index, face.path))


def _linked(face: SystemFont) -> Font:
    return Font(path=face.path, index=face.index)


def _family(regular: SystemFont, others: list[SystemFont]) -> Family:
    heavier = [
        face
        for face in others
        if (face.family, face.is_plain) == (regular.family, regular.is_plain)
        and face.weight >= _LIGHTEST_BOLD > regular.weight
    ]
    return Family(regular.family, _linked(regular), _linked(_nearest(heavier, BOLD)) if heavier else None)


def _faces(paths: Iterable[str]) -> list[SystemFont]:
    return [face for path in paths if path.lower().endswith(SUFFIXES) for face, _ in faces_in(path)]


def _families(faces: list[SystemFont], others: list[SystemFont]) -> list[Family]:
    names = dict.fromkeys(face.family for face in faces)
    return [_family(_nearest((face for face in faces if face.family == name), REGULAR), others) for name in names]


def installed_families() -> list[Family]:
    """They are in the order of their names. macOS starts the names of its own private fonts with a full stop."""
    faces = [face for face in _faces(installed_files()) if not face.family.startswith(".")]
    return sorted(_families(faces, faces), key=lambda family: family.name.casefold())


def families_in(path: Path) -> list[Family]:
    """The families in a file, of which there is at least one. Each has its bold, if that is in the same folder."""
    check_fonts(HouseStyle(font=Font(path=str(path))))
    if not (faces := [face for face, _ in faces_in(str(path))]):
        raise InputError("This font has no plain letters", "Choose another font", file=path)
    beside = (str(other) for other in sorted(path.parent.glob("*")) if other.suffix == path.suffix and other.is_file())
    return _families(faces, faces + _faces(islice(beside, _MOST_NEIGHBOURS)))
