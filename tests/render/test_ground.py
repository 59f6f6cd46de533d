from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from alps import NOON, ZERMATT, model_of, over_the_alps, skyline_deg

import studio
from studio.astro import earth
from studio.astro.vectors import unit
from studio.maps.choice import Maps
from studio.maps.source import Need, Sample
from studio.render.earth import globe, surface
from studio.render.earth import needs as planning
from studio.render.earth.ground_mesh import mesh_for
from studio.render.earth.height_map import HeightMap
from studio.render.earth.lighting import Lights, lit
from studio.render.earth.region import Region
from studio.render.earth.sheets import sheets_for
from studio.render.earth.surface import Surface
from studio.scene.camera import STANDING_KM, TO_UNIT_SPHERE, View
from studio.scene.cut import cut_scene
from studio.scene.project import Project

SIZE = (960, 540)
PATCH = Region(46, 7, level=1)


def only(state, *layers):
    return replace(state, opacity={key: float(key in layers) for key in state.opacity}, captions=(), notes=())


def a_cone():
    """Grey ground with one mountain, 3 km high and 12 km wide, in the middle of the patch."""
    east_km, north_km = (earth.EQUATOR_KM * part for part in PATCH.texel_up(PATCH.texels)[:2])
    out_km = np.hypot(east_km, north_km)
    slopes = [(128 - 42 * part / out_km * (out_km < 6)).astype(np.uint8) for part in (east_km, north_km)]
    return Surface(np.full((*out_km.shape, 4), 100, np.uint8), *slopes, 500 * np.maximum(6 - out_km, 0)[::2, ::2])


def shade_at(colour, east_km, north_km=0):
    column, row = PATCH.flat_to_texels(np.array([east_km, north_km]) / earth.EQUATOR_KM).round().astype(int)
    return int(colour[row, column, 1])


def test_slopes_are_lit_and_shadows_are_cast_by_the_sun_or_else_the_moon():
    low_in_the_east, high_in_the_west, down = (0.98, 0, 0.17), (-0.7, 0, 0.7), (0, 0, -1)
    by_sun = lit(PATCH, a_cone(), Lights(low_in_the_east, high_in_the_west, 1))
    assert shade_at(by_sun, 3) > 1.15 * shade_at(by_sun, 30) and shade_at(by_sun, 30) == pytest.approx(100, abs=1)
    assert max(shade_at(by_sun, -3), shade_at(by_sun, -10)) < 60
    assert shade_at(by_sun, -22) == shade_at(by_sun, -10, 8) == shade_at(by_sun, 30)
    by_moon = lit(PATCH, a_cone(), Lights(down, high_in_the_west, 1))
    assert shade_at(by_moon, -3) > shade_at(by_moon, 30) > shade_at(by_moon, 3)
    assert (by_sun[..., 3] == 100).all()


def test_the_mesh_rises_to_a_mountain_and_still_covers_the_frame(winchcombe_scene):
    foot, terrain = earth.to_ecef_km(*PATCH.middle_lat_lon_deg), HeightMap(PATCH, a_cone().heights_m)
    terrain.ruggedness_km = 1
    camera = winchcombe_scene.subjects.rigs["earth"].camera(View(foot, 0, 25, 20))
    mesh = mesh_for(camera, SIZE, [(terrain, 1.0)], 8)
    places = camera.position * TO_UNIT_SPHERE + mesh.points
    lifted = (places + unit(places) * mesh.sites[:, 2:] / earth.EQUATOR_KM) / TO_UNIT_SPHERE
    summit = lifted[mesh.sites[:, 2].argmax()]
    assert earth.to_geodetic(summit)[2] == pytest.approx(3, abs=0.3)
    assert np.linalg.norm(earth.ground_below(summit) - foot) < 0.5
    assert camera.project(lifted[mesh.land[-1]], SIZE)[0][:, 1].max() > SIZE[1]


