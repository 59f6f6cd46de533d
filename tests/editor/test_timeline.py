import pytest
from PySide6.QtCore import QPointF
from user import CTRL, SHIFT, pause, until

from studio.editor.state.selection import Selection
from studio.editor.state.text_edits import shot_name
from studio.editor.state.tool import Bar, Track
from studio.scene import edits
from studio.scene.director import SHOTS
from studio.scene.film import Caption
from studio.scene.story.marks import GroundPoint, Mark
from studio.scene.story.sound import Sound


def kinds(user):
    return [shot.kind for shot in user.document.film.shots]


def test_transport(user):
    playhead, timeline = user.playhead, user.window.timeline
    user.keys("Right", "Right", "Shift+Right", "Left")
    assert playhead.seconds == pytest.approx(31 / 30)
    user.keys("Space")
    until(lambda: user.window.preview.frame.seconds > 1.3)
    user.keys("Space")
    stopped = playhead.seconds
    pause(100)
    assert playhead.seconds == stopped
    user.keys("End", "Left", "Space")
    until(lambda: not playhead.is_playing)
    assert playhead.seconds == user.document.film.duration_s
    user.keys("L", "Left", "Space")
    until(lambda: playhead.seconds < 20)
    assert playhead.is_playing
    user.keys("Space", "Home")

    before, x = timeline.places, timeline.places.x(20)
    user.scroll(timeline.viewport(), QPointF(x, 10), 4)
    assert timeline.places.pixels_per_s > 2 * before.pixels_per_s
    assert timeline.places.x(20) == pytest.approx(x, abs=1)


def test_shots_are_added_moved_trimmed_duplicated_and_deleted(user):
    document, tracks, before = user.document, user.window.timeline.viewport(), user.document.project
    until(lambda: all(user.window.preview.thumbnail(shot) for shot in document.film.shots))
    flight, orbit = user.on_timeline("shot", 1), user.on_timeline("shot", 3)
    user.drag(tracks, orbit.center(), (flight.left() + 10 - orbit.center().x(), 0))
    assert kinds(user) == ["approach", "orbit", "flight", "stations", "summary"]

    second_px, flight = user.window.timeline.places.pixels_per_s, user.on_timeline("shot", 2)
    end_camera = document.scene.state_at(document.film.start_s(3) - 1).camera.position
    user.drag(tracks, QPointF(flight.left() + 2, flight.center().y()), (2 * second_px, 0))
    assert document.film.shots[2].trim_s == pytest.approx((2, 0), abs=0.1)
    assert document.scene.state_at(document.film.start_s(3) - 1).camera.position == pytest.approx(end_camera)

    user.click(tracks, user.on_timeline("transition", 2).center())
    assert document.film.shots[2].transition == "dissolve"
    user.keys("Ctrl+D")
    assert kinds(user) == ["approach", "orbit", "flight", "flight", "stations", "summary"]
    user.keys("Ctrl+N")
    user.answer("Approach")
    user.click(tracks, user.on_timeline("shot", 0).center())
    user.keys("Del")
    assert kinds(user) == ["orbit", "flight", "flight", "approach", "stations", "summary"]
    user.keys(*["Ctrl+Z"] * 6)
    assert user.settle().document.project == before

    for _ in range(6):
        user.click(tracks, user.on_timeline("shot", 0).center())
        user.keys("Del")
    assert kinds(user) == ["summary"]


def test_keyframes_event_time_and_fades(user):
    document, tracks = user.document, user.window.timeline.viewport()
    second_px = user.window.timeline.places.pixels_per_s
    user.scrub(10.5).keys("K")
    user.drag(tracks, user.on_timeline("keyframe", 1, 1).center(), (3 * second_px, 0))
    assert document.film.shots[1].keyframes[1].at == pytest.approx(0.6, abs=0.02)
    user.choose(user.control("Easing"), "Steady")
    assert document.film.shots[1].keyframes[1].easing == "linear"
    user.choose(user.control("Follows"), "The fireball’s head")
    state = user.playhead.state_now()
    head_px = state.camera.project(document.stage.path.position_at(state.event_time_s), (1600, 900))[0]
    assert head_px == pytest.approx((800, 450))

    user.click(tracks, user.on_timeline("shot", 1).center())
    user.fill(user.control("From"), "1,5")
    user.fill(user.control("To"), "2.5")
    assert document.scene.state_at(12.5).event_time_s == pytest.approx(2)
    assert "Slowed 10×" in document.scene.state_at(12.5).notes
    user.fill(user.control("Speed"), "-20")
    assert "Slowed 5×, in reverse" in document.scene.state_at(10).notes
    assert document.film.shots[1].duration_s == pytest.approx(5)
    assert user.window.viewport.hasFocus()
    user.click(user.control("Freeze here"))
    assert document.scene.state_at(8).event_time_s == document.scene.state_at(12).event_time_s
    user.fill(user.control("Length"), "10")

    layers = user.window.layers
    user.click(layers.viewport(), layers.visualItemRect(layers.rows["towns"]).center())
    cue = user.on_timeline("cue", 1)
    user.drag(tracks, QPointF(cue.left() + 2, cue.center().y()), (4 * second_px, 0))
    user.scrub(12)
    user.fill(user.control("Fade in"), "2")
    assert [document.scene.state_at(t).opacity["towns"] for t in (11, 12.5, 14)] == pytest.approx([0, 0.5, 1], abs=0.08)
    assert document.selection == Selection("layer", "towns")


