"""What the shots that have no scene share: cards, photographs, clips and figures."""

from functools import partial

import numpy as np

from studio.scene.camera import View
from studio.scene.film import Keyframe, Pose, Shot
from studio.scene.recipe import EVERY_BASIS, Recipe
from studio.scene.viewfinder import Subject

NOWHERE = {"nowhere": Subject(lambda *_: View(np.zeros(3), 0.0, 0.0, 150.0), space="sky")}
"""Every frame has a camera. That of a flat shot looks at nothing, in the space that needs no ground."""

flat_shot = partial(Shot, transition="dissolve", keyframes=(Keyframe(at=0, pose=Pose(subject="nowhere")),))
flat_recipe = partial(
    Recipe,
    best_moment=0.5,
    kit_place=None,
    serves=EVERY_BASIS,
    readouts=lambda words, time_s: (),
    pace_notes=lambda words, shot: [],
    only_notes=lambda words: (),
)
