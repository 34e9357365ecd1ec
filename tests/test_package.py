import ast
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import oroshi

ROOT = Path(__file__).parents[1]
SHARED = "arrays", "discovery", "errors", "version"
LAYERS = [
    "files",
    "parallel",
    "terrain",
    "mesh",
    "solver",
    "results",
    "turbulence",
    "turbines",
    "cases",
    "runs",
    "siting",
    "validation",
    "cli",
]


def test_the_wheel_holds_every_module_and_built_in_case(tmp_path):
    source = shutil.copytree(
        ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(".*", "*-results", "*.egg-info", "build")
    )
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", source], check=True, capture_output=True
    )
    held = set(zipfile.ZipFile(next(source.glob("dist/*.whl"))).namelist())
    files = [path for layer in LAYERS for path in (ROOT / layer).rglob("*") if path.suffix in (".py", ".yaml", ".html")]
    assert {f"oroshi/{path.relative_to(ROOT).as_posix()}" for path in files} <= held
    assert {name.split("/")[0] for name in held} == {"oroshi", f"oroshi-{oroshi.__version__}.dist-info"}


def test_a_folder_imports_only_from_those_below_it():
    for layer in LAYERS:
        for path in (ROOT / layer).rglob("*.py"):
            depth = len(path.relative_to(ROOT).parts)
            imports = [
                node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.ImportFrom)
            ]
            used = {node.module.split(".")[0] for node in imports if node.level == depth}
            assert used <= {*SHARED, *LAYERS[: LAYERS.index(layer)]}, path


def test_every_folder_says_what_it_is_for():
    for layer in LAYERS:
        for path in (ROOT / layer).rglob("__init__.py"):
            assert ast.get_docstring(ast.parse(path.read_text("utf-8"))), path


def test_unrelated_assignments_have_a_line_each():
    """`a, b = x, y` is allowed only where the right side uses a name from the left, as in a swap."""
    packed = []
    for path in (path for layer in LAYERS for path in (ROOT / layer).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if not isinstance(node, ast.Assign):
                continue
            if isinstance(node.targets[0], ast.Tuple) and isinstance(node.value, ast.Tuple):
                assigned = {ast.unparse(target) for target in node.targets[0].elts}
                if not assigned & {ast.unparse(part) for part in ast.walk(node.value)}:
                    packed.append(f"{path.relative_to(ROOT)}:{node.lineno}")
    assert not packed


def test_public_names():
    assert {"run", "load_case", "open_result", "Case", "Result", "InputError", "OroshiError"} <= set(oroshi.__all__)
    assert all(getattr(oroshi, name) for name in oroshi.__all__)


def test_every_case_key_is_in_the_manual():
    manual = "".join((ROOT / "docs" / name).read_text("utf-8") for name in ("case-file.md", "blades.md"))
    whole = oroshi.Case.model_json_schema()
    keys = {key for section in (whole, *whole["$defs"].values()) for key in section.get("properties", ())}
    assert not [key for key in keys if f"`{key}`" not in manual]
