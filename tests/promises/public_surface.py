"""Lists what a user can rely on, in whichever Oroshi is imported.

pin_release.py calls these functions on a release and stores the lists. The tests call them on today's code and compare.
"""

import contextlib
import inspect
import json
import shlex
import shutil
import subprocess
import sys
import tarfile
import time
import zipfile
from pathlib import Path

import click
import netCDF4
import numpy as np
import oroshi
import pandas as pd
from click.testing import CliRunner
from oroshi.cli.main import cli

ARCHIVE = "folders.tar.xz"
SURFACE = "surface.yaml"


def unpack(version, folder):
    """Fill `folder` with a version's cases/, and with the inputs and results in its archive."""
    shutil.copytree(version / "cases", folder / "cases")
    with tarfile.open(version / ARCHIVE) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # new in Python 3.11.4
        archive.extractall(folder)
    return folder


def invoke(line, folder):
    """Run a command line in this process, which saves importing the solver each time."""
    with contextlib.chdir(folder):
        return CliRunner().invoke(cli, shlex.split(line)[1:], prog_name="oroshi")


def succeed(line, folder):
    """Returns what it printed."""
    done = invoke(line, folder)
    if done.exit_code != 0:
        raise AssertionError(f"`{line}` failed:\n{done.output}") from done.exception
    return done.output


# Commands


def commands(command=cli, name="oroshi", parent=None):
    """Each command's arguments and flags."""
    context = click.Context(command, parent, **command.context_settings)
    parameters = command.get_params(context)
    arguments = [each for each in parameters if isinstance(each, click.Argument)]
    options = [each for each in parameters if isinstance(each, click.Option)]

    found = {name: []}
    for number, argument in enumerate(arguments, 1):
        found[name].append(f"argument {number}")
        if argument.nargs == -1:
            found[name].append(f"argument {number} repeats")
    for option in options:
        found[name] += _flag(option)
    if isinstance(command, click.Group):
        for word in command.list_commands(context):
            found |= commands(command.get_command(context, word), f"{name} {word}", context)
    return found


def _flag(option):
    facts = []
    for flag in option.opts:
        facts.append(" ".join([flag, *["VALUE"] * (0 if option.is_flag else option.nargs)]))
        if option.multiple:
            facts.append(f"{flag} repeats")
        if option.envvar:
            facts.append(f"{flag} from ${option.envvar}")
        facts += [f"{flag} {choice}" for choice in getattr(option.type, "choices", [])]
    return facts


def is_a_validation(name, folder):
    """Names are checked in order before anything is solved, so a known one lets the complaint fall on the next."""
    done = invoke(f"oroshi validate {name} no-such-name", folder)
    return "no-such-name" in f"{done.exception} {done.output}"


# Cases


def case_keys():
    """Every key, as in site.masts.columns.time, with the words that the schema lists as its choices."""
    schema = oroshi.Case.model_json_schema()
    found = {}

    def visit(node, key):
        if "$ref" in node:
            visit(schema["$defs"][node["$ref"].split("/")[-1]], key)
        for alternative in [*node.get("anyOf", []), *node.get("oneOf", []), *node.get("allOf", [])]:
            visit(alternative, key)
        if "items" in node:
            visit(node["items"], key)
        if "enum" in node:
            found[key] += node["enum"]
        elif "const" in node:
            found[key].append(node["const"])
        for name, child in node.get("properties", {}).items():
            child_key = f"{key}.{name}" if key else name
            found.setdefault(child_key, [])
            visit(child, child_key)

    visit(schema, "")
    return found


SHAPE_SIZES = {
    "cosine_hill": {"height": 40, "radius": 100},
    "cosine_ridge": {"height": 40, "radius": 100},
    "cliff": {"height": 40, "slope": 60},
}


def accepts(key, value):
    """Whether a case loads with that value. Loading opens none of the files that it names."""
    case = {
        "terrain": {"dem": "elevation.tif", "roughness": "cover.tif"},
        "wind": {"direction": 270, "speed": 8},
        "site": {"masts": [{"name": "M1", "x": 0, "y": 0, "height": 60, "climate": "M1.tab"}]},
        "turbines": [{"name": "T1", "x": 0, "y": 0, "hub_height": 80, "diameter": 100}],
    }
    if key.startswith("terrain.shape"):
        case["terrain"] = {"shape": dict(SHAPE_SIZES.get(value, {}))}

    if value in ("les", "des"):
        del case["site"]
    if key.startswith("site.neighbours."):
        case["site"]["neighbours"] = [{"name": "N1", "x": 900, "y": 0, "hub_height": 80, "diameter": 100}]
    if key.startswith("site.long_term."):
        case["site"]["long_term"] = {"file": "era5.nc"}
    if key.startswith("site.suitability.japan."):
        case["site"]["suitability"] = {"japan": {"base_speed": 34}}

    *parents, last = key.split(".")
    section = case
    for parent in parents:
        section = section.setdefault(parent, {})
        if isinstance(section, list):
            section = section[0]
    section[last] = value

    try:
        oroshi.load_case(case)
    except oroshi.InputError:
        return False
    return True


