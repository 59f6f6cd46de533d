"""Everything that drawing a scene will ask of the maps, so that it can be fetched beforehand."""

from typing import get_args

import numpy as np

from studio.maps.choice import Kind
from studio.maps.source import Need
from studio.maps.terrain import needs_about
from studio.render.earth.globe import GLOBE_NEEDS
from studio.render.earth.panorama import patches_about
from studio.render.earth.region import Region
from studio.render.earth.sheets import sheets_for
from studio.render.earth.surroundings import skyline_of
from studio.scene.scene import Scene

_LOOKS_A_SECOND = 6
_MOST_LOOKS = 240


def needs_of(scene: Scene) -> dict[Kind, set[Need]]:
    home, regions, skylines, from_above = Region.around(scene.stage.centre), set[Region](), set(), False
    for shot in scene.film.shots:
        looks = np.linspace(0, shot.duration_s, min(2 + int(_LOOKS_A_SECOND * shot.duration_s), _MOST_LOOKS))
        for state in (scene.shot_state(shot, shot.progress(seconds)) for seconds in looks.tolist()):
            if state.camera.space == "earth" and state.opacity["horizon"]:
                skylines.add(skyline_of(state))
            if state.camera.space == "earth" and state.opacity["horizon"] < 1:
                regions, from_above = regions | {sheet.region for sheet in sheets_for(state, home)}, True
    regions |= {region for skyline in skylines for region in patches_about(skyline, home)}
    needs: dict[Kind, set[Need]] = {
        kind: {need for region in regions for need in region.needs} for kind in get_args(Kind)
    }
    needs["imagery"] |= set(GLOBE_NEEDS * from_above)
    needs["night_lights"] |= set(GLOBE_NEEDS * from_above)
    needs["terrain"] |= {need for skyline in skylines for need in needs_about(skyline.lat_deg, skyline.lon_deg)}
    needs["terrain"] |= set(home.needs)  # the borders lie on it
    return needs
