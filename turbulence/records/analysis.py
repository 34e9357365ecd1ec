"""From a sonic's record to a folder of tables and a report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from ...errors import InputError
from ...files.tables import as_file, table_as_csv
from ...results.folder import listed_files, replacing, require_room
from ...results.report.figures import embedded
from ...results.report.page import write_page
from ...results.views import card
from ...version import VERSION
from ..figures import draw_spectra
from ..limits import require_within_limits
from ..spectra import PAIRS, Turbulence
from .columns import KINDS
from .figures import draw_gusts, draw_pair, draw_record
from .gusts import find_gusts
from .reader import read_record
from .record import Record
from .statistics import Spectra, mean_turbulence, statistics
from .wake import RecordPair, compare

FORMAT_VERSION = 1
TABLES = ["blocks.csv", "spectra.csv", "gusts.csv", "gust_classes.csv", "gust_shapes.csv"]
WAKE_TABLE = "wake_windows.csv"
SUMMARY_MARK = "spikes"  # a key that only a record's summary has

Table: TypeAlias = pd.DataFrame | str | PathLike[str]


@dataclass(frozen=True, eq=False)
class RecordAnalysis:
    """The summary and the tables hold what the files of the same names do."""

    summary: dict[str, Any] = field(repr=False)
    warnings: list[str]
    blocks: pd.DataFrame = field(repr=False)
    spectra: pd.DataFrame = field(repr=False)
    gusts: pd.DataFrame = field(repr=False)
    gust_classes: pd.DataFrame = field(repr=False)
    gust_shapes: pd.DataFrame = field(repr=False)
    wake_windows: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame)

    def _repr_html_(self) -> str:
        about = {"case": {"title": self.summary["records"][0]["source"]}, "converged": True, "warnings": self.warnings}
        headline = "{duration:g} s at {rate:g} Hz, with {gusts} gusts".format(**self.summary)
        return card(about, headline, [self.blocks])


class _Wake(NamedTuple):
    downstream: Path
    stopped: list[Path]  # upstream and downstream, or neither
    window_speed: float | None


def analyse_record(
    record: Table,
    output: str | PathLike[str] | None = None,
    *,
    rate: float | None = None,
    columns: Mapping[str, str] | None = None,
    loads: Sequence[str] = (),
    threshold: float = 1.0,
    axis: float | None = None,
    downstream: Table | None = None,
    stopped: tuple[Table, Table] | None = None,
    window_speed: float | None = None,
) -> RecordAnalysis:
    """Find the stresses, spectra, length scales and gusts of a sonic's record, which is a file or a pandas table.

    The keywords are the flags of `oroshi record`. With an `output` folder, the tables and a report are written too.
    """
    require_within_limits(rate=rate, threshold=threshold, axis=axis, window_speed=window_speed)
    for kind in columns or {}:
        if kind not in KINDS:
            raise InputError(f"--column has {kind}=. Give one of {', '.join(KINDS)}, as in --column u=Ux.")
    if (stopped or window_speed) and downstream is None:
        raise InputError("--stopped and --window-speed are for a wake. Give its record with --downstream.")
    wake = None if downstream is None else _Wake(as_file(downstream), list(map(as_file, stopped or ())), window_speed)
    read = partial(read_record, rate=rate, columns=columns or {})
    return _analyse(as_file(record), None if output is None else Path(output), read, loads, threshold, axis, wake)


def _analyse(
    path: Path,
    folder: Path | None,
    read: Callable[..., Record],
    loads: Sequence[str],
    threshold: float,
    axis: float | None,
    wake_files: _Wake | None,
) -> RecordAnalysis:
    files = ["summary.json", "report.html", *TABLES, *([WAKE_TABLE] if wake_files else [])]
    earlier = listed_files(folder, SUMMARY_MARK) if folder else []
    if folder:
        require_room(
            folder, files, earlier, [path, *([wake_files.downstream, *wake_files.stopped] if wake_files else [])]
        )

    record = read(path, "FILE", loads=loads or None)
    blocks, spectra = statistics(record)
    gusts = find_gusts(record, threshold, axis)
    turbulence = mean_turbulence(blocks)
    tables = {
        "blocks.csv": blocks,
        "spectra.csv": _spectra_table(turbulence, spectra),
        "gusts.csv": gusts.events,
        "gust_classes.csv": gusts.classes,
        "gust_shapes.csv": gusts.shapes,
    }
    records = [record]
    warnings = list(record.warnings)
    pair = None
    wake = None
    if wake_files:
        pair, wake = _analyse_wake(record, wake_files, read, records, warnings)
        tables[WAKE_TABLE] = pair.windows

    summary = {
        "format_version": FORMAT_VERSION,
        "version": VERSION,
        "rate": record.rate,
        "duration": record.duration,
        "gaps": len(record.gaps),
        "missing_samples": int(record.missing.sum()),
        "spikes": record.spikes,
        "blocks": len(blocks),
        **_for_json(blocks.drop(columns=["start", "missing", "direction"]).mean()),
        "gusts": len(gusts.events),
        "wake": wake,
        "records": [_how_it_was_read(each) for each in records],
        "warnings": warnings,
        "files": files,
    }
    analysis = RecordAnalysis(summary, warnings, **{Path(name).stem: table for name, table in tables.items()})
    if not folder:
        return analysis
    with replacing(folder, summary, set(earlier) - set(files)) as scratch:
        for name, table in tables.items():
            (scratch / name).write_text(table_as_csv(table), encoding="utf-8")
        write_page(
            Path(__file__).with_name("record.html"),
            scratch / "report.html",
            title=path.name,
            summary=summary,
            components="uvw" if record.has_w else "uv",
            classes=gusts.classes.to_dict("records"),
            series=embedded(draw_record(record, gusts)),
            spectra=embedded(draw_spectra(turbulence, spectra, "Measured")),
            shapes=embedded(draw_gusts(gusts)) if len(gusts.events) else None,
            pair=embedded(draw_pair(pair)) if pair else None,
        )
    return analysis


def _how_it_was_read(record: Record) -> dict[str, Any]:
    columns = [column._asdict() for column in record.columns]
    return {"source": record.source, "columns": columns, "dropped": record.dropped}


def _spectra_table(turbulence: Turbulence, spectra: Spectra) -> pd.DataFrame:
    measured = {name: spectra.values[:, i, j] for name, (i, j) in PAIRS.items()}
    return pd.DataFrame({"frequency": spectra.frequency, **measured, **turbulence.model_columns(spectra.frequency)})


def _analyse_wake(
    upstream: Record, files: _Wake, reader: Callable[..., Record], records: list[Record], warnings: list[str]
) -> tuple[RecordPair, dict[str, Any]]:
    """Returns the pair with the rotor running, and the wake's part of the summary. It adds to both lists."""

    def read(path: Path, key: str) -> Record:
        record = reader(path, key)
        records.append(record)
        warnings.extend(record.warnings)
        return record

    running = compare(upstream, read(files.downstream, "--downstream"), files.window_speed)
    warnings.extend(running.warnings("running"))
    stopped_speed = 1.0
    if files.stopped:
        stopped_upstream = read(files.stopped[0], "--stopped")
        stopped_downstream = read(files.stopped[1], "--stopped")
        stopped = compare(stopped_upstream, stopped_downstream, running.speed)
        warnings.extend(stopped.warnings("stopped"))
        stopped_speed = stopped.means["normalised_speed"]
    counts = {"windows": len(running.windows), "kept_windows": int(running.windows["kept"].sum())}
    measures = {
        "lag": running.lag,
        "correlation": running.correlation.max(),
        "window_speed": running.speed,
        **running.means,
        "stopped_normalised_speed": stopped_speed,
        "deficit": stopped_speed - running.means["normalised_speed"],
    }
    return running, {**counts, **_for_json(measures)}


def _for_json(values: Mapping[str, float]) -> dict[str, float | None]:
    """Rounds to six figures, and turns NaN, which JSON lacks, into None."""
    return {name: float(f"{value:.6g}") if np.isfinite(value) else None for name, value in values.items()}