# Python


def python_name(name, folder):
    """A function's parameters, a class's bases, or an object's attributes with its methods' parameters.

    `name` is one of `oroshi.__all__`, or a call whose result has no public class.
    """
    if name in EXAMPLES:
        return _members(EXAMPLES[name](folder))
    value = getattr(oroshi, name)
    if inspect.isfunction(value):
        return _parameters(value)
    if inspect.isclass(value):
        bases = [base for base in value.__mro__[1:] if base is Exception or base.__name__ in oroshi.__all__]
        return [f"is an {base.__name__}" for base in bases]
    return []


def _snapshots(_):
    return oroshi.Snapshots(np.random.default_rng(1).normal(size=(12, 5)))


def _assessment(folder):
    return oroshi.assess_site(oroshi.load_case(folder / "cases/site.yaml"), folder / "site", threads=1)


EXAMPLES = {
    "Result": lambda folder: oroshi.open_result(folder / "hill"),
    "Snapshots": _snapshots,
    "Snapshots.pod()": lambda folder: _snapshots(folder).pod(),
    "Snapshots.dmd()": lambda folder: _snapshots(folder).dmd(),
    "assess_site()": _assessment,
}


def _members(example):
    facts = []
    if isinstance(example, oroshi.Snapshots):  # the one class that users construct
        facts += [f"__init__: {fact}" for fact in _parameters(oroshi.Snapshots)]
    for name in dir(example):
        if name.startswith("_"):
            continue
        facts.append(name)
        if inspect.isfunction(inspect.getattr_static(example, name)):
            facts += [f"{name}: {fact}" for fact in _parameters(getattr(example, name))]
    return facts


def _parameters(function):
    facts = []
    for number, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
        if parameter.kind != parameter.POSITIONAL_ONLY:
            facts.append(f"{parameter.name}=")
        if parameter.kind != parameter.KEYWORD_ONLY:
            facts.append(f"{parameter.name} is argument {number}")
        if parameter.default is not parameter.empty:
            facts.append(f"{parameter.name} is optional")
    return facts


# Files


def files_written(line, folder):
    """The files that a command line adds to `folder`, each with the names inside it."""
    before = set(folder.rglob("*"))
    if "unsteady.spin_up=0" in line:  # the first release called its mean converged, though it cannot have settled
        assert invoke(line, folder).exit_code in (0, 3)
    else:
        succeed(line, folder)
    added = sorted(path for path in set(folder.rglob("*")) - before if path.is_file())
    return {path.relative_to(folder).as_posix(): names_in(path) for path in added}


def names_in(path):
    """A table's columns, a summary's keys, or a NetCDF file's variables and attributes."""
    if path.suffix == ".csv":
        return list(pd.read_csv(path, nrows=0).columns)
    if path.suffix == ".json":
        return list(dict.fromkeys(_json_keys(json.loads(path.read_text("utf-8")))))
    if path.suffix == ".nc":
        with netCDF4.Dataset(path) as data:
            variables = [_declaration(variable) for variable in data.variables.values()]
            return variables + [f":{attribute}" for attribute in data.ncattrs()]
    return []


def _json_keys(value, prefix=""):
    if isinstance(value, list):
        for item in value:
            yield from _json_keys(item, prefix)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield prefix + key
            if prefix + key != "case":  # its keys are listed once, as the case keys
                yield from _json_keys(item, f"{prefix}{key}.")


def _declaration(variable):
    declaration = f"{variable.name}({' '.join(variable.dimensions)})"
    return f"{declaration} in {variable.units}" if "units" in variable.ncattrs() else declaration


# Exit statuses, which need a process of their own


def exit_status(line, folder):
    """A line that ends in `# stopped` is sent SIGTERM once it has written a checkpoint."""
    if line.endswith("# stopped"):
        return stop_at_checkpoint(line, folder, iteration=1)
    return subprocess.run(_as_process(line), cwd=folder, capture_output=True).returncode


def stop_at_checkpoint(line, folder, iteration, name="checkpoint.npz"):
    """Send SIGTERM to a run once its checkpoint has reached that iteration. Returns the exit status."""
    words = _as_process(line)
    checkpoint = folder / words[words.index("-o") + 1] / name
    at_every_iteration = ["--set", "solver.checkpoint_seconds=0.000001"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(words + at_every_iteration, cwd=folder, **quiet) as process:
        while process.poll() is None and checkpoint_iteration(checkpoint) < iteration:
            time.sleep(0.001)
        process.terminate()
    return process.returncode


def checkpoint_iteration(path):
    try:
        with zipfile.ZipFile(path) as archive:
            return json.loads(archive.read("header.json"))["iterations"]
    except FileNotFoundError:
        return 0


def _as_process(line):
    return [sys.executable, "-m", *shlex.split(line, comments=True)]


def versions():
    """The folders of the pinned releases."""
    return sorted(Path(__file__).parent.glob("version_*"))
