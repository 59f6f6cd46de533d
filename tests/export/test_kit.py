import csv
import io
import json
import re
import struct
import zipfile
from datetime import UTC, datetime
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
import pyvista as pv
from events import AWKWARD, body, seen
from phrases import english

from studio.export.documents.kinds import DOCUMENTS
from studio.export.kit import writing as kit
from studio.formats import project_file
from studio.reduction.builtin import built_in_event
from studio.render.layout.whole_frame import lay_out
from studio.scene.cut import cut_scene
from studio.scene.descriptions import fact_sheet
from studio.scene.director import SHOTS
from studio.scene.edits import with_audience
from studio.scene.film import Film
from studio.scene.project import Project
from studio.scene.speaker import phrases

NASTY = '=1+1 Él "dijo" <script>alert(1)</script> & {\\an8} -->'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), set(), ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links |= {
            value.split("#")[0] for key, value in attributes if key in ("src", "href", "poster") and tag != "track"
        }

    def handle_data(self, data):
        self.text += data


def scene_for(event, title=None, shot="approach", **audience):
    return cut_scene(Project(event=event, title=title, film=with_audience(Film(shots=(SHOTS[shot],)), **audience)))[0]


def test_a_kit_is_whole_puts_failures_first_and_can_keep_homes_private(cli, winchcombe, tmp_path, monkeypatch):
    monkeypatch.setattr(kit, "DRAFT", kit.Grade(72, 1, 72, 1, 72, ("png",)))
    first, *others = winchcombe.event.sightings
    flipped = first.but(site=first.site.but(lon_deg=-first.site.lon_deg))
    project_file.save(
        Project(event=winchcombe.event.but(sightings=(flipped, *others)), title=NASTY), tmp_path / "p.fireball"
    )
    status, out, errors = cli(
        "kit", tmp_path / "p.fireball", "--draft", "--stations", "hidden", "-o", folder := tmp_path / "kit"
    )
    assert status == 0 and errors.startswith("FAILED CHECK: AMS100 is left out")
    page, files = Page(folder / "index.html"), {f.relative_to(folder).as_posix() for f in folder.rglob("[!.]*.*")}
    assert page.links == files - {"index.html"} and "script" not in page.tags
    assert page.text.index("Checks failed") < page.text.rindex(NASTY)
    assert {
        "film.mp4",
        "film-no-text.mp4",
        "film-vertical.mp4",
        "flight.gif",
        "film.srt",
        "film.vtt",
        "alt-text.txt",
    } <= files
    assert not files & {"stills/stations.jpg", "stills/fall.jpg", "project.fireball"}
    public = "".join(
        (folder / name).read_text("utf-8") for name in files if name.endswith(("txt", "json", "html", "csv", "vtt"))
    )
    for sighting in winchcombe.event.sightings:
        assert sighting.id not in public and f"{abs(sighting.site.lon_deg):g}" not in public
    made = (folder / "film.mp4").stat().st_mtime_ns
    monkeypatch.setattr(kit, "figures_of", lambda _: {})
    assert cli("kit", tmp_path / "p.fireball", "--draft", "--stations", "hidden", "-o", folder)[1] == out
    assert (folder / "film.mp4").stat().st_mtime_ns == made


def test_names_stay_text(winchcombe):
    scene = scene_for(winchcombe.event.choosing("GBWL01", name=NASTY), NASTY)
    with zipfile.ZipFile(io.BytesIO(DOCUMENTS[".kmz"](scene))) as archive:
        names = [element.text for element in ElementTree.fromstring(archive.read("doc.kml")).findall(".//{*}name")]
    assert names.count(NASTY) == 4
    assert next(csv.reader(io.StringIO(DOCUMENTS[".csv"](scene).decode("utf-8-sig"))))[0] == f"'{NASTY}"
    vtt, srt = (DOCUMENTS[suffix](scene).decode() for suffix in (".vtt", ".srt"))
    assert vtt.startswith("WEBVTT\n\n00:00:00.000 --> 00:00:06.000\n=1+1 Él") and "&lt;script&gt;" in vtt
    assert vtt.count("-->") == srt.count("-->") == 1 and "<" not in srt + vtt and "{" not in srt


@pytest.mark.parametrize(("privacy", "stations"), [("exact", 3), ("rounded", 3), ("hidden", 0)])
def test_geojson_is_cut_at_the_date_line_and_veils_stations(privacy, stations):
    found = json.loads(DOCUMENTS[".geojson"](scene_for(AWKWARD["date_line"](), stations=privacy)))["features"]
    west, east = found[0]["geometry"]["coordinates"]
    assert west[0] == pytest.approx([179.8, -17.3, 90_050], rel=0.002) and (west[-1][0], east[0][0]) == (180, -180)
    places = np.array([f["geometry"]["coordinates"] for f in found if f["properties"]["kind"] == "station"])
    assert len(places) == stations and np.allclose(places, places.round(1)) == (privacy != "exact")
    assert not any("fall" in feature["properties"]["kind"] for feature in found)


@pytest.mark.parametrize("suffix", [".glb", ".gltf"])
def test_vtk_reads_the_model(cli, shared_data, tmp_path, suffix):
    assert cli("export", shared_data / "winchcombe", "--dark-flight", "-o", path := tmp_path / f"a{suffix}")[0] == 0
    assert suffix == ".gltf" or struct.unpack("<4sII", path.read_bytes()[:12]) == (b"glTF", 2, path.stat().st_size)
    assert pv.read(path).bounds[3] == pytest.approx(88, abs=2)


@pytest.mark.parametrize("language", ["es", "ca", "fr", "de"])
def test_every_phrase_is_translated_with_its_placeholders(language):
    assert phrases(language).keys() == english()
    for source, text in phrases(language).items():
        assert sorted(re.findall(r"{\w+}", source)) == sorted(re.findall(r"{\w+}", text))


def test_local_time_units_and_numbers():
    event = seen(body(40.0, -3.5, time=datetime(2022, 7, 31, 23, 30, 5, tzinfo=UTC)))
    assert (
        "at 01:30 local time on 1 August 2022 (2022-07-31 23:30 UTC), 56 miles above sea level"
        in fact_sheet(scene_for(event, units="imperial", clock="local"))[1]
    )
    spanish = scene_for(event, language="es").placeholders
    assert (spanish["title"], spanish["date"], spanish["speed"]) == (
        "Bólido sobre España",
        "31 de julio de 2022",
        "20,0 km/s",
    )


def test_the_orbit_shot_names_the_shower_its_parent_and_other_events(cli, shared_data, tmp_path):
    project_file.save(Project(event=built_in_event("spmn251019b")), path := tmp_path / "p.fireball")
    assert cli("reduce", path, "--compare", shared_data / "winchcombe", "--shots", "orbit", "-o", path)[0] == 0
    scene, size = cut_scene(project_file.read(path.read_text("utf-8"), path))
    shown = {label.text for seconds in (2, 4, 6) for label in lay_out(scene.state_at(seconds), size).labels}
    assert {"Southern Taurids, mean orbit", "2P/Encke", "The Winchcombe fireball"} <= shown
