"""Speaking a script, with a stand-in for the piper program and a model hub on loopback."""

import re
import shutil
import wave
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import psutil
import pytest
from events import body, seen
from stand_in_voice import HUB_VOICE, LETTER_S, stand_ins, voice_folder

from studio.errors import InputError, OutputError
from studio.export.film.subtitles import srt, vtt
from studio.export.narration import hub, programs, voices
from studio.export.narration.narrating import fitted_film, narrated, with_takes, with_voice
from studio.export.narration.presenter import presenter_script
from studio.export.narration.speaking import ready_sounds, speech_warnings, spoken_sounds
from studio.formats import project_file
from studio.scene.cut import cut_scene
from studio.scene.director import SHOTS
from studio.scene.edits import retime, with_audience, with_shot
from studio.scene.film import Film
from studio.scene.linking import with_links
from studio.scene.narration.script import script_of
from studio.scene.project import Cut, Project
from studio.scene.story.narration import Narration, Speech


@pytest.fixture(autouse=True)
def asked(monkeypatch, tmp_path):
    with stand_ins(monkeypatch, tmp_path) as asked:
        yield asked


@cache
def plain():
    film = Film(shots=[SHOTS[kind] for kind in ("approach", "flight", "summary")])
    return Project(event=seen(body(51.6, -3.0), frames_per_s=10), film=film)


@pytest.fixture
def spoken(tmp_path):
    return narrated(plain(), voice_folder(tmp_path / "voice"))


def scene_of(film):
    return cut_scene(plain().but(film=film))[0]


def length_s(sound):
    with wave.open(sound.path) as file:
        return file.getnframes() / file.getframerate()


def cue_times(subtitles):
    return [60 * int(m) + float(s.replace(",", ".")) for m, s in re.findall(r"00:(\d\d):([\d,]+) -->", subtitles)]


def test_a_film_without_a_voice_has_no_speech_and_its_captions_as_subtitles():
    scene = scene_of(plain().film)
    assert spoken_sounds(scene) == () and speech_warnings(scene) == []
    assert "It came from" in srt(scene).decode() and "This is a simulation" not in srt(scene).decode()


def test_each_sentence_is_heard_whole_within_its_shot(spoken, asked):
    scene = scene_of(spoken.film)
    lines = [(index, line) for index, lines in enumerate(script_of(scene)) for line in lines]
    end_s = 0
    for (index, line), sound in zip(lines, spoken_sounds(scene), strict=True):
        assert sound.role == "voice" and length_s(sound) == pytest.approx(LETTER_S * len(line.spoken))
        assert sound.start_s > max(end_s, scene.film.start_s(index))
        assert (end_s := sound.start_s + length_s(sound)) < scene.film.start_s(index + 1)
    assert spoken.film.duration_s > plain().film.duration_s and speech_warnings(scene) == []
    assert narrated(spoken) == spoken and asked == []
    assert "The voice is synthetic" in scene.state_at(1).notices


def test_subtitles_begin_with_the_speech_and_keep_their_digits(spoken):
    scene = scene_of(spoken.film)
    text = srt(scene).decode()
    assert scene.placeholders["speed"] in text and "kilometres" not in text
    for sound in spoken_sounds(scene):
        assert min(abs(sound.start_s - seconds) for seconds in cue_times(text)) < 0.001
    assert b"The voice is synthetic" in vtt(scene)


def test_a_presenter_gets_times_and_both_forms_of_the_words():
    unfitted = presenter_script(scene_of(plain().film))
    assert b"too long" in unfitted and b"outlast the film" in unfitted
    scene = scene_of(fitted_film(scene_of(plain().film.but(narration=Narration(subtitles=True)))))
    text = " ".join(presenter_script(scene).decode().split())
    assert "0:00.3 On the tenth of January, twenty twenty-two," in text and "[On 10 January 2022, at 23:" in text
    assert f"in {scene.film.shots[1].duration_s - 0.3:.1f} s" in text and "too long" not in text
    assert "This is a simulation." in srt(scene).decode() and spoken_sounds(scene) == ()


def test_speech_is_never_cut_off_or_late_in_silence(spoken):
    late = scene_of(retime(spoken.film, 0, spoken.film.shots[0].duration_s - 0.8))
    assert speech_warnings(late)[0].startswith("The words of shot 1 run on for 0.")
    assert "ends in the middle of a spoken sentence" in speech_warnings(scene_of(spoken.film), 0, 2)[0]
    short = scene_of(with_shot(spoken.film, 2, speech=Speech(text="It fell. " * 40)))
    for export in (spoken_sounds, srt):
        with pytest.raises(InputError, match="would be cut off"):
            export(short)
    assert len(ready_sounds(short)) > 40


