"""The shot that plays a station's footage, and its dissolve into the scene."""

from dataclasses import replace

import numpy as np
import pytest
from events import body, seen
from filmed import OPTICS, with_links
from PIL import Image
from tidiness import assert_tidy

import studio
from studio.astro.catalogues import stars
from studio.astro.vectors import norm
from studio.errors import InputError
from studio.export.kit import writing as kit
from studio.formats import project_file
from studio.formats.whole_file import write_whole
from studio.reduction.camera_motion import Motion
from studio.render.dome import draw_dome
from studio.render.footage.full_frame import footage_frame
from studio.render.large_still import draw_large
from studio.render.layout.whole_frame import lay_out
from studio.scene import camera_shot, edits
from studio.scene.cut import cut_scene, still_state
from studio.scene.director import USUAL_SHOTS, direct, why_not
from studio.scene.film import Film
from studio.scene.overlay import overlays
from studio.scene.scene import Scene
from studio.scene.staging import stage_for

SIZES = [(960, 540), (540, 960), (600, 600)]


def scene_of(project, station, size, *, dissolve=True, **look):
    shot = camera_shot.shot_of(overlays(stage_for(project.event).solution)[station], station, dissolve=dissolve)
    return cut_scene(project.but(film=edits.with_look(Film(shots=(shot,)), **look)), size)[0]


def mid_dissolve(scene):
    shot = scene.film.shots[0]
    timing = shot.timing("recording")
    return scene.state_at(timing.end * shot.length_s - timing.fade_out_s / 2)


def light_near(frame, pixel, reach=7):
    """The middle of the brightest patch near a place, from the frame's corner."""
    left, top = np.round(pixel).astype(int) - reach
    patch = frame[top : top + 2 * reach, left : left + 2 * reach, 1].astype(float)
    assert patch.max() > np.median(frame[..., 1]) + 15
    weights = np.maximum(patch - (patch.max() + patch.min()) / 2, 0)
    return np.array([left, top]) + 0.5 + (np.indices(patch.shape)[::-1] * weights).sum(axis=(1, 2)) / weights.sum()


def kinds(film):
    return [shot.kind for shot in film.shots]


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("station", OPTICS)
def test_the_footages_stars_and_path_are_the_scenes_as_it_dissolves(filmed, station, size):
    state = mid_dissolve(scene_of(filmed, station, size, text=False))
    overlay, frame, catalogue = state.showing.framing.overlay, footage_frame(state, size), stars(7.5)
    assert state.opacity["recording"] == pytest.approx(0.5) and overlay.id == station
    matched = [np.argmax(catalogue.hip == star.hip) for star in overlay.link.stars]
    far_off = state.camera.position + 1e6 * state.in_earth_axes(catalogue.direction_j2000[matched])
    pixels, visible = state.camera.project(far_off, size)
    pixels = pixels[(visible > 0) & np.all((pixels > 20) & (pixels < np.array(size) - 20), axis=1)][:3]
    assert len(pixels) == 3 and max(norm(light_near(frame, pixel) - pixel) for pixel in pixels) < 1
    path = state.camera.project(overlay.path.position_at(overlay.path_time_s), size)[0]
    assert norm(state.showing.places(overlay.path_px, state.camera) * size[1] - path).max() < 0.3
    assert np.all((path > 0) & (path < size))


@pytest.mark.parametrize("station", ["colour", "fisheye"])
def test_the_drawn_head_keeps_to_the_filmed_one_while_the_lens_is_eased(filmed, station):
    size, shares = SIZES[0], []
    scene = scene_of(filmed, station, size, text=False)
    for seconds in np.linspace(3, 6.8, 9):
        state = scene.state_at(seconds)
        overlay = state.showing.framing.overlay
        head = state.showing.places(overlay.path_px_at(np.array([state.event_time_s])), state.camera)[0] * size[1]
        a_frames_flight = overlay.length_px / len(overlay.points_px) * state.showing.framing.scale * size[1]
        assert norm(light_near(footage_frame(state, size), head, 12) - head) < 1.5 * a_frames_flight
        shares.append(state.showing.straightened)
    assert shares[0] == 0 and shares[-1] == 1 and np.all(np.diff(shares) >= 0)


