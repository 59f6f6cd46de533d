import pytest
from PySide6.QtCore import QPointF
from user import pause, until

from studio.editor.state.selection import Selection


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
    assert "Slowed 5×, in reverse" in document.scene.state_at(12.5).notes
    assert user.window.viewport.hasFocus()
    user.click(user.control("Freeze here"))
    assert document.scene.state_at(8).event_time_s == document.scene.state_at(17).event_time_s

    layers = user.window.layers
    user.click(layers.viewport(), layers.visualItemRect(layers.rows["towns"]).center())
    cue = user.on_timeline("cue", 1)
    user.drag(tracks, QPointF(cue.left() + 2, cue.center().y()), (4 * second_px, 0))
    user.scrub(12)
    user.fill(user.control("Fade in"), "2")
    assert [document.scene.state_at(t).opacity["towns"] for t in (11, 12.5, 14)] == pytest.approx([0, 0.5, 1], abs=0.08)
    assert document.selection == Selection("layer", "towns")
