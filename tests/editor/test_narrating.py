"""Reading, editing and speaking the script in the real window."""

import pytest
from sounds import tone, wav
from stand_in_voice import HUB_VOICE, stand_ins, voice_folder
from user import until

from studio.export.narration import voices
from studio.export.narration.narrating import with_voice
from studio.export.narration.speaking import speech_warnings, unspoken
from studio.scene import edits
from studio.scene.story.narration import Speech


@pytest.fixture(autouse=True)
def asked(monkeypatch, tmp_path):
    with stand_ins(monkeypatch, tmp_path) as asked:
        yield asked


def open_script(user):
    user.window.action["script"].trigger()
    return user.dialog()


def test_the_script_is_edited_spoken_and_undone(user, tmp_path, asked):
    document, tool, first = user.document, user.window.tools.narration, user.document.project
    assert tool.tracks() == []
    dialog = open_script(user)
    assert dialog.height() < 700 and dialog.passages[0].timing.text().startswith("Needs about")
    assert "will ask 127.0.0.1" in dialog.voice.notice.text() and dialog.voice.speak.text() == "Download and Speak"
    user.fill(dialog.passages[1].box, "It flew at {speed}.")
    user.press(dialog, "Fit Shots")
    assert document.film.shots[1].speech.text == "It flew at {speed}." and not tool.book.overruns_s
    assert dialog.passages[1].box.toPlainText() == f"It flew at {document.scene.placeholders['speed']}."

    tool.voicing.install(voice_folder(tmp_path / "voice"))
    until(lambda: dialog.voice.name.startswith("hum"))
    user.press(dialog, "Speak")
    until(lambda: document.film.narration.voice)
    assert not unspoken(document.scene) and not tool.book.overruns_s and not dialog.voice.speak.isEnabled()
    user.answer("Close")

    user.click(user.window.timeline.viewport(), user.on_timeline("speech", 1).center())
    spoken, steps = document.project, document.history.count()
    user.fill(user.control("Words"), "Far more words than this shot can hold. " * 6)
    user.keys("Tab")
    until(lambda: document.film.shots[1].duration_s > 17)
    assert document.history.count() == steps + 1 and not tool.book.overruns_s
    document.history.undo()
    assert document.project == spoken
    user.window.action["delete"].trigger()
    assert [bar.selection.shot for bar in tool.tracks()[0].bars] == [0, 2, 3, 4]

    user.window.action["export_script"].trigger()
    user.name_file(tmp_path / "script.txt")
    assert "On the tenth of January" in (tmp_path / "script.txt").read_text("utf-8")
    document.history.setIndex(0)
    assert document.project == first and asked == []


def test_a_strangers_voice_is_not_fetched_and_speaking_can_be_cancelled(user, tmp_path, asked):
    document = user.document
    document.open(document.project.but(film=with_voice(document.film, HUB_VOICE)))
    until(lambda: "is not on this computer" in user.window.banners.error.text.text())
    before = document.project
    stuck = voices.install(voice_folder(tmp_path / "voice", model=b"stuck"))
    dialog = open_script(user)
    dialog.voice.choice.setCurrentText("de_DE-thorsten-medium")
    assert "speaks German" in dialog.voice.notice.text() and not dialog.voice.speak.isEnabled()
    dialog.voice.choice.setCurrentText(stuck)
    user.press(dialog, "Speak")
    until(lambda: dialog.voice.notice.text() == "Speaking…")
    user.press(dialog, "Cancel")
    user.window.tools.narration.reader.drain()
    assert dialog.voice.speak.isEnabled() and document.project == before and asked == []
    user.answer("Close")


def test_speaking_is_announced_with_its_cost_and_keeps_off_a_recorded_voice(user, tmp_path):
    document, tool = user.document, user.window.tools.narration
    user.drop(wav(tmp_path / "mine.wav", tone(3))).answer("Voice")
    before_s, dialog = user.settle().document.film.duration_s, open_script(user)
    assert f"about {tool.book.fitted_length_s - before_s:.0f} s longer" in dialog.voice.notice.text()
    until(lambda: "would talk over mine.wav in shot 1." in dialog.voice.clash.text())
    tool.voicing.install(voice_folder(tmp_path / "voice"))
    until(lambda: dialog.voice.name.startswith("hum"))
    user.press(dialog, "Speak")
    until(lambda: document.film.narration.voice)
    assert f"{document.film.duration_s - before_s:.1f} s longer" in user.window.statusBar().currentMessage()
    assert tool.tracks()[0].bars[0].text.startswith("Over a voice: ") and dialog.height() < 700
    assert "talks over mine.wav in shot 1." in speech_warnings(document.scene)[0]
    assert not speech_warnings(document.scene, document.film.start_s(1))
    user.press(dialog, "Silence")
    assert document.film.shots[0].speech.text == "" and not dialog.voice.clash.isVisible()
    assert not any("mine.wav" in warning for warning in speech_warnings(document.scene))
    user.answer("Close")


def test_only_words_that_are_used_and_too_long_are_blamed_and_the_track_is_put_away(user):
    def blamed():
        return [bar.selection.shot for bar in tool.tracks()[0].bars if bar.text.startswith("Runs on")]

    document, tool, switch = user.document, user.window.tools.narration, user.window.action["script_track"]
    film = document.film.but(shots=[shot.but(speech=Speech(text="A few words.")) for shot in document.film.shots])
    document.edit_film("Write", edits.with_shot(film, 0, speech=Speech(text="Far too many words for it. " * 12)))
    assert blamed() == []
    tool.book.use_as_subtitles(True)
    assert blamed() == [0] and not tool.book.is_faulty(1) and switch.isChecked()
    user.click(user.window.timeline.viewport(), user.on_timeline("speech", 1).center())
    user.click(user.control("Hide the Script track"))
    assert tool.tracks() == [] and not switch.isChecked() and document.selection.kind == "shot"
    switch.trigger()
    assert blamed() == [0]
