import pytest
from fonts import block_font, write_font
from media_files import write_photo
from PySide6.QtGui import QColor
from user import pause, until

from studio.editor.state.selection import Selection
from studio.editor.tools.cards.kept_style import kept_path
from studio.formats.project_file import save
from studio.scene import edits
from studio.scene.director import direct
from studio.scene.shots.card import CLOSING_CARD
from studio.scene.story.house_style import Font, HouseStyle


@pytest.fixture(autouse=True)
def no_default_style():
    yield
    kept_path().unlink(missing_ok=True)


def command(user, name):
    user.window.action[name].trigger()
    return user.settle()


def press(user, name):
    user.window.inspector.ensureWidgetVisible(button := user.control(name))
    user.click(button)


def house_of(user):
    return user.document.film.look.house


def error_of(user):
    until(user.window.banners.error.isVisible, 20)
    return user.window.banners.error.text.text()


def test_cards_are_added_worded_and_undone(user):
    document, before = user.document, user.document.project
    for name in ("title_card", "title_card"):
        command(user, name)
    assert [shot.kind for shot in document.film.shots[:2]] == ["card", "approach"]
    assert document.film.shots[1].transition == "dissolve"
    user.fill(user.control("Heading"), "A stone from space")
    assert document.project.title == "A stone from space"

    user.window.tools.add_shot("card")
    user.answer("Closing card")
    assert document.film.shots[-1] == CLOSING_CARD
    user.fill(user.control("Organisation"), "<b>Our</b> museum")
    user.tick("Show the credits")
    assert not document.film.shots[-1].card.has_credits
    assert document.scene.state_at(document.film.duration_s).captions[0].heading == "<b>Our</b> museum"
    assert document.scene.state_at(0).captions[1].text == "<b>Our</b> museum"

    document.history.setIndex(0)
    assert document.project == before


def test_a_logo_is_chosen_on_the_house_page_and_hidden_in_one_shot(user, tmp_path):
    document = user.document
    command(user, "house_style")
    press(user, "Logo…")
    user.name_file(write_photo(tmp_path / "logo.png"))
    assert until(lambda: document.film.look.logo).keeps_margins and document.selection.kind == "house"
    user.tick("The logo says our name")
    assert house_of(user).logo_has_name
    document.select(Selection("shot", shot=1))
    user.settle().tick("Show the logo")
    assert [index for index, shot in enumerate(document.film.shots) if not shot.has_corner_logo] == [1]


@pytest.mark.thorough
def test_aligning_a_caption_leaves_it_at_its_height(user):
    command(user, "title_card")
    user.document.select(which := Selection("caption"))
    before = user.settle().window.viewport.type_boxes()[which]
    user.choose(user.control("Align"), "To the side")
    after = user.settle().window.viewport.type_boxes()[which]
    assert after.top() == pytest.approx(before.top(), abs=3)
    assert after.left() < before.left() - 20


def test_a_font_is_chosen_from_a_file_or_the_installed_families(user, tmp_path):
    regular = write_font(tmp_path / "blocks.ttf")
    bold = write_font(tmp_path / "blocks-bold.ttf", block_font(400, weight=700))
    write_font(tmp_path / "another.ttf", block_font(400, "Another", 600))
    (tmp_path / "damaged.ttf").write_bytes((tmp_path / "blocks.ttf").read_bytes()[:600])
    press(user, "House style…")
    press(user, "Font file…")
    user.name_file(tmp_path / "damaged.ttf")
    assert "damaged.ttf: The font is damaged" in error_of(user)
    assert house_of(user) == HouseStyle()

    press(user, "Font file…")
    user.name_file(regular)
    until(lambda: house_of(user).font)
    assert house_of(user) == HouseStyle(font=Font(path=regular), bold_font=Font(path=bold))
    box = user.control("Font")
    assert box.currentText() == "Blocks"

    until(lambda: box.findText("DejaVu Sans") > 0)
    box.activated.emit(box.findText("DejaVu Sans"))
    until(lambda: house_of(user).font.path.endswith("DejaVuSans.ttf"))
    assert house_of(user).bold_font.path.endswith("DejaVuSans-Bold.ttf")
    user.document.history.undo()
    assert box.currentText() == "Blocks"


def test_a_kept_style_starts_new_projects_but_leaves_saved_ones(user, cameras, tmp_path):
    document = user.document
    save(document.project, plain := tmp_path / "plain.fireball")
    command(user, "closing_card")
    press(user, "House style…")
    press(user, "Accent")
    (dialog := user.dialog()).setCurrentColor(QColor("#00c2a8"))
    dialog.accept()
    user.front(user.window)
    press(user, "Keep for new projects")
    save(document.project, styled := tmp_path / "styled.fireball")
    film = document.film
    assert film.look.house.accent_colour == "#00c2a8"

    document.history.setClean()
    user.drop(plain).settle()
    pause(50)
    assert document.path == plain
    assert document.film == direct(document.stage.solution)
    assert command(user, "default_style").document.film == film
    document.history.undo()
    command(user, "project_style").name_file(styled)
    assert user.settle().document.film == film

    document.open(document.project.but(film=None))
    until(lambda: document.film == film, 20)
    assert not document.is_modified
    document.history.undo()
    assert house_of(user) == HouseStyle()


@pytest.mark.thorough
def test_a_damaged_default_is_reported_and_changes_nothing(user):
    kept_path().write_text('{"format": "fireball-studio house style", "version": 1, "house": {"font": 3}}')
    before = user.document.project
    assert "house style is damaged" in error_of(command(user, "default_style"))
    assert user.document.project == before


def test_the_editor_names_a_letter_in_no_font_and_a_damaged_font(user, tmp_path):
    document = user.document
    document.edit_film("Word", edits.with_caption(document.film, 0, 0, text="東京 \U0010ffe0"))
    assert "No installed font has U+10FFE0, so" in error_of(user)
    user.window.banners.error.hide()
    (path := tmp_path / "bad.otf").write_text("not a font")
    document.edit_film("Font", edits.with_look(document.film, house=HouseStyle(font=Font(path=str(path)))))
    assert "bad.otf: This is not a font" in (message := error_of(user))
    assert "U+" not in message
