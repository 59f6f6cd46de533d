"""The kit and the batch, for films that have a voice, cuts and linked files."""

from datetime import UTC, datetime

import pytest
from dialects import write_rms
from events import body, seen
from stand_in_voice import stand_ins, voice_folder

import studio
from studio.export.batch import event as batch_event
from studio.export.batch.running import Treatment, run_batch
from studio.export.film import writing as film_writing
from studio.export.kit import writing as kit
from studio.export.narration.speaking import speak, speech_warnings
from studio.formats.collection import gather
from studio.scene import cuts
from studio.scene.cut import cut_scene, still_state
from studio.scene.director import SHOTS
from studio.scene.film import Film
from studio.scene.project import Project
from studio.scene.story.narration import Speech
from studio.scene.story.sound import Sound


@pytest.fixture
def narrated(monkeypatch, tmp_path):
    event = seen(body(40.0, -3.5, time=datetime(2022, 7, 31, 19, 37, 5, tzinfo=UTC)), frames_per_s=5)
    with stand_ins(monkeypatch, tmp_path):
        film = Film(shots=(SHOTS["approach"].but(length_s=1, speech=Speech(brief=False)),))
        yield studio.narrate(Project(event=event, film=film), voice_folder(tmp_path / "voice"))


def test_a_kit_makes_room_for_the_local_time_and_its_stills_have_no_voice(narrated):
    local = kit.on_the_clock(cuts.with_cut(narrated, "Copy", narrated.film), "local")
    speak(scene := cut_scene(local)[0])
    assert local.film.look.audience.clock == "local" and local.cuts[0].film == local.film
    assert local.film.duration_s > narrated.film.duration_s and not speech_warnings(scene)
    for version, shot in kit._stills_wanted(local).values():
        assert not still_state(cut_scene(version, None, shot)[0]).notices


def test_a_kit_tells_of_old_cuts_and_of_files_that_it_lacks(winchcombe, tmp_path):
    for name in ("cut-1-short.mp4", "cut-2-short.mp4"):
        (tmp_path / name).touch()
    (warning,) = kit._left_over(tmp_path, {"cut-1-short.mp4"})
    assert warning.endswith("not part of this kit: cut-2-short.mp4.")
    film = Film(shots=(SHOTS["flight"],), sounds=(Sound(path="song.mp3"),))
    assert "collect the project" in kit._shareable(winchcombe.but(film=film))[1][0]


def test_a_batch_fits_a_template_to_each_event_and_tells_what_it_leaves_out(narrated, monkeypatch):
    def write(scene, path, delivery):
        path.touch()
        speak(scene)
        return speech_warnings(scene)

    monkeypatch.setattr(film_writing, "write_film", write)
    film = narrated.film.but(shots=(narrated.film.shots[0].but(length_s=1), SHOTS["fall"]))
    made = batch_event.make_event(narrated.but(film=film), None, batch_event.Order(("film.mp4",), None, 1))
    assert [text.partition(".")[0] for text in made.told] == ["The fall shot is left out"]


def test_a_batch_makes_a_film_again_when_its_music_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(batch_event, "_draw", lambda scene, path, *_: path.touch() or [])
    entries = gather([write_rms(seen(body(), frames_per_s=5).sightings, tmp_path / "night")]).entries
    order, treatment = batch_event.Order(("film.mp4",), None, 1), Treatment(lambda project: project, "")

    def is_new():
        return run_batch(entries, tmp_path / "out", treatment, order, film_writing._in_turn, lambda *_: None)[0].is_new

    assert is_new()
    (song := tmp_path / "song.mp3").write_text("one")
    project = studio.load(own := next(tmp_path.glob("out/*/*.fireball")))
    studio.save(project.but(film=project.film.but(sounds=(Sound(path=str(song)),))), own)
    assert [is_new(), is_new()] == [True, False]
    song.write_text("another")
    assert is_new()
