"""Projects link their media by relative paths, and a collected one opens anywhere."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest
from events import body, seen
from hypothesis import given
from hypothesis import strategies as st

import studio
from studio.errors import InputError
from studio.formats import project_file
from studio.scene import cuts
from studio.scene.director import SHOTS
from studio.scene.film import Film
from studio.scene.linking import links_in, with_links
from studio.scene.project import Project
from studio.scene.story.media import Media, Photo
from studio.scene.story.narration import Narration, Take
from studio.scene.story.sound import Sound

EVENT = seen(body(), frames_per_s=5)


def showing(*paths):
    return Film(shots=tuple(SHOTS["photo"].but(media=Media(photo=Photo(path=str(path)))) for path in paths))


@pytest.fixture
def project(tmp_path):
    files = [tmp_path / "work" / name for name in ("a/stone.jpg", "b/Stone.jpg", "Jodie’s song #1.mp3")]
    for file in files:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(str(file).encode())
    project = Project(event=EVENT, film=showing(*files[:2], files[0]))
    return cuts.with_cut(project, "Sung", showing(files[1]).but(sounds=(Sound(path=str(files[2])),)))


def contents(project):
    return with_links(project, lambda path: Path(path).read_text("utf-8"))


def test_a_folder_can_be_moved(project, tmp_path):
    before = contents(project)
    saved = studio.save(project, tmp_path / "work" / "p.fireball")
    assert str(tmp_path) not in saved.read_text("utf-8")
    shutil.move(tmp_path / "work", tmp_path / "moved")
    assert contents(studio.load(tmp_path / "moved" / "p.fireball")) == before


@pytest.mark.parametrize("by_hand", [False, True])
def test_a_collected_project_opens_without_the_first_folder(project, tmp_path, by_hand):
    before, path = contents(project), studio.collect(project, tmp_path / "sent.zip")
    shutil.rmtree(tmp_path / "work")
    with zipfile.ZipFile(path) as archive:
        assert len(archive.namelist()) == 4 and str(tmp_path) not in archive.read("sent.fireball").decode()
        archive.extractall(tmp_path / "there")
    assert contents(studio.load(tmp_path / "there" if by_hand else path)) == before


def test_what_cannot_be_packed_is_named(project, tmp_path, cli):
    (secret := tmp_path / "id_rsa").write_text("a key")
    with pytest.raises(InputError, match=r"id_rsa.*no picture"):
        studio.collect(project.but(film=showing(secret)), tmp_path / "a.zip")
    saved = studio.save(project, tmp_path / "p.fireball")
    (tmp_path / "work/b/Stone.jpg").unlink()
    status, _, errors = cli("collect", saved, "-o", tmp_path / "a.zip")
    assert status == 2 and "Stone.jpg" in errors and "missing" in errors
    assert not (tmp_path / "a.zip").exists()


@pytest.mark.parametrize("name", ["../out.jpg", "/out.jpg", "media/../../out.jpg", "C:out.jpg", "a\\..\\out.jpg"])
def test_a_zip_cannot_write_outside_its_folder(project, tmp_path, name):
    with zipfile.ZipFile(path := studio.collect(project, tmp_path / "a.zip"), "a") as archive:
        archive.writestr(name, "x")
    with pytest.raises(InputError, match="unsafe name"):
        studio.load(path)


def test_a_damaged_zip_is_refused(project, tmp_path):
    path = studio.collect(project, tmp_path / "a.zip")
    path.write_bytes(path.read_bytes().replace(b"work/b/Stone.jpg", b"work/b/Stone.xxx"))
    with pytest.raises(InputError, match="damaged"):
        studio.load(path)


@given(st.sampled_from(["//", "\\\\", "/\\", "\\\\?\\UNC\\"]), st.text("ab./\\", max_size=12))
def test_a_link_never_opens_as_a_network_path(start, rest):
    document = json.loads(project_file.dumps(Project(event=EVENT, film=showing("x"))))
    document["film"]["shots"][0]["media"]["photo"]["path"] = f"{start}host/{rest}"
    (link,) = links_in(project_file.read(json.dumps(document), Path("/home/me/films/p.fireball")))
    assert not link.startswith(("//", "\\\\"))


def test_a_stranger_cannot_have_other_files_packed_unseen(project, tmp_path):
    (secret := tmp_path / "passport.jpg").write_text("a face")
    narration = Narration(takes=(Take(path=str(secret), key="0" * 32),))
    path = studio.collect(project.but(film=project.film.but(narration=narration)), tmp_path / "a.zip")
    assert b"passport" not in path.read_bytes()
    (key := tmp_path / "id_rsa").write_text("a key")
    (disguised := tmp_path / "stone.jpg").symlink_to(key)
    with pytest.raises(InputError, match=r"stone\.jpg.*no picture"):
        studio.collect(project.but(film=showing(disguised)), tmp_path / "b.zip")
