"""Pydantic's errors in the user's terms: the key, its value and the remedy."""

import re
import reprlib

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ..errors import suggestion
from .schema import Case
from .section import section_in

MOST_MISTAKES = 10

Location = tuple[int | str, ...]  # the keys and list indices that lead to a value


def describe_mistakes(failure: ValidationError) -> list[str]:
    errors = failure.errors()
    sections_with_unknown_keys = {error["loc"][:-1] for error in errors if error["type"] == "extra_forbidden"}
    sentences = []
    for error in errors:
        is_only_misspelt = error["type"] == "missing" and error["loc"][:-1] in sections_with_unknown_keys
        if not (is_only_misspelt or _is_other_half_of_union(error)):
            sentences.append(_describe(error))
    return list(dict.fromkeys(sentences))[:MOST_MISTAKES]


def _is_other_half_of_union(error: ErrorDetails) -> bool:
    """Where a key takes a number or a file, a wrong number is also reported as not being a file."""
    location = error["loc"]
    if error["type"] == "list_type":
        return "list[" in str(location[-1]) and location[0] == "terrain"
    return error["type"].startswith(("path_type", "is_instance"))


def _describe(error: ErrorDetails) -> str:
    location = error["loc"]
    kind = error["type"]
    key = _dotted_key(location)
    value = reprlib.repr(error["input"])
    if kind == "extra_forbidden":
        return f"{key} is not a known key. {_advice_on_unknown_key(location)}"
    if kind == "missing" and isinstance(location[-1], str):
        return f"{key} is missing. Add it; `oroshi init hill` writes a commented example."
    if kind in ("missing", "tuple_type") or (kind == "too_long" and location[0] == "area"):
        key_of_pair = (
            _dotted_key(location).removesuffix("[2]") if location[0] == "site" else ".".join(map(str, location[:2]))
        )
        return f"{key_of_pair} is {value}: give two numbers in brackets, with a comma between them."
    if kind == "literal_error":
        choices = re.findall(r"'(\w+)'", error["ctx"]["expected"])
        return f"{key} is {value}. {suggestion(value, choices)}"
    if kind == "model_type":
        return f"{key} is {value}: it should hold keys, from: {', '.join(_section_at(location).model_fields)}."

    rule = error["msg"].removeprefix("Value error, ").replace("Input should", "it should").split(", unable")[0]
    if not location:
        return f"{rule}."
    is_about_whole_section = kind == "value_error" and isinstance(error["input"], dict)
    return f"{key}: {rule}." if is_about_whole_section else f"{key} is {value}: {rule}."


def _dotted_key(location: Location) -> str:
    """Write a location as in probes[1].height, without the names of the union members that pydantic tried."""
    if not location:
        return "the case"
    key = ""
    for part in location:
        if isinstance(part, int):
            key += f"[{part + 1}]"
        elif not part.startswith(("function-", "list[", "constrained-", "lax-or-")):
            key += f".{part}"
    return key.lstrip(".")


def _advice_on_unknown_key(location: Location) -> str:
    key = str(location[-1])
    homes = []
    for name in Case.model_fields:
        section = _section_at((name,))
        if section is not Case and key in section.model_fields:
            homes.append(name)
    if key in Case.model_fields and key not in homes:
        return "It belongs at the top level, with no indentation."
    advice = suggestion(key, _section_at(location[:-1]).model_fields)
    has_near_spelling = not advice.startswith("Choose")
    if homes and not has_near_spelling:
        return f"It belongs under {' or '.join(homes)}."
    return advice


def _section_at(location: Location) -> type[BaseModel]:
    """Return the innermost section of the schema on the way to the location."""
    section: type[BaseModel] = Case
    for part in location:
        field = section.model_fields.get(str(part))
        if field:
            section = section_in(field.annotation) or section
    return section
