"""The manual's tutorials run as they are written, its reference is that of the code, and it builds as a site."""

import json
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import jsonschema
import numpy as np
import oroshi
import pytest
from click.testing import CliRunner
from launchers import OROSHI, finished, needs_mpich
from mirrors import copernicus_tile, worldcover_tile
from oroshi.cases.anywhere import case_text
from oroshi.cases.yaml_text import parse_yaml
from oroshi.cli.main import cli

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def follow(page, folder, settings=""):
    """Saves each block that has a title, and runs those of sh and python. `settings` make the solves quicker."""
    names = {}
    blocks = BLOCK.findall((DOCS / page).read_text("utf-8"))
    assert any(language == "python" for language, _, _ in blocks)
    for language, title, text in blocks:
        if title:
            (folder / title).write_text(text, "utf-8")
        elif language == "python":
            exec(text, names)
        elif language == "sh":
            for line in text.splitlines():
                run_line(line, folder, settings)


def run_line(line, folder, settings):
    words = shlex.split(line, comments=True)
    arguments = words[words.index("oroshi") + 1 :]
    if settings and arguments[0] != "init":
        arguments += ["--set", *settings.split()]
    if arguments[0] == "site":
        arguments += ["site.sectors=4", "site.extra_directions=0"]
    if words[0] == "mpiexec":
        status, output = finished(folder, int(words[2]), *OROSHI, *arguments)
    else:
        done = CliRunner().invoke(cli, arguments, catch_exceptions=False)
        status, output = done.exit_code, done.output
    assert status == (3 if line.endswith("# exits 3") else 0), output


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "settings"),
    [
        ("tutorials/first-hill.md", ""),
        ("tutorials/cliff.md", ""),
        ("tutorials/wakes.md", "grid.rotor_cells=4"),
        pytest.param("tutorials/cluster.md", "grid.spacing=20", marks=needs_mpich),
        ("python.md", ""),
    ],
)
def test_a_tutorial(page, settings, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    follow(page, tmp_path, settings)


@pytest.mark.slow
def test_the_tutorial_from_coordinates_to_p90(tmp_path, monkeypatch):
    """On a SYNTHETIC mirror, with a coarse grid and four sectors."""

    def butte(longitude, latitude):
        return 1550 + 200 * np.exp(-((longitude + 113.024) ** 2 + (latitude - 43.396) ** 2) / 0.015**2)

    for name, west in ("N43_00_W114", -114), ("N43_00_W113", -113):
        copernicus_tile(tmp_path / "mirror", name, west, 43, butte, near=(-113.024, 43.396))
    worldcover_tile(tmp_path / "mirror", "N42W114", -114, 42, lambda *_: 30)
    monkeypatch.setenv("OROSHI_TILES", str(tmp_path / "mirror"))
    monkeypatch.chdir(tmp_path)
    quick = "grid.spacing=250 grid.vertical_growth=1.4 grid.surroundings=4000"
    follow("tutorials/your-site.md", tmp_path, quick)
    for report in "site-results/report.html", "farm-site/report.html":
        assert "Copernicus WorldDEM-30" in (tmp_path / report).read_text("utf-8")


def test_the_reference_is_that_of_the_code():
    for name, text in runpy.run_path(DOCS / "generate.py")["pages"]().items():
        assert (DOCS / name).read_text("utf-8") == text, "Run make docs"
    listed = re.findall(r"^### `(\w+)`", (DOCS / "api.md").read_text("utf-8"), re.MULTILINE)
    assert set(oroshi.__all__) - set(listed) == {"__version__"}


@pytest.mark.slow
def test_the_site_builds_with_no_broken_link(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--site-dir", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "<table>" in (tmp_path / "case-file.html").read_text("utf-8")


@pytest.fixture(scope="module")
def editor():
    schema = json.loads(CliRunner().invoke(cli, ["schema"]).output)
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def test_an_editor_accepts_every_case_that_we_have(editor):
    files = [*ROOT.glob("cases/*.yaml"), *ROOT.glob("tests/promises/version_*/cases/*.yaml")]
    texts = [file.read_text("utf-8") for file in files] + [case_text(-33.5, -70.25, 5000)]
    for page in DOCS.rglob("*.md"):
        texts += [text for language, _, text in BLOCK.findall(page.read_text("utf-8")) if language == "yaml"]
    assert len(texts) > 20
    for text in texts:
        keys = {"terrain": {"dem": "a.tif"}} | (parse_yaml(text, "a case") or {})
        assert [error.message for error in editor.iter_errors(keys)] == [], text


@pytest.mark.parametrize(
    "keys", [{"grid": {"spaceing": 5}}, {"wind": {"speed": 500}}, {"turbulence": "laminar"}, {"atmosphere": "calm"}]
)
def test_an_editor_marks_a_mistake(editor, keys):
    assert not editor.is_valid({"terrain": {"dem": "a.tif"}} | keys)


def test_the_citation_has_this_version():
    assert parse_yaml((ROOT / "CITATION.cff").read_text("utf-8"), "CITATION.cff")["version"] == oroshi.__version__
