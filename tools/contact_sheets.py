"""A sheet of every shot, for each of the events that the look must hold for.

Usage: .venv/bin/python tools/contact_sheets.py FOLDER [--size WxH] [--shots A,B] [--events A,B] [--tiles]
The real events, and the maps for --tiles, are read from ../shared/data. Each frame is saved alone as well.
"""

import sys
from argparse import ArgumentParser
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import numpy as np
from alps import over_the_alps
from events import AWKWARD
from PIL import Image

import studio
from studio.maps.choice import Maps
from studio.reduction.builtin import built_in_event
from studio.render.renderer import Renderer
from studio.scene.cut import cut_scene, still_state
from studio.scene.film import SHOT_KINDS
from studio.scene.project import Project

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
EVENTS = {
    **{name: lambda name=name: studio.load(DATA / name).event for name in ("winchcombe", "dfn_2014")},
    **{name: lambda name=name: built_in_event(name) for name in ("spmn160819", "spmn251019b")},
    "chelyabinsk": lambda: studio.load(DATA / "solved" / "cneos.csv", time="2013-02-15T03:20:26").event,
    "faint": lambda: studio.load(DATA / "uk_night", time="2023-02-18T21:46:19").event,
    "alps": over_the_alps,
    **AWKWARD,
}
TILES = Maps(
    imagery=f"{DATA}/earth/day/{{z}}/{{x}}/{{y}}.jpeg",
    night_lights=f"{DATA}/earth/night/{{z}}/{{x}}/{{y}}.jpeg",
    terrain=f"{DATA}/earth/alps_elevation_1km.tif",
    imagery_credit="NASA Blue Marble",
    night_lights_credit="NASA Black Marble",
    terrain_credit="NOAA GLOBE",
)
COLUMNS = 3


def sheet_of(frames: list[np.ndarray]) -> Image.Image:
    frames = frames + [0 * frames[0]] * (-len(frames) % COLUMNS)
    return Image.fromarray(np.vstack([np.hstack(frames[at : at + COLUMNS]) for at in range(0, len(frames), COLUMNS)]))


def main() -> None:
    parser = ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("--size", default="640x360")
    parser.add_argument("--shots", default=",".join(SHOT_KINDS), help="each may end in @SECONDS")
    parser.add_argument("--events", default=",".join(EVENTS))
    parser.add_argument("--tiles", action="store_true")
    options = parser.parse_args()
    size = tuple(map(int, options.size.split("x")))
    options.folder.mkdir(parents=True, exist_ok=True)
    with Renderer() as renderer:
        for name in options.events.split(","):
            project, frames = (
                Project(event=EVENTS[name]().but(dark_flight=True, maps=TILES if options.tiles else Maps())),
                [],
            )
            for shot, _, at in (text.partition("@") for text in options.shots.split(",")):
                try:
                    state = still_state(cut_scene(project, size, shot)[0], float(at) if at else None)
                except studio.StudioError as error:
                    print(f"{name}, {shot}: {error}")
                    continue
                frames.append(renderer.draw(state, size)[..., :3])
                Image.fromarray(frames[-1]).save(options.folder / f"{name}-{shot}{at}.png", compress_level=1)
            if frames:
                sheet_of(frames).save(options.folder / f"{name}.png", compress_level=1)


if __name__ == "__main__":
    main()
