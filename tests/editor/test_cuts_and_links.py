"""Choosing among cuts, and locating media that has moved."""

from PIL import Image

from studio.scene.arranging import delete_shots
from studio.scene.director import SHOTS
from studio.scene.linking import links_in
from studio.scene.story.media import Media, Photo


def test_a_cut_is_added_edited_renamed_and_undone(user):
    window, document, first = user.window, user.document, user.document.project
    chooser = window.tools.cuts.chooser
    window.action["short_cut"].trigger()
    assert user.settle().window.preview.frame.size[0] < window.preview.frame.size[1]
    assert chooser.currentText() == "Short"
    document.edit_film("Delete a shot", delete_shots(document.film, [1]))
    name = user.control("Name")
    window.inspector.ensureWidgetVisible(name)
    user.fill(name, "Reel")
    assert [(cut.name, len(cut.film.shots)) for cut in document.project.cuts] == [("Reel", 2)]
    chooser.activated.emit(0)
    assert document.film == first.film
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert chooser.currentText() == "Short" and len(document.film.shots) == 3
    user.keys("Ctrl+Z")
    assert document.project == first and chooser.currentText() == "Main film"


def test_locating_one_file_finds_those_that_moved_with_it(user, tmp_path):
    names, said = ("a.png", "more/b.png", "lost.png"), []
    (tmp_path / "new/more").mkdir(parents=True)
    for name in names[:2]:
        Image.new("RGB", (8, 8)).save(tmp_path / "new" / name)
    shots = (SHOTS["photo"].but(media=Media(photo=Photo(path=str(tmp_path / "old" / name)))) for name in names)
    user.window.tools.links.lacking.connect(said.append)
    user.document.edit_film("Add", user.document.film.but(shots=(*user.document.film.shots, *shots)))
    assert said[-1].startswith("a.png is missing, and 2 more")
    user.window.action["locate"].trigger()
    user.name_file(tmp_path / "new/a.png")
    assert links_in(user.document.project) == [
        str(tmp_path / n) for n in ("new/a.png", "new/more/b.png", "old/lost.png")
    ]
    assert said[-1].startswith("lost.png is missing.")