def test_all_the_cuts_are_narrated_in_their_own_languages(tmp_path):
    english, french = voice_folder(tmp_path / "en"), voice_folder(tmp_path / "fr", language="fr_FR")
    project = plain().but(cuts=[Cut(name="Paris", film=with_audience(plain().film, language="fr"))])
    with pytest.raises(InputError, match="speaks English, but the cut “Paris” is in French"):
        narrated(project, english)
    with pytest.raises(InputError, match="speaks French, but the film is in English"):
        narrated(project, french)
    both = narrated(project)
    assert [voices.language_of(film.narration.voice) for film in (both.film, both.cuts[0].film)] == ["en", "fr"]
    assert both.cuts[0].film.duration_s > plain().film.duration_s and narrated(both, english) == both


def test_a_project_with_its_takes_needs_neither_voice_nor_extra(spoken, tmp_path, monkeypatch):
    heard = [(Path(sound.path).read_bytes(), sound.start_s) for sound in spoken_sounds(scene_of(spoken.film))]
    (folder := tmp_path / "collected").mkdir()
    project_file.save(with_links(with_takes(spoken), lambda path: shutil.copy(path, folder)), folder / "p.fireball")
    for name in ("cache", "voice"):
        shutil.rmtree(tmp_path / name)
    path = folder.rename(tmp_path / "moved") / "p.fireball"
    film = project_file.read(path.read_text("utf-8"), path).film
    with pytest.raises(InputError, match="is not on this computer"):
        spoken_sounds(scene_of(spoken.film))
    monkeypatch.setattr(programs, "find_spec", lambda name: None)
    assert [(Path(sound.path).read_bytes(), sound.start_s) for sound in spoken_sounds(scene_of(film))] == heard
    with pytest.raises(OutputError, match=r"fireball-studio\[narration\]"):
        spoken_sounds(scene_of(spoken.film))


def test_a_damaged_sentence_is_spoken_again_even_by_two_threads(spoken):
    scene = scene_of(spoken.film)
    sounds = spoken_sounds(scene)
    whole = (path := Path(sounds[0].path)).read_bytes()
    path.write_bytes(whole[:1000])
    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(spoken_sounds, [scene, scene])) == [sounds, sounds]
    assert path.read_bytes() == whole


@pytest.mark.parametrize("name", [HUB_VOICE, "../../voice/hum"])
def test_a_projects_own_word_neither_downloads_nor_runs_a_voice(name, asked, tmp_path):
    voices.install(voice_folder(tmp_path / "voice"))
    with pytest.raises(InputError, match="is not on this computer"):
        spoken_sounds(scene_of(with_voice(plain().film, name)))
    assert asked == []


@pytest.mark.thorough
def test_a_voice_is_downloaded_once_and_without_the_users_token(asked, monkeypatch):
    monkeypatch.setenv("HF_TOKEN", "private")
    assert "127.0.0.1" in hub.notice(HUB_VOICE)
    with pytest.raises(InputError, match="speaks German"):
        narrated(plain(), "de_DE-thorsten-medium")
    assert asked == []
    assert narrated(plain()).film.narration.voice == HUB_VOICE and hub.notice(HUB_VOICE) is None
    assert {(HUB_VOICE in path, token) for path, token in asked} == {(True, None)}
    asked.clear()
    narrated(plain().but(title="Other words"), HUB_VOICE)
    assert asked == []
    with pytest.raises(InputError, match="has no voice called en_GB-nobody-low"):
        narrated(plain(), "en_GB-nobody-low")
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    with pytest.raises(OutputError, match=r"could not be downloaded from 127\.0\.0\.1"):
        narrated(plain(), "en_GB-nobody-low")
    assert voices.installed("en") == [HUB_VOICE]


def test_what_is_not_a_usable_voice_is_refused(tmp_path, asked):
    voice_folder(voice_folder(tmp_path / "two"), "other")
    (voice_folder(tmp_path / "torn") / "hum.onnx.json").write_text("[")
    voice_folder(tmp_path / "pinyin", phoneme_type="pinyin")
    faults = {"two": "holds 2 voices", "torn": "cannot be read", "pinyin": "eSpeak", "none": "no voice there"}
    for name, fault in faults.items():
        with pytest.raises(InputError, match=fault):
            narrated(plain(), tmp_path / name)
    with pytest.raises(InputError, match="no voice called 'Alice'"):
        narrated(plain(), "Alice")
    with pytest.raises(OutputError, match="The model is not valid"):
        narrated(plain(), voice_folder(tmp_path / "broken", model=b"broken"))
    assert asked == []


def test_two_voices_of_one_name_stay_apart(tmp_path):
    names = [voices.install(voice_folder(tmp_path / model, HUB_VOICE, model.encode())) for model in "aba"]
    assert names[0] == names[2] == HUB_VOICE and voices.model_of(names[1]).read_bytes() == b"b"


def test_cancelling_ends_the_program_and_leaves_nothing(tmp_path):
    def cancel(*_):
        running.extend(child for child in psutil.Process().children() if child not in before)
        raise KeyboardInterrupt

    before, running = psutil.Process().children(), []
    with pytest.raises(KeyboardInterrupt):
        narrated(plain(), voice_folder(tmp_path / "voice", model=b"stuck"), cancel)
    assert [child.is_running() for child in running] == [False]
    assert list((tmp_path / "cache" / "speech").iterdir()) == []
