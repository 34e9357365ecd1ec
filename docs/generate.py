"""Writes the manual's reference from the code: the tables of keys and of scores, and api.md. `make docs` runs it."""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import oroshi
from oroshi.api.check import Check
from oroshi.api.record import RecordAnalysis
from oroshi.api.site import Assessment
from oroshi.api.study import Study
from oroshi.cases import curtailment_keys, schema, site_keys, terrain_keys, turbine_keys
from oroshi.cases.reference import BOUNDS, meanings
from oroshi.results.wind_field import WindField
from oroshi.runs.execution import Update
from oroshi.turbulence.generator.synthetic_wind import SyntheticWind
from oroshi.validation.scores import RECORDED

DOCS = Path(__file__).parent
SECTIONS = vars(schema) | vars(site_keys) | vars(curtailment_keys) | vars(terrain_keys) | vars(turbine_keys)
TABLE = re.compile(r"(<!-- keys of (\w+)(?: from (\w+))?(?: before (\w+))? -->\n).*?(<!-- end -->)", re.DOTALL)
SCORES = re.compile(r"(<!-- scores of (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
TELLING_LIMIT = 1000  # a wider range only keeps out nonsense
API: dict[str, list[Any]] = {
    "Cases and runs": ["load_case", "check", "run", "open_result", "study", "export", "assess_site", "open_site"],
    "Wind in time": ["generate_turbulence", "analyse_record", "Lidar", "Snapshots"],
    "What the calls return": ["Case", "Result", Check, Study, Assessment, SyntheticWind, RecordAnalysis, Update],
    "Errors": ["OroshiError", "InputError"],
}
INNER = (
    "at_points",
    "corners",
    "forward",
    "identity",
    "baseline",
    "wind_maps",
    "with_findings",
    "write_map",
)  # of a result
API_OPENING = """# Python reference

This page lists what `import oroshi` offers. It is generated from the code. [From Python](python.md) shows how the calls
are used together. The names in `oroshi.__all__` and the members below are public. One goes only where users gain,
and the changelog then gives the upgrade step. The package's modules are not public.
"""


def pages() -> dict[str, str]:
    """What each file should hold, by its name."""
    with_keys = {
        name: TABLE.sub(_with_table, (DOCS / name).read_text("utf-8")) for name in ("case-file.md", "blades.md")
    }
    families = {f"validation/{page.name}": page.read_text("utf-8") for page in (DOCS / "validation").glob("*.md")}
    with_scores = {name: SCORES.sub(_with_scores, text) for name, text in families.items()}
    return with_keys | with_scores | {"api.md": "\n".join(_api())}


def _with_scores(match: re.Match[str]) -> str:
    opening, name, closing = match.groups()
    return f"{opening}\n{(RECORDED / f'{name}.md').read_text('utf-8')}\n{closing}"


def _with_table(match: re.Match[str]) -> str:
    opening, name, first, end, closing = match.groups()
    section = SECTIONS[name]
    keys = list(section.model_fields)
    stored = section.model_json_schema()["properties"]
    rows = ["| Key | Default | Meaning |", "|---|---|---|"]
    for key in keys[keys.index(first) if first else 0 : keys.index(end) if end else None]:
        meaning, _, default = meanings(section)[key].partition(" Default: ")
        default = default.removesuffix(".") or _default(section.model_fields[key])
        rows.append(f"| `{key}` | {default} | {meaning}{_allowed(stored[key], meaning)} |")
    return opening + "\n" + "\n".join(rows) + "\n\n" + closing


def _default(field: Any) -> str:
    if field.is_required():
        return "**needed**"
    if isinstance(field.default, bool | str):
        return f"`{str(field.default).lower() if isinstance(field.default, bool) else field.default}`"
    return f"{field.default:g}" if isinstance(field.default, int | float) else ""


def _allowed(stored: dict[str, Any], meaning: str) -> str:
    """The words that a key takes, or its range."""
    form = {BOUNDS.get(key, key): value for key, value in stored.get("anyOf", [stored])[0].items()}
    words = [f"`{word}`" for word in form.get("enum", [])]
    if not all(word in meaning for word in words):
        return f" It is {', '.join(words[:-1])} or {words[-1]}."
    if "minimum" in form and form.get("maximum", TELLING_LIMIT + 1) <= TELLING_LIMIT:
        return f" Its range is {form['minimum']:g} to {form['maximum']:g}."
    return ""


def _api() -> Iterator[str]:
    yield API_OPENING
    for heading, entries in API.items():
        yield f"## {heading}\n"
        for entry in entries:
            value = getattr(oroshi, entry) if isinstance(entry, str) else entry
            yield f"### `{value.__name__}`\n"
            if inspect.isfunction(value):
                yield f"```python\n{_call('oroshi.', value)}\n```\n"
            yield f"{inspect.getdoc(value)}\n"
            if inspect.isclass(value) and (members := list(_members(value))):
                yield "\n".join(members) + "\n"


def _members(kind: type) -> Iterator[str]:
    """The fields of a result are not public, and those of a case have their own page."""
    if kind is oroshi.Case:
        return
    names = [f"`{field.name}`" for field in fields(kind) if field.name[0] != "_"] if is_dataclass(kind) else []
    if names and kind is not oroshi.Result:
        yield f"Its attributes are {', '.join(names)}.\n"
    for name, member in (vars(WindField) | vars(kind) if kind is oroshi.Result else vars(kind)).items():
        if name in INNER or name.startswith("_") or not isinstance(member, property | cached_property | type(_call)):
            continue
        label = _call("", member, width=1000) if inspect.isfunction(member) else name
        yield f"- `{label}`: {' '.join((inspect.getdoc(member) or '').split())}"


def _call(prefix: str, function: Any, width: int = 100) -> str:
    """Return a function's name and parameters, without their types."""
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
    assert isinstance(definition, ast.FunctionDef)
    for node in ast.walk(definition.args):
        if isinstance(node, ast.arg):
            node.annotation = None
    parameters = ast.unparse(definition.args).removeprefix("self").removeprefix(", ")
    return textwrap.fill(f"{prefix}{definition.name}({parameters})", width, subsequent_indent="    ")


if __name__ == "__main__":
    for file, text in pages().items():
        (DOCS / file).write_text(text, "utf-8", newline="\n")
