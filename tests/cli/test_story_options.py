"""The options that add a user's own things to a film."""

import pytest

import studio
from studio.cli.progress import progress_bar
from studio.scene import cuts, edits
from studio.scene.director import SHOTS, direct
from studio.scene.story.house_style import Card, HouseStyle


@pytest.fixture
def saved(winchcombe, winchcombe_solution, tmp_path):
    film = edits.with_look(direct(winchcombe_solution), house=HouseStyle(accent_colour="#00c8a0"))
    return studio.save(cuts.with_short(winchcombe.but(film=film)), tmp_path / "house.fireball")


def test_marks_reach_every_cut(cli, saved, tmp_path):
    (finds := tmp_path / "finds.csv").write_text("lat,lon,mass (g)\n51.95,-1.98,319\n51.94,-2.04,152\n")
    marks = ("--pin", "Winchcombe=The find", "--pin", "-1.5,30", "--finds", finds)
    assert cli("reduce", saved, *marks, "-o", saved)[0] == 0
    project = studio.load(saved)
    assert len(project.film.look.marks) == 3 and project.film.look.marks[0].text == "The find"
    assert project.cuts[0].film.look.marks == project.film.look.marks


def test_a_style_is_taken_without_the_shots(winchcombe, saved):
    film = studio.configure(winchcombe, shots=["orbit"], style=saved).film
    assert film.look.house.accent_colour == "#00c8a0" and len(film.shots) == 1


def test_the_script_of_a_cut_is_written_for_a_presenter(cli, saved, tmp_path):
    assert cli("export", saved, "--script", "--cut", "short", "-o", tmp_path / "a.txt")[0] == 0
    assert "Script  ·  0:15.0" in (tmp_path / "a.txt").read_text("utf-8")
    status, _, errors = cli("export", saved, "--script", "-o", tmp_path / "a.srt")
    assert status == 2 and "End its name in .txt" in errors


@pytest.mark.parametrize("option", ["template", "style"])
def test_the_short_cut_stays_short_in_a_house_style(winchcombe, saved, option):
    house = studio.load(saved)
    card = SHOTS["card"].but(card=Card(role="closing"))
    studio.save(house.but(film=house.film.but(shots=(*house.film.shots, card))), saved)
    film = studio.configure(winchcombe, cut="short", **{option: saved}).film
    assert (film.aspect, film.duration_s, film.shots[-1].kind) == ((9, 16), pytest.approx(15), "card")
    assert film.look.house.accent_colour == "#00c8a0"


def test_a_voice_that_dwells_on_a_sentence_gives_one_line_of_the_log_for_it(capsys):
    with progress_bar("Speaking") as report:
        for done in (0, 0, 1, 1, 2, 2, 2, 4):
            report(done, 4)
    assert [line.split()[1] for line in capsys.readouterr().err.splitlines()] == ["50%", "100%"]


def test_options_that_drop_the_users_own_shots_say_so(cli, saved):
    project = studio.load(saved)
    studio.save(project.but(film=project.film.but(shots=(SHOTS["card"], *project.film.shots, SHOTS["card"]))), saved)
    assert "leave these out" not in cli("reduce", saved, "--language", "fr")[2]
    assert "leave these out of the project’s film: 2 cards." in cli("reduce", saved, "--shots", "orbit")[2]
