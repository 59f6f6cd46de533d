"""What the manual shows is run, its links lead somewhere, and its pictures stay small."""

import re
import shlex
from pathlib import Path

from dialects import read
from PIL import Image

from studio.reduction.solve import solve

ROOT = Path(__file__).resolve().parents[1]
PAGES = (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
IMAGES = ROOT / "docs" / "images"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_commands_run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks("docs/commands.md", "sh")).splitlines():
        assert cli(*shlex.split(line)[1:])[0] == 0, line
    assert {"orbit.jpg", "clip.mp4", "oxford.tif"} <= {path.name for path in (tmp_path / "out").iterdir()}


def test_the_sample_table_and_solution_open():
    assert read(*blocks("docs/input.md", "csv"))[0].site.lon_deg == -3.178
    assert solve(read(*blocks("docs/input.md", "toml"))[0]).analysis.shower.code == "STA"


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []


def test_the_readme_puts_its_two_set_up_commands_first():
    first = blocks("README.md", "sh")[0]
    assert [line.split("#")[0].strip() for line in first.splitlines()] == ["scripts/run", "scripts/test"]


def links():
    """Each link or picture within the repository, as its page, the file that it leads to, and any heading there."""
    for page in PAGES:
        for target in re.findall(r'(?:\]\(|src=")(?!https:)([^)"]+)', page.read_text(encoding="utf-8")):
            name, _, heading = target.partition("#")
            yield page, (page.parent / name).resolve() if name else page, heading


def anchors(page):
    """The names that GitHub gives to the page's headings."""
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    assert [(page.name, file.name) for page, file, _ in links() if not file.exists()] == []


def test_links_to_headings_find_them():
    assert [(page.name, heading) for page, file, heading in links() if heading and heading not in anchors(file)] == []


def test_the_pictures_stay_under_8_mb():
    assert sum(path.stat().st_size for path in IMAGES.rglob("*")) < 8_000_000


def test_the_preview_moves_and_is_small():
    with Image.open(IMAGES / "preview.webp") as preview:
        assert preview.is_animated
    assert (IMAGES / "preview.webp").stat().st_size < 2_500_000
