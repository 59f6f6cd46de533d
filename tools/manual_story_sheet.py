"""Make docs/images/story.jpg, a sheet of a project's film with a frame from each of nine of its shots.

Usage: .venv/bin/python tools/manual_story_sheet.py PROJECT
"""

import sys
from pathlib import Path

import numpy as np
from contact_sheets import sheet_of

import studio
from studio.render.renderer import Renderer
from studio.scene.cut import cut_scene

SHEET = Path(__file__).resolve().parents[1] / "docs" / "images" / "story.jpg"
FRAMES, INTO_EACH_SHOT = 9, 0.7


def main(project: str) -> None:
    scene, size = cut_scene(studio.load(project), (1280, 720))
    film = scene.film
    shots = np.unique(np.linspace(0, len(film.shots) - 1, FRAMES).round().astype(int))
    times_s = [film.start_s(index) + INTO_EACH_SHOT * film.shots[index].duration_s for index in shots]
    with Renderer() as renderer:
        frames = [renderer.draw(scene.state_at(seconds), size)[..., :3] for seconds in times_s]
    sheet_of(frames).reduce(2).save(SHEET, quality=88, subsampling=0)


if __name__ == "__main__":
    main(sys.argv[1])