def test_several_shots_are_selected_and_changed_together(user):
    document, tracks, before = user.document, user.window.timeline.viewport(), user.document.project
    user.click(tracks, user.on_timeline("shot", 1).center())
    user.click(tracks, user.on_timeline("shot", 3).center(), SHIFT)
    user.click(tracks, user.on_timeline("shot", 2).center(), CTRL)
    assert document.selection.shots == (1, 3)
    start = user.on_timeline("shot", 3).center()
    user.drag(tracks, start, (user.on_timeline("shot", 0).left() + 5 - start.x(), 0))
    assert kinds(user) == ["flight", "orbit", "approach", "stations", "summary"]
    user.keys("Ctrl+Right", "Ctrl+D")
    assert kinds(user) == ["approach", "flight", "orbit", "flight", "orbit", "stations", "summary"]
    user.pick(user.right_click(tracks, user.on_timeline("shot", 3).center()), "Begin with a Dissolve")
    assert [shot.transition for shot in document.film.shots[1:5]] == ["cut", "dissolve", "dissolve", "dissolve"]
    user.keys("Del")
    assert kinds(user) == ["approach", "flight", "orbit", "stations", "summary"]
    user.keys("Ctrl+A", "Del")
    assert len(document.selection.shots) == len(kinds(user)) == 5
    user.keys(*["Ctrl+Z"] * 5)
    assert document.project == before


def test_a_shot_is_slowed_split_and_captioned_at_the_playhead(user):
    document, timeline = user.document, user.window.timeline
    user.click(timeline.viewport(), user.on_timeline("shot", 1).center())
    whole, speed = document.film.shots[1], user.control("Speed").value()
    user.fill(user.control("Speed"), f"{speed // 2:.0f}")
    assert document.film.shots[1].duration_s == pytest.approx(whole.duration_s * speed / (speed // 2), rel=0.02)
    assert document.film.shots[1].event_span == whole.event_span

    at_s, height = user.scrub(12).playhead.seconds, timeline.height()
    for _ in range(2):
        user.scrub(12).keys("T")
        user.write("Here")
    assert user.on_timeline("caption", 1, 1).left() == pytest.approx(timeline.places.x(at_s))
    boxes = [user.on_timeline("caption", 1, place) for place in range(3)]
    assert all(box.height() == 20 for box in boxes) and len({box.top() for box in boxes}) == 3
    assert timeline.height() > height and user.playhead.state_now().captions[2].opacity == pytest.approx(1)

    user.scrub(12).keys("S")
    assert kinds(user)[1:3] == ["flight", "flight"] and document.film.start_s(2) == pytest.approx(at_s)
    user.keys("S")
    assert "too near a cut" in user.window.banners.error.text.text()


def test_a_tools_bars_are_stacked_dragged_and_snapped_and_the_window_still_fits(user, monkeypatch):
    document, window, timeline = user.document, user.window, user.window.timeline

    def bar(place, sound):
        def dragged(part, by_s):
            sounds = list(document.film.sounds)
            moved = {"length_s": sound.length_s + by_s} if part == "end" else {"start_s": sound.start_s + by_s}
            sounds[place] = sound.but(**moved)
            return document.film.but(sounds=sounds)

        return Bar(Selection("sound", place=place), sound.start_s, sound.start_s + sound.length_s, "<b>", dragged)

    def tracks():
        return [Track("Music", "#225577", tuple(bar(*each) for each in enumerate(document.film.sounds)), 34)]

    monkeypatch.setattr(window.tools.sound, "tracks", tracks)
    document.edit_film("Add", document.film.but(sounds=[Sound(path="/a.wav", start_s=1, length_s=4, muted=True)] * 8))
    second_px, before, at_s = timeline.places.pixels_per_s, document.film, user.scrub(14).playhead.seconds
    assert window.height() == 700 and window.viewport.height() > 250 and timeline.verticalScrollBar().maximum() > 0
    assert window.transport.bar.widgetForAction(window.action["zoom_in"]).isVisible()
    user.drag(timeline.viewport(), user.on_timeline("sound", 0, 7).center(), (6.5 * second_px + 4, 0))
    assert document.selection == Selection("sound", place=7)
    assert document.film.sounds[7].start_s == pytest.approx(document.film.start_s(1))
    box = user.on_timeline("sound", 0, 7)
    user.drag(timeline.viewport(), QPointF(box.right() - 2, box.center().y()), (2.5 * second_px - 4, 0))
    assert document.film.sounds[7].length_s == pytest.approx(at_s - document.film.start_s(1))
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert document.film == before


def test_a_flat_shot_has_no_keyframes_and_a_witness_keeps_them_in_another_town(user):
    document, timeline = user.document, user.window.timeline
    card = SHOTS["card"].but(captions=(Caption(heading="Thank you"),))
    document.edit_film("Add", document.film.but(shots=(card, SHOTS["witness"])))
    film = user.scrub(2).document.film
    user.keys("K")
    assert document.film == film
    assert [item.shot for item in timeline.places.items() if item.kind == "keyframe"] == [1]
    assert shot_name(document, 0) == "Thank you"

    user.scrub(9).scroll(user.window.viewport, QPointF(400, 200), 2)
    user.keys("K")
    poses = [key.pose.but(subject="") for key in document.film.shots[1].keyframes]
    user.click(timeline.viewport(), user.on_timeline("shot", 1).center())
    user.fill(user.control("Seen from"), "51.45, -2.59")
    keys = document.film.shots[1].keyframes
    assert [key.pose for key in keys] == [pose.but(subject="witness:51.4500,-2.5900:") for pose in poses]
    assert len(keys) == 2


def test_a_selected_mark_is_framed_and_can_be_followed(user):
    document, pin = user.document, Mark(kind="pin", text="The find", at=GroundPoint(lat_deg=51.9, lon_deg=-2))
    document.edit_film("Add", edits.with_look(document.film, marks=(pin,)))
    user.scrub(12)
    document.select(Selection("mark"))
    user.keys("F", "K")
    assert "The find" in user.control("Follows").currentText()