@pytest.mark.parametrize(("station", "size", "language"), list(zip(OPTICS, SIZES, ("de", "fr", "ca"), strict=True)))
def test_its_type_keeps_apart_and_still_and_says_what_is_shown(filmed, station, size, language):
    scene = scene_of(filmed, station, size, audience={"language": language})
    states = [scene.state_at(seconds) for seconds in np.linspace(1, scene.film.duration_s - 1, 12)]
    for state in states:
        assert_tidy(state, size)
    assert len({lay_out(state, size).boxes()["readouts"][1] for state in states}) == 1
    assert sum(label.text.endswith(" km") for label in lay_out(still_state(scene), size).labels) >= 3
    adjusted = scene.words.say("Contrast is adjusted")
    assert adjusted in states[0].notes[0] and adjusted not in states[-1].notes[0]
    assert scene.words.say("Dots are measured points; rings are matched stars") in scene.credit_lines[-1]


def test_frames_tiles_themes_and_domes_all_show_the_footage_in_its_colour(filmed, renderer):
    size = (480, 270)
    state = still_state(scene_of(filmed, "colour", size))
    frame = renderer.draw(state, size).astype(int)
    red, _, blue = np.median(frame[..., :3], axis=(0, 1))
    assert blue > red + 30
    assert np.abs(draw_large(renderer, state, size, 2) - frame).max() <= 1
    assert np.abs(renderer.draw(replace(state, look=state.look.but(theme="light")), size) - frame).max() <= 1
    unmarked = renderer.draw(replace(state, opacity={**state.opacity, "overlay": 0.0}), size)
    overlay = state.showing.framing.overlay
    times = np.array([0.2, state.event_time_s])
    early, (x, y) = (state.showing.places(overlay.path_px_at(times), state.camera) * size[1]).astype(int)
    assert (frame - unmarked)[early[1] - 1 : early[1] + 2, early[0] - 1 : early[0] + 2, 0].max() > 30
    assert np.array_equal(frame[y - 2 : y + 3, x - 2 : x + 3], unmarked[y - 2 : y + 3, x - 2 : x + 3])
    dome = draw_dome(renderer, state, 256).astype(int)
    assert np.count_nonzero(dome[..., 2] > dome[..., 0] + 30) > 2000


def test_the_director_uses_good_footage_only(filmed):
    def directed(project):
        return kinds(direct(stage_for(project.event).solution))

    assert directed(filmed) == ["approach", "flight", "stations", "camera", "orbit", "summary"]
    astray = [s.but(footage=s.footage.but(x_px=np.add(s.footage.x_px, 30).tolist())) for s in filmed.event.sightings]
    for project in (
        with_links(filmed, plate=None),
        with_links(filmed, path="/nowhere/a.mp4"),
        with_links(filmed, fingerprint="another"),
        filmed.but(event=filmed.event.but(sightings=astray)),
    ):
        assert directed(project) == list(USUAL_SHOTS)
    assert "measure it again" in why_not("camera", stage_for(with_links(filmed, plate=None).event).solution)
    assert "no footage" in why_not("camera", stage_for(seen(body(), frames_per_s=2)).solution)


@pytest.mark.parametrize("privacy", ["rounded", "hidden"])
def test_veiled_stations_are_never_filmed_from(filmed, privacy):
    stage = stage_for(filmed.event)
    film = edits.with_audience(direct(stage.solution), stations=privacy)
    assert "camera" not in kinds(cut_scene(filmed.but(film=film))[0].film)
    with pytest.raises(InputError, match="give its place away"):
        cut_scene(filmed.but(film=film), None, "camera")
    scene = Scene(stage, film, 16 / 9)  # as the editor has it, with the shot still in the film
    state = scene.shot_state(film.shots[3], 0.3)
    assert state.showing is None and not state.opacity["recording"]
    assert min(norm(state.camera.position - optics.site.position_ecef_km) for optics in OPTICS.values()) > 1