def test_detail_follows_the_camera_down_to_a_search_area(winchcombe):
    sharp = winchcombe.but(event=winchcombe.event.but(maps=Maps(imagery="tiles/{z}/{x}/{y}.png")))
    scene, place = cut_scene(sharp, SIZE, "flight")[0], (51.95, -1.97)
    whole, finest_m = Region.around(scene.stage.centre), []
    for distance_km in (900, 120, 30, 5):
        region = sheets_for(scene.state_at(1, View(earth.to_ecef_km(*place), 20, 50, distance_km)), whole)[-1].region
        finest_m.append(round(region.finest_m))
    assert finest_m == [242, 81, 27, 9]
    assert region.middle_lat_lon_deg == pytest.approx(place, abs=0.05)


@pytest.mark.thorough
@pytest.mark.parametrize("shot", ["approach", "fall", "witness"])
def test_all_that_a_shot_samples_was_planned(renderer, monkeypatch, shot):
    asked = {}

    class Listening:
        def __init__(self, kind):
            self.needs = asked.setdefault(kind, set[Need]())

        def mark(self, needs):
            self.needs.update(needs)
            return ""

        def sample(self, lon_deg, lat_deg, needs, *, smooth):
            nothing = np.zeros(lon_deg.shape, np.float32)
            return Sample(np.zeros((*nothing.shape, 3), np.uint8), nothing, nothing + 1)

    for module in (surface, globe):
        monkeypatch.setattr(module, "source_for", lambda maps, kind: Listening(kind))
    scene = cut_scene(Project(event=over_the_alps().but(dark_flight=True)), SIZE, shot)[0]
    with type(renderer)() as fresh:
        for seconds in np.linspace(0, scene.film.duration_s, 23):
            fresh.draw(scene.state_at(seconds), (128, 72))
    planned = planning.needs_of(scene)
    assert len(asked) == 3 and all(needs <= planned[kind] for kind, needs in asked.items())


@pytest.mark.thorough
def test_the_skyline_that_is_drawn_from_zermatt_is_the_models(renderer, shared_data):
    path = shared_data / "earth" / "alps_elevation_1km.tif"
    project = studio.configure(Project(event=over_the_alps().but(maps=Maps(terrain=str(path)))), place=ZERMATT)
    scene, size, worst_deg = cut_scene(project, (1000, 1000), "witness")[0], (1000, 1000), 0
    eye = scene.state_at(0).camera.position
    for facing_deg in range(0, 360, 45):
        state = scene.state_at(0, View(eye, facing_deg, -20, 1.45 * STANDING_KM, standing=True))
        # Without its air the sky is black, so the first pixel from the top that is not is land.
        is_land = renderer.draw(only(state, "horizon"), size)[..., :3].max(axis=-1) > 9
        columns = np.arange(5, size[0], 10)
        rays = state.camera.ray(np.c_[columns + 0.5, is_land[:, columns].argmax(axis=0)], size)
        azimuth_deg, drawn_deg = earth.to_azimuth_altitude(unit(rays), earth.horizon_axes(*ZERMATT))
        worst_deg = max(worst_deg, np.abs(drawn_deg - skyline_deg(model_of(path), ZERMATT, azimuth_deg)).max())
    print(f"The drawn skyline is at most {worst_deg:.2f}° out")
    assert worst_deg < 0.5


@pytest.mark.thorough
@pytest.mark.parametrize("shot", ["flight", "witness"])
def test_a_brighter_fireball_sheds_more_light_up_to_that_of_day(renderer, shot):
    def brightness(magnitude, time=NOON + timedelta(hours=12)):
        scene = cut_scene(studio.configure(Project(event=over_the_alps(time, magnitude)), place="Geneva"), SIZE, shot)[
            0
        ]
        peak_s = scene.stage.path.time_s[scene.stage.brilliance.magnitude.argmin()]
        state = only(scene.state_at(1), "atmosphere", "path", *["horizon"] * (shot == "witness"))
        return np.median(renderer.draw(replace(state, event_time_s=float(peak_s)), SIZE)[..., :3])

    faint, bright, brighter, sunlike = map(brightness, (0, -12, -18, -27))
    assert faint < bright < brighter < sunlike
    assert sunlike > 0.8 * brightness(0, NOON) > 1.5 * faint
