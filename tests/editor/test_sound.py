"""Music and voices in the window: adding, editing, hearing and exporting them."""

from pathlib import Path
from threading import Event
from time import perf_counter

import miniaudio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QObject, QPointF
from sounds import card, film_of, level_db, mixed, sound_of, tone, wav
from user import until

import studio
from studio.editor.exporting.dialog import cut_ending
from studio.editor.state import playhead as playheads
from studio.editor.state.document import Document
from studio.editor.tools.sound import edits, feed, playback
from studio.editor.tools.sound.feed import start_device
from studio.editor.tools.sound.waveform import Waveform
from studio.export.sound.recording import recording_of
from studio.export.sound.samples import RATE_HZ
from studio.export.sound.strand import Strand
from studio.formats import project_file
from studio.scene import cuts
from studio.scene.story.narration import Narration
from studio.scene.story.sound import Sound


class StandIn:
    """A device that asks for sound only when the test does."""

    def __init__(self, source):
        self.running, self.ask = True, source.send

    def close(self):
        self.running = False


@pytest.fixture
def devices(monkeypatch):
    made = []
    monkeypatch.setattr(feed, "start_device", lambda source: made.append(StandIn(source)) or made[-1])
    return made


@pytest.fixture
def song(tmp_path):
    return Path(wav(tmp_path / "<b>song & dance.wav", tone(30, 300, 0.9, 8000), 8000))


@pytest.fixture
def voice(tmp_path):
    return Path(wav(tmp_path / "voice.wav", tone(4, 900, 0.02, 8000, [(1, 3)]), 8000))


@pytest.fixture
def user(user):
    user.document.edit_film("Shorten", user.document.film.but(shots=(card(10), card(10))))
    return user.settle()


def heard(user):
    tool = user.window.tools.sound
    until(lambda: not (tool.reader.busy or tool.shelf.reader.busy) and tool.playback.is_current)
    return user.document.film.sounds


def bars(user):
    return [bar.text for track in user.window.tools.sound.tracks() for bar in track.bars]


def test_sounds_are_added_dragged_set_and_undone(user, song, voice, tmp_path):
    window, document, before = user.window, user.document, user.document.project
    user.scrub(5).drop(song).answer("Music")
    heard(user)
    window.action["add_voice"].trigger()
    user.name_file(voice)
    music, speech = heard(user)
    assert (music.role, music.start_s, speech.role) == ("music", 0, "voice") and speech.start_s == user.playhead.seconds
    assert bars(user) == [song.name, voice.name]

    view, second = window.timeline.viewport(), window.timeline.places.pixels_per_s
    user.drag(view, user.on_timeline("sound", 0, 1).center(), (7.5 * second, 0))
    box = user.on_timeline("sound", 0, 0)
    user.drag(view, QPointF(box.left() + 2, box.center().y()), (2 * second, 0))
    user.drag(view, QPointF(box.right() - 2, box.center().y()), (-2.5 * second, 0))
    music, speech = heard(user)
    assert (speech.start_s, music.start_s, music.in_s, music.length_s) == pytest.approx((12.5, 2, 2, 15.5), abs=0.1)
    assert document.history.count() == 6

    user.fill(user.control("Level"), "-4,5")
    user.control("Music dips under speech").click()
    user.choose(user.control("Loudness"), "Broadcast (−23 LUFS)")
    assert (heard(user)[0].level_db, document.film.mixing.dip_db, document.film.mixing.loudness_lufs) == (-4.5, 0, -23)
    project_file.save(document.whole, tmp_path / "a.fireball")
    assert studio.load(tmp_path / "a.fireball").film == document.film

    user.click(view, user.on_timeline("sound", 0, 1).center())
    user.keys("Del")
    assert bars(user) == [song.name]
    while document.history.index() > 1:
        user.keys("Ctrl+Z")
    assert document.project == before and not bars(user) and window.tools.sound.playback.mix is None