@pytest.mark.parametrize("privacy", ["exact", "rounded"])
def test_a_kit_has_the_footage_only_where_stations_may_be_seen(filmed, tmp_path, monkeypatch, privacy):
    monkeypatch.setattr(kit, "_films", lambda *_: [])
    monkeypatch.setattr(kit, "KIT_SHOTS", ("flight", "camera"))
    monkeypatch.setattr(kit, "write_figure", lambda name, stage, look, path: write_whole(path, b""))
    film = edits.with_audience(direct(stage_for(filmed.event).solution), stations=privacy)
    kit.write_kit(filmed.but(film=film), tmp_path, replace(kit.DRAFT, still_side=90), None, lambda *_: None)
    page = (tmp_path / "index.html").read_text()
    for name in ("stills/camera.jpg", "figures/footage-1.png"):
        assert (tmp_path / name).exists() == (name in page) == (privacy == "exact")
    assert any(b'"plate"' in file.read_bytes() for file in tmp_path.glob("*.*")) == (privacy == "exact")


def test_a_template_finds_this_events_footage_or_drops_the_shot(filmed):
    film = direct(stage_for(filmed.event).solution)
    film = edits.with_shot(film, 3, **dict(camera_shot.camera_shot(station="elsewhere")))
    fitted = edits.as_template(film, filmed.event, has_orbit=True)
    assert still_state(cut_scene(filmed.but(film=fitted), None, "camera")[0]).showing.framing.overlay.id in OPTICS
    assert kinds(edits.as_template(film, seen(body(), frames_per_s=2), has_orbit=True)) == list(USUAL_SHOTS)


def test_the_commands_draw_it_and_refuse_plainly_when_the_footage_has_gone(cli, filmed, filmed_folder, tmp_path):
    small = ("--shot", "camera", "--size", "320x180")
    assert cli("still", filmed_folder / "event", *small, "-o", tmp_path / "a.png")[0] == 0
    assert np.median(Image.open(tmp_path / "a.png").convert("L")) > 20
    event = filmed_folder / "event"
    assert cli("reduce", event, "--shots", "flight", "--camera", "photo", "-o", tmp_path / "p.fireball")[0] == 0
    assert camera_shot.station_of(studio.load(tmp_path / "p.fireball").film.shots[1]) == "photo"
    assert "Choose from colour, fisheye, photo" in cli("reduce", event, "--camera", "other")[2]
    film = direct(stage_for(filmed.event).solution)
    project_file.save(with_links(filmed, path=str(tmp_path / "gone.mp4")).but(film=film), tmp_path / "p.fireball")
    for command, *options in (("still", *small, "-o", tmp_path / "b.png"), ("render", "-o", tmp_path / "b.mp4")):
        status, _, errors = cli(command, tmp_path / "p.fireball", *options)
        assert status == 2 and "gone.mp4" in errors and "It is missing" in errors


def as_if_steadied(project):
    """Its camera of colour is said to have been steadied, though no frame has moved."""

    def steadied(link):
        frames = {"homographies": [np.eye(3).ravel().tolist()] * link.frames, "error_px": [0.1] * link.frames}
        return link.but(motion=Motion(frame_size=link.size, size=link.size, centre_px=(0, 0), **frames))

    sightings = [it.but(footage=steadied(it.footage)) if it.id == "colour" else it for it in project.event.sightings]
    return project.but(event=project.event.but(sightings=sightings))


def test_steadied_footage_says_so_and_keeps_the_land_under_its_track(filmed):
    plain, steady = (scene_of(it, "colour", (960, 400)).state_at(3) for it in (filmed, as_if_steadied(filmed)))
    assert "steadied" in str(steady.captions) and "steadied" not in str(plain.captions)
    plate = plain.showing.framing.overlay.plate
    toward = plate.directions(plain.showing.framing.overlay.track_px).mean(axis=0) * (1, 1, 0)
    horizon_px = plate.pixels(toward[None] / norm(toward))
    assert plain.showing.framing.in_own_lens(horizon_px)[0, 1] > 1
    assert 0.6 < steady.showing.framing.in_own_lens(horizon_px)[0, 1] < 0.79
