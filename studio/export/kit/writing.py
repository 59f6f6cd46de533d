"""The press kit: one folder with all that a press office needs."""

import hashlib
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from studio.export.documents.kinds import write_document
from studio.export.documents.report import write_figure
from studio.export.film.spans import borrowed_fonts
from studio.export.film.writing import RESUMED, Delivery, write_film
from studio.export.kit.page import kit_page, lead_shot
from studio.export.narration.narrating import fitted_scene
from studio.export.narration.presenter import presenter_script
from studio.export.stills.writing import write_still
from studio.fetching.fetcher import fetchable
from studio.fetching.plan import as_drawn, ground_warnings
from studio.formats import project_file
from studio.formats.media.stamp import stamps
from studio.formats.whole_file import remove, require_writable, write_whole
from studio.maps.services import service_at
from studio.maps.shortfalls import FETCH_REMEDY
from studio.render.renderer import Renderer
from studio.scene import cuts
from studio.scene.cut import cut_scene, left_out, still_state
from studio.scene.descriptions import alt_text, picture_caption
from studio.scene.director import direct, why_not
from studio.scene.edits import with_audience, with_look
from studio.scene.film import Film
from studio.scene.linking import links_in, require_linked
from studio.scene.overlay import best_overlay
from studio.scene.privacy import public_solution
from studio.scene.project import Project, fit_for_a_file
from studio.scene.repertoire import KIT_SHOTS
from studio.scene.scene import Scene
from studio.scene.staging import stage_for
from studio.scene.story.narration import Narration
from studio.scene.words import figures_of

_DOCUMENTS = ("fact-sheet.txt", "key-figures.csv", "film.srt", "film.vtt")
_OF_THE_PATH = ("path.kmz", "path.geojson", "model.glb")


@dataclass(frozen=True)
class Grade:
    film_side: int
    fps: float
    gif_side: int
    gif_fps: float
    still_side: int
    figure_formats: tuple[str, ...]


FULL, DRAFT = Grade(1080, 30, 360, 20, 2160, ("png", "svg", "pdf")), Grade(270, 12, 180, 10, 540, ("png",))
Progress = Callable[[str, int, int], None]


def _wide_size(side: int) -> tuple[int, int]:
    return 2 * round(side * 8 / 9), side


def _cut_files(project: Project) -> dict[str, str]:
    """The name of each cut, by the name of its file. Files are numbered, as two names may differ only in marks."""
    names = (cut.name for cut in cuts.with_short(project).cuts)
    return {
        f"cut-{number}-{fit_for_a_file(name).lower()}".rstrip("-") + ".mp4": name
        for number, name in enumerate(names, 1)
    }


def _films_wanted(
    project: Project, grade: Grade, sound: Path | None
) -> dict[str, tuple[Project, str | None, Delivery]]:
    assert project.film is not None
    every, main = cuts.with_short(project), cuts.alone(project, cuts.MAIN)
    whole = Delivery(_wide_size(grade.film_side), grade.fps, sound=sound)
    silent = main.but(film=project.film.but(sounds=(), narration=Narration()))
    wanted: dict[str, tuple[Project, str | None, Delivery]] = {
        "film.mp4": (main, None, whole),
        "film-no-text.mp4": (main.but(film=with_look(project.film, text=False)), None, whole),
        "film-vertical.mp4": (main, None, replace(whole, size=whole.size[::-1])),
        "flight.gif": (
            silent,
            lead_shot(stage_for(project.event).solution),
            Delivery(_wide_size(grade.gif_side), grade.gif_fps),
        ),
    }
    for file, cut in zip(_cut_files(every), every.cuts, strict=True):
        wanted[file] = (cuts.alone(every, cut.name), None, replace(whole, size=cut.film.size(grade.film_side)))
    return wanted


def _films(
    project: Project, folder: Path, grade: Grade, sound: Path | None, progress: Progress, jobs: int | None = 1
) -> list[str]:
    """Write the films, and give their warnings. A note beside each lets a second run skip it and still warn."""
    told = []
    for name, (version, shot, delivery) in _films_wanted(project, grade, sound).items():
        note, path, scene = folder / f".{name}.made", folder / name, cut_scene(version, delivery.size, shot)[0]
        drawn = version.but(event=as_drawn(version.event, [scene]))
        files = (stamps([*links_in(version), *([str(sound)] if sound else [])]), borrowed_fonts(version))
        recipe = hashlib.sha256(ascii((drawn, delivery, files)).encode()).hexdigest()
        noted = note.read_text("utf-8", "replace").splitlines() if path.is_file() and note.is_file() else []
        if noted[:1] == [recipe]:
            told += noted[1:]
            continue
        note.unlink(missing_ok=True)
        said = write_film(scene, path, delivery, partial(progress, name), jobs=jobs)
        write_whole(note, "\n".join([recipe, *(text for text in said if not text.endswith(RESUMED))]).encode())
        told += said
    return told


def _stills_wanted(project: Project) -> dict[str, tuple[Project, str]]:
    assert project.film is not None
    solution = stage_for(project.event).solution
    privacy, overlay = project.film.look.audience.stations, best_overlay(solution)
    left_out = {"stations": privacy == "hidden", "camera": privacy != "exact" or not (overlay and overlay.is_good)}
    kinds = [kind for kind in KIT_SHOTS if not why_not(kind, solution) and not left_out.get(kind)]
    film = project.film.but(narration=Narration())  # a picture has no voice to own up to
    project, on_paper = project.but(film=film), project.but(film=with_look(film, theme="light"))
    wanted = {f"{kind}.jpg": (project, kind) for kind in kinds}
    return wanted | {f"{kind}-light.png": (on_paper, kind) for kind in (lead_shot(solution), "orbit") if kind in kinds}