def test_playback_is_the_mix_and_goes_on_without_a_missing_file(user, devices, song, voice, tmp_path):
    window, document = user.window, user.document
    (tmp_path / "words.mp3").write_text("words")
    user.drop(tmp_path / "words.mp3").answer("Voice")
    assert not heard(user) and "words.mp3: No sound" in window.banners.error.text.text()

    sounds = Sound(path=str(song)), Sound(path=str(voice), role="voice", start_s=8)
    document.edit_film("Add", document.film.but(sounds=sounds))
    assert heard(user) and not devices
    user.keys("Space")
    until(lambda: devices)
    user.playhead.seek(9)
    played, whole = devices[0].ask(24_000), mixed(document.film)
    assert any(
        np.array_equal(played[300:], whole[at + 300 : at + 24_000])
        for at in 9 * RATE_HZ + np.flatnonzero(whole[9 * RATE_HZ + 300 : 10 * RATE_HZ, 0] == played[300, 0])
    )
    user.keys("Space")
    assert not devices[0].ask(4800)[300:].any()

    player, told = window.tools.sound.playback, []
    player.told.connect(told.append)
    player._remix()  # the file goes while a mix is being made, or has been made and not yet taken
    voice.rename(moved := tmp_path / "moved.wav")
    user.keys("Space")
    until(lambda: "Playing without voice.wav, which cannot be read." in told)
    user.playhead.seek(9)
    assert level_db(devices[0].ask(24_000), 300, 0.1, 0.5) > -20 and bars(user)[1] == "Missing: voice.wav"
    user.keys("Space")
    user.click(window.timeline.viewport(), user.on_timeline("sound", 0, 1).center())
    user.control("Choose file…").click()
    user.name_file(moved)
    assert heard(user)[1] == sounds[1].but(path=str(moved))
    window.leave()
    assert [device.running for device in devices] == [False]


def test_the_music_is_heard_while_the_narration_is_being_spoken(user, song, voice, monkeypatch):
    spoken, may_finish, player = [], Event(), user.window.tools.sound.playback

    def speak(scene, progress):
        may_finish.wait(60)
        spoken[:] = [Sound(path=str(voice), role="voice", start_s=5)]

    monkeypatch.setattr(playback, "speak", speak)
    monkeypatch.setattr(playback, "unspoken", lambda scene: [] if spoken else ["a line"])
    monkeypatch.setattr(playback, "ready_sounds", lambda scene: tuple(spoken))
    film = user.document.film.but(sounds=(Sound(path=str(song)),), narration=Narration(voice="en_GB-alba-medium"))
    user.document.edit_film("Add", film)
    assert until(lambda: player.mix).dips.min() == 1
    may_finish.set()
    assert heard(user) and player.mix.dips[700] == pytest.approx(10 ** (-12 / 20))


def test_with_no_device_the_film_plays_on_and_says_so_once(user, song, monkeypatch):
    tried, told = [], []

    def refuse(*_, **options):
        tried.append(options)
        raise miniaudio.MiniaudioError("failed to init device")

    monkeypatch.setattr(miniaudio, "PlaybackDevice", refuse)
    monkeypatch.setattr(feed, "start_device", start_device)
    user.document.edit_film("Add", user.document.film.but(sounds=(Sound(path=str(song)),)))
    heard(user)
    user.window.tools.sound.told.connect(told.append)
    for count in (1, 2):
        user.keys("Space")
        until(lambda count=count: len(tried) == count and user.playhead.seconds > 0.2 * count)
        user.keys("Space")
    assert len(told) == 1 and "No sound device" in told[0] and miniaudio.Backend.NULL not in tried[0]["backends"]


@pytest.fixture
def rig(qapp, monkeypatch):
    """A playhead on a clock that the test sets, and a tape each of whose samples holds its own time."""
    owner = QObject()
    document, clock = Document(owner), [1000.0]
    document.edit_film("Shorten", film_of(4))
    monkeypatch.setattr(playheads, "perf_counter", lambda: clock[0])
    playhead = playheads.Playhead(document)
    source = feed.Feed(playhead)
    source.tape = np.arange(4 * RATE_HZ).repeat(2).reshape(-1, 2) / RATE_HZ
    yield playhead, source, clock
    playhead.pause()


def test_sound_follows_the_playhead_through_seeks_loops_stalls_and_edits(rig):
    (playhead, source, clock), random = rig, np.random.default_rng(0)

    def play(periods):
        """The device keeps two periods queued, and asks for the next up to 20 ms late."""
        blocks = []
        for _ in range(periods):
            clock[0] += 0.03
            playhead._tick()
            blocks.append(source.take(1440, clock[0] + random.uniform(0, 0.02))[:, 0])
            assert blocks[-1][720] % 4 == pytest.approx((playhead.seconds + 0.075) % 4, abs=0.002)
        return np.concatenate(blocks)

    def fill_queue():
        for _ in range(3):
            source.take(1440, clock[0])

    playhead.play()
    fill_queue()
    assert np.diff(play(50)) == pytest.approx(1 / RATE_HZ)
    playhead.seek(3.01)
    play(5)
    playhead.loops = True
    assert np.sort(np.diff(play(60)))[1:] == pytest.approx(1 / RATE_HZ) and playhead.seconds < 1
    playhead.loops = False
    clock[0] += 0.7
    fill_queue()
    play(5)
    source.tape = source.tape + 4
    assert play(5)[300:].min() > 4 and playhead.is_playing


