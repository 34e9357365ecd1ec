"""The case's keys as a JSON Schema, with which an editor completes and checks a case file as it is typed.

A key's meaning is the docstring under it, which may end in "Default: ..." where the code has only None. pydantic's own
schema has the values as they are stored, so the shorter ways in which they may be written are added here.
"""

import ast
import inspect
import re
from functools import cache
from itertools import pairwise
from typing import Any

from .schema import NO_ATMOSPHERE, Case
from .section import Section
from .values import COMPASS, UNIT_SPELLINGS

Schema = dict[str, Any]

BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}
NUMBER = {"type": "number"}
UNIT = {"enum": list(UNIT_SPELLINGS)}
ALSO_ALLOWED: dict[str, Schema] = {
    "Case.atmosphere": {"enum": [NO_ATMOSPHERE]},
    "AreaKeys.size": NUMBER,
    "WindKeys.direction": {"enum": list(COMPASS)},
    "InflowKeys.direction": {"enum": list(COMPASS)},
    "TerrainKeys.horizontal_unit": UNIT,
    "TerrainKeys.vertical_unit": UNIT,
    "SiteKeys.long_term": {"type": ["string", "array"], "items": {"type": "string"}},
}
MAY_BE_DESCRIBED = "MastKeys", {"name", "height"}  # a mast's description can give these


def json_schema() -> Schema:
    schema = Case.model_json_schema()
    parts = {"Case": schema, **schema["$defs"]}
    sections = {section.__name__: section for section in _sections(Section)}
    for name, part in parts.items():
        for key, stored in part["properties"].items():
            meaning = re.sub(r"\[([^\]]*)\]\([^)]*\)", r"\1", meanings(sections[name])[key])  # without its links
            forms = [_as_written(stored, sections), ALSO_ALLOWED.get(f"{name}.{key}"), {"type": "null"}]
            default = {"default": stored["default"]} if isinstance(stored.get("default"), str | int | float) else {}
            part["properties"][key] = {"description": meaning, **default, "anyOf": list(filter(None, forms))}
    name, optional = MAY_BE_DESCRIBED
    parts[name]["required"] = [key for key in parts[name]["required"] if key not in optional]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema | {"description": "A case of Oroshi"}


@cache
def meanings(section: type) -> dict[str, str]:
    """The docstring of each of its keys, in Markdown."""
    inherited = {} if section.__base__ is Section else meanings(section.__base__)
    (definition,) = ast.parse(inspect.getsource(section)).body
    assert isinstance(definition, ast.ClassDef)
    own = {
        ast.unparse(key.target): " ".join(ast.literal_eval(text.value).split())
        for key, text in pairwise(definition.body)
        if isinstance(key, ast.AnnAssign) and isinstance(text, ast.Expr)
    }
    return inherited | own


def _sections(base: type[Section]) -> list[type[Section]]:
    return [each for child in base.__subclasses__() for each in (child, *_sections(child))]


def _as_written(stored: Schema, sections: dict[str, type[Section]]) -> Schema:
    """One value may stand for a list, a word for a section, and a number for a name."""
    form = {BOUNDS.get(key, key): value for key, value in stored.items() if key not in ("default", "title", "format")}
    for key in {"anyOf", "allOf"} & set(form):
        form[key] = [_as_written(each, sections) for each in form[key]]
    if "items" in form:
        form["items"] = _as_written(form["items"], sections)
        return {"anyOf": [form, form["items"]]}
    if "$ref" in form and (main_key := sections[form["$ref"].rpartition("/")[2]].main_key):
        return {"anyOf": [form, {"$ref": f"{form['$ref']}/properties/{main_key}"}]}
    if form == {"type": "string"}:
        return {"type": ["string", "number"]}
    return form
