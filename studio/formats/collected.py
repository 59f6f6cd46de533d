"""A collected project: one zip that holds a project and the files that it links to."""

import hashlib
import mimetypes
import os
import re
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from studio.cache import state_folder
from studio.errors import InputError, OutputError
from studio.formats import footage_suffixes, limits, project_file
from studio.formats.links import relinked
from studio.formats.sources import AGAIN, ZIP_ERRORS, require_plain
from studio.formats.whole_file import whole_file, whole_folder
from studio.maps.address import is_template, is_url
from studio.scene.linking import require_linked
from studio.scene.project import Project, fit_for_a_file

_MARK = b"fireball-studio collected project"
"""The zip's comment, by which it is told from a zip of camera files."""
_PLAIN_PART = re.compile(r"[^\\/:*?\"<>|\x00-\x1f]*[^\\/:*?\"<>|\x00-\x1f. ]")
"""The name of a file that means the same, and stays in its folder, on every system."""
_ALSO_MEDIA = {*footage_suffixes.SUFFIXES, ".webp", ".avif", ".m4a", ".flac", ".ogg", ".opus", ".ttf", ".otf", ".ttc"}
"""Endings that not every system's table of types knows."""


def _places(project: Project) -> dict[str, str]:
    """The place in the zip of each file or folder that is there to be packed. Namesakes get folders of their own."""
    linked: dict[str, str] = {}
    relinked(project, lambda path: linked.setdefault(path, path))
    places: dict[str, str] = {}
    for path in filter(os.path.exists, linked):
        name = (
            Path(path).name
            if _PLAIN_PART.fullmatch(Path(path).name)
            else fit_for_a_file(Path(path).stem) + Path(path).suffix
        )
        taken = {place.casefold() for place in places.values()}
        choices = (f"media/{name}", *(f"media/{number}/{name}" for number in range(2, len(linked) + 2)))
        places[path] = next(place for place in choices if place.casefold() not in taken)
    return places


def _files(places: dict[str, str]) -> dict[str, Path]:
    """The files to pack, by their names in the zip. A recording may be a folder of pictures."""
    files: dict[str, Path] = {}
    for path, place in places.items():
        inside = sorted(Path(path).iterdir()) if Path(path).is_dir() else None
        files |= {f"{place}/{f.name}": f for f in inside if _is_media(f)} if inside is not None else {place: Path(path)}
    if other := next((file for file in files.values() if not _is_media(file)), None):
        remedy = "Remove it from the project, or give it the usual ending for its kind"
        raise InputError("The project links to it, but it is no picture, video, sound or font", remedy, file=other)
    return files


def _is_media(file: Path) -> bool:
    """A stranger's project could link to any of the user's files, to have it sent back in a zip.

    It could also come with a symbolic link that has a picture's name, so the ending that counts is the real file's.
    """
    suffix = Path(os.path.realpath(file)).suffix.lower()
    kind = (mimetypes.guess_type(f"file{suffix}")[0] or "").partition("/")[0]
    return file.is_file() and (kind in ("image", "video", "audio", "font") or suffix in _ALSO_MEDIA)


def _left_behind(project: Project, places: dict[str, str]) -> list[str]:
    event, told = project.event, []
    for kind, address in event.maps.chosen.items():
        words = kind.replace("_", " ")
        if is_url(address):
            told.append(f"The zip holds the URL of the {words}, with any key in it, but not its tiles.")
        elif is_template(address) or address not in places:
            told.append(f"The zip does not hold the {words} at {address}, so the bundled map stands in elsewhere.")
    lost = (s.footage.path for s in event.sightings if s.footage and s.footage.path not in places)
    told += [f"The recording {path} is missing, so it is not in the zip." for path in lost]
    told += [f"The zip holds every picture in the folder {path}." for path in places if Path(path).is_dir()]
    if event.sightings and project.film and project.film.look.audience.stations != "exact":
        told.append("The zip holds the stations’ exact positions, though the film does not show them.")
    return told


def write_collected(project: Project, path: Path, progress: Callable[[int, int], None] | None = None) -> list[str]:
    """Write the zip, and give what the user should be told. `progress` is told the files done, and may raise."""
    if path.suffix.lower() != ".zip":
        raise OutputError(
            "A collected project’s name must end in .zip", f"Call it {path.stem or 'NAME'}.zip", file=path
        )
    require_linked(project)
    places = _places(project)
    files, packed = _files(places), relinked(project, lambda link: places.get(link, link))
    with whole_file(path) as draft, zipfile.ZipFile(draft, "w", strict_timestamps=False) as archive:
        archive.comment = _MARK
        text = project_file.dumps(packed).encode(errors="replace")
        archive.writestr(f"{fit_for_a_file(path.stem) or 'project'}{project_file.SUFFIX}", text, zipfile.ZIP_DEFLATED)
        for done, (name, file) in enumerate(files.items(), 1):
            try:
                file.open("rb").close()
            except OSError as error:
                raise InputError(f"It cannot be read ({error.strerror})", "Check its permissions", file=file) from error
            archive.write(file, name)
            if progress:
                progress(done, len(files))
    return _left_behind(project, places)


def _unpack(archive: zipfile.ZipFile, path: Path, folder: Path) -> None:
    members = [member for member in archive.infolist() if not member.is_dir()]
    for member in members:
        require_plain(member, path)
        if not all(map(_PLAIN_PART.fullmatch, member.filename.split("/"))):
            raise InputError(f"It holds a file with the unsafe name {member.filename[:80]!r}", AGAIN, file=path)
    if len(members) > limits.MOST_FILES or (
        sum(member.file_size for member in members) > path.stat().st_size + limits.LARGEST_EXPANSION_BYTES
    ):
        raise InputError("It unpacks to far more than a collected project does", AGAIN, file=path)
    with whole_folder(folder) as draft:
        try:
            archive.extractall(draft, members)
        except (zipfile.BadZipFile, zlib.error, EOFError) as error:
            raise InputError("It is damaged or cut off", AGAIN, file=path) from error


def unpacked(path: Path) -> Path:
    """The project in a collected zip, or else the path as it is.

    Decoders need real files, so the zip is unpacked, once, among the program's own. That folder is not a cache,
    since the project may be saved again with its links into it.
    """
    archive = None
    with suppress(*ZIP_ERRORS):
        archive = zipfile.ZipFile(path) if path.suffix.lower() == ".zip" and path.is_file() else None
    if archive is None:
        return path
    with archive:
        own = [name for name in archive.namelist() if name.endswith(project_file.SUFFIX) and "/" not in name]
        if archive.comment != _MARK or len(own) != 1:
            return path
        contents = ascii([(member.filename, member.file_size, member.CRC) for member in archive.infolist()])
        folder = state_folder() / "unpacked" / hashlib.sha256(contents.encode()).hexdigest()[:24]
        if not all((folder / name).exists() for name in archive.namelist()):
            _unpack(archive, path, folder)
        return folder / own[0]
