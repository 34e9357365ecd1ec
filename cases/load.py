"""From a file, a built-in name or a mapping to a checked case."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ValidationError

from ..errors import InputError, suggestion
from ..files.input_file import InputFile
from .arrays import with_arrays_as_files
from .builtin import built_in_cases
from .curtailment_keys import CurtailmentKeys
from .mistakes import describe_mistakes
from .schema import Case
from .values import listed
from .yaml_text import parse_yaml

MOST_BYTES = 1_000_000


def load_case(source: str | PathLike[str] | Mapping[str, Any], overrides: Mapping[str, Any] | None = None) -> Case:
    """Read and check a case: a YAML file, a built-in case's name, or the same keys as a mapping.

    `overrides` replace single keys, as in {"grid.spacing": 25}. Raises InputError for anything wrong.
    """
    if isinstance(source, Mapping):
        data = source
        file = None
        label = "The case"
    else:
        file = _case_file(source)
        label = str(source)
        data = parse_yaml(InputFile(file, "case", most_bytes=MOST_BYTES).read_text(), label)
    if not isinstance(data, Mapping):
        raise InputError(f"{label} holds no keys. It needs terrain and wind; `oroshi init hill` writes an example.")
    for key, value in (overrides or {}).items():
        data = _with_key(data, key.split("."), value)

    if isinstance(data.get("terrain"), Mapping):
        data = {**data, "terrain": with_arrays_as_files(data["terrain"])}

    # A built-in case has no folder of the user's, so files set on it are looked for in the current one.
    folder = file.parent if file and file not in built_in_cases().values() else Path()
    try:
        case = Case.model_validate(data, context={"folder": folder})
    except ValidationError as error:
        raise InputError(f"{label}: " + "\n  and ".join(describe_mistakes(error))) from None
    case._file = file
    return case


def load_rules(rules: Any) -> list[CurtailmentKeys]:
    """Check what stands for `site.curtailment` in a call."""
    try:
        return _Rules.model_validate({"site": {"curtailment": rules}}).site["curtailment"]
    except ValidationError as error:
        raise InputError("\n  and ".join(describe_mistakes(error))) from None


class _Rules(BaseModel):
    """It has them at their place in a case, by which mistakes are described."""

    site: dict[str, Annotated[list[CurtailmentKeys], BeforeValidator(listed)]]


def parse_overrides(settings: Iterable[str]) -> dict[str, Any]:
    """Turn the command line's KEY=VALUE settings into overrides for `load_case`."""
    overrides = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not (key.strip() and equals):
            raise InputError(f"--set {setting}: write KEY=VALUE, as in --set grid.spacing=25.")
        overrides[key.strip()] = parse_yaml(value, f"--set {key}")
    return overrides


def _case_file(source: str | PathLike[str]) -> Path:
    path = Path(source)
    built_in = built_in_cases()
    is_bare_name = path.name == str(source) and not path.suffix
    if path.is_file() or not is_bare_name:
        return path
    if path.name not in built_in:
        raise InputError(f"'{source}' is neither a case file nor a built-in case. {suggestion(path.name, built_in)}")
    return built_in[path.name]


def _with_key(section: Any, keys: list[str], value: Any) -> Any:
    """Return a copy of the section in which the nested keys lead to the value."""
    if not keys:
        return value
    copy = dict(section) if isinstance(section, Mapping) else {}
    copy[keys[0]] = _with_key(copy.get(keys[0]), keys[1:], value)
    return copy