def test_miniaudio_takes_the_feed_in_its_own_form(rig, monkeypatch):
    (playhead, source, _), real, blocks = rig, miniaudio.PlaybackDevice, []
    null = {"backends": [miniaudio.Backend.NULL]}
    monkeypatch.setattr(miniaudio, "PlaybackDevice", lambda *given, **options: real(*given, **options | null))
    monkeypatch.setattr(playheads, "perf_counter", perf_counter)
    take, source.tape = source.take, source.tape.astype(np.float32)
    monkeypatch.setattr(source, "take", lambda *given: blocks.append(block := take(*given)) or block)
    playhead.play()
    next(stream := source.stream())
    device = start_device(stream)
    until(lambda: len(blocks) > 8, 20)
    assert device.running
    device.close()
    assert {(block.dtype.name, block.shape) for block in blocks} == {("float32", (1440, 2))} and blocks[-1].min() > 0.1


def test_a_waveform_shows_level_fades_and_dips(song):
    sound = Sound(path=str(song), fade_in_s=4)
    dips = np.where(np.arange(2000) // 400 == 2, 0.25, 1)

    def heights(sound):
        return Waveform(Strand(sound, recording_of(song), 20), dips, "#ffffff").heights(np.linspace(0, 1, 21))

    usual = heights(sound)
    assert usual[0] < usual[2] < usual[5] > 2 * usual[9] and usual[14] == pytest.approx(usual[5], rel=0.05)
    assert heights(sound.but(level_db=-12))[5] == pytest.approx(usual[9], rel=0.05)


times = st.floats(0, 40)
sounds = st.builds(
    Sound, path=st.just("a"), start_s=times, in_s=times, length_s=st.none() | st.floats(0.01, 40), loops=st.booleans()
)


@given(sounds, st.sampled_from(["body", "start", "end"]), st.floats(-50, 50), st.none() | st.floats(0.01, 40))
def test_no_drag_loses_a_sound_and_a_trim_leaves_the_rest_in_its_place(sound, part, by_s, file_s):
    after = edits.dragged(sound, part, by_s, file_s, 20)
    assert after.start_s < 20
    if edits.heard_s(sound, file_s, 20):
        assert edits.heard_s(after, file_s, 20) > 0
        assert part == "body" or after.start_s - after.in_s == pytest.approx(sound.start_s - sound.in_s, abs=1e-9)


def test_an_export_has_the_projects_sound_and_nothing_leaks_into_the_next(user, song, tmp_path):
    window, document, dialog = user.window, user.document, user.window.film_export
    document.edit_film("Shorten", document.film.but(shots=(card(1),)))
    user.keys("Ctrl+E")
    assert user.front(dialog).sound.summary.text() == "None"
    user.click(dialog.sound.add)
    user.name_file(song)
    assert heard(user) and dialog.sound.summary.text() == f"Music ({song.name})"
    user.choose(user.front(dialog).format, "A looping GIF")
    assert "cannot carry" in dialog.sound.summary.text()
    user.choose(dialog.format, "VP9 in WebM")
    user.choose(dialog.rate, "24 a second")
    user.choose(dialog.part, "The shot at the playhead")
    dialog.across.setValue(160)
    dialog.down.setValue(90)
    dialog.file.setText(str(tmp_path / "mine.webm"))
    user.click(dialog.start)
    until(lambda: dialog.status.text().startswith("Saved"))
    assert level_db(sound_of(tmp_path / "mine.webm")[0], 300, 0, 0.3) > -30

    document.edit("Add a cut", cuts.with_cut(document.project, "../For phones", document.film.but(sounds=())))
    document.take_up("../For phones")
    assert dialog.file.text() == str(tmp_path / "night-for-phones.webm") and dialog.sound.summary.text() == "None"
    window.still_export.dome.setChecked(True)
    window.kit_export.draft.setChecked(True)
    document.open(document.project.but(film=film_of(2), cuts=()), tmp_path / "next.fireball")
    assert not dialog.isVisible()
    user.settle().front(window).action["export"].trigger()
    assert [box.currentText() for box in (dialog.format, dialog.rate, dialog.part)] == [
        "H.264 in MP4",
        "30 a second",
        "The whole film",
    ]
    assert (dialog.file.text(), dialog.across.value(), dialog.sound.summary.text()) == (
        str(tmp_path / "next.mp4"),
        1920,
        "None",
    )
    assert not (window.still_export.dome.isChecked() or window.kit_export.draft.isChecked() or dialog.watch.isVisible())


@given(st.text(min_size=1, max_size=60))
def test_a_cuts_name_cannot_choose_a_folder(name):
    assert len(cut_ending(name)) > 1 and not set(cut_ending(name)) & set('/\\.:*?"<>|\0')
