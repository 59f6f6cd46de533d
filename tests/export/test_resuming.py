"""A run that goes on from an earlier one warns of the same flashes as one that was never stopped."""

from functools import partial

import numpy as np
import pytest
from dialects import write_rms
from events import body, seen

from studio.errors import OutputError
from studio.export.batch.event import FILM, Order
from studio.export.batch.running import Treatment, run_batch
from studio.export.film import writing as film
from studio.export.kit import writing as kit
from studio.formats.collection import gather
from studio.scene.director import SHOTS
from studio.scene.film import Film
from studio.scene.project import Project

DELIVERY = film.Delivery((96, 64), fps=10, start_s=1, end_s=4)


@pytest.fixture(autouse=True)
def strobe(monkeypatch):
    """Black and white alternate in frames 14 to 23, so that no one part holds enough changes to fail."""

    def frames(renderer, scene, numbers, delivery):
        for number in numbers:
            yield np.full((*delivery.size[::-1], 4), 255 * (14 <= number < 24 and number % 2), np.uint8)

    monkeypatch.setattr(film, "_frames", frames)
    monkeypatch.setattr(film, "PART_FRAMES", 6)


def warnings(told):
    return [text for text in told if "seizures" in text]


def pool(tasks, losing=None):
    for number, task in enumerate(tasks):
        yield number, OutputError("It died", "Try again") if number == losing else task()


@pytest.mark.parametrize("stop_at", [9, 20, 30])
def test_a_film_that_was_interrupted(winchcombe_scene, tmp_path, stop_at):
    def stop(done, total):
        if done == stop_at:
            raise KeyboardInterrupt

    write = partial(film.write_film, winchcombe_scene, tmp_path / "a.mp4", DELIVERY)
    (unbroken,) = write()
    assert unbroken.startswith("Near 2.1 s")
    with pytest.raises(KeyboardInterrupt):
        write(stop)
    resumed, warning = write()
    assert "interrupted" in resumed and warning == unbroken


def test_a_film_whose_worker_lost_a_part_in_the_middle(winchcombe_scene, tmp_path):
    write = partial(film.write_film, winchcombe_scene, tmp_path / "a.mp4", DELIVERY)
    with pytest.raises(OutputError, match="It died"):
        write(pool=partial(pool, losing=1))
    resumed, warning = write(pool=pool)
    assert resumed.startswith("24 frames") and warning.startswith("Near 2.1 s")


def test_a_kit_whose_films_are_done(winchcombe, tmp_path, monkeypatch):
    monkeypatch.setattr(film, "PART_FRAMES", 250)
    project, grade = winchcombe.but(film=Film(shots=(SHOTS["flight"],))), kit.Grade(72, 10, 72, 1, 72, ("png",))
    first = kit._films(project, tmp_path, grade, None, lambda *_: None)
    again = kit._films(project, tmp_path, grade, None, lambda *_: pytest.fail("a film was made again"))
    assert warnings(first) and again == first


def test_a_batch_whose_films_are_done(tmp_path, monkeypatch):
    monkeypatch.setattr(film, "PART_FRAMES", 250)
    entries = gather([write_rms(seen(body(), frames_per_s=5).sightings, tmp_path / "night")]).entries
    treatment = Treatment(partial(Project.but, film=Film(shots=(SHOTS["flight"],))), "flight")
    run = partial(run_batch, entries, tmp_path / "out", treatment, Order((FILM,), (96, 64), 10), pool, lambda *_: None)
    (first,), (again,) = run(), run()
    assert warnings(first.told) and not again.is_new and again.told == first.told
