"""Everything other than pictures that is made from a scene, by the ending of its name."""

from collections.abc import Callable
from pathlib import Path

from studio.errors import InputError
from studio.export.documents import gltf, maps
from studio.export.documents.markup import sheet_bytes
from studio.export.film import subtitles
from studio.formats.whole_file import write_whole
from studio.scene.caveats import caveat
from studio.scene.descriptions import fact_sheet
from studio.scene.scene import Scene


def _facts(scene: Scene) -> bytes:
    paragraphs = [scene.placeholders["title"], *fact_sheet(scene), *scene.words.credit_lines[:1]]
    return ("\n\n".join(paragraphs) + "\n").encode(errors="replace")


def _figures(scene: Scene) -> bytes:
    values = scene.placeholders
    rows = [(values["title"], values["when"], "")]
    rows += [(figure.label, figure.value, figure.unit) for figure in scene.words.key_figures]
    if scene.stage.solution.basis in ("eyewitnesses", "one_camera"):
        rows.append((caveat(scene.stage.solution, scene.words.say), "", ""))
    rows += [(line, "", "") for line in scene.words.credit_lines[:1]]
    return sheet_bytes(rows)


DOCUMENTS: dict[str, Callable[[Scene], bytes]] = {
    ".kmz": maps.kmz,
    ".geojson": maps.geojson,
    ".glb": lambda scene: gltf.gltf(scene, binary=True),
    ".gltf": lambda scene: gltf.gltf(scene, binary=False),
    ".srt": subtitles.srt,
    ".vtt": subtitles.vtt,
    ".txt": _facts,
    ".csv": _figures,
}


def write_document(scene: Scene, path: Path) -> None:
    if (make := DOCUMENTS.get(path.suffix.lower())) is None:
        raise InputError("That kind of file cannot be exported", f"End the name in {', '.join(DOCUMENTS)}", file=path)
    write_whole(path, make(scene))
