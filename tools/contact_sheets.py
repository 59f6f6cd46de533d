"""A sheet of frames for each of the events that the look must hold for.

Usage: .venv/bin/python tools/contact_sheets.py FOLDER [--size WxH] [--shots A,B] [--events A,B]
The real events are read from ../shared/data.
"""

import sys
from argparse import ArgumentParser
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import numpy as np
from events import AWKWARD
from PIL import Image

import studio
from studio.reduction.builtin import built_in_event
from studio.render.renderer import Renderer
from studio.scene.cut import cut_scene, still_time_s
from studio.scene.project import Project

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
EVENTS = {
    **{name: lambda name=name: studio.load(DATA / name).event for name in ("winchcombe", "dfn_2014")},
    **{name: lambda name=name: built_in_event(name) for name in ("spmn160819", "spmn251019b")},
    **AWKWARD,
}


def main() -> None:
    parser = ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("--size", default="640x360")
    parser.add_argument("--shots", default="approach,flight,stations,orbit,summary", help="each may end in @SECONDS")
    parser.add_argument("--events", default=",".join(EVENTS))
    options = parser.parse_args()
    size = tuple(map(int, options.size.split("x")))
    options.folder.mkdir(parents=True, exist_ok=True)
    with Renderer() as renderer:
        for name in options.events.split(","):
            project, frames = Project(event=EVENTS[name]().but(dark_flight=True)), []
            for shot, _, at in (text.partition("@") for text in options.shots.split(",")):
                try:
                    scene = cut_scene(project, size, shot)[0]
                    frames.append(renderer.draw(scene.state_at(still_time_s(scene, float(at) if at else None)), size))
                except studio.StudioError as error:
                    print(f"{name}, {shot}: {error}")
                    frames.append(np.zeros((size[1], size[0], 4), np.uint8))
            Image.fromarray(np.hstack(frames)[..., :3]).save(options.folder / f"{name}.png", compress_level=1)


if __name__ == "__main__":
    main()
