"""What the manual shows is run."""

import re
import shlex
from pathlib import Path

from dialects import read

from studio.reduction.solve import solve

ROOT = Path(__file__).resolve().parents[1]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_commands_and_the_python_example_run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks("docs/commands.md", "sh")).splitlines():
        assert cli(*shlex.split(line)[1:])[0] == 0, line
    exec(*blocks("docs/commands.md", "python"), {})
    assert {"orbit.jpg", "clip.mp4", "stations.png"} <= {path.name for path in (tmp_path / "out").iterdir()}


def test_the_sample_table_and_solution_open():
    assert read(*blocks("docs/input.md", "csv"))[0].site.lon_deg == -3.178
    assert solve(read(*blocks("docs/input.md", "toml"))[0]).analysis.shower.code == "STA"


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
