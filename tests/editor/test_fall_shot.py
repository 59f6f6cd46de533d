"""A fall shot needs dark flight, and offers to switch it on."""

import pytest
from events import body, seen, write_event

import studio
from studio.scene.director import SHOTS
from studio.scene.edits import with_look
from studio.scene.film import Film
from studio.scene.story.marks import Mark


@pytest.fixture
def faller(new_user, tmp_path):
    event = seen(body(51.6, -3.0, speed=14, end=24), frames_per_s=10)
    return new_user().drop(write_event(event, tmp_path / "night")).settle()


def state(user):
    document = user.settle().document
    return document.project.event.dark_flight, sum(shot.kind == "fall" for shot in document.film.shots)


def test_adding_it_or_its_page_switches_dark_flight_on_in_one_step(faller):
    user, before = faller, faller.document.project
    user.keys("Ctrl+N")
    user.answer("Fall")
    user.answer("Switch it on")
    assert state(user) == (True, 1) and user.playhead.state_now().shot.kind == "fall"
    user.keys("Ctrl+Z")
    assert user.settle().document.project == before

    user.window.commands.insert("Add", 1, SHOTS["fall"])
    user.click(user.control("Switch dark flight on"))
    assert state(user) == (True, 1) and "Switch dark flight on" not in user.window.inspector.form.controls


@pytest.mark.thorough
def test_a_template_asks_about_its_fall_shot(faller, tmp_path):
    user, template = faller, tmp_path / "house.fireball"
    studio.save(user.document.project.but(film=Film(shots=(SHOTS["flight"], SHOTS["fall"]))), template)
    marks = (Mark(kind="pin", text="This event’s own"),)
    user.document.edit_film("Add a pin", with_look(user.document.film, marks=marks))
    for answer, expected in (("Leave the fall out", (False, 0)), ("Switch it on", (True, 1))):
        user.window.commands.apply_template(template)
        user.answer(answer)
        assert state(user) == expected and user.document.film.shots[0] == SHOTS["flight"]
    assert user.document.history.count() == 3 and user.document.film.look.marks == marks


@pytest.mark.thorough
def test_an_event_that_drops_nothing_says_why_and_stays_as_it_was(new_user, tmp_path):
    event = seen(body(51.6, -3.0, speed=40, end=70), frames_per_s=25)
    user = new_user().drop(write_event(event, tmp_path / "night")).settle()
    user.keys("Ctrl+N")
    user.answer("Fall")
    user.answer("Switch it on")
    assert state(user) == (False, 0) and not user.document.is_modified
    assert "no fall line. It was still flying" in user.window.banners.error.text.text()
