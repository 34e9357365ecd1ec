"""A dataclass of arrays and tables as one .npz file. Nothing is pickled, so opening one runs no code.

The entry `tree` is JSON, in which an array is the name of another entry. pydantic takes the types apart, and checks and
rebuilds them.
"""

import json
import zipfile
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from pydantic import ConfigDict, TypeAdapter

from ..errors import InputError

Content = TypeVar("Content")


def write_archive(content: object, format_version: int, path: Path) -> None:
    arrays: dict[str, Any] = {}
    names: dict[int, str] = {}

    def stored(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            name = names.setdefault(id(value), str(len(names)))
            arrays[name] = value
            return {"__array__": name}
        if isinstance(value, pd.DataFrame):
            return {"__table__": value.to_dict("list"), "dtypes": value.dtypes.astype(str).to_dict()}
        return value.item() if isinstance(value, np.generic) else str(value)

    tree = json.dumps(_adapter(type(content)).dump_python([content], warnings=False)[0], default=stored)
    np.savez(path, format_version=format_version, tree=np.frombuffer(tree.encode(), np.uint8), **arrays)


def read_archive(kind: type[Content], path: Path) -> Content:
    try:
        with np.load(path) as file:
            arrays = dict(file)

        def restored(value: dict[str, Any]) -> Any:
            if "__table__" in value:
                return pd.DataFrame(value["__table__"]).astype(value["dtypes"])
            return arrays[value["__array__"]] if "__array__" in value else value

        return _adapter(kind).validate_python([json.loads(arrays["tree"].tobytes(), object_hook=restored)])[0]
    except (OSError, EOFError, ValueError, KeyError, zipfile.BadZipFile) as error:
        reason = str(error).partition("\n")[0]
        raise InputError(f"{path} is missing or damaged ({reason}). Run the case again.") from None


def _adapter(kind: Any) -> TypeAdapter[list[Any]]:
    """pydantic takes a config for a list of dataclasses, though not for one."""
    return TypeAdapter(list[kind], config=ConfigDict(arbitrary_types_allowed=True))