def _stills(project: Project, folder: Path, grade: Grade, progress: Progress) -> dict[str, tuple[str, str]]:
    """Write the stills, and give each file's alt text and caption."""
    wanted, size, written = _stills_wanted(project), _wide_size(grade.still_side), {}
    with Renderer() as renderer:
        for done, (name, (version, kind)) in enumerate(wanted.items(), 1):
            scene = cut_scene(version, size, kind)[0]
            write_still(renderer, scene, still_state(scene), folder / "stills" / name, size)
            written[f"stills/{name}"] = (
                alt_text(scene, scene.film.shots[0]),
                picture_caption(scene, scene.film.shots[0]),
            )
            progress("stills", done, len(wanted))
    return written


def kit_scenes(project: Project, grade: Grade) -> Iterator[Scene]:
    """Every scene that a kit draws."""
    project = project.but(film=project.film or direct(stage_for(project.event).solution))
    for version, shot, delivery in _films_wanted(project, grade, None).values():
        yield cut_scene(version, delivery.size, shot)[0]
    for version, shot in _stills_wanted(project).values():
        yield cut_scene(version, _wide_size(grade.still_side), shot)[0]


def _shareable(project: Project) -> tuple[Project, list[str]]:
    """The project without a camera that is in no event, or a URL that may hold a key; and what to tell of that."""
    maps = project.event.maps
    own = [kind for kind, address in fetchable(maps).items() if not service_at(address)]
    maps = maps.but(**{field: None for kind in own for field in (kind, f"{kind}_credit")})
    told = ["The URLs of your own maps are left out of the kit’s project, since they may hold keys."] if own else []
    if links_in(project):
        told.append(
            "The kit’s project only links to your pictures, sounds and fonts, by the names of their folders. "
            "For someone to edit the film, collect the project into one zip."
        )
    return project.but(event=project.event.but(maps=maps), footage_work=None), told


def _left_over(folder: Path, made: set[str]) -> Iterator[str]:
    """Warnings of an earlier kit's files, which may show what this one hides."""
    for pattern in ("cut-*.mp4", "stills/*", "figures/*", *_OF_THE_PATH):
        if stale := [file for file in sorted(folder.glob(pattern)) if file.relative_to(folder).as_posix() not in made]:
            names = ", ".join(file.name for file in stale)
            yield f"These in {stale[0].parent} are from before, and not part of this kit: {names}."


def on_the_clock(project: Project, clock: str) -> Project:
    """The project with every film telling the time by one clock. A voice that then has more to say is given room."""
    stage = stage_for(project.event)

    def changed(film: Film) -> Film:
        if film.look.audience.clock == clock:
            return film
        return fitted_scene(Scene(stage, with_audience(film, clock=clock), film.aspect_ratio, project.title)).film

    own = changed(project.film or direct(stage.solution))
    return project.but(film=own, cuts=[cut.but(film=changed(cut.film)) for cut in project.cuts])


def write_kit(
    project: Project,
    folder: Path,
    grade: Grade,
    sound: Path | None,
    progress: Progress,
    *,
    jobs: int | None = 1,
    fetch_remedy: str = FETCH_REMEDY,
) -> list[str]:
    """Write the kit, and give what the user should be told. The page comes last, so a kit that has one is whole."""
    require_writable(folder / "index.html")
    require_linked(project)
    stage = stage_for(project.event)
    project = project.but(film=(film := project.film or direct(stage.solution)))
    scene = cut_scene(project, _wide_size(grade.film_side))[0]
    remove(folder / "index.html")
    told, stills = _films(project, folder, grade, sound, progress, jobs), _stills(project, folder, grade, progress)
    told += left_out(project)
    told += ground_warnings(project.event, kit_scenes(project, grade), fetch_remedy)
    figures = figures_of(scene.stage)
    for done, name in enumerate(figures, 1):
        for kind in grade.figure_formats:
            write_figure(name, stage, film.look, folder / "figures" / f"{name}.{kind}")
        progress("figures", done, len(figures))
    documents = [*_DOCUMENTS, *_OF_THE_PATH * stage.solution.has_path]
    for name in documents:
        write_document(scene, folder / name)
    solution = public_solution(scene)
    texts = {
        "alt-text.txt": "\n\n".join(f"{name}\n{alt}" for name, (alt, _) in stills.items()),
        "credits.txt": "\n\n".join(scene.credit_lines),
        "script.txt": presenter_script(scene).decode().removesuffix("\n"),
        "solution.json": json.dumps(solution, indent=2, allow_nan=False),
    }
    for name, text in texts.items():
        write_whole(folder / name, f"{text}\n".encode(errors="replace"))
    files, own = [*documents, *texts], folder / f"project{project_file.SUFFIX}"
    if scene.stage.privacy == "exact":
        shareable, withheld = _shareable(project)
        project_file.save(shareable, own)
        told += withheld
        files.append(own.name)
    else:
        told.append("The project is left out of the kit, since it holds the stations’ exact positions.")
        told += (
            [f"{own} is from before, and still holds them. Move it before you share the kit."] if own.exists() else []
        )
    made = {*stills, *(f"figures/{name}.{kind}" for name in figures for kind in grade.figure_formats)}
    told += _left_over(folder, {*made, *_cut_files(project), *documents})
    failures = [check["message"] for check in solution["checks"] if check["status"] == "fail"]
    page = kit_page(scene, stills, _cut_files(project), files, grade.figure_formats, failures, is_draft=grade == DRAFT)
    write_whole(folder / "index.html", page.encode(errors="replace"))
    return list(dict.fromkeys(told))
