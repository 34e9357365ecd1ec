"""production.csv: the farm's output in time, and each turbine's."""

from pathlib import Path

import numpy as np
import pandas as pd

from ...files.own_csv import table_as_csv
from ...results.folder import Files
from ..findings import Findings
from ..site import Site

OWN_COLUMNS = "time", "net_kw", "converged"
ROWS_AT_ONCE = 5000
DIGITS = 5  # of the largest power


def files(site: Site) -> Files[Findings]:
    return {"production.csv": _write} if site.has_net_energy and site.is_dated else {}


def _write(findings: Findings, path: Path) -> None:
    """There may be ten million numbers, which pandas takes five times as long to write."""
    production = findings.production
    names = findings.turbines["name"][: len(production.turbines) if production else None]
    headings = [*OWN_COLUMNS[:2], *(f"{name} (turbine)" if name in OWN_COLUMNS else name for name in names)]
    headings += [] if findings.converged else OWN_COLUMNS[2:]
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(table_as_csv(pd.DataFrame([headings])).partition("\n")[2])
        if not production:
            return
        stamps = np.datetime_as_string(production.farm.index.to_numpy(), "s")
        largest = production.farm.max() / len(findings.turbines)
        decimals = int(np.clip(DIGITS - np.ceil(np.log10(largest + 1e-9)), 1, 9))
        line = "%s" + f",%.{decimals}f" * (1 + len(names)) + ",False" * (not findings.converged) + "\n"
        for first in range(0, len(stamps), ROWS_AT_ONCE):
            rows = slice(first, first + ROWS_AT_ONCE)
            powers = np.vstack([production.farm.iloc[rows], production.turbines[:, rows]]).T.tolist()
            text = "".join(line % (stamp, *row) for stamp, row in zip(stamps[rows], powers, strict=True))
            file.write(text.replace("T", " ").replace("nan", ""))
