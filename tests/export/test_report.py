import json
import re
from html.parser import HTMLParser

import pytest
from events import AWKWARD, body, seen, write_event

from studio.render.figures.drawing import figure_pixels
from studio.scene.film import Look
from studio.scene.staging import stage_for
from studio.scene.words import FIGURE_TITLES, rounded


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.words = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.words += data


def test_the_report_is_one_file_with_the_same_checks_and_users_text_stays_text(cli, tmp_path):
    event, odd = seen(body(azimuth=120), frames_per_s=10), "<script>$x^{$"
    first, *others = event.sightings
    folder = write_event(event.but(sightings=(first.but(id=odd), *others)), tmp_path / "night")
    status, out, _ = cli(
        "check", folder, "--json", "--title", "<b>&", "-o", tmp_path / "r.html", "--figures", tmp_path / "f"
    )
    checks, page = json.loads(out)["checks"], Page((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert status == 0
    assert checks == json.loads(cli("reduce", folder, "--json")[1])["checks"]
    assert all(check["message"] in page.words for check in checks)
    assert all(words in page.words for words in (odd, "<b>&", "Masses assume"))
    assert not {"script", "b", "link"} & {tag for tag, _ in page.tags}
    assert [attrs["src"][:11] for _, attrs in page.tags if "src" in attrs] == ["data:image/"] * len(FIGURE_TITLES)
    for name in FIGURE_TITLES:
        starts = [(tmp_path / "f" / f"{name}.{kind}").read_bytes()[:4] for kind in ("png", "svg", "pdf")]
        assert starts == [b"\x89PNG", b"<?xm", b"%PDF"]


@pytest.mark.parametrize("cameras", [2, 3])
def test_a_failed_check_gives_status_1(cli, tmp_path, cameras):
    event = seen(body(), frames_per_s=10)
    first, *others = event.sightings[:cameras]
    swapped = first.but(site=first.site.but(lat_deg=first.site.lon_deg, lon_deg=first.site.lat_deg))
    status, out, _ = cli("check", write_event(event.but(sightings=(swapped, *others)), tmp_path / "night"))
    assert status == 1
    assert re.match(r"FAIL +station +CAM1 .*swapped", out)


@pytest.mark.parametrize("name", ["slow", "open_orbit", "grazer"])
def test_every_figure_draws_for_awkward_events(name):
    stage = stage_for(AWKWARD[name]().but(method="paper" if name == "slow" else "joint"))
    for figure in FIGURE_TITLES:
        pixels, points = figure_pixels(figure, stage, Look(), (800, 300), 80)
        assert pixels[..., :3].max() > 150
        assert bool(points) == (figure in ("residuals", "sky", "lag", "speed"))


def test_options_for_evidence_reach_the_solution_and_the_fall_line_stays_out_of_the_film(cli, shared_data, tmp_path):
    winds, project = shared_data / "winds" / "winchcombe.csv", tmp_path / "p.fireball"
    _, out, _ = cli(
        "reduce",
        shared_data / "winchcombe",
        "--winds",
        winds,
        "--density",
        2090,
        "--fix",
        "51.9,-2.3,40",
        "--json",
        "-o",
        project,
    )
    result = json.loads(out)
    assert result["flight"]["assumptions"]["density_kg_m3"] == 2090
    assert result["dark_flight"]["windless"] is False
    assert json.loads(cli("reduce", project, "--json")[1]) | {"input": result["input"]} == result
    assert "fall_line" not in project.read_text(encoding="utf-8")
    assert cli("reduce", project, "--mu", 1)[0] == 2

    def unsure(part):
        if isinstance(part, list):
            return [key for item in part for key in unsure(item)]
        if not isinstance(part, dict):
            return []
        own = [
            key
            for key, value in part.items()
            if isinstance(value, float) and not key.endswith("sigma") and part.get(f"{key}_sigma") is None
        ]
        return own + [
            key for name, value in part.items() if name not in ("assumptions", "dark_flight") for key in unsure(value)
        ]

    assert unsure(result) == ["luminous_efficiency"]  # an assumption, not an estimate


@pytest.mark.parametrize(
    ("value", "sigma", "decimals", "text"),
    [
        (13.57, 0.05, 1, "13.6"),
        (13.57, 0.9, 1, "14"),
        (87.2, 6, 0, "90"),
        (48_852, 180, -3, "49,000"),
        (4.2, 9, 1, "4"),
    ],
)
def test_captions_round_to_what_the_error_supports(value, sigma, decimals, text):
    assert rounded(value, sigma, decimals) == text
