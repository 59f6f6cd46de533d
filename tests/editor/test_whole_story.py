"""A press officer's whole job: a minute's film with their own things in it, which is then sent elsewhere."""

import shutil

import numpy as np
import pytest
from fonts import write_font
from media_files import quarters, write_clip, write_photo
from PIL import Image
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor
from sounds import by_ebur128, level_db, sound_of, tone, wav
from user import until

from studio.editor.state.selection import Selection
from studio.scene.linking import links_in

MUSIC_HZ, VOICE_HZ = 220, 900


def reach(user, name):
    user.window.inspector.ensureWidgetVisible(control := user.control(name))
    return control


def insert(user, text):
    bar = user.window.menuBar()
    user.click(bar, bar.actionGeometry(next(a for a in bar.actions() if a.text() == "&Insert")).center())
    user.pick(until(user.window.menuBar().activeAction).menu(), text)
    return user.settle()


def make_the_film(user, folder):
    document = user.document
    insert(user, "Title Card").fill(user.control("Heading"), "A stone on the drive")
    insert(user, "Closing Card").fill(user.control("Organisation"), "Cotswold Museum")
    insert(user, "House Style")
    user.click(reach(user, "Font file…"))
    user.name_file(write_font(folder / "house.ttf"))
    until(lambda: document.film.look.house.font)
    user.click(reach(user, "Accent"))
    (colours := user.dialog()).setCurrentColor(QColor("#00c2a8"))
    colours.accept()
    user.front(user.window)
    user.drop(write_photo(folder / "logo.png")).answer("The logo")

    user.settle().scrub(document.film.start_s(2) + 5).keys("P")
    user.write("Winchcombe")
    user.settle().drop(write_clip(folder / "doorbell.mp4", 100, sound=True)).answer("A shot")
    user.settle().scrub(document.film.start_s(4) + 2)
    user.drop(write_photo(folder / "stone.jpg", quarters(640, 360))).answer("A shot")
    user.settle().fill(reach(user, "Credit"), "Cotswold Museum")
    user.click(user.window.timeline.viewport(), user.on_timeline("shot", 1).center())
    user.fill(reach(user, "Length"), f"{document.film.shots[1].duration_s + 60 - document.film.duration_s:.1f}")

    user.scrub(0).drop(wav(folder / "music.wav", tone(70, MUSIC_HZ))).answer("Music")
    user.settle().scrub(30).drop(wav(folder / "voice.wav", tone(6, VOICE_HZ, 0.05))).answer("Voice")
    places = user.settle().window.timeline.places
    bar = user.on_timeline("sound", 0, 1)
    user.drag(user.window.timeline.viewport(), QPointF(bar.center()), (places.x(35) - places.x(30), 0))
    user.settle()


@pytest.mark.thorough
def test_a_minute_is_made_undone_collected_and_exported_elsewhere(new_user, shared_data, tmp_path, cli):
    (desk := tmp_path / "desk").mkdir()
    user = new_user().drop(shared_data / "winchcombe").settle()
    window, document, opened = user.window, user.document, user.document.project
    make_the_film(user, desk)
    made, film = document.project, document.film
    kinds = "card approach flight clip stations photo orbit summary card"
    assert [shot.kind for shot in film.shots] == kinds.split() and film.duration_s == pytest.approx(60)
    assert len(film.look.marks) == 1 and film.look.logo and len(links_in(made)) == 5

    # Each undo gives the project as it was one edit before.
    window.viewport.setFocus()
    states = [made]
    while document.history.canUndo():
        user.keys("Ctrl+Z")
        assert document.project not in states
        states.append(document.project)
    assert states[-1] == opened and len(states) > 14
    for state in reversed(states[:-1]):
        user.keys("Ctrl+Shift+Z")
        assert document.project == state

    user.settle().keys("Ctrl+S")
    user.name_file(desk / "story.fireball")
    window.action["collect"].trigger()
    user.name_file(sent := tmp_path / "sent.zip")
    until(sent.exists)
    seen, middles = {}, [round(film.start_s(index) + shot.duration_s / 2) for index, shot in enumerate(film.shots)]
    for second in middles:
        user.playhead.seek(second)
        seen[second] = user.settle().window.preview.frame
    user.playhead.seek(middles[2])
    assert Selection("mark") in user.settle().window.viewport.type_boxes()
    small = ("--size", "256x144", "--fps", "5")
    assert cli("render", desk / "story.fireball", "-o", tmp_path / "here.mp4", *small)[0] == 0

    # The first folder goes, and the zip is unpacked somewhere else.
    user.keys("Ctrl+W")
    shutil.rmtree(desk)
    shutil.unpack_archive(sent, away := tmp_path / "away")
    user.drop(away / "sent.fireball").settle()
    assert all(path.startswith(str(away)) for path in links_in(document.project))
    size = "{}x{}".format(*seen[middles[0]].size)
    assert (
        cli("render", away / "sent.fireball", "-o", away / "frames", "--format=png", "--fps=1", "--size", size)[0] == 0
    )
    for second, frame in seen.items():
        with Image.open(away / "frames" / f"frame-{second:06}.png") as image:
            assert np.array_equal(np.asarray(image), frame.pixels[..., :3]), second
    there = tmp_path / "there.mp4"
    assert cli("render", sent, "-o", there, *small)[0] == 0
    assert there.read_bytes() == (tmp_path / "here.mp4").read_bytes()

    samples, voice_s = sound_of(there)[0], film.sounds[1].start_s
    assert voice_s == pytest.approx(35, abs=0.7) and by_ebur128(there)[0] == pytest.approx(-16, abs=0.5)
    spoken, after = (voice_s + 1, voice_s + 5), (voice_s + 9, voice_s + 13)
    assert level_db(samples, VOICE_HZ, *spoken) > level_db(samples, VOICE_HZ, *after) + 40
    assert level_db(samples, MUSIC_HZ, *spoken) == pytest.approx(level_db(samples, MUSIC_HZ, *after) - 12, abs=1)
