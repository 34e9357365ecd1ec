"""The manual's reference is that of the code, and it builds as a site."""

import json
import re
import runpy
import shutil
import subprocess
import sys
from itertools import chain
from pathlib import Path

import jsonschema
import oroshi
import pytest
from click.testing import CliRunner
from follow import BLOCK
from oroshi.cases.anywhere import case_text
from oroshi.cases.yaml_text import parse_yaml
from oroshi.cli.main import cli
from oroshi.validation.scores import RECORDED
from oroshi.validation.suite import VALIDATIONS

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"


def test_the_reference_is_that_of_the_code():
    for name, text in runpy.run_path(DOCS / "generate.py")["pages"]().items():
        assert (DOCS / name).read_text("utf-8") == text, "Run make docs"
    listed = re.findall(r"^### `(\w+)`", (DOCS / "api.md").read_text("utf-8"), re.MULTILINE)
    assert set(oroshi.__all__) - set(listed) == {"__version__"}


@pytest.mark.slow
def test_the_site_builds_with_no_broken_link(tmp_path):
    shutil.copytree(DOCS, tmp_path / "docs")
    shutil.copy(ROOT / "mkdocs.yml", tmp_path)
    command = [sys.executable, "-m", "zensical", "build", "--strict"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "<table>" in (tmp_path / "build" / "manual" / "case-file.html").read_text("utf-8")


def test_every_page_is_listed_and_short():
    listed = re.findall(r"[\w/-]+\.md", (ROOT / "mkdocs.yml").read_text("utf-8"))
    assert sorted(listed) == sorted(page.relative_to(DOCS).as_posix() for page in DOCS.rglob("*.md"))
    words = {name: len(re.findall(r"\S*\w\S*", (DOCS / name).read_text("utf-8"))) for name in listed}
    assert [name for name, count in words.items() if count > 3500] == ["case-file.md"]


def test_every_validation_is_recorded_and_shown():
    shown = [re.findall(r"<!-- scores of (\w+)", page.read_text("utf-8")) for page in DOCS.glob("validation/*.md")]
    assert sorted(chain(*shown)) == sorted(VALIDATIONS) == sorted(table.stem for table in RECORDED.iterdir())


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
